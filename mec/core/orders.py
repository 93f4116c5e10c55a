"""Rényi's entropy of any order: log(sum(x**order)) / (1 - order). Order 1 is Shannon's."""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from math import inf
from numbers import Real
from typing import Any

from .coupling import Coupling, sizes_of, total_of
from .entropy import Entropy, exactly
from .errors import InputError, quote
from .limits import MAX_ORDER, MAX_ORDER_DENOMINATOR
from .roots import RootSum

Order = int | Fraction | float
"""An int if it is whole, and a float only if it is infinite."""
SHANNON = 1

_ALLOWED = "0, a positive rational such as 2, 0.5 or '1/2', or inf"
_LONGEST_TEXT = 30


def read_order(given: Any) -> Order:
    """A float that is the nearest to a short fraction, such as 1 / 3, means that fraction."""
    text = str(given).strip().lower() if isinstance(given, str | Decimal) else None
    if text in ("inf", "infinity", "∞") or (isinstance(given, Real) and given == inf):
        return inf
    try:
        if isinstance(given, bool) or (text and (len(text) > _LONGEST_TEXT or "e" in text[:-3])):
            raise ValueError
        order = exactly(given) if text is None else Fraction(text)
    except (ValueError, ArithmeticError):
        raise InputError(f"the order must be {_ALLOWED}, not {quote(given)}") from None
    if order < 0:
        raise InputError(f"the order must be {_ALLOWED}, not {quote(given)}")
    if order > MAX_ORDER:
        raise InputError(f"the order is past the limit of {MAX_ORDER}, though inf is allowed")
    short = order.limit_denominator(MAX_ORDER_DENOMINATOR)
    if short != order and not (isinstance(given, float) and float(short) == given):
        raise InputError(
            f"the order's denominator is past the limit of {MAX_ORDER_DENOMINATOR}; "
            f"the nearest order within it is {short}"
        )
    return short.numerator if short.denominator == 1 else short


def of_order(order: Order) -> str:
    """Words to follow a value or a name. There are none for Shannon's entropy."""
    return "" if order == SHANNON else f" of order {order}"


def entropy_at(order: Order, pieces: Iterable[int] | Mapping[int, int], total: int) -> Entropy:
    """A mapping gives the number of pieces of each size."""
    if order == SHANNON:
        return Entropy.of(pieces, total)
    return entropy_by_size(order, {size: size * n for size, n in Counter(pieces).items()}, total)


def entropy_of(coupling: Coupling, order: Order) -> Entropy:
    if order == SHANNON:
        return coupling.entropy
    known: dict[Order, Entropy] = vars(coupling).setdefault("_at_orders", {})
    if order not in known:
        known[order] = entropy_at(order, sizes_of(coupling), total_of(coupling))
    return known[order]


def entropy_by_size(order: Order, held: Mapping[int, int], total: int) -> Entropy:
    """From the weight that lies in pieces of each size, be it no whole number of them."""
    terms = tuple((weight, size) for size, weight in sorted(held.items()) if weight)
    if order == SHANNON:
        logs = Counter({size: -weight for weight, size in terms})
        logs[total] += total
        return Entropy(logs, total)
    if order == inf:
        return Entropy.log2(Fraction(total, terms[-1][1]))
    alpha = Fraction(order)
    if alpha.denominator > 1:
        log_sum = Entropy({RootSum(alpha - 1, terms): 1})
    elif alpha:
        log_sum = Entropy.log2(sum(weight * size ** int(alpha - 1) for weight, size in terms))
    else:
        log_sum = Entropy.log2(sum(Fraction(weight, size) for weight, size in terms))
    return Entropy.combine([(1 / (1 - alpha), log_sum), (alpha / (alpha - 1), Entropy({total: 1}))])
