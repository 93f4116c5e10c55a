"""`optimum`."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..algorithms.paper import greedy, two_phase
from ..bounds.formulas import major_profile
from ..core.deadlines import deadline_after, run_until
from ..core.entropy import Entropy
from ..core.errors import choose
from ..core.marginals import Marginals
from ..exact.incumbent import Incumbent
from ..exact.plan import PLANS
from ..reading.marginals import as_marginals
from .bounding import subadditive_steps
from .certificates import Step
from .result import Result, certified

_SECONDS_FOR_A_BOUND = 5
_MARGINALS_FOR_A_BOUND = 32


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
) -> Result:
    """The coupling of least entropy, by "search" (branch and bound), "pivot" or "milp".

    After `time_limit` seconds, or on an instance too large to search, the result is not `optimal`
    and the optimum lies between its `lower_bound` and its `entropy`. `progress` is called often
    with the least entropy so far. Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> best = optimum([["1/2", "1/2"], ["2/3", "1/3"], ["3/4", "1/4"]])
    >>> best
    <Result optimum: 4 cells, 1.696843 bits, optimal, by the solver alone>
    >>> best.replayed, best.replay().replayed
    (False, True)
    """
    choose(method, PLANS, "method")
    deadline_after(time_limit)
    return solve(as_marginals(marginals, normalize), method, time_limit, progress)


def solve(
    marginals: Marginals,
    method: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[Entropy], None] | None = None,
    in_full: bool = True,
) -> Result:
    """Unless `in_full`, the certificate leaves out what claims and hunts seldom need."""
    deadline = deadline_after(time_limit)
    incumbent = first_incumbent(marginals)
    plan = PLANS[method](incumbent)
    bounds = []

    def report() -> None:
        if progress:
            progress(incumbent.coupling.entropy)

    try:
        proved = None
        if time_limit and time_limit >= _SECONDS_FOR_A_BOUND:
            # A search that is this late will likely not finish, so narrow its bracket from below.
            proved = run_until(plan, deadline - min(0.4 * time_limit, 8), report)
            if not proved and len(incumbent.marginals) <= _MARGINALS_FOR_A_BOUND:
                bounds = subadditive_steps(incumbent.marginals, min(deadline, time.monotonic() + 8))
        if proved is None:
            proved = run_until(plan, deadline, report)
    except KeyboardInterrupt:
        raise Interrupted(_result(incumbent, False, bounds, in_full)) from None
    finally:
        plan.close()
    return _result(incumbent, bool(proved), bounds, in_full)


def first_incumbent(marginals: Marginals) -> Incumbent:
    first = min(greedy(marginals), two_phase(marginals), key=lambda coupling: coupling.entropy)
    return Incumbent(marginals, first, major_profile(marginals))


def _result(incumbent: Incumbent, proved: bool, bounds: list[Step], in_full: bool) -> Result:
    result = certified(incumbent.marginals, incumbent.coupling, "optimum", *bounds, with_u=in_full)
    return replace(result, _solved=True, _walk=incumbent.walk) if proved else result
