"""Cut one case into regions until each has a bound.

Floats choose the cuts and the multipliers. Each leaf is then worked out by the checker's own
arithmetic, so the bound that is reported is the bound that will be replayed.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import lcm, log
from typing import Any

import numpy as np

from ...checker.geometry import GRID, Case, Form, Multipliers, Region, Sum, Undecided, concave_forms
from ...core.deadlines import require_time
from ...core.errors import InputError
from ..shapes.inequalities import Inequality, solve
from .marks import ROOM, Marks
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
from .trees import BoundLeaf, CutNode, CutTree, FlatLeaf, PathNode

_MOST_TANGENT_ROUNDS, _DEEPEST = 12, 200
_WORTH_A_CUT, _ENOUGH_SHRINKING = 0.1, 0.6
_LOW, _HIGH = -1, 1


@dataclass
class Cutter:
    """Values are in bits, divided by the largest weight."""

    marks: Marks

    def cut_up(self, case: Case) -> CutTree:
        size = len(case.basis.cells)
        triples = ((a, b, c) for a, b in combinations(range(size), 2) for c in range(size))
        return self._follow_paths(
            Region.of(case), None, [t for t in triples if case.basis.is_path(*t)]
        )

    def _follow_paths(
        self, region: Region, guess: Any, paths: list[tuple[int, int, int]]
    ) -> CutTree:
        inside = _interior_point(region, guess)
        if isinstance(inside, FlatLeaf):
            return inside
        if not paths:
            return self._ask(region, inside)
        parts = region.path_children(*paths[0])
        return PathNode(paths[0], [self._follow_paths(part, inside, paths[1:]) for part in parts])

    def _ask(self, region: Region, inside: Any) -> CutTree:
        """Cut along each comparison that the algorithms make."""
        try:
            sums = region.case.sums(region.at_least)
        except Undecided as undecided:
            form = undecided.form
        else:
            return self._bound(region, sums, inside)
        above = self._follow_paths(region.above(form, 0), inside, [])
        below = self._follow_paths(region.below(form, 0), inside, [])
        return CutNode(form, 0, above, below)

    def _bound(self, region: Region, sums: list[Sum], start: Any) -> CutTree:
        require_time()
        system = system_of(region)
        concave = concave_forms(sums)
        near = [start]
        for _ in range(_MOST_TANGENT_ROUNDS):
            relaxed = relax(region, system, sums, concave, near)
            if relaxed is None:
                if isinstance(flat := _interior_point(region, None), FlatLeaf):
                    return flat
                raise InputError("HiGHS failed on a linear program; try a larger tolerance")
            value, errors = self._appraise(region, sums, relaxed.point)
            excess = relaxed.value / log(2) - self.marks.ceiling
            if excess < 0:
                return self._leaf(region, sums, concave, relaxed)
            near.append(relaxed.point)
            tangent_error = relaxed.value / log(2) - value - sum(errors.values())
            if tangent_error < max(excess / 2, ROOM) and errors:
                break
        if not errors or len(region.system) >= _DEEPEST:
            assert relaxed
            return self._leaf(region, sums, concave, relaxed)
        return self._narrow(region, sums, system, max(errors, key=errors.__getitem__), near[-1])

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
        if value > self.marks.best:
            self.marks.improve(value, point.tolist())
        convex = [form for form, weight in least.items() if weight < 0]
        masses = forms_of(region, convex) @ point
        errors = {}
        for form, mass, height in zip(convex, masses, nats(masses), strict=True):
            start, slope = chord(region, form)
            errors[form] = least[form] / unit * (start + slope * mass - height)
        return value, errors

    def _narrow(
        self, region: Region, sums: list[Sum], system: Any, form: Form, point: Any
    ) -> CutTree:
        """Fit the range of this mass to the region. If that gains little, cut it in two."""
        ends = dict(zip((_LOW, _HIGH), region.range_of(form), strict=True))
        before = ends[_HIGH] - ends[_LOW]
        trimmed = []
        for side in ends:
            worthwhile = side * ends[side] - _WORTH_A_CUT * before
            if trim := _trim(region, system, form, side, worthwhile):
                region, ends[side], flat = trim
                trimmed.append((side, flat))
        if ends[_HIGH] - ends[_LOW] < _ENOUGH_SHRINKING * before:
            tree = self._bound(region, sums, point)
        else:
            (mass,) = forms_of(region, [form])
            middle = int(((mass @ point) * GRID + (ends[_LOW] + ends[_HIGH]) / 2) / 2)
            above = self._bound(region.above(form, middle), sums, point)
            below = self._bound(region.below(form, middle), sums, point)
            tree = CutNode(form, middle, above, below)
        for side, flat in reversed(trimmed):
            above, below = (tree, flat) if side == _LOW else (flat, tree)
            tree = CutNode(form, ends[side], above, below)
        return tree

    def _leaf(
        self, region: Region, sums: list[Sum], concave: list[Form], relaxed: Relaxation
    ) -> BoundLeaf:
        shares = [int(share * GRID) for share in relaxed.shares / relaxed.shares.sum()]
        shares[int(relaxed.shares.argmax())] += GRID - sum(shares)
        inverses = [max(1, round(GRID / mass)) for mass in relaxed.tangents.tolist()]
        multipliers = _rounded(relaxed.duals.tolist(), largest_weight(region))
        tangents = dict(zip(concave, inverses, strict=True))
        bound = region.most_nats(zip(shares, sums, strict=True), tangents, multipliers)
        self.marks.count_bound(bound)
        return BoundLeaf(shares, inverses, multipliers)


def _trim(
    region: Region, system: Any, form: Form, side: int, worthwhile: float
) -> tuple[Region, int, FlatLeaf] | None:
    """What is left, its new end, and the proof that nothing lay beyond.

    None unless `side * end` falls below `worthwhile`. `system` may lack the region's latest cut.
    """
    (mass,) = forms_of(region, [form])
    furthest = maximise(side * mass, system)
    if not furthest or side * (end := int(side * (furthest.value + ROOM) * GRID)) >= worthwhile:
        return None
    above, below = region.above(form, end), region.below(form, end)
    kept, beyond = (above, below) if side == _LOW else (below, above)
    unused = [0] * (len(region.system) - len(system))
    proof = _rounded([*furthest.duals, *unused, 1], 1)
    return (kept, end, FlatLeaf(proof)) if beyond.is_flat(proof) else None


def _interior_point(region: Region, guess: Any) -> Any:
    """Or a `FlatLeaf`, which proves that there is none."""
    require_time()
    system = system_of(region)
    if not len(system):
        return np.ones(1)
    if guess is not None and (system @ guess).min() > ROOM:
        return guess
    deepest = deepest_point(system)
    if deepest and deepest.value > ROOM:
        return deepest.point
    multipliers = _small_whole(deepest.duals) if deepest else []
    if not region.is_flat(multipliers):
        strict = [Inequality(form, True) for form in region.system]
        witness = solve(strict, system.shape[1])
        if not isinstance(witness, dict):
            return np.array([1, *witness], float)
        multipliers = _whole(witness)
    return FlatLeaf(multipliers)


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
