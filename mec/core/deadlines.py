"""Time limits. A deadline is a reading of `time.monotonic`.

One deadline is in force at a time. Whatever runs under it, be it a search, a linear program or a
job, asks `seconds_left`.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

from .errors import InputError, quote

_in_force: ContextVar[float] = ContextVar("deadline", default=inf)


class OutOfTime(BaseException):
    """Work with no partial answer met the deadline. Like Ctrl-C, it passes `except Exception`."""


def deadline_after(time_limit: float | None) -> float:
    if time_limit is None:
        return inf
    if isinstance(time_limit, bool | str) or not hasattr(time_limit, "__float__"):
        raise InputError("the time limit must be a number of seconds")
    if not time_limit >= 0:
        raise InputError(f"the time limit must be 0 seconds or more, not {quote(time_limit)}")
    return time.monotonic() + float(time_limit)


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Put a deadline in force, unless an earlier one is."""
    token = _in_force.set(min(deadline, _in_force.get()))
    try:
        yield
    finally:
        _in_force.reset(token)


def seconds_left() -> float:
    return max(0.0, _in_force.get() - time.monotonic())


def require_time() -> None:
    if not seconds_left():
        raise OutOfTime


def run_until(
    plan: Iterator[object], deadline: float, report: Callable[[], None] = lambda: None
) -> bool | None:
    """Resume a plan. Returns its answer, or None at the deadline."""
    try:
        with until(deadline):
            while seconds_left():
                next(plan)
                report()
    except StopIteration as end:
        return end.value is not False
    return None
