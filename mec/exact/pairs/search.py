"""The optimum of two marginals: set up the kernel's passes, and decide its finds exactly."""

from collections.abc import Generator

from ...algorithms.paper import ranked_positive
from ...core.coupling import Coupling, total_of, weights_of
from ...core.kernels import zeros
from ...core.limits import MAX_PAIR_STATES
from ...core.marginals import Marginals, positive_states
from ..capped_bound import empty_loads
from ..incumbent import Incumbent, Work
from ..lanes import LANES, run_lanes
from .kernel import COLUMN, FRAME, MASS, ROW, PairSearch, advance, restart

_QUICK_STEPS = 3000
_OPTIMISM = (0.16, 0.12, 0.09, 0.06, 0.04)
_HEURISTIC_STEPS = 4_000_000
_SPLIT_DEPTH = 6
_MEMO_ENTRIES = 2**21


def fits(marginals: Marginals) -> bool:
    return max(map(len, positive_states(marginals))) <= MAX_PAIR_STATES


def search_pair(incumbent: Incumbent) -> Work:
    """When this ends, the incumbent is optimal."""
    if (yield from search_briefly(incumbent)):
        return
    # A pass that overrates the bound proves nothing, but reaches good couplings far sooner.
    for optimism in _OPTIMISM:
        if not (yield from _search(incumbent, LANES, optimism, _HEURISTIC_STEPS)):
            break
    yield from _search(incumbent, LANES, 0.0, float("inf"))


def search_briefly(incumbent: Incumbent) -> Generator[None, None, bool]:
    """Return whether a short search was enough to prove the incumbent optimal."""
    return _search(incumbent, 1, 0.0, _QUICK_STEPS)


def _search(
    incumbent: Incumbent, lanes: int, optimism: float, budget: float
) -> Generator[None, None, bool]:
    marginals = incumbent.marginals
    (rows, columns), weights = ranked_positive(marginals.weights)

    def brief(search: PairSearch) -> None:
        best = incumbent.coupling
        search.ceiling[0] = float(best.entropy)
        masses = sorted(
            (w * marginals.total // total_of(best) for w in weights_of(best)), reverse=True
        )
        search.best[: len(masses)] = masses

    def debrief(search: PairSearch) -> None:
        frames = search.frames[: search.depth[0]]
        cells = (((rows[f[ROW]], columns[f[COLUMN]]), int(f[MASS])) for f in frames)
        incumbent.offer(Coupling.of(cells, marginals.total))

    searches = [root(weights, marginals.total, lane, lanes, optimism) for lane in range(lanes)]
    return run_lanes(advance, searches, brief, debrief, budget)


def root(
    weights: list[list[int]], total: int, lane: int, lanes: int, optimism: float
) -> PairSearch:
    """A search of marginals that are sorted downward."""
    n = max(map(len, weights))
    # Remainders seldom repeat when the denominator is large.
    slots = _MEMO_ENTRIES // (4 * n) if lanes > 1 and total < 2**20 else 61
    search = PairSearch(
        total=total,
        lane=lane,
        lanes=lanes,
        split=_SPLIT_DEPTH,
        optimism=optimism,
        ceiling=[0.0],
        best=[0] * (2 * n),
        depth=[0],
        frames=[[0] * FRAME for _ in range(2 * n + 1)],
        cost=[0.0] * (2 * n + 1),
        order=[[0] * n for _ in weights],
        live=[0, 0],
        weight=[[0] * n for _ in weights],
        last=[[0] * n for _ in weights],
        limit=[[0] * n for _ in weights],
        loads=empty_loads(2, n),
        memo=zeros(slots * 4 * n, total),
        memo_cost=[0.0] * slots,
    )
    restart(search, [row + [0] * (n - len(row)) for row in weights])
    return search
