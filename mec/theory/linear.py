"""Entropies that remember how they were combined, so that a certificate can state the sum."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Real

from ..core.entropy import Bits, Entropy, exactly


class Linear(Entropy):
    """The sum of coefficient * named quantity over `parts`, plus `rest`."""

    __slots__ = ("parts", "rest")

    def __init__(self, value: Entropy, parts: Mapping[str, Fraction], rest: Entropy) -> None:
        super().__init__(value._terms, value._scale)
        self.parts, self.rest = {name: c for name, c in parts.items() if c}, rest

    @staticmethod
    def named(name: str, value: Entropy) -> "Linear":
        return Linear(value, {name: Fraction(1)}, Entropy({}))

    def _plus(self, sign: int, other: Bits | Real) -> Entropy:
        parts, rest = (other.parts, other.rest) if isinstance(other, Linear) else ({}, other)
        summed = {
            k: self.parts.get(k, Fraction(0)) + sign * parts.get(k, 0) for k in self.parts | parts
        }
        return Linear(super()._plus(sign, other), summed, self.rest._plus(sign, rest))

    def __mul__(self, factor: float | Fraction) -> Entropy:
        if not isinstance(factor, Real):
            return NotImplemented
        value = super().__mul__(factor)
        parts = {name: c * exactly(factor) for name, c in self.parts.items()}
        return Linear(value, parts, self.rest * factor)

    __rmul__ = __mul__

    # Python tries these first when a plain Entropy stands on the left.
    def __radd__(self, other: Bits) -> Entropy:
        return self + other

    def __rsub__(self, other: Bits) -> Entropy:
        return -self + other
