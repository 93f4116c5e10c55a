"""Coupling and optimising on runs, without expanding them."""

import time
from contextlib import suppress

from ..algorithms.on_runs import ON_RUNS, Placement, place
from ..bounds.formulas import major_profile
from ..core.deadlines import until
from ..core.entropy import Entropy, ties
from ..core.errors import InputError
from ..core.limits import MAX_SEARCHED_RUN_STATES
from ..core.orders import Order, entropy_at
from ..core.runs import RunMarginals
from .run_results import RunResult, certified_runs

_SHARE_TO_PLACE = 0.3
"""Of the time left. The replay takes as long again, and so do the entropies and the output."""


def is_searchable(marginals: RunMarginals) -> bool:
    return sum(marginals.shape) <= MAX_SEARCHED_RUN_STATES


def couple_runs(
    marginals: RunMarginals, algorithm: str, order: Order, deadline: float
) -> RunResult:
    placement = _placed(marginals, algorithm, deadline)
    return certified_runs(marginals, placement, algorithm, order, major_profile(marginals, order))


def best_on_runs(
    marginals: RunMarginals, order: Order, deadline: float, known: RunResult | None = None
) -> RunResult:
    """The better of Algorithms 1 and 2. It is `known` itself, unless the other one beats that."""
    floor = major_profile(marginals, order)
    best = first = (known and known._placement) or _placed(marginals, "greedy", deadline)

    def entropy(placement: Placement) -> Entropy:
        return entropy_at(order, placement.finest, marginals.total)

    has_time = first.is_finished and time.monotonic() < deadline
    if has_time and not ties(bits := entropy(first), floor):
        (other,) = set(ON_RUNS) - {first.algorithm}
        with suppress(InputError):  # Algorithm 2's first phase has a limit of its own.
            second = _placed(marginals, other, deadline)
            own = entropy(second)
            if second.is_finished and (ties(own, floor) or float(own) < float(bits)):
                best = second
    if known and best is known._placement:
        return known
    return certified_runs(marginals, best, "optimum", order, floor)


def _placed(marginals: RunMarginals, algorithm: str, deadline: float) -> Placement:
    now = time.monotonic()
    with until(now + _SHARE_TO_PLACE * (deadline - now)):
        return place(marginals, algorithm)
