"""Exact numbers of bits."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import repeat
from numbers import Rational, Real
from operator import mul, truediv
from threading import RLock
from types import MappingProxyType
from typing import Any

from .objective import shannon
from .roots import RootSum, as_root

_FEW_TERMS, _MANY_TERMS = 64, 2000
_DIGITS = 28
_BITS_FOR_ROOTS = 360
_TOO_LONG_TO_READ = 10**200
_precision_lock = RLock()


class Entropy:
    """An exact number of bits, sum(c * log2(n)) / scale, with whole c and n.

    At a fractional order of Rényi's entropy, an n may be a sum of roots.
    Sums, differences and rational multiples stay exact, and comparisons need no tolerance.

    >>> Entropy.of([1, 1, 2], 4) == Fraction(3, 2)
    True
    >>> Entropy.of([1] * 6, 6) - Entropy.of([1] * 3, 3)
    Entropy(1.000000000 bits)
    """

    __slots__ = ("_float", "_scale", "_terms")

    def __init__(self, terms: Mapping[Any, int], scale: int = 1) -> None:
        self._terms = MappingProxyType(terms)
        self._scale = scale
        self._float: float | None = None

    @staticmethod
    def of(pieces: Iterable[int] | Mapping[int, int], total: int) -> "Entropy":
        """The sum of h(piece / total). A mapping gives the number of pieces of each size."""
        return Entropy(*shannon(pieces, total))

    @staticmethod
    def log2(value: int | Fraction) -> "Entropy":
        """The exact logarithm of a positive rational."""
        return Entropy({value.numerator: 1}) - Entropy({value.denominator: 1})

    @staticmethod
    def combine(parts: "Iterable[tuple[int | Fraction, Entropy]]") -> "Entropy":
        """The sum of factor * value, over (factor, value) pairs."""
        parts = list(parts)
        scale = math.lcm(*(factor.denominator * value._scale for factor, value in parts))
        terms: dict[Any, int] = {}
        for factor, value in parts:
            whole = factor.numerator * scale // (factor.denominator * value._scale)
            for n, c in value._terms.items():
                terms[n] = terms.get(n, 0) + whole * c
        return Entropy({n: c for n, c in terms.items() if c and n != 1}, scale)

    def _plus(self, sign: int, other: "Bits | Real") -> "Entropy":
        if isinstance(other, Entropy):
            return Entropy.combine([(1, self), (sign, other)])
        return Entropy.combine([(1, self), (sign * exactly(other), Entropy({2: 1}))])

    def __add__(self, other: "Bits") -> "Entropy":
        return self._plus(1, other) if isinstance(other, Entropy | Real) else NotImplemented

    def __sub__(self, other: "Bits") -> "Entropy":
        return self._plus(-1, other) if isinstance(other, Entropy | Real) else NotImplemented

    def __mul__(self, factor: float | Fraction) -> "Entropy":
        if not isinstance(factor, Real):
            return NotImplemented
        above, below = exactly(factor).as_integer_ratio()
        return Entropy({n: c * above for n, c in self._terms.items()}, self._scale * below)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, divisor: float | Fraction) -> "Entropy":
        return self * (1 / exactly(divisor)) if isinstance(divisor, Real) else NotImplemented

    def __pos__(self) -> "Entropy":
        return self * 1

    def __neg__(self) -> "Entropy":
        return self * -1

    def __abs__(self) -> "Entropy":
        return self * self._sign()

    def __rsub__(self, other: "Bits") -> "Entropy":
        return -self + other

    def __eq__(self, other: Any) -> bool:
        return self._compare(other) == 0 if isinstance(other, Entropy | Real) else NotImplemented

    def __lt__(self, other: "Bits") -> bool:
        return self._compare(other) < 0

    def __le__(self, other: "Bits") -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: "Bits") -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: "Bits") -> bool:
        return self._compare(other) >= 0

    def __bool__(self) -> bool:
        return self._sign() != 0

    def __float__(self) -> float:
        if self._float is None:
            self._float = self._to_float()
        return self._float

    def _to_float(self) -> float:
        if len(self._terms) > _MANY_TERMS and not roots_of(self):
            shares = map(truediv, self._terms.values(), repeat(self._scale))
            value = math.fsum(map(mul, shares, map(math.log2, self._terms)))
            if abs(value) > 1e-3:
                return value
        if nats := self._quick_nats():
            return nats / (self._scale * _scaled_ln(2))
        return next(float(ball) for ball in self._balls() if ball.rel_accuracy_bits() > 56)

    def __round__(self, digits: int | None = None) -> Any:
        if digits is not None:
            return round(float(self), digits)
        whole = round(float(self))
        return whole if abs(whole) < 2**40 else whole + round(self - whole)

    def __format__(self, spec: str) -> str:
        return format(float(self), spec or ".9f")

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"Entropy({self} bits)"

    def __reduce__(self) -> tuple[Any, ...]:
        return Entropy, (dict(self._terms), self._scale)

    def to_sympy(self) -> Any:
        """The same number as a sympy expression, with small primes split off."""
        import sympy

        terms: Counter[Any] = Counter()
        for n, c in self._terms.items():
            if isinstance(n, RootSum):
                terms[n.to_sympy()] += c
                continue
            for factor, power in sympy.factorint(n, 1000, use_rho=False, use_pm1=False).items():
                terms[int(factor)] += c * int(power)
        return sympy.Add(
            *(sympy.Rational(c, self._scale) * sympy.log(n, 2) for n, c in terms.items())
        )

    _sympy_ = to_sympy

    def _repr_latex_(self) -> str:
        import sympy

        numbers = (self._scale, *self._terms, *self._terms.values())
        is_short = len(self._terms) <= 8 and not roots_of(self)
        is_short = is_short and max(map(abs, numbers)) < _TOO_LONG_TO_READ
        exact = f"{sympy.latex(self.to_sympy())} \\approx " if is_short else ""
        return f"${exact}{self:.6f}$ bits"

    def _compare(self, other: Any) -> float:
        if isinstance(other, float) and not math.isfinite(other):
            return -other
        if not isinstance(other, Entropy | Real):
            raise TypeError(f"an Entropy cannot be compared with a {type(other).__name__}")
        return 0 if other is self else self._plus(-1, other)._sign()

    def _quick_nats(self) -> int:
        """10**_DIGITS * sum(c * ln(n)), if a short sum gives its first 60 bits. Otherwise 0.

        This spares a small instance the import of FLINT, which takes longer than its search.
        """
        if len(self._terms) > _FEW_TERMS or roots_of(self) or max(self._terms, default=0) >= 2**64:
            return 0
        nats = sum(c * _scaled_ln(n) for n, c in self._terms.items())
        error = 2 * sum(map(abs, self._terms.values()))
        return nats if abs(nats) > error * 2**60 else 0

    def _sign(self) -> int:
        if nats := self._quick_nats():
            return 1 if nats > 0 else -1
        for ball in self._balls():
            # In Arb a false comparison means "false or unknown", so only true ones are used.
            if ball > 0 or ball < 0:
                return 1 if ball > 0 else -1
        return 0

    def _balls(self) -> Iterator[Any]:
        """Ever tighter enclosures. They end only after the exact ball of the number zero."""
        from flint import arb

        precision = 96
        # The test for zero is quadratic, so many terms first get the bits to see one whole weight.
        tested_at = precision + (self._scale.bit_length() if len(self._terms) > _FEW_TERMS else 0)
        if roots := roots_of(self):  # Its test is slow, and a high order hides the small terms.
            tested_at = max(tested_at, _BITS_FOR_ROOTS + sum(map(abs, roots.values())).bit_length())
        while True:
            with working_precision(precision):
                balls = (n.ball() if isinstance(n, RootSum) else arb(n) for n in self._terms)
                nats = sum(map(mul, map(arb.log, balls), self._terms.values()), arb(0))
                ball = nats / (arb.const_log2() * self._scale)
            is_due = tested_at <= precision < 2 * tested_at
            if is_due and ball.contains(0) and as_fraction(self) == 0:
                yield arb(0)
                return
            yield ball
            precision *= 2


class _Deferred(Entropy):
    """The entropy of many pieces. Most callers want only its float, so the terms wait."""

    def __init__(self, pieces: Sequence[int], total: int) -> None:
        self._pieces = pieces
        self._scale = total
        self._float = None

    @cached_property
    def _terms(self) -> Mapping[Any, int]:  # type: ignore[override]
        return Entropy.of(self._pieces, self._scale)._terms

    def _to_float(self) -> float:
        import numpy as np

        shares = np.array(self._pieces, np.int64) / self._scale
        value = float(-np.sum(shares * np.log2(shares)))
        return value if value > 1e-3 else super()._to_float()


def entropy_of_many(pieces: Sequence[int], total: int) -> Entropy:
    """`Entropy.of`, for positive pieces."""
    is_long = len(pieces) > _MANY_TERMS and total < 2**63
    return _Deferred(pieces, total) if is_long else Entropy.of(pieces, total)


Bits = Entropy | int | float | Fraction


@lru_cache(maxsize=2**14)
def _scaled_ln(n: int) -> int:
    """10**_DIGITS * ln(n), off by less than 2, since `Decimal.ln` is correctly rounded."""
    context = Context(prec=_DIGITS + 4)
    return int(Decimal(int(n)).ln(context).scaleb(_DIGITS, context))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """python-flint keeps one precision for the whole process, so threads must take turns."""
    from flint import ctx

    with _precision_lock, ctx.workprec(bits):
        yield


def roots_of(value: Entropy) -> dict[RootSum, int]:
    return {n: c for n, c in value._terms.items() if type(n) is RootSum}


def terms_of(value: Entropy) -> tuple[Mapping[Any, int], int]:
    """{n: c}, and the scale."""
    return value._terms, value._scale


def plain(value: Entropy) -> Entropy:
    """The number alone, without what a subclass remembers of it."""
    return Entropy(value._terms, value._scale)


def ties(a: Entropy, b: Entropy) -> bool:
    """Exact equality, tested only where floats suggest it. Quick for entropies of many terms."""
    return abs(float(a) - float(b)) < 1e-9 and a == b


def as_fraction(value: Entropy) -> Fraction | None:
    """None if it is irrational."""
    if roots := roots_of(value):
        if (root := as_root(roots)) is None:
            return None
        logs = Entropy({n: c for n, c in value._terms.items() if n not in roots}, value._scale)
        return as_fraction(logs + Entropy.log2(root[0]) * (root[1] / value._scale))
    terms = coprime_terms(value._terms)
    if any(n.bit_count() != 1 for n in terms):
        return None
    return Fraction(sum(c * (n.bit_length() - 1) for n, c in terms.items()), value._scale)


def exactly(value: Any) -> Fraction:
    """A float means its shortest decimal."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    # Through Decimal, which reads any number of digits.
    decimal = Decimal(str(value))
    if not decimal.is_finite():
        raise ValueError(f"{value} is not a finite number")
    return Fraction(decimal)


def coprime_terms(terms: Mapping[int, int]) -> dict[int, int]:
    """The same sum of c * log(n) over pairwise coprime n, whose logarithms are independent."""
    pending = list(terms.items())
    base: dict[int, int] = {}
    while pending:
        n, c = pending.pop()
        if n == 1 or c == 0:
            continue
        for other in base:
            if (common := math.gcd(n, other)) > 1:
                d = base.pop(other)
                pending += [(common, c + d), (n // common, c), (other // common, d)]
                break
        else:
            base[n] = c
    return base
