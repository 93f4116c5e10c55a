"""Positive sums of roots of rationals, as a Rényi entropy of fractional order has them."""

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache, reduce
from math import isqrt
from typing import NamedTuple

from .work import spend, words

_GUARD_DIGITS = 25
"""They cover the size of an exponent, and the number of terms."""


class RootSum(NamedTuple):
    """The sum of factor * base**exponent."""

    exponent: Fraction
    terms: tuple[tuple[int, int | Fraction], ...]
    """Each factor, and its base."""

    def scaled_ln(self, digits: int) -> int:
        """10**digits * ln of it, off by less than 2. Every operation is correctly rounded."""
        context = precise(digits)
        parts = []
        for factor, base in self.terms:
            size = words(base.numerator) + words(base.denominator) + words(factor)
            spend(60 + digits**3 / 30_000 + size**2 / 100)
            power = _power(hex(base.numerator), hex(base.denominator), self.exponent, digits)
            parts.append(context.multiply(factor, power))
        return int(reduce(context.add, parts).ln(context).scaleb(digits, context))

    def normalised(self) -> tuple[Fraction, "RootSum | None"]:
        """The q-th power of its largest term, and the sum over that term. None stands for 1.

        Like terms are collected first. Roots whose ratios are irrational are independent over the
        rationals. So two sums whose ratio is a root have the same second part.
        """
        p, q = self.exponent.as_integer_ratio()
        like: dict[Fraction, Fraction] = {}
        for factor, base in self.terms:
            size = words(base.numerator) + words(base.denominator)
            spend((len(like) + 1) * (20 + size**2) + (abs(p) * size + q * words(factor)) ** 2 / 50)
            ratios = ((other, _root(Fraction(base) / other, q)) for other in like)
            other, root = next(((o, r) for o, r in ratios if r), (Fraction(base), Fraction(1)))
            like[other] = like.get(other, 0) + factor * root**p
        for c in like.values():
            spend((q * (words(c.numerator) + words(c.denominator))) ** 2 / 50)
        largest, *others = sorted((c**q * base**p for base, c in like.items()), reverse=True)
        rest = tuple((1, power / largest) for power in (largest, *others))
        return largest, RootSum(Fraction(1, q), rest) if others else None


def precise(digits: int) -> Context:
    return Context(prec=digits + _GUARD_DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN)


@lru_cache(maxsize=2**14)
def _power(above: str, below: str, exponent: Fraction, digits: int) -> Decimal:
    """The base comes as strings, whose hashes nobody can choose."""
    context = precise(digits)
    nats = context.divide(int(above, 16), int(below, 16)).ln(context)
    return context.divide(context.multiply(nats, exponent.numerator), exponent.denominator).exp(
        context
    )


def _root(value: Fraction, q: int) -> Fraction | None:
    """None if it is irrational."""
    root = Fraction(whole_root(value.numerator, q), whole_root(value.denominator, q))
    return root if root**q == value else None


def whole_root(n: int, q: int) -> int:
    """Rounded down, by Newton's method from above."""
    if q <= 2 or not n:
        return isqrt(n) if q == 2 else n
    root = 1 << -(-n.bit_length() // q)
    while (lower := ((q - 1) * root + n // root ** (q - 1)) // q) < root:
        spend(1 + words(n) ** 2 / 20)
        root = lower
    return root
