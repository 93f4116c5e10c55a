"""Set up the passes of the search on masses, and make its finds exact."""

from collections.abc import Generator
from copy import deepcopy
from itertools import accumulate
from math import lcm, prod
from typing import NamedTuple, cast

import numpy as np

from ...algorithms.paper import ranked_positive
from ...core.coupling import Cell, Coupling, total_of, weights_of
from ...core.limits import MAX_MASS_MARGINALS, MAX_MASS_STATES
from ...core.marginals import Marginals, positive_states
from ...core.orders import SHANNON, Order
from ..ceilings import Pass
from ..incumbent import Incumbent
from ..lanes import Lanes, Rounds
from ..packing.search import completed
from ..recouple import to_vertex
from ..residues import coprime_moduli
from ..tapes import drain, new_tape
from .kernel import WORK_A_STEP, advance
from .state import (
    BASE,
    BEST,
    BEST_DEPTH,
    CEILING,
    COUNTS,
    DEEPEST,
    MEMO_SLOTS,
    STUCK,
    TARGET_DEPTH,
    TOLD,
    TOP,
    TURN,
    UNIT,
    WORK,
    MassSearch,
)

_MARGIN = 1e-8
"""It covers the rounding of each state to the grid, and of the floats."""
_FRAMES, _ARENA = 400, 2**22


class Stuck(Exception):
    """A node could be neither closed nor split, so the pass proves nothing."""


class _Proposal(NamedTuple):
    cells: list[Cell]
    masses: list[float]


def fits(marginals: Marginals, order: Order) -> bool:
    sizes = list(map(len, positive_states(marginals)))
    return (
        order == SHANNON and 2 < len(sizes) <= MAX_MASS_MARGINALS and max(sizes) <= MAX_MASS_STATES
    )


def one_pass(incumbent: Incumbent, task: Pass) -> Rounds:
    """Raises `Stuck`."""
    marginals = incumbent.marginals
    orders, rows = ranked_positive(marginals.weights)
    work = 0
    trial: _Proposal | None = None
    best_bits = float(incumbent.entropy)

    def brief(search: MassSearch) -> None:
        search.tally[CEILING] = task.cost_ceiling(incumbent, incumbent.gauge) + _MARGIN
        search.tally[BEST] = min(best_bits, float(incumbent.entropy)) - _MARGIN
        search.count[TARGET_DEPTH] = -1
        if task.ceiling >= float(incumbent.entropy):  # A tree for a lower floor cannot cite it.
            _aim(search, incumbent, rows)

    def debrief(search: MassSearch, outcome: int) -> None:
        nonlocal trial, best_bits, work
        work += search.count[WORK] - search.count[TOLD]
        search.count[TOLD] = search.count[WORK]
        if search.count[STUCK]:
            raise Stuck
        if task.hints is not None:
            task.hints.extend(drain(search.tape))
        if search.count[BEST_DEPTH] and search.tally[BEST] < best_bits:
            trial, best_bits = _trial_of(search, orders), search.tally[BEST]
        search.count[BEST_DEPTH] = 0

    start = _root(rows, marginals.total, task)
    for _ in Lanes(advance, brief, debrief, _share if task.hints is None else None).run(start):
        if trial:
            building = to_vertex(completed(marginals, *trial))
            trial = None
            incumbent.offer((yield from _idly(building)))
        steps, work = divmod(int(work), WORK_A_STEP)
        yield steps


def _idly(building: Generator[None, None, Coupling]) -> Generator[int, None, Coupling]:
    while True:
        try:
            next(building)
        except StopIteration as end:
            return cast(Coupling, end.value)
        yield 0


def _trial_of(search: MassSearch, orders: list[list[int]]) -> _Proposal:
    depth = search.count[BEST_DEPTH]
    picks = iter(search.best_picks)
    masks = [list(zip(order, picks, strict=False)) for order in orders]
    cells = [
        tuple(next(state for state, mask in row if mask >> j & 1) for row in masks)
        for j in range(depth)
    ]
    return _Proposal(cells, [mass / UNIT for mass in search.best_masses[:depth]])


def _aim(search: MassSearch, incumbent: Incumbent, rows: list[list[int]]) -> None:
    """Tell a lane the incumbent's masses exactly, if it can close a node that has them."""
    best = incumbent.coupling
    total = lcm(total_of(best), incumbent.marginals.total)
    weights = sorted((w * (total // total_of(best)) for w in weights_of(best)), reverse=True)
    is_usable = len(weights) <= DEEPEST and total < prod(map(int, search.moduli))
    if not is_usable:
        return
    search.count[TARGET_DEPTH] = len(weights)
    factor = total // incumbent.marginals.total
    search.target[: len(weights)] = [weight * UNIT // total for weight in weights]
    for p, modulus in enumerate(search.moduli):
        search.target_residues[p][: len(weights)] = [weight % int(modulus) for weight in weights]
        search.state_residues[p][:] = [w * factor % int(modulus) for row in rows for w in row]


def _share(busy: MassSearch, _: MassSearch | None) -> MassSearch | None:
    """Hand over the lowest frame. The helper works out its packings afresh."""
    base = busy.count[BASE]
    if busy.count[TOP] <= base:
        return None
    is_packed = not isinstance(busy.arena, memoryview)
    arena = np.asarray(_arena()) if is_packed else _arena()
    helper = deepcopy(busy._replace(arena=None))._replace(arena=arena)
    helper.depth[0], helper.bound[0] = busy.depth[base], busy.bound[base]
    helper.low[0][:], helper.high[0][:] = busy.low[base], busy.high[base]
    _restart(helper)
    busy.count[BASE] += 1
    return helper


def _arena() -> memoryview:
    """Its pages cost nothing until they are used."""
    return memoryview(np.zeros(_ARENA, np.int64))  # type: ignore[arg-type]


def _restart(search: MassSearch) -> None:
    """Every marginal has one packing, of no masses. It lies at the start of the arena."""
    search.count[TOP] = search.count[BASE] = search.count[TURN] = 0
    search.used[0] = MAX_MASS_STATES
    for k, pool in enumerate(search.pools[0]):
        pool[:] = [0, search.starts[k + 1] - search.starts[k], 0]


def _root(rows: list[list[int]], total: int, task: Pass) -> MassSearch:
    starts = [0, *accumulate(map(len, rows))]
    weights = [weight for row in rows for weight in row]
    moduli = coprime_moduli(total * 2**30)

    def table(height: int, width: int) -> list[list[int]]:
        return [[0] * width for _ in range(height)]

    search = MassSearch(
        total=UNIT,
        optimism=task.optimism,
        count=[0] * COUNTS,
        tally=[0.0] * 3,
        starts=starts,
        above=[-(-weight * UNIT // total) for weight in weights],
        is_twin=[int(i > 0 and w == row[i - 1]) for row in rows for i, w in enumerate(row)],
        depth=[0] * _FRAMES,
        low=table(_FRAMES, DEEPEST + 1),
        high=table(_FRAMES, DEEPEST + 1),
        bound=[0.0] * _FRAMES,
        pools=np.zeros((_FRAMES, len(rows), 3), np.int64),
        used=[0] * _FRAMES,
        arena=_arena(),
        order=sorted(range(len(rows)), key=lambda k: rows[k][0]),
        rest=[0] * len(rows),
        patience=[0.0] * len(rows),
        at_low=[0.0] * (DEEPEST + 1),
        at_high=[0.0] * (DEEPEST + 1),
        room=[0] * (DEEPEST + 1),
        memo=table(MEMO_SLOTS, 2),
        memo_bits=[0.0] * MEMO_SLOTS,
        picks=[0] * len(weights),
        left=[0] * len(weights),
        masses=[0] * DEEPEST,
        best_picks=[0] * len(weights),
        best_masses=[0] * DEEPEST,
        target=[0] * DEEPEST,
        moduli=moduli,
        target_residues=table(len(moduli), DEEPEST),
        state_residues=table(len(moduli), len(weights)),
        tape=new_tape(task.hints is not None),
    )
    search.high[0][0] = UNIT
    _restart(search)
    return search
