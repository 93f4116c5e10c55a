"""The work that one certificate may cost: a little for free, and more for each number in it.

Whatever can grow faster than its input pays before it is done. A unit is about a microsecond, but
no clock is read, so a verdict is the same on every machine.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from itertools import groupby
from math import inf

from .limits import MAX_FREE_WORK, MAX_WORK_A_NUMBER

HASH_MODULUS = 2**61 - 1
"""Python hashes a whole number by its remainder, so a stranger can make longer ones collide."""
_FEW_KEYS = 32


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


_watcher: ContextVar[Callable[[], None]] = ContextVar("watcher", default=lambda: None)


@contextmanager
def watched_by(watcher: Callable[[], None]) -> Iterator[None]:
    """A tree calls it often. By raising, it can stop a check, which then has no verdict."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def call_watcher() -> None:
    _watcher.get()()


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


def copy_of_account() -> Account:
    return replace(_account.get() or Account(inf))


def settle(earned: float, spent: float) -> None:
    """Enter what was charged to a copy of the account."""
    earn(earned / MAX_WORK_A_NUMBER)
    spend(spent)


def spend_on_keys(numbers: Collection[int]) -> None:
    """Before they go into a set or a dict, which compares each with all others of its hash."""
    if len(numbers) <= _FEW_KEYS or not _account.get():
        return
    largest = max(max(numbers), -min(numbers))
    if largest < HASH_MODULUS:
        return
    hashes = [abs(n) % HASH_MODULUS for n in numbers]
    common = {each for each, count in Counter(hashes).items() if count > _FEW_KEYS}
    crowded = sorted((each, n) for each, n in zip(hashes, numbers, strict=True) if each in common)
    distinct = Counter(each for (each, _), _ in groupby(crowded))
    spend(len(crowded) * max(distinct.values(), default=0) * (10 + words(largest)) / 200)


def words(number: int) -> int:
    return number.bit_length() // 64 + 1
