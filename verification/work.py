"""The work that one certificate may cost: a little for free, and more for each number in it.

Whatever can grow faster than its input pays before it is done. A unit is about a microsecond, but
no clock is read, so a verdict is the same on every machine.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf

from .limits import MAX_FREE_WORK, MAX_WORK_A_NUMBER


class Rejected(Exception):
    """The certificate does not prove what it claims."""


@dataclass
class Account:
    effort: float
    """It multiplies the allowance."""
    allowed: float = MAX_FREE_WORK
    spent: float = 0


_account: ContextVar[Account | None] = ContextVar("account", default=None)


@contextmanager
def charged_to(account: Account) -> Iterator[Account]:
    token = _account.set(None if account.effort == inf else account)
    try:
        yield account
    finally:
        _account.reset(token)


def earn(numbers: float) -> None:
    if account := _account.get():
        account.allowed += numbers * MAX_WORK_A_NUMBER


def spend(units: float) -> None:
    if account := _account.get():
        account.spent += units
        if account.spent > account.effort * account.allowed:
            raise Rejected(
                "the work is past the limit for a certificate of this size; --effort raises it"
            )


def words(number: int) -> int:
    return number.bit_length() // 64 + 1
