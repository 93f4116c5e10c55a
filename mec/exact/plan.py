"""Which solvers run, and in what order. Each plan returns whether it proved the optimum."""

from collections.abc import Callable, Generator
from contextlib import closing
from itertools import count

from ..core.marginals import Marginals, cell_count
from ..core.orders import Order
from .ceilings import Aids, Search
from .incumbent import Incumbent, Work
from .pairs import search as pair_search
from .perfect import pack_perfectly
from .recouple import recouple

Plan = Generator[object, None, bool]

_FEW_CELLS = 16
_MOST_CELLS_TO_IMPROVE = 500
"""Past this, one return to a vertex would overrun any time limit."""
_LOCAL_ROUNDS, _PASSES, _VISITS = 20, 20, 200
_TRIALS = (100, 1000, 5000)
_FIRST_AID = 100_000


def automatic(incumbent: Incumbent) -> Plan:
    if len(incumbent.marginals) > 2 and cell_count(incumbent.marginals) <= _FEW_CELLS:
        is_solved = yield from by_pivots(incumbent)
        incumbent.walk = None  # A tree is the shorter proof.
        return is_solved
    return (yield from by_search(incumbent))


def tree_search(marginals: Marginals, order: Order) -> Search | None:
    """The branch and bound that can take these marginals, if any."""
    if len(marginals) == 2:
        return pair_search.one_pass if pair_search.fits(marginals) else None
    from .boxes import search as box_search

    return box_search.one_pass if box_search.fits(marginals, order) else None


def by_search(incumbent: Incumbent) -> Plan:
    """Branch and bound, or local search alone on an instance too large for it."""
    marginals = incumbent.marginals
    if incumbent.meets_bound():
        return True
    if (yield from pack_perfectly(incumbent)):
        return True
    if incumbent.order == 0:
        return (yield from _by_counting(incumbent))
    if len(marginals) == 2 and pair_search.fits(marginals):
        return (yield from _until_bound_is_met(incumbent, pair_search.search_pair(incumbent)))
    from .boxes import search as box_search
    from .masses import search as mass_search

    has_masses = mass_search.fits(marginals, incumbent.order)
    if box_search.fits(marginals, incumbent.order):
        aids = _aids_from_masses(incumbent) if has_masses and len(marginals) > 3 else []
        return (yield from _until_bound_is_met(incumbent, box_search.search_boxes(incumbent, aids)))
    work = _by_masses(incumbent) if has_masses else _while_timed(incumbent)
    yield from _until_bound_is_met(incumbent, work)
    return incumbent.is_solved or incumbent.meets_bound()


def _by_masses(incumbent: Incumbent) -> Work:
    from .masses.floors import narrow, patiently

    yield from patiently(incumbent, narrow(incumbent))
    if not incumbent.is_solved:
        yield from _polish(incumbent, 1)


def _aids_from_masses(incumbent: Incumbent) -> Aids:
    """The search on cells closes generic instances sooner, but the other has the better floors."""
    from .masses.floors import narrow

    narrowing = narrow(incumbent)

    def turn(budget: int) -> Work:
        while budget > 0 and (steps := next(narrowing, None)) is not None:
            budget -= steps
            yield None

    return [(_FIRST_AID * 4**n, turn(_FIRST_AID * 4**n // 8)) for n in range(12)]


def _by_counting(incumbent: Incumbent) -> Plan:
    from .counting import count_floors, raise_count

    yield from count_floors(incumbent)
    if incumbent.meets_bound():
        return True
    if search := tree_search(incumbent.marginals, 0):
        yield from raise_count(incumbent, search)
        return True
    yield from _until_bound_is_met(incumbent, search_locally(incumbent))
    return incumbent.meets_bound()


def _while_timed(incumbent: Incumbent) -> Work:
    from .packing import search as packing

    yield from search_locally(incumbent)
    for trials in count(max(_TRIALS) + 1) if incumbent.is_timed else ():
        if not packing.fits(incumbent.marginals):
            return
        yield from packing.pack(incumbent, trials)


def search_locally(incumbent: Incumbent) -> Work:
    from .packing import search as packing

    if packing.fits(incumbent.marginals):
        for trials in _TRIALS:
            yield from packing.pack(incumbent, trials)
        yield from _polish(incumbent, 1)
    elif len(incumbent.marginals) == 2 or len(incumbent.coupling) <= _MOST_CELLS_TO_IMPROVE:
        for _ in range(_LOCAL_ROUNDS):
            before = incumbent.coupling
            yield from _polish(incumbent, _PASSES)
            if incumbent.coupling is before:
                return


def _polish(incumbent: Incumbent, passes: int) -> Work:
    from .polytope import pivots, tableaux

    yield from recouple(incumbent, passes)
    if tableaux.fits(incumbent.marginals):
        yield from pivots.walk_downhill(incumbent, _VISITS)


def by_pivots(incumbent: Incumbent) -> Plan:
    from .polytope.pivots import walk_all

    return (yield from walk_all(incumbent))


def by_milp(incumbent: Incumbent) -> Plan:
    from .polytope.milp import enumerate_by_milp

    return (yield from enumerate_by_milp(incumbent))


PLANS: dict[str, Callable[[Incumbent], Plan]] = {
    "auto": automatic,
    "search": by_search,
    "pivot": by_pivots,
    "milp": by_milp,
}


def until_near_enough(incumbent: Incumbent, plan: Plan) -> Plan:
    with closing(plan):
        while not incumbent.is_near_enough:
            try:
                yield next(plan)
            except StopIteration as end:
                return bool(end.value)
    return False


def _until_bound_is_met(incumbent: Incumbent, work: Work) -> Plan:
    compared = incumbent.coupling
    for _ in work:
        if incumbent.is_solved or (incumbent.coupling is not compared and incumbent.meets_bound()):
            break
        compared = incumbent.coupling
        yield None
    return True
