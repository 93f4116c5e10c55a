"""The optimum of two marginals: set up the kernel's passes, and decide its finds exactly."""

from collections.abc import Generator
from copy import deepcopy
from fractions import Fraction

from ...algorithms.paper import ranked_positive
from ...bounds.tables import SCALE, Tables
from ...core.coupling import Coupling, total_of, weights_of
from ...core.deadlines import seconds_left
from ...core.kernels import zeros
from ...core.limits import MAX_COMPILED_TOTAL, MAX_PAIR_STATES
from ...core.marginals import Marginals, positive_states
from ...core.orders import SHANNON
from ..capped_bound import empty_loads
from ..ceilings import QUICK_STEPS, Aids, Pass, raise_ceiling, within
from ..gauges import Gauge
from ..incumbent import Incumbent, Work
from ..lanes import FOUND, Lanes, Rounds
from ..tapes import Recording, new_tape
from .kernel import COLUMN, FRAME, MASS, ROW, PairSearch, advance, restart, take_back

_RISE = Fraction(1, 500)
_OPTIMISM = (0.16, 0.12, 0.09, 0.06)
_HEURISTIC_STEPS = 500_000
_STEPS_FOR_TABLES = 3_000_000
_SECONDS_FOR_TABLES = 2
_FEW_SLOTS, _MEMO_ENTRIES = 61, 2**20
_REPEATING_TOTAL = 2**20
"""Remainders seldom repeat in a short search, or past this denominator."""


def fits(marginals: Marginals) -> bool:
    return max(map(len, positive_states(marginals))) <= MAX_PAIR_STATES


def search_pair(incumbent: Incumbent) -> Work:
    """When this ends, the incumbent is optimal."""
    if (yield from search_briefly(incumbent)):
        return
    aids: Aids = [(_HEURISTIC_STEPS, _improve(incumbent))]
    if incumbent.order == SHANNON:
        aids.append((_STEPS_FOR_TABLES, _buy(incumbent)))
    yield from raise_ceiling(incumbent, one_pass, _RISE, aids)


def search_briefly(incumbent: Incumbent) -> Generator[int, None, bool]:
    """Return whether a short search was enough to prove the incumbent optimal."""
    return within(one_pass(incumbent, Pass()), QUICK_STEPS)


def _improve(incumbent: Incumbent) -> Work:
    """A pass that overrates the bound proves nothing, but reaches good couplings far sooner."""
    for optimism in _OPTIMISM:
        if not (yield from within(one_pass(incumbent, Pass(optimism=optimism)), _HEURISTIC_STEPS)):
            return


def _buy(incumbent: Incumbent) -> Work:
    """Subadditive tables take seconds to find, and then bound every remainder too."""
    from ...bounds.subadditive import best_tables

    yield None
    if incumbent.marginals.total <= MAX_COMPILED_TOTAL and seconds_left() > _SECONDS_FOR_TABLES:
        incumbent.tables = incumbent.tables or best_tables(incumbent.marginals)


def one_pass(incumbent: Incumbent, task: Pass) -> Rounds:
    marginals = incumbent.marginals
    (rows, columns), weights = ranked_positive(marginals.weights)
    gauge = incumbent.gauge
    recording = None if task.hints is None else Recording(task.hints, task.subtrees)

    def brief(search: PairSearch) -> None:
        best = incumbent.coupling
        search.ceiling[0] = task.cost_ceiling(incumbent, gauge)
        masses = sorted(
            (w * marginals.total // total_of(best) for w in weights_of(best)), reverse=True
        )
        search.best[: len(masses)] = masses

    def debrief(search: PairSearch, outcome: int) -> None:
        if recording:
            recording.take(search.tape)
        elif outcome == FOUND:
            frames = search.frames[: search.depth[0]]
            cells = (((rows[f[ROW]], columns[f[COLUMN]]), int(f[MASS])) for f in frames)
            incumbent.offer(Coupling.of(cells, marginals.total))

    start = root(weights, marginals.total, task, incumbent.tables, gauge)
    if not recording:
        return Lanes(advance, brief, debrief, _share).run(start)
    # A node can cite only what its own lane wrote, so a tree that cites much keeps to one.
    share = None if marginals.total < _REPEATING_TOTAL else recording.sharing(_share)
    return recording.of(Lanes(advance, brief, debrief, share).run(start))


def _share(busy: PairSearch, idle: PairSearch | None) -> PairSearch | None:
    """Hand over the moves that are left at the least depth."""
    if busy.depth[0] == busy.base[0]:
        return None
    helper = deepcopy(busy._replace(memo=None, memo_cost=None, memo_hint=None, tables=None))
    while helper.depth[0] > helper.base[0]:
        take_back(helper)
    busy.base[0] += 1
    memo = idle or _with_memo(busy, len(busy.memo_cost))
    return helper._replace(
        memo=memo.memo, memo_cost=memo.memo_cost, memo_hint=memo.memo_hint, tables=busy.tables
    )


def _with_memo(search: PairSearch, slots: int) -> PairSearch:
    memo = zeros(slots * 4 * len(search.order[0]), search.total)
    return search._replace(memo=memo, memo_cost=[0.0] * slots, memo_hint=[0] * slots)


def root(
    weights: list[list[int]],
    total: int,
    task: Pass | None = None,
    tables: Tables | None = None,
    gauge: Gauge | None = None,
) -> PairSearch:
    """A search of marginals that are sorted downward."""
    n = max(map(len, weights))
    task = task or Pass()
    functions = [[*row, 0] for row in tables.rows] if tables else [[0], [0]]
    search = PairSearch(
        total=total,
        optimism=task.optimism,
        ceiling=[0.0],
        best=[0] * (2 * n),
        depth=[0],
        base=[0],
        frames=[[0] * FRAME for _ in range(2 * n + 1)],
        cost=[0.0] * (2 * n + 1),
        order=[[0] * n for _ in weights],
        live=[0, 0],
        weight=[[0] * n for _ in weights],
        last=[[0] * n for _ in weights],
        limit=[[0] * n for _ in weights],
        loads=empty_loads(2, n, gauge),
        memo=None,
        memo_cost=None,
        memo_hint=None,
        tables=[[value / SCALE for value in row] for row in functions],
        density=(len(functions[0]) - 2) / max(map(max, weights)) if tables else 0.0,
        tape=new_tape(task.hints is not None),
    )
    repeats = task != Pass() and total < _REPEATING_TOTAL
    search = _with_memo(search, min(2**n, _MEMO_ENTRIES // (4 * n)) if repeats else _FEW_SLOTS)
    restart(search, [row + [0] * (n - len(row)) for row in weights])
    return search
