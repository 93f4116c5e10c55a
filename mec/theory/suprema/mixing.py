"""Cut a patch until, on each region, some mixture of majorants stays below the ceiling.

The best mixture solves a matrix game against the vertices, whose own best mixture is the point
where the bound is worst. Floats propose all of it, and leave a margin for the checker's rounding.
"""

from functools import cache, lru_cache, partial
from math import ceil, inf, log
from typing import Any, NamedTuple

import numpy as np

from ...checker.geometry import (
    BOUND,
    CUT,
    GRID,
    QUICK_DIGITS,
    Choice,
    Form,
    Patch,
    Polytope,
    Problem,
    general_marginals,
)
from ...core.deadlines import require_time
from ...core.orders import SHANNON
from .branches import centre_of
from .estimates import Entropies, Estimate, ShannonEstimate
from .marks import Marks
from .programs import play
from .renyi import RenyiEstimate

_MARGIN = 1e-8
_MOST_ROUNDS, _DEEPEST = 12, 900
_NEARBY = np.array([[0.002], [0.1]])
"""Tangents are laid this far from the worst point towards the centre, where no mass is 0."""


class _Touch(NamedTuple):
    choice: Choice
    point: Any
    """On the grid."""


class _Region:
    """A polytope in floats, with the majorants that have been tried on it."""

    def __init__(self, polytope: Polytope, estimate_of: Any) -> None:
        self.polytope = polytope
        self.vertices = np.array([[x / vertex[0] for x in vertex] for vertex in polytope.vertices])
        self.centre = self.vertices.mean(axis=0)
        self.estimate_of = estimate_of
        self.terms = cache(lambda choice: estimate_of(choice).at(self.vertices))
        self.touches: list[_Touch] = []
        self.rows = np.empty((0, len(self.vertices)))

    def touch(self, choice: Choice, points: Any) -> None:
        on_grid = np.rint(points * GRID)
        on_grid[:, 0] = GRID
        rows = self.estimate_of(choice).majorants(on_grid, self.vertices, self.terms(choice))
        self.rows = np.concatenate([self.rows, rows])
        self.touches += (_Touch(choice, point) for point in on_grid)

    def exactly(self, shares: Any) -> list[int]:
        """That mixture of the vertices, as a point that is exactly in their hull."""
        vertices = self.polytope.vertices
        largest = max(vertex[0] for vertex in vertices)
        factors = [int(s * 2**50) * largest // v[0] for s, v in zip(shares, vertices, strict=True)]
        return [sum(map(int.__mul__, factors, column)) for column in zip(*vertices, strict=True)]


class Mixer:
    def __init__(self, problem: Problem, marks: Marks) -> None:
        self._problem = problem
        self._marks = marks
        self._unit = max(map(abs, problem.weights.values()))
        self._bases = _entropies_of_bases(problem)
        self._marginals = Entropies(
            general_marginals(problem.shape), [1] * len(problem.shape), problem.order
        )

    def hints(self, patch: Patch) -> list[int]:
        kind = ShannonEstimate if self._problem.order == SHANNON else RenyiEstimate
        estimate_of = cache(partial(kind, patch))
        hints: list[int] = []
        pending: list[tuple[Polytope, list[_Touch]]] = [(patch.region, [])]
        while pending:
            require_time()
            polytope, inherited = pending.pop()
            region = _Region(polytope, estimate_of)
            outcome = self._settle(region, inherited)
            if isinstance(outcome, list):
                hints += outcome
                continue
            hints += [CUT, *outcome]
            recent = region.touches[-2 * len(_NEARBY) :]
            pending += ((half, recent) for half in reversed(polytope.split(outcome)) if half)
        return hints

    def _settle(self, region: _Region, inherited: list[_Touch]) -> list[int] | Form:
        """The hints of a bound, or a form to cut along."""
        feasible = self._feasible_bases(region)
        if feasible is not None and not feasible.any():
            wall = self._wall(region, region.centre)
            assert wall, "some basis is feasible at the centre"
            return wall
        region.touch(self._choose(region.centre, feasible)[0], region.centre[None])
        for choice in dict.fromkeys(touch.choice for touch in inherited):
            region.touch(
                choice, np.array([t.point for t in inherited if t.choice == choice]) / GRID
            )
        for _ in range(_MOST_ROUNDS):
            mixture, shares = play(region.rows, self._marks.ceiling)
            if (mixture @ region.rows).max() < self._marks.ceiling:
                return self._bound(region, mixture)
            point = shares @ region.vertices
            choice, regret = self._choose(point, feasible)
            estimate = region.estimate_of(choice)
            value = estimate.value(point)
            if value - regret > self._marks.best:
                inside = list(centre_of(region.polytope))
                self._marks.improve(value - regret, [region.exactly(shares), inside])
            errors = estimate.errors(shares, region.vertices, region.terms(choice))
            region.touch(choice, point + _NEARBY * (region.centre - point))
            if value + errors.sum() > self._marks.ceiling:
                break
        cut = self._cut(region, point, estimate, errors, regret)
        return cut or self._bound(region, play(region.rows, -inf)[0])

    def _cut(
        self, region: _Region, point: Any, estimate: Estimate, errors: Any, regret: float
    ) -> Form | None:
        if region.polytope.walls > _DEEPEST:
            return None
        if regret > errors.max(initial=0) and (
            wall := self._wall(region, point + 1e-6 * (region.centre - point))
        ):
            return wall
        if errors.max(initial=0) > _MARGIN:
            return estimate.cut(int(errors.argmax()), point, region.polytope)
        return None

    def _bound(self, region: _Region, mixture: Any) -> list[int]:
        shares = np.floor(mixture * GRID)
        shares[shares.argmax()] += GRID - shares.sum()
        used = np.flatnonzero(shares)
        hints = [BOUND, len(used)]
        for at in used:
            choice, point = region.touches[at]
            hints.append(int(shares[at]))
            hints += [choice.basis] * self._problem.chooses_basis
            hints += [choice.marginal] * self._problem.chooses_marginal
            hints += map(int, point[1:].tolist())
        is_zero = all(region.estimate_of(region.touches[at].choice).is_zero for at in used)
        bits = 0 if is_zero else float((shares @ region.rows).max()) / GRID + _MARGIN
        self._marks.count_bound(ceil(bits * log(2) * GRID * 10**QUICK_DIGITS) * self._unit)
        return hints

    def _choose(self, point: Any, feasible: Any) -> tuple[Choice, float]:
        """The best that serves the whole region, and how much better some basis is at the point."""
        basis = marginal = 0
        regret = 0.0
        if self._problem.chooses_marginal:
            marginal = int(self._marginals.at(point).argmax())
        if self._problem.chooses_basis:
            nats = self._bases.at(point)
            basis = int(np.flatnonzero(feasible)[nats[feasible].argmin()])
            weight = self._problem.weights["optimum"] / self._unit
            regret = float(nats[basis] - nats.min()) * weight / log(2)
        return Choice(basis, marginal), regret

    def _feasible_bases(self, region: _Region) -> Any:
        if not self._problem.chooses_basis:
            return None
        feasible = (self._bases.forms @ region.vertices.T).min(axis=(1, 2)) > -1e-12
        for number in np.flatnonzero(feasible):
            masses = self._problem.bases[number].masses
            feasible[number] = all(min(region.polytope.values(mass)) >= 0 for mass in masses)
        return feasible

    def _wall(self, region: _Region, point: Any) -> Form | None:
        """Where the best basis at this point stops being feasible."""
        nats = self._bases.at(point)
        for number in np.argsort(nats, kind="stable")[: np.isfinite(nats).sum()]:
            lowest = (self._bases.forms[number] @ region.vertices.T).min(axis=1)
            masses = self._problem.bases[int(number)].masses
            for at in np.argsort(lowest, kind="stable"):
                values = region.polytope.values(masses[at])
                if min(values) < 0 < max(values):
                    return masses[int(at)]
        return None


@lru_cache(maxsize=1)
def _entropies_of_bases(problem: Problem) -> Entropies:
    bases = problem.bases
    return Entropies(
        [basis.masses for basis in bases], [basis.scale for basis in bases], problem.order
    )
