"""The optimum of three or more marginals: set up the kernel's passes, and decide its finds."""

from copy import deepcopy
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from operator import itemgetter

from ...algorithms.paper import ranked_positive, step_bound
from ...core.limits import MAX_BOX_CELLS, MAX_BOX_MARGINALS
from ...core.marginals import Marginals, cell_count, positive_states
from ...core.orders import Order
from ..capped_bound import empty_loads
from ..ceilings import QUICK_STEPS, Aids, Pass, raise_ceiling, within
from ..gauges import Gauge
from ..incumbent import Incumbent, Work
from ..lanes import FOUND, Lanes, Rounds
from ..polytope import tableaux
from ..polytope.pivots import walk_downhill
from ..recouple import recouple
from ..residues import coprime_moduli
from ..tapes import Recording, new_tape
from .equations import measure
from .kernel import advance
from .state import DEPTH, NEW_BOX, STAGE, UNIT, BoxSearch

_LARGEST_MINOR = 2**25
_WORTH_A_SEARCH = 2**24
"""Past this, only a search for a few cells has a hope to end."""
_MOST_CUTS = 20
"""Of one interval, on the stack at once: each leaves 2/5 of it, down to the narrowest."""
_RISE = Fraction(3, 1000)
_OPTIMISM = (0.6, 0.4, 0.25)
_HEURISTIC_STEPS = 500_000


def fits(marginals: Marginals, order: Order) -> bool:
    """Hadamard's bound on the minors must keep the kernel's numbers within 64 bits."""
    rank = step_bound([len(states) for states in positive_states(marginals)])
    small = len(marginals) <= MAX_BOX_MARGINALS and cell_count(marginals) <= MAX_BOX_CELLS
    largest_minor = _LARGEST_MINOR if order == 0 else _WORTH_A_SEARCH
    return small and len(marginals) ** rank <= largest_minor**2 and tableaux.fits(marginals)


def search_boxes(incumbent: Incumbent, aids: Aids) -> Work:
    """When this ends, the incumbent is optimal."""
    yield from walk_downhill(incumbent, 30)
    if (yield from within(one_pass(incumbent, Pass()), QUICK_STEPS)):
        return
    aids = sorted([*aids, (_HEURISTIC_STEPS, _improve(incumbent))], key=itemgetter(0))
    yield from raise_ceiling(incumbent, one_pass, _RISE, aids)


def _improve(incumbent: Incumbent) -> Work:
    """So that a search which never ends still leaves a good coupling."""
    yield from recouple(incumbent, 1)
    yield from walk_downhill(incumbent, 300)
    for optimism in _OPTIMISM:
        yield from within(one_pass(incumbent, Pass(optimism=optimism)), _HEURISTIC_STEPS)
        yield from walk_downhill(incumbent, 30)


def one_pass(incumbent: Incumbent, task: Pass) -> Rounds:
    marginals = incumbent.marginals
    orders, weights = ranked_positive(marginals.weights)
    cells = list(product(*orders))
    gauge = incumbent.gauge
    recording = None if task.hints is None else Recording(task.hints, task.subtrees)
    built_polytope = cache(tableaux.Polytope)

    def brief(search: BoxSearch) -> None:
        search.ceiling[0] = task.cost_ceiling(incumbent, gauge)

    def debrief(search: BoxSearch, outcome: int) -> None:
        if recording:
            recording.take(search.tape)
        elif outcome == FOUND:
            polytope = built_polytope(marginals)
            head = search.head[: search.frames[search.top[0] + 1][DEPTH]]
            solved = polytope.tableau([polytope.columns[cells[cell]] for cell in head])
            if (solved.masses >= 0).all():
                incumbent.offer(polytope.vertex(solved, 0))

    start = _root(weights, marginals.total, task, gauge)
    if not recording:
        return Lanes(advance, brief, debrief, _share).run(start)
    return recording.of(Lanes(advance, brief, debrief, recording.sharing(_share)).run(start))


def _share(busy: BoxSearch, _: BoxSearch | None) -> BoxSearch | None:
    """Hand over the lowest frame."""
    if busy.top[0] <= busy.base[0]:
        return None
    helper = deepcopy(busy)
    helper.top[0] = helper.base[0]
    busy.base[0] += 1
    return helper


def _root(rows: list[list[int]], total: int, task: Pass, gauge: Gauge) -> BoxSearch:
    shape = [len(row) for row in rows]
    starts = [0, *accumulate(shape)]
    weights = [weight for row in rows for weight in row]
    states = range(len(weights))
    rank = step_bound(shape)
    height = rank * _MOST_CUTS
    moduli = coprime_moduli(2 * _LARGEST_MINOR * len(rows) * total)

    def table(height: int, width: int) -> list[list[int]]:
        return [[0] * width for _ in range(height)]

    search = BoxSearch(
        total=UNIT,
        optimism=task.optimism,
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
        base=[0],
        frames=table(height, 5),
        low=table(height, rank),
        high=table(height, rank),
        most=table(height, len(weights)),
        least=[0] * len(weights),
        held=[0] * len(rows),
        equations=[table(rank, len(weights)) for _ in range(rank + 1)],
        scale=[1] * (rank + 1),
        ranges=[table(rank, 4) for _ in range(rank + 1)],
        loads=empty_loads(len(rows), max(shape), gauge),
        tape=new_tape(task.hints is not None),
    )
    search.frames[0][STAGE] = NEW_BOX
    for r, state in enumerate(state for state in states if state not in starts[1:]):
        search.equations[0][r][state] = 1
        measure(search, 0, r)
    return search
