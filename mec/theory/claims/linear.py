"""Entropies that remember how they were combined, so that a certificate can state the sum."""

from fractions import Fraction
from numbers import Real

from ...core.entropy import Bits, Entropy, exactly, terms_of
from ...quantities.combinations import Combination
from ...quantities.registry import Quantity


class Linear(Entropy):
    """The value of the combination `parts`, plus `rest`."""

    __slots__ = ("parts", "rest")

    def __init__(self, value: Entropy, parts: Combination, rest: Entropy) -> None:
        super().__init__(*terms_of(value))
        self.parts = parts
        self.rest = rest

    @staticmethod
    def named(quantity: Quantity, value: Entropy) -> "Linear":
        return Linear(value, Combination.of(quantity), Entropy({}))

    def __add__(self, other: Bits) -> Entropy:
        if not isinstance(other, Entropy | Real):
            return NotImplemented
        if not isinstance(other, Linear):
            return Linear(super().__add__(other), self.parts, self.rest + other)
        return Linear(super().__add__(other), self.parts + other.parts, self.rest + other.rest)

    def __sub__(self, other: Bits) -> Entropy:
        if not isinstance(other, Entropy | Real):
            return NotImplemented
        negated: Bits = -other if isinstance(other, Entropy) else -exactly(other)
        return self + negated

    def __mul__(self, factor: float | Fraction) -> Entropy:
        if not isinstance(factor, Real):
            return NotImplemented
        return Linear(super().__mul__(factor), self.parts * exactly(factor), self.rest * factor)

    __rmul__ = __mul__

    # Python tries these first when a plain Entropy stands on the left.
    def __radd__(self, other: Bits) -> Entropy:
        return self + other

    def __rsub__(self, other: Bits) -> Entropy:
        return -self + other
