"""Exact numbers of the form sum(c * log2(n)) / scale, for whole c.

Each n is a positive whole number or, at a fractional order, a sum of roots.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm

from .limits import MAX_SCALE_BITS, MAX_TIE_WORK, MAX_TIED_TERMS
from .reading import Rejected, require
from .roots import RootSum
from .work import HASH_MODULUS, spend, spend_on_keys, words

PRECISIONS = (20, 80, 320, 1280, 2560)
QUICK_DIGITS = 20
QUICK_ONE: int = 10**QUICK_DIGITS
_LEADING_BITS = 12


def scaled_ln(n: int, digits: int) -> int:
    """10**digits * ln(n), off by less than 2.

    `Decimal.ln` is correctly rounded, and ln(n) has far fewer than 10 digits before the point.
    """
    return _remembered_ln(n if n < HASH_MODULUS else hex(n), digits)


@lru_cache(maxsize=2**18)
def _remembered_ln(key: int | str, digits: int) -> int:
    """A long number comes as a string, whose hash nobody can choose."""
    n = int(key, 16) if isinstance(key, str) else key
    context = Context(prec=digits + 10)
    return int(Decimal(n).ln(context).scaleb(digits, context))


def _cost_of_ln(digits: int) -> float:
    """The quickest are mostly remembered."""
    return 10 if digits < PRECISIONS[1] else 50 + digits**3 / 80_000


@dataclass(frozen=True, eq=False)
class LogSum:
    terms: Mapping[int, int]
    scale: int = 1
    roots: Mapping[RootSum, int] = field(default_factory=dict)

    def __add__(self, other: "LogSum") -> "LogSum":
        return combine([(1, self), (1, other)])

    def __sub__(self, other: "LogSum") -> "LogSum":
        return combine([(1, self), (-1, other)])

    def __lt__(self, other: "LogSum") -> bool:
        return (self - other).sign() < 0

    def sign(self) -> int:
        """-1, 0 or 1, with no tolerance."""
        value = self
        for digits in PRECISIONS:
            low, high = value.scaled_nats(digits)
            if low > 0 or high < 0:
                return 1 if low > 0 else -1
            value = value._with_normal_roots()._over_coprimes()
            if not value.terms and not value.roots:
                return 0
            if len(value.terms) * digits**2 > MAX_TIE_WORK:
                break
        raise Rejected(f"two numbers agree past the limit of {digits} digits")

    def __str__(self) -> str:
        """Cut off after nine decimals, not rounded, so that a printed bound is still true."""
        if self.sign() < 0:
            return f"-{combine([(-1, self)])}"
        size = self._weight() // self.scale
        digits = 20 + size.bit_length() // 3
        require(digits <= PRECISIONS[2], "a number is past the limit of what can be shown")
        low, high = self.scaled_nats(digits)
        nearest = round(Fraction((low + high) * 10**9, 2 * self.scale * scaled_ln(2, digits)))
        side = (self - constant(Fraction(nearest, 10**9))).sign()
        below = nearest - 1 if side < 0 else nearest
        whole, decimals = divmod(below, 10**9)
        return f"{whole}.{decimals:09}{'...' if side else ''}"

    def scaled_nats(self, digits: int) -> tuple[int, int]:
        """An enclosure of 10**digits * sum(c * ln(n))."""
        conversion = words(max(self.terms, default=1)) ** 2 // 150
        spend(len(self.terms) * (_cost_of_ln(digits) + conversion))
        middle = sum(c * scaled_ln(n, digits) for n, c in self.terms.items())
        middle += sum(c * root.scaled_ln(digits) for root, c in self.roots.items())
        error = 2 * self._weight()
        return middle - error, middle + error

    def _weight(self) -> int:
        return sum(map(abs, self.terms.values())) + sum(map(abs, self.roots.values()))

    def _with_normal_roots(self) -> "LogSum":
        """Two sums of roots then cancel, if their ratio is a root."""
        parts = [(Fraction(1), LogSum(self.terms, self.scale))]
        for root, c in self.roots.items():
            power, rest = root.normalised()
            parts.append((Fraction(c, self.scale * root.exponent.denominator), log2(power)))
            parts.append((Fraction(c, self.scale), LogSum({}, 1, {rest: 1} if rest else {})))
        return combine(parts) if self.roots else self

    def _over_coprimes(self) -> "LogSum":
        """Split the n until they are coprime, and so have independent logarithms."""
        pending = list(self.terms.items())
        require(
            len(pending) <= MAX_TIED_TERMS, f"a tie is past the limit of {MAX_TIED_TERMS} terms"
        )
        coprime: dict[int, int] = {}
        length = 0  # In words, of the keys of `coprime`.
        while pending:
            n, c = pending.pop()
            if n == 1 or c == 0:
                continue
            spend(1 + len(coprime) / 5 + length * words(n) / 30)
            other = next((other for other in coprime if gcd(n, other) > 1), None)
            if other is None:
                coprime[n] = c
                length += words(n)
            else:
                common = gcd(n, other)
                d = coprime.pop(other)
                length -= words(other)
                pending += [(common, c + d), (n // common, c), (other // common, d)]
        return LogSum(coprime, self.scale, self.roots)


def combine(parts: Iterable[tuple[int | Fraction, LogSum]]) -> LogSum:
    """A rational linear combination."""
    parts = list(parts)
    scale = 1
    for weight, part in parts:
        spend(1 + words(scale) * words(weight.denominator * part.scale) / 20)
        scale = lcm(scale, weight.denominator * part.scale)
        require(scale.bit_length() <= MAX_SCALE_BITS, "a denominator is past the limit")
    spend_on_keys([n for _, part in parts for n in part.terms])
    terms: dict[int, int] = {}
    roots: dict[RootSum, int] = {}
    for weight, part in parts:
        factor = weight.numerator * (scale // (weight.denominator * part.scale))
        spend(len(part.terms) * (0.3 + words(factor) * words(part.scale) / 100))
        for n, c in part.terms.items():
            terms[n] = terms.get(n, 0) + factor * c
        for root, c in part.roots.items():
            spend(len(root.terms))
            roots[root] = roots.get(root, 0) + factor * c
    terms = {n: c for n, c in terms.items() if c and n > 1}
    return LogSum(terms, scale, {root: c for root, c in roots.items() if c})


def constant(value: int | Fraction) -> LogSum:
    return LogSum({2: value.numerator}, value.denominator)


def log2(value: Fraction) -> LogSum:
    return LogSum({value.numerator: 1}) - LogSum({value.denominator: 1})


def entropy(pieces: Collection[int] | Mapping[int, int], total: int) -> LogSum:
    """The sum of h(piece / total). A mapping gives the number of pieces of each size."""
    spend_on_keys(pieces)
    terms = {piece: -piece * count for piece, count in Counter(pieces).items() if piece}
    terms[total] = terms.get(total, 0) - sum(terms.values())
    return LogSum(terms, total)


@lru_cache(maxsize=2**16)
def ln_above(n: int) -> int:
    """At least 10**QUICK_DIGITS * ln(n). For a >= n, ln(a/n) is at least 2(a - n)/(a + n)."""
    shift = n.bit_length() - _LEADING_BITS
    if shift <= 0:
        return scaled_ln(max(n, 1), QUICK_DIGITS) + 2
    leading = (n >> shift) + 1
    a = leading << shift
    ln_a = scaled_ln(leading, QUICK_DIGITS) + 2 + shift * (scaled_ln(2, QUICK_DIGITS) + 2)
    return ln_a - 2 * QUICK_ONE * (a - n) // (a + n)


@lru_cache(maxsize=2**16)
def ln_below(n: int) -> int:
    """At most 10**QUICK_DIGITS * ln(n), for n > 0. Likewise, from an a <= n."""
    shift = max(n.bit_length() - _LEADING_BITS, 0)
    a = n >> shift << shift
    ln_a = scaled_ln(n >> shift, QUICK_DIGITS) - 2 + shift * (scaled_ln(2, QUICK_DIGITS) - 2)
    return ln_a + 2 * QUICK_ONE * (n - a) // (n + a)
