"""Parts of a leaf, on each of which every quantity is made of linear forms."""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from math import lcm
from typing import NamedTuple

from ..algorithms import AtLeast, Rows
from ..forms import Form, general_marginals, minus, times
from ..orders import Order
from ..work import spend
from ..worst.cases import Basis, bases_of
from ..worst.pieces import PIECES
from .polytopes import Polytope
from .profiles import major_profile, profile

_PIECES = PIECES | {"major-profile": major_profile}
QUANTITIES = (*_PIECES, "profile", "max-marginal", "optimum")


class Part(NamedTuple):
    """The weight times the sum of mass * log(1 / height). In an entropy the two are the same."""

    weight: int
    masses: list[Form]
    heights: list[Form]

    @staticmethod
    def entropy(weight: int, masses: list[Form]) -> "Part":
        return Part(weight, masses, masses)


class Choice(NamedTuple):
    """Any feasible basis bounds the optimum from above, and any marginal the largest from below."""

    basis: int = 0
    marginal: int = 0


class Problem:
    """A combination with whole weights, on the sorted marginals of a shape."""

    def __init__(
        self,
        shape: list[int],
        weights: dict[str, int],
        order: Order,
        pause: Callable[[], None] = lambda: None,
    ) -> None:
        """`pause` is called now and then, and may raise."""
        self.shape = shape
        self.order = order
        self.weights = weights
        self.whole = Polytope.of_shape(shape)
        self.chooses_basis = weights.get("optimum", 0) > 0
        self.chooses_marginal = weights.get("max-marginal", 0) < 0
        self.bases: list[Basis] = []
        self.optima: list[tuple[Basis, list[Form]]] = []
        """If the optimum is subtracted. At every point, some basis whose walls hold is optimal."""
        for basis in bases_of(shape) if "optimum" in weights else ():
            pause()
            self.bases.append(basis)
            if not self.chooses_basis:
                self.optima += ((basis, walls) for walls in self._pieces_of(basis))
        self.scale = lcm(*{basis.scale for basis in self.bases})

    def _pieces_of(self, basis: Basis) -> Iterator[list[Form]]:
        """In an optimum, the ends of a path of three cells differ by at least the middle one.

        The optimum is continuous, so the pieces of lower dimension are not needed.
        """
        x = basis.masses
        whole = self.whole.clipped(x)
        pieces = [(whole, x)] if whole else []
        for (a, b), c in product(combinations(range(len(x)), 2), range(len(x))) if whole else ():
            spend(2)
            if basis.is_path(a, b, c):
                walls = [minus(minus(x[i], x[j]), x[c]) for i, j in ((a, b), (b, a))]
                pieces = [
                    (part, [*known, wall])
                    for (piece, known), wall in product(pieces, walls)
                    if (part := piece.clipped([wall]))
                ]
        for _, walls in pieces:
            yield [wall for wall in walls if min(self.whole.values(wall)) < 0]

    def built_in_parts(self, marginals: Rows, at_least: AtLeast) -> list[Part]:
        parts = []
        for name, weight in self.weights.items():
            if name in _PIECES:
                parts.append(Part.entropy(weight, _PIECES[name](marginals, at_least)))
            elif name == "profile":
                parts.append(
                    Part(weight, *map(list, zip(*profile(marginals, at_least), strict=True)))
                )
        return parts


class Patch(NamedTuple):
    """Every form is `scale` times the mass that it stands for."""

    problem: Problem
    region: Polytope
    marginals: Rows
    scale: int
    fixed: list[Part]

    def parts(self, choice: Choice) -> list[Part]:
        problem, parts = self.problem, list(self.fixed)
        if problem.chooses_basis:
            masses = _masses(problem.bases[choice.basis], self.scale)
            parts.append(Part.entropy(problem.weights["optimum"], masses))
        if problem.chooses_marginal:
            row = self.marginals[choice.marginal]
            parts.append(Part.entropy(problem.weights["max-marginal"], row))
        return parts


def patches_of(
    problem: Problem, leaf: Polytope, outputs: dict[str, list[Form]], scale: int
) -> Iterator[Patch]:
    """At each point of the leaf, the combination is at most some patch's, whatever is chosen.

    The traced algorithms' masses are given times `scale`.
    """
    weights = problem.weights
    common = scale * problem.scale
    marginals = general_marginals(problem.shape, common)
    parts = problem.built_in_parts(marginals, leaf.at_least)
    for name, masses in outputs.items():
        parts.append(Part.entropy(weights[name], [times(problem.scale, x) for x in masses]))
    largest: list[list[Part]] = [[]]
    if weights.get("max-marginal", 0) > 0:
        largest = [[Part.entropy(weights["max-marginal"], row)] for row in marginals]
    for (region, optimum), marginal in product(_optima(problem, leaf, common), largest):
        yield Patch(problem, region, marginals, common, parts + optimum + marginal)


def _optima(problem: Problem, leaf: Polytope, scale: int) -> Iterator[tuple[Polytope, list[Part]]]:
    weight = problem.weights.get("optimum", 0)
    if weight >= 0:
        yield leaf, []
        return
    for basis, walls in problem.optima:
        if region := leaf.clipped(walls):
            yield region, [Part.entropy(weight, _masses(basis, scale))]


def _masses(basis: Basis, scale: int) -> list[Form]:
    return [times(scale // basis.scale, mass) for mass in basis.masses]
