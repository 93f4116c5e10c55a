"""Positive sums of roots of rationals, as a Rényi entropy of fractional order has them."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import reduce
from itertools import product
from math import gcd, lcm
from typing import Any, NamedTuple

from .errors import InputError
from .limits import MAX_TIED_ROOTS


class RootSum(NamedTuple):
    """The sum of factor * base**exponent."""

    exponent: Fraction
    terms: tuple[tuple[int, int | Fraction], ...]
    """Each factor, and its base."""

    def ball(self) -> Any:
        from flint import arb, fmpq

        exponent = arb(fmpq(*self.exponent.as_integer_ratio()))
        return sum(c * arb(fmpq(*base.as_integer_ratio())) ** exponent for c, base in self.terms)

    def to_sympy(self) -> Any:
        from sympy import Add, Rational

        return Add(*(c * Rational(base) ** Rational(self.exponent) for c, base in self.terms))

    def powers(self, q: int) -> list[Fraction]:
        """The q-th power of each term. That is rational, if q is a multiple of the denominator."""
        return [c**q * Fraction(base) ** int(self.exponent * q) for c, base in self.terms]


def as_root(sums: Mapping[RootSum, int]) -> tuple[Fraction, Fraction] | None:
    """(r, e), if the product of each sum to its power is r**e. None if it is no root at all.

    Roots whose ratios are irrational are independent over the rationals. So two sums have a root
    for their ratio exactly when, with like terms collected, all their terms have that ratio.
    """
    q = lcm(*(each.exponent.denominator for each in sums))
    common = gcd(*sums.values())
    sides = []
    for sign in (1, -1):
        counts = {each: sign * c // common for each, c in sums.items() if sign * c > 0}
        if sum(counts.values()) > MAX_TIED_ROOTS:
            raise InputError(f"a tie is past the limit of {MAX_TIED_ROOTS} entropies a side")
        factors = [each.powers(q) for each, count in counts.items() for _ in range(count)]
        sides.append(reduce(lambda a, b: _collected(_products(a, b), q), factors, [Fraction(1)]))
    above, below = sides
    ratios = {a / b for a, b in zip(above, below, strict=False)}
    is_root = len(above) == len(below) and len(ratios) == 1
    return (ratios.pop(), Fraction(common, q)) if is_root else None


def _products(first: list[Fraction], second: list[Fraction]) -> Iterable[Fraction]:
    return (a * b for a, b in product(first, second))


def _collected(powers: Iterable[Fraction], q: int) -> list[Fraction]:
    """Add up the q-th roots whose ratio is rational. The q-th powers of the sums, rising."""
    like: dict[Fraction, Fraction] = {}
    for power in powers:
        ratios = ((other, _root(power / other, q)) for other in like)
        other, ratio = next(((o, r) for o, r in ratios if r), (power, Fraction(1)))
        like[other] = like.get(other, 0) + ratio
    return sorted(power * multiple**q for power, multiple in like.items())


def _root(value: Fraction, q: int) -> Fraction | None:
    from flint import fmpz

    root = Fraction(*(int(fmpz(part).root(q)) for part in value.as_integer_ratio()))
    return root if root**q == value else None
