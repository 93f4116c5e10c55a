"""`optimum`."""

import time
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import inf
from numbers import Real
from typing import Any

from ..algorithms.paper import greedy, two_phase
from ..bounds.formulas import major_profile
from ..core.coupling import Coupling
from ..core.deadlines import deadline_after, run_until
from ..core.entropy import Entropy, exactly
from ..core.errors import InputError, choose, quote
from ..core.limits import MAX_RUN_SEARCH_SECONDS
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order, read_order
from ..core.runs import RunMarginals, expanded
from ..exact.incumbent import Incumbent
from ..exact.plan import PLANS, until_near_enough
from ..reading.marginals import as_instance
from .bounding import counted_steps, tables_steps
from .certificates import without_collection
from .costs import seconds_to_certify, seconds_to_couple
from .proofs import cheap_seconds
from .result import Result, certified, with_proof
from .run_results import shown_as
from .run_solving import best_on_runs, is_searchable

_SECONDS_FOR_A_BOUND = 5
_MARGINALS_FOR_A_BOUND = 32
_GRACE = 0.3
"""Seconds past the limit, for the check of the result, and a proof that is nearly free."""
_NARROW = Fraction(1, 20)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a search. `result` is the best that it had found."""

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def optimum(
    marginals: Any,
    method: str = "auto",
    time_limit: float | None = None,
    *,
    normalize: bool = False,
    progress: Callable[[Entropy], None] | None = None,
    order: Any = 1,
    tolerance: float = 0,
) -> Result:
    """The coupling of least entropy, by "search" (branch and bound), "pivot" or "milp".

    After `time_limit` seconds, or on an instance too large to search, the result is not `optimal`
    and the optimum lies between its `lower_bound` and its `entropy`. The checker replays the proof
    if that is cheap; otherwise `replay` does. `progress` is called often with the least entropy so
    far. `order` is as for `couple`. The search stops once its bracket is within `tolerance` bits.
    `Runs` of many states are not searched: the better of Algorithms 1 and 2 is the high end.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> best = optimum([["1/2", "1/2"], ["2/3", "1/3"], ["3/4", "1/4"]])
    >>> best
    <Result optimum: 4 cells, 1.696843 bits, optimal, replayed>
    """
    choose(method, PLANS, "method")
    deadline = deadline_after(time_limit)
    order = read_order(order)
    width = read_tolerance(tolerance)
    instance = as_instance(marginals, normalize)
    if isinstance(instance, RunMarginals):
        if not is_searchable(instance):
            with without_collection():
                return best_on_runs(instance, order, deadline)
        time_limit = MAX_RUN_SEARCH_SECONDS if time_limit is None else time_limit
    best = solve(expanded(instance), method, time_limit, progress, order=order, tolerance=width)
    return shown_as(instance, best)


def read_tolerance(tolerance: Any) -> Fraction:
    if (
        isinstance(tolerance, bool)
        or not isinstance(tolerance, Real)
        or not 0 <= float(tolerance) < inf
    ):
        raise InputError(f"the tolerance must be 0 bits or more, not {quote(tolerance)}")
    return exactly(tolerance)


def solve(
    marginals: Marginals,
    method: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Entropy], None] | None = None,
    in_full: bool = True,
    known: Coupling | None = None,
    spent: float = 0,
    checks: int = 1,
    order: Order = SHANNON,
    tolerance: Fraction = Fraction(0),
) -> Result:
    """Unless `in_full`, the certificate leaves out what claims and hunts seldom need.

    The caller has `spent` some of the time limit, which must also cover so many `checks`.
    """
    start = time.monotonic()
    end = deadline_after(time_limit) - spent
    deadline = end
    if end < inf:
        deadline -= max(0, seconds_to_certify(marginals, checks) - _GRACE)
    if deadline < start and end + 1 < start + 3 * seconds_to_couple(marginals):  # Only one fits.
        bound = major_profile(marginals, order)
        incumbent = Incumbent(marginals, known or greedy(marginals), bound, order=order)
    else:
        incumbent = first_incumbent(marginals, order)
        if known:
            incumbent.offer(known)
    incumbent.tolerance = tolerance
    incumbent.is_timed = end < inf
    plan = until_near_enough(incumbent, choose(method, PLANS, "method")(incumbent))

    def report() -> None:
        if progress:
            progress(incumbent.entropy)

    try:
        proved = None
        if time_limit and time_limit >= _SECONDS_FOR_A_BOUND and order == SHANNON:
            # A search that is this late will likely not finish, so narrow its bracket from below.
            proved = run_until(plan, deadline - min(0.4 * time_limit, 8), report)
            if not (proved or incumbent.is_near_enough) and _needs_tables(incumbent):
                from ..bounds.subadditive import best_tables

                incumbent.tables = best_tables(marginals, min(deadline, time.monotonic() + 8))
        if proved is None:
            proved = run_until(plan, deadline, report)
    except KeyboardInterrupt:
        raise Interrupted(_result(incumbent, False, in_full)) from None
    finally:
        plan.close()
    incumbent.is_out_of_time = proved is None
    result = _result(incumbent, bool(proved), in_full)
    now = time.monotonic()
    proof_deadline = now + (max(end, start) + _GRACE - now) / checks
    return _with_cheap_proof(result, now - start, proof_deadline) if in_full else result


def _needs_tables(incumbent: Incumbent) -> bool:
    is_narrow = incumbent.entropy - incumbent.floor < _NARROW
    return not (incumbent.tables or is_narrow or len(incumbent.marginals) > _MARGINALS_FOR_A_BOUND)


def _with_cheap_proof(result: Result, search_seconds: float, deadline: float) -> Result:
    try:
        return with_proof(result, deadline, cheap_seconds(search_seconds))
    except InputError:  # The proof is past a limit.
        return result
    except KeyboardInterrupt:
        raise Interrupted(result) from None


def first_incumbent(marginals: Marginals, order: Order = SHANNON) -> Incumbent:
    incumbent = Incumbent(
        marginals, greedy(marginals), major_profile(marginals, order), order=order
    )
    incumbent.offer(two_phase(marginals))
    return incumbent


def _result(incumbent: Incumbent, proved: bool, in_full: bool) -> Result:
    bounds = [*tables_steps(incumbent.tables), *counted_steps(incumbent.counted)]
    found = incumbent.marginals, incumbent.coupling
    result = certified(*found, "optimum", *bounds, with_u=in_full, order=incumbent.order)
    return replace(result, _solved=proved or result._solved, _search=incumbent)
