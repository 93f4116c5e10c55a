"""A number that is a linear form in the marginals. To compare two is to ask a question."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import isinf, isnan
from numbers import Number, Rational, Real
from operator import add, sub
from typing import Any, NoReturn, Protocol

from ...algorithms.own import exact
from .inequalities import Form

_NEW_FRACTION = Fraction.__new__


class Oracle(Protocol):
    is_running: bool

    def holds(self, form: Form) -> bool:
        """Whether the form is at least 0."""

    def refuse(self, cause: str) -> NoReturn: ...


def _refusing(cause: str) -> Callable[..., NoReturn]:
    def method(self: "Mass", *others: object) -> NoReturn:
        self.oracle.refuse(cause)

    return method


def number(form: Form, oracle: Oracle) -> "Mass | Fraction":
    """A constant is an ordinary Fraction, so that a function may divide by a marginal's sum."""
    return Mass(form, oracle) if any(form[1:]) else Fraction(form[0])


@contextmanager
def fractions_of_masses() -> Iterator[None]:
    """While it lasts, `Fraction(mass)` is that mass. Fraction has no hook for this."""
    setattr(Fraction, "__new__", staticmethod(_new_fraction))  # noqa: B010
    try:
        yield
    finally:
        setattr(Fraction, "__new__", staticmethod(_NEW_FRACTION))  # noqa: B010


def _new_fraction(cls: Any, numerator: Any = 0, denominator: Any = None, **options: Any) -> Any:
    if type(numerator) is Mass and cls is Fraction:
        return +numerator if denominator is None else numerator / denominator
    return _NEW_FRACTION(cls, numerator, denominator, **options)


class Mass(Fraction):
    """It does what a Fraction does, as long as the result is linear.

    It is one to `isinstance` and `hasattr`, so that a function takes the same path on both. What it
    inherits reads the numerator, and so is refused.
    """

    __slots__ = ("form", "oracle")

    form: Form
    oracle: Oracle

    def __new__(cls, form: Form, oracle: Oracle) -> "Mass":
        self = object.__new__(cls)
        self.form = form
        self.oracle = oracle
        return self

    def __add__(self, other: Any) -> Any:
        return self._combined(add, other)

    def __sub__(self, other: Any) -> Any:
        return self._combined(sub, other)

    def __rsub__(self, other: Any) -> Any:
        return (-self)._combined(add, other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, Mass):
            self.oracle.refuse("it multiplies two masses")
        if not isinstance(other, Real):
            return NotImplemented
        factor = self._rational(other)
        return number(tuple(c * factor for c in self.form), self.oracle)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Mass):
            self.oracle.refuse("it divides by a mass")
        return (
            self * Fraction(1, self._rational(other)) if isinstance(other, Real) else NotImplemented
        )

    def __neg__(self) -> "Mass":
        return Mass(tuple([-c for c in self.form]), self.oracle)

    def __pos__(self) -> "Mass":
        return Mass(self.form, self.oracle)

    def __abs__(self) -> "Mass":
        return +self if self.oracle.holds(self.form) else -self

    def __ge__(self, other: Any) -> Any:
        return self._compared(other, 1)

    def __le__(self, other: Any) -> Any:
        return self._compared(other, -1)

    def __lt__(self, other: Any) -> Any:
        return _negated(self.__ge__(other))

    def __gt__(self, other: Any) -> Any:
        return _negated(self.__le__(other))

    def __eq__(self, other: object) -> Any:
        return self >= other and self <= other if isinstance(other, Number) else NotImplemented

    def __bool__(self) -> bool:
        return bool(self != 0)

    def __deepcopy__(self, seen: object = None) -> "Mass":
        return self

    def __repr__(self) -> str:
        if self.oracle.is_running:  # Equal masses have equal texts, which a function could compare.
            self.oracle.refuse("it turns a mass into text, as `print` does")
        return f"<a traced mass {list(map(str, self.form))}>"

    __str__ = __repr__
    __copy__ = __deepcopy__
    __radd__ = __add__
    __rmul__ = __mul__
    __rtruediv__ = _refusing("it divides by a mass")
    __pow__ = __rpow__ = sqrt = exp = _refusing("it takes a power of a mass")
    __float__ = _refusing("it turns a mass into a float, as a logarithm does")
    log = log2 = log10 = _refusing("it takes the logarithm of a mass")
    __int__ = __round__ = __floor__ = __ceil__ = __trunc__ = _refusing("it rounds a mass")
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _refusing("it rounds a mass")
    __hash__ = _refusing("it uses a mass as a key, or puts it in a set")
    numerator = denominator = property(_refusing("it takes a mass apart"))
    _numerator = _denominator = numerator

    def _combined(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        if isinstance(other, Mass):
            return number(tuple(map(operation, self.form, other.form)), self.oracle)
        if not isinstance(other, Real):
            return NotImplemented
        constant, *slopes = self.form
        return Mass((operation(constant, self._rational(other)), *slopes), self.oracle)

    def _rational(self, other: Real) -> int | Fraction:
        if not isinstance(other, Rational):
            self.oracle.refuse(f"it computes with the float {other}, which rounds; use a Fraction")
        return int(other.numerator) if other.denominator == 1 else exact(other)

    def _compared(self, other: Any, sign: int) -> Any:
        """Whether sign * (self - other) >= 0. A Fraction is compared with a float exactly."""
        if isinstance(other, Mass):
            larger, smaller = (self, other) if sign > 0 else (other, self)
            return self.oracle.holds(tuple(map(sub, larger.form, smaller.form)))
        if not isinstance(other, Real):
            if isinstance(other, Number):
                self.oracle.refuse(f"it compares a mass with a {type(other).__name__}")
            return NotImplemented
        if not isinstance(other, Rational):
            if isnan(other):
                self.oracle.refuse("it compares a mass with NaN")
            if isinf(other):
                return sign * float(other) < 0
            other = exact(other)
        return self.oracle.holds((self - other if sign > 0 else self.__rsub__(other)).form)


def _negated(answer: Any) -> Any:
    return answer if answer is NotImplemented else not answer
