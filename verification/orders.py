"""Rényi's entropy of any order. Order 1 is Shannon's."""

from collections import Counter
from collections.abc import Collection, Mapping
from fractions import Fraction
from math import inf
from typing import Any

from .limits import MAX_ROOT_DEGREE, MAX_STATED_ORDER
from .logsum import LogSum, combine, entropy, log2
from .reading import rational, require
from .roots import RootSum
from .work import spend, spend_on_keys, words

Order = int | Fraction | float
"""A float only if it is infinite."""
SHANNON = 1


def read_order(data: Any, what: str) -> Order:
    if data == "inf":
        return inf
    order = rational(data, what)
    require(order >= 0, "the order is negative")
    require(order <= MAX_STATED_ORDER, f"the order is past the limit of {MAX_STATED_ORDER}")
    require(
        order.denominator <= MAX_ROOT_DEGREE,
        f"the order's denominator is past the limit of {MAX_ROOT_DEGREE}",
    )
    return order


def entropy_at(order: Order, pieces: Collection[int] | Mapping[int, int], total: int) -> LogSum:
    """A mapping gives the number of pieces of each size."""
    if order == SHANNON:
        return entropy(pieces, total)
    spend_on_keys(pieces)
    return entropy_by_size(order, {size: size * n for size, n in Counter(pieces).items()}, total)


def entropy_by_size(order: Order, held: Mapping[int, int], total: int) -> LogSum:
    """From the weight that lies in pieces of each size, be it no whole number of them."""
    terms = tuple((weight, size) for size, weight in sorted(held.items()) if weight)
    if order == SHANNON:
        logs = Counter({size: -weight for weight, size in terms})
        logs[total] += total
        return LogSum(logs, total)
    if order == inf:
        return log2(Fraction(total, terms[-1][1]))
    alpha = Fraction(order)
    if alpha.denominator > 1:
        ln_sum = LogSum({}, 1, {RootSum(alpha - 1, terms): 1})
    else:
        power_sum = Fraction(0)
        for weight, size in terms:
            spend(3 + (int(alpha) * words(total) + words(power_sum.denominator)) ** 2 / 50)
            power_sum += weight * Fraction(size) ** int(alpha - 1)
        ln_sum = log2(power_sum)
    return combine([(1 / (1 - alpha), ln_sum), (alpha / (alpha - 1), LogSum({total: 1}))])
