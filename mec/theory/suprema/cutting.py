"""Cut one case into regions until each has a bound, and write the checker's hints.

Floats choose the cuts and the multipliers. Each leaf is then worked out by the checker's own
arithmetic, so the bound that is reported is the bound that will be replayed.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, combinations
from math import lcm, log
from typing import Any

import numpy as np

from verification.forms import Form
from verification.worst import BOUND, CUT, FLAT, PATH
from verification.worst.cases import Case, Sum, concave_forms
from verification.worst.regions import GRID, Multipliers, Region, Undecided

from ...core.deadlines import require_time
from ...core.errors import InputError
from ..shapes.inequalities import Inequality, solve
from .programs import (
    Relaxation,
    chord,
    deepest_point,
    forms_of,
    largest_weight,
    maximise,
    nats,
    relax,
    system_of,
)

_ROOM = 1e-7
"""What rounding may cost a bound or a range."""
_MOST_TANGENT_ROUNDS, _DEEPEST = 12, 200
_WORTH_A_CUT, _ENOUGH_SHRINKING = 0.1, 0.6


class Refuted(Exception):
    """A point has passed the goal, so no more cutting is needed."""


@dataclass
class Cutter:
    """Values are in bits, divided by the largest weight."""

    best: float
    tolerance: float
    goal: float | None
    """A bound that is enough, if the aim is to decide one inequality."""
    point: list[float] | None = None
    """Where `best` was seen, if by this cutter."""
    highest: int | None = None
    """Of the leaves' bounds, in the checker's units."""
    hints: list[int] = field(default_factory=list)

    def cut_up(self, case: Case) -> list[int]:
        self.hints = []
        size = len(case.basis.cells)
        triples = ((a, b, c) for a, b in combinations(range(size), 2) for c in range(size))
        self._follow_paths(Region.of(case), None, [t for t in triples if case.is_path(*t)])
        return self.hints

    def _follow_paths(self, region: Region, inside: Any, paths: list[tuple[int, int, int]]) -> None:
        inside = self._interior_point(region, inside)
        if inside is None:
            return None
        if not paths:
            return self._ask(region, inside)
        self.hints += [PATH, *paths[0]]
        for child in region.path_children(*paths[0]):
            self._follow_paths(child, inside, paths[1:])
        return None

    def _ask(self, region: Region, inside: Any) -> None:
        """Cut along each comparison that the algorithms make."""
        try:
            sums = region.case.sums(region.at_least)
        except Undecided as undecided:
            form = undecided.form
        else:
            return self._bound(region, sums, inside)
        self.hints += [CUT, *form, 0]
        for child in (region.above(form, 0), region.below(form, 0)):
            if (point := self._interior_point(child, inside)) is not None:
                self._ask(child, point)
        return None

    def _interior_point(self, region: Region, guess: Any) -> Any:
        """None, after writing the proof, if the region is flat."""
        require_time()
        system = system_of(region)
        if not len(system):
            return np.ones(1)
        if guess is not None and (system @ guess).min() > _ROOM:
            return guess
        deepest = deepest_point(system)
        if deepest and deepest.value > _ROOM:
            return deepest.point
        multipliers = _small_whole(deepest.duals) if deepest else []
        if not region.is_flat(multipliers):
            strict = [Inequality(form, True) for form in region.system]
            witness = solve(strict, system.shape[1])
            if not isinstance(witness, dict):
                return np.array([1, *witness], float)
            multipliers = _whole(witness)
        self.hints += [FLAT, len(multipliers), *chain.from_iterable(multipliers)]
        return None

    def _bound(self, region: Region, sums: list[Sum], start: Any) -> None:
        require_time()
        system = system_of(region)
        concave = concave_forms(sums)
        near = [start]
        for _ in range(_MOST_TANGENT_ROUNDS):
            relaxed = relax(region, system, sums, concave, near)
            if relaxed is None:
                if self._interior_point(region, None) is None:
                    return None
                raise InputError("HiGHS failed on a linear program; try a larger tolerance")
            value, errors = self._appraise(region, sums, relaxed.point)
            excess = relaxed.value / log(2) - self._ceiling()
            if excess < 0:
                return self._write_leaf(region, sums, concave, relaxed)
            near.append(relaxed.point)
            tangent_error = relaxed.value / log(2) - value - sum(errors.values())
            if tangent_error < max(excess / 2, _ROOM) and errors:
                break
        if not errors or len(region.system) >= _DEEPEST:
            assert relaxed
            return self._write_leaf(region, sums, concave, relaxed)
        return self._narrow(region, sums, system, max(errors, key=errors.__getitem__), near[-1])

    def _ceiling(self) -> float:
        ceiling = self.best + self.tolerance
        return (ceiling if self.goal is None else max(ceiling, self.goal)) - 2 * _ROOM

    def _appraise(
        self, region: Region, sums: list[Sum], point: Any
    ) -> tuple[float, dict[Form, float]]:
        """The least of the sums at this point, and what each chord adds to that one."""
        unit = largest_weight(region) * log(2)

        def value_of(terms: Sum) -> float:
            heights = nats(forms_of(region, list(terms)) @ point)
            return float(heights @ np.array(list(terms.values()), float)) / unit

        least = min(sums, key=value_of) if len(sums) > 1 else sums[0]
        value = value_of(least)
        if value > self.best:
            self.best = value
            self.point = point.tolist()
            if self.goal is not None and value > self.goal + _ROOM:
                raise Refuted
        convex = [form for form, weight in least.items() if weight < 0]
        masses = forms_of(region, convex) @ point
        errors = {}
        for form, mass, height in zip(convex, masses, nats(masses), strict=True):
            start, slope = chord(region, form)
            errors[form] = least[form] / unit * (start + slope * mass - height)
        return value, errors

    def _narrow(self, region: Region, sums: list[Sum], system: Any, form: Form, point: Any) -> None:
        """Fit the range of this mass to the region. If that gains little, cut it in two."""
        (mass,) = forms_of(region, [form])
        low, high = region.range_of(form)
        before = high - low
        afterwards: list[int] = []
        lowest = maximise(-mass, system)
        if lowest and (end := int((-lowest.value - _ROOM) * GRID)) > low + _WORTH_A_CUT * before:
            proof = _rounded([*lowest.duals, 1], 1)
            if region.below(form, end).is_flat(proof):
                self.hints += [CUT, *form, end]
                afterwards = [FLAT, len(proof), *chain.from_iterable(proof)]
                region, low = region.above(form, end), end
        highest = maximise(mass, system)
        if highest and (end := int((highest.value + _ROOM) * GRID)) < high - _WORTH_A_CUT * before:
            unused = [0] * (len(region.system) - len(system))
            proof = _rounded([*highest.duals, *unused, 1], 1)
            if region.above(form, end).is_flat(proof):
                self.hints += [CUT, *form, end, FLAT, len(proof), *chain.from_iterable(proof)]
                region, high = region.below(form, end), end
        if high - low < _ENOUGH_SHRINKING * before:
            self._bound(region, sums, point)
        else:
            middle = int(((mass @ point) * GRID + (low + high) / 2) / 2)
            self.hints += [CUT, *form, middle]
            self._bound(region.above(form, middle), sums, point)
            self._bound(region.below(form, middle), sums, point)
        self.hints += afterwards

    def _write_leaf(
        self, region: Region, sums: list[Sum], concave: list[Form], relaxed: Relaxation
    ) -> None:
        shares = [int(share * GRID) for share in relaxed.shares / relaxed.shares.sum()]
        shares[int(relaxed.shares.argmax())] += GRID - sum(shares)
        inverses = [max(1, round(GRID / mass)) for mass in relaxed.tangents.tolist()]
        multipliers = _rounded(relaxed.duals.tolist(), largest_weight(region))
        tangents = dict(zip(concave, inverses, strict=True))
        bound = region.most_nats(zip(shares, sums, strict=True), tangents, multipliers)
        self.highest = bound if self.highest is None else max(bound, self.highest)
        self.hints += [BOUND, *shares, *inverses, len(multipliers), *chain(*multipliers)]


def _rounded(duals: list[float], factor: int) -> Multipliers:
    scaled = (round(dual * GRID) * factor for dual in duals)
    return [(number, weight) for number, weight in enumerate(scaled) if weight]


def _small_whole(duals: Any) -> Multipliers:
    """A flat region needs multipliers that cancel exactly. They are mostly small whole numbers."""
    used = np.flatnonzero(duals > 1e-9)
    ratios = duals[used] / duals[used].min() * 60
    return list(zip(used.tolist(), map(round, ratios.tolist()), strict=True))


def _whole(multipliers: dict[int, Fraction]) -> Multipliers:
    scale = lcm(*(weight.denominator for weight in multipliers.values()))
    return [(number, int(weight * scale)) for number, weight in multipliers.items()]
