"""The cases of an inequality: which basis is optimal, and which marginal has the most entropy."""

from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import accumulate, combinations, pairwise, product
from math import comb, prod
from operator import mul
from typing import NamedTuple

from ..algorithms import AtLeast, Rows
from ..forms import Form, general_marginals, minus
from ..limits import MAX_SHAPE_SUPPORTS
from ..reading import require
from ..trees.equations import Cell, Equations, States, marginal_equations
from ..work import spend
from .pieces import PIECES

QUANTITIES = (*PIECES, "max-marginal", "optimum")

Sum = dict[Form, int]
"""The weight of h(form / scale), for each form."""


class Basis(NamedTuple):
    cells: list[Cell]
    masses: list[Form]
    scale: int

    def is_path(self, a: int, b: int, c: int) -> bool:
        """Whether cells a and b hold all the states of c between them."""
        ends = {*self.cells[a], *self.cells[b]}
        return len({a, b, c}) == 3 and ends.issuperset(self.cells[c])


class Case(NamedTuple):
    weights: dict[str, int]
    marginals: Rows
    basis: Basis
    largest: int | None
    """The marginal of the most entropy, where that has a positive weight."""

    def assumptions(self) -> list[Form]:
        """No quantity depends on the order of the states, or of the marginals."""
        zero = (0,) * len(self.marginals[0][0])
        forms = [minus(a, b) for row in self.marginals for a, b in pairwise([*row, zero])]
        for row, later in combinations(self.marginals, 2):
            if len(row) == len(later) > 1:
                forms.append(minus(row[0], later[0]))
        return forms + self.basis.masses

    def sums(self, at_least: AtLeast) -> list[Sum]:
        """The combination is the least of these. Equal forms cancel."""
        parts = [(self.weights.get("optimum", 0), self.basis.masses)]
        for name, pieces in PIECES.items():
            if name in self.weights:
                parts.append((self.weights[name], pieces(self.marginals, at_least)))
        weight = self.weights.get("max-marginal", 0)
        rows = self.marginals if weight < 0 else [self.marginals[self.largest or 0]]
        return [_collected([*parts, (weight, row)]) for row in rows]


def cases_of(shape: list[int], weights: dict[str, int]) -> Iterator[Case]:
    require(weights.get("optimum", 0) <= 0, "the optimum must have a negative weight")
    picks = range(len(shape)) if weights.get("max-marginal", 0) > 0 else [None]
    scaled_marginals = cache(partial(general_marginals, shape))
    for basis in bases_of(shape) if "optimum" in weights else [Basis([], [], 1)]:
        for largest in picks:
            yield Case(weights, scaled_marginals(basis.scale), basis, largest)


def concave_forms(sums: list[Sum]) -> list[Form]:
    """Those with a positive weight, in lexicographic order."""
    return sorted({form for terms in sums for form, weight in terms.items() if weight > 0})


def _collected(parts: list[tuple[int, list[Form]]]) -> Sum:
    total: Counter[Form] = Counter()
    for weight, forms in parts:
        for form in forms:
            total[form] += weight
    # A constant piece is 0 or 1, and has no entropy.
    return {form: weight for form, weight in total.items() if weight and any(form[1:])}


def bases_of(shape: list[int]) -> Iterator[Basis]:
    """Every independent set of as many cells as there are equations, in lexicographic order."""
    rank = sum(shape) - len(shape) + 1
    require(
        comb(prod(shape), rank) <= MAX_SHAPE_SUPPORTS,
        f"the shape is past the limit of {MAX_SHAPE_SUPPORTS} sets of cells to try as bases",
    )
    starts = [0, *accumulate(shape)]
    unknown = [0] * sum(shape)
    states = States(list(map(range, starts, starts[1:])), unknown, unknown, unknown)
    cells = list(product(*states.marginals))
    columns = list(zip(*(f for row in general_marginals(shape) for f in row), strict=True))

    def extend(chosen: list[Cell], start: int, equations: Equations) -> Iterator[Basis]:
        if not equations.free:
            spend(rank**2 * sum(shape) / 15)
            rows = (row.multipliers for row in equations.named)
            masses = [tuple(sum(map(mul, row, column)) for column in columns) for row in rows]
            yield Basis(chosen, masses, equations.scale)
            return
        for at in range(start, len(cells) - len(equations.free) + 1):
            spend(2 * sum(shape))
            if reduced := equations.with_cell(cells[at], states):
                yield from extend([*chosen, cells[at]], at + 1, reduced)

    return extend([], 0, marginal_equations(states))
