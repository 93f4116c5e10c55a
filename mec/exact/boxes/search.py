"""The optimum of three or more marginals: local search first, then the box kernel."""

from collections.abc import Generator
from itertools import accumulate, product
from math import gcd, prod

from ...algorithms.paper import ranked_positive, step_bound
from ...core.limits import MAX_BOX_CELLS, MAX_BOX_MARGINALS
from ...core.marginals import Marginals, cell_count, positive_states
from ..capped_bound import empty_loads
from ..incumbent import Incumbent, Work
from ..lanes import LANES, run_lanes
from ..polytope import tableaux
from ..polytope.pivots import walk_downhill
from ..recouple import recouple
from .kernel import DEPTH, NEW_BOX, STAGE, UNIT, BoxSearch, advance, measure

_LARGEST_MINOR = 2**24
_QUICK_STEPS = 3000
_OPTIMISM = (0.6, 0.4, 0.25)
_HEURISTIC_STEPS = 4_000_000


def fits(marginals: Marginals) -> bool:
    """Hadamard's bound on the minors must keep the kernel's numbers within 64 bits."""
    rank = step_bound([len(states) for states in positive_states(marginals)])
    small = len(marginals) <= MAX_BOX_MARGINALS and cell_count(marginals) <= MAX_BOX_CELLS
    return small and len(marginals) ** rank <= _LARGEST_MINOR**2 and tableaux.fits(marginals)


def search_boxes(incumbent: Incumbent) -> Work:
    """When this ends, the incumbent is optimal."""
    yield from walk_downhill(incumbent, 30)
    if (yield from _search(incumbent, 1, 0.0, _QUICK_STEPS)):
        return
    if cell_count(incumbent.marginals) > 36:
        yield from recouple(incumbent, 3)
        yield from walk_downhill(incumbent, 500)
        for optimism in _OPTIMISM:
            if not (yield from _search(incumbent, LANES, optimism, _HEURISTIC_STEPS)):
                break
    yield from _search(incumbent, LANES, 0.0, float("inf"))


def _search(
    incumbent: Incumbent, lanes: int, optimism: float, budget: float
) -> Generator[None, None, bool]:
    marginals = incumbent.marginals
    polytope = tableaux.Polytope(marginals)
    orders, weights = ranked_positive(marginals.weights)
    columns = [polytope.columns[cell] for cell in product(*orders)]

    def brief(search: BoxSearch) -> None:
        search.ceiling[0] = float(incumbent.coupling.entropy)

    def debrief(search: BoxSearch) -> None:
        head = search.head[: search.frames[search.top[0] + 1][DEPTH]]
        solved = polytope.tableau([columns[cell] for cell in head])
        if (solved.masses >= 0).all():
            incumbent.offer(polytope.vertex(solved, 0))

    searches = [_root(weights, marginals.total, lane, lanes, optimism) for lane in range(lanes)]
    return run_lanes(advance, searches, brief, debrief, budget)


def _root(rows: list[list[int]], total: int, lane: int, lanes: int, optimism: float) -> BoxSearch:
    shape = [len(row) for row in rows]
    starts = [0, *accumulate(shape)]
    weights = [weight for row in rows for weight in row]
    states = range(len(weights))
    rank = step_bound(shape)
    height = rank * UNIT.bit_length()
    moduli = _coprime_moduli(2 * _LARGEST_MINOR * len(rows) * total)

    def table(height: int, width: int) -> list[list[int]]:
        return [[0] * width for _ in range(height)]

    search = BoxSearch(
        total=UNIT,
        lane=lane,
        lanes=lanes,
        optimism=optimism,
        ceiling=[0.0],
        starts=starts,
        below=[weight * UNIT // total for weight in weights],
        above=[-(-weight * UNIT // total) for weight in weights],
        twin=[i - 1 if i not in starts and weights[i - 1] == weights[i] else -1 for i in states],
        moduli=moduli,
        residues=[[weight % modulus for weight in weights] for modulus in moduli],
        cells=list(product(*map(range, starts, starts[1:]))),
        head=[0] * rank,
        top=[0],
        frames=table(height, 4),
        low=table(height, rank),
        high=table(height, rank),
        most=table(height, len(weights)),
        least=[0] * len(weights),
        equations=[table(rank, len(weights)) for _ in range(rank + 1)],
        scale=[1] * (rank + 1),
        ranges=[table(rank, 4) for _ in range(rank + 1)],
        loads=empty_loads(len(rows), max(shape)),
    )
    search.frames[0][STAGE] = NEW_BOX
    for r, state in enumerate(state for state in states if state not in starts[1:]):
        search.equations[0][r][state] = 1
        measure(search, 0, r)
    return search


def _coprime_moduli(limit: int) -> list[int]:
    """Moduli below 2**31 whose product exceeds the limit, so that they tell 0 from all else."""
    moduli = [1]
    candidate = 2**31
    while prod(moduli) <= limit:
        candidate -= 1
        if all(gcd(candidate, modulus) == 1 for modulus in moduli):
            moduli.append(candidate)
    return moduli[1:]
