"""A quick comparison of a sum of powers with a floor, in whole numbers."""

from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from ..logsum import QUICK_DIGITS, QUICK_ONE, LogSum, scaled_ln
from ..reading import require
from ..roots import precise
from ..work import spend, words

_LEADING_BITS = 9
_SLACK = Fraction(1, 10**17)
"""In nats. It covers the error of a logarithm times the largest order, and of the exponential."""
_MOST_NATS = 10**6


class PowerFloor:
    """Entropy rises with the sum of s * size**order, for s the sign of 1 - order. It is concave."""

    def __init__(self, order: Fraction, floor: LogSum, total: int) -> None:
        self._order = order
        self._sign = 1 if order < 1 else -1
        self._cost = 1 + (float(order) * words(total)) ** 2 / 100
        highest = Fraction(floor.scaled_nats(QUICK_DIGITS)[1], floor.scale * QUICK_ONE)
        nats = order * _ln(total) + (1 - order) * highest
        # No sum of powers comes near this, so a floor that asks for more is decided as before.
        nats = min(nats, max(order, Fraction(1)) * _ln(total) + 1)
        spend(50 + min(int(abs(nats)), _MOST_NATS) ** 2 / 10**5)
        self._enough = self._sign * _scaled_exp(nats, self._sign) * QUICK_ONE
        self._known: dict[int, tuple[int, int]] = {}

    def is_surely_met_by(self, pieces: list[tuple[int, int]]) -> bool:
        spend(len(pieces) * self._cost)  # It covers the knots, be they remembered or not.
        return sum([count * self._below(size) for size, count in pieces if size]) >= self._enough

    def _below(self, size: int) -> int:
        """At most s * size**order * QUICK_ONE**2, by the chord between two short numbers."""
        shift = max(size.bit_length() - _LEADING_BITS, 0)
        leading = size >> shift
        line = self._known.get(key := shift << _LEADING_BITS | leading)
        if line is None:
            scale = self._sign * _knot(self._order, 2, shift, -self._sign)
            start, end = (
                scale * _knot(self._order, n, 1, -self._sign) for n in (leading, leading + 1)
            )
            line = self._known[key] = start, end - start
        return line[0] + (line[1] * (size - (leading << shift)) >> shift)


@lru_cache(maxsize=2**14)
def _knot(order: Fraction, base: int, times: int, side: int) -> int:
    return _scaled_exp(order * times * (_ln(base) + side * _SLACK / 100), side)


def _ln(n: int) -> Fraction:
    return Fraction(scaled_ln(n, QUICK_DIGITS), QUICK_ONE)


def _scaled_exp(nats: Fraction, side: int) -> int:
    """QUICK_ONE * exp(nats), from above if the side is 1, and from below if it is -1."""
    require(abs(nats) < _MOST_NATS, "a sum of powers is past the limit")
    context = precise(QUICK_DIGITS)
    shifted = nats + side * _SLACK
    power = context.divide(Decimal(shifted.numerator), shifted.denominator).exp(context)
    if power.adjusted() < -QUICK_DIGITS:
        return max(side, 0)
    # `int` would convert every zero of a large power, in quadratic time.
    above, below = power.as_integer_ratio()
    return above * QUICK_ONE // below + max(side, 0)
