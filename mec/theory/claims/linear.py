"""Entropies that remember how they were combined, so that a certificate can state the sum."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Real

from ...core.entropy import Bits, Entropy, exactly, terms_of


class Linear(Entropy):
    """The sum of coefficient * named quantity over `parts`, plus `rest`."""

    __slots__ = ("parts", "rest")

    def __init__(self, value: Entropy, parts: Mapping[str, Fraction], rest: Entropy) -> None:
        super().__init__(*terms_of(value))
        self.parts = {name: c for name, c in parts.items() if c}
        self.rest = rest

    @staticmethod
    def named(name: str, value: Entropy) -> "Linear":
        return Linear(value, {name: Fraction(1)}, Entropy({}))

    def __add__(self, other: Bits) -> Entropy:
        if not isinstance(other, Entropy | Real):
            return NotImplemented
        if not isinstance(other, Linear):
            return Linear(super().__add__(other), self.parts, self.rest + other)
        parts = dict(self.parts)
        for name, coefficient in other.parts.items():
            parts[name] = parts.get(name, 0) + coefficient
        return Linear(super().__add__(other), parts, self.rest + other.rest)

    def __sub__(self, other: Bits) -> Entropy:
        if not isinstance(other, Entropy | Real):
            return NotImplemented
        negated: Bits = -other if isinstance(other, Entropy) else -exactly(other)
        return self + negated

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
