"""Time limits. A deadline is a reading of `time.monotonic`."""

import time
from collections.abc import Callable, Iterator

from .errors import InputError


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return float("inf")
    if isinstance(time_limit, bool | str) or not hasattr(time_limit, "__float__"):
        raise InputError("the time limit must be a number of seconds")
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {time_limit}")
    return time.monotonic() + float(time_limit)


def run_until(
    plan: Iterator[None], deadline: float, report: Callable[[], None] = lambda: None
) -> bool | None:
    """Resume a plan. Returns its answer, or None at the deadline."""
    try:
        while time.monotonic() < deadline:
            next(plan)
            report()
    except StopIteration as end:
        return end.value is not False
    return None
