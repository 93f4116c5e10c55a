"""Which solvers run, and in what order. Each plan returns whether it proved the optimum."""

import time
from collections.abc import Callable, Generator

from ..core.errors import InputError
from ..core.marginals import cell_count
from . import pair_search
from .incumbent import Incumbent, Work
from .recouple import recouple

Plan = Generator[None, None, bool]

_FEW_CELLS = 16
_MOST_CELLS_TO_IMPROVE = 500
"""Past this, one return to a vertex would overrun any time limit."""
_LOCAL_ROUNDS, _PASSES, _VISITS = 20, 20, 200


def automatic(incumbent: Incumbent) -> Plan:
    if len(incumbent.marginals) > 2 and cell_count(incumbent.marginals) <= _FEW_CELLS:
        return by_pivots(incumbent)
    return by_search(incumbent)


def by_search(incumbent: Incumbent) -> Plan:
    """Branch and bound, or local search alone on an instance too large for it."""
    marginals = incumbent.marginals
    if incumbent.meets_bound():
        return True
    if len(marginals) == 2 and pair_search.fits(marginals):
        return (yield from _until_bound_is_met(incumbent, pair_search.search_pair(incumbent)))
    from . import box_search

    if box_search.fits(marginals):
        return (yield from _until_bound_is_met(incumbent, box_search.search_boxes(incumbent)))
    yield from _until_bound_is_met(incumbent, _search_locally(incumbent))
    return incumbent.meets_bound()


def _search_locally(incumbent: Incumbent) -> Work:
    from . import pivots, tableaux

    if len(incumbent.marginals) > 2 and len(incumbent.coupling) > _MOST_CELLS_TO_IMPROVE:
        return
    for _ in range(_LOCAL_ROUNDS):
        before = incumbent.coupling
        yield from recouple(incumbent, _PASSES)
        if tableaux.fits(incumbent.marginals):
            yield from pivots.walk_downhill(incumbent, _VISITS)
        if incumbent.coupling is before:
            return


def by_pivots(incumbent: Incumbent) -> Plan:
    from .pivots import walk_all

    yield from walk_all(incumbent)
    return True


def by_milp(incumbent: Incumbent) -> Plan:
    from .milp import enumerate_by_milp

    yield from enumerate_by_milp(incumbent)
    return True


PLANS: dict[str, Callable[[Incumbent], Plan]] = {
    "auto": automatic,
    "search": by_search,
    "pivot": by_pivots,
    "milp": by_milp,
}


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return float("inf")
    if isinstance(time_limit, bool | str) or not hasattr(time_limit, "__float__"):
        raise InputError("the time limit must be a number of seconds")
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit}")
    return time.monotonic() + float(time_limit)


def run_until(
    plan: Work, deadline: float, report: Callable[[], None] = lambda: None
) -> bool | None:
    """Resume a plan. Returns its answer, or None at the deadline."""
    try:
        while time.monotonic() < deadline:
            next(plan)
            report()
    except StopIteration as end:
        return end.value is not False
    return None


def _until_bound_is_met(incumbent: Incumbent, work: Work) -> Plan:
    compared = incumbent.coupling
    for _ in work:
        if compared is not (compared := incumbent.coupling) and incumbent.meets_bound():
            break
        yield
    return True
