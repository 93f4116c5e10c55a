"""Rational combinations of quantities."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm

from ..checker import statements
from .registry import OPTIMUM, LowerBound, Quantity


@dataclass(frozen=True)
class Combination:
    weights: Mapping[Quantity, Fraction] = field(default_factory=dict)
    """None is zero."""
    constant: Fraction = Fraction(0)

    @staticmethod
    def of(quantity: Quantity) -> "Combination":
        return Combination({quantity: Fraction(1)})

    @staticmethod
    def gap(quantity: Quantity) -> "Combination":
        """How far an algorithm is above the optimum, or a bound below it."""
        own, optimum = Combination.of(quantity), Combination.of(OPTIMUM)
        return optimum - own if isinstance(quantity, LowerBound) else own - optimum

    def __add__(self, other: "Combination") -> "Combination":
        sums = dict(self.weights)
        for quantity, weight in other.weights.items():
            sums[quantity] = sums.get(quantity, 0) + weight
        weights = {quantity: weight for quantity, weight in sums.items() if weight}
        return Combination(weights, self.constant + other.constant)

    def __sub__(self, other: "Combination") -> "Combination":
        return self + other * -1

    def __mul__(self, factor: int | Fraction) -> "Combination":
        weights = {quantity: weight * factor for quantity, weight in self.weights.items() if factor}
        return Combination(weights, self.constant * factor)

    @property
    def by_name(self) -> dict[str, Fraction]:
        return {quantity.name: weight for quantity, weight in self.weights.items()}

    @property
    def denominator(self) -> int:
        return lcm(*(weight.denominator for weight in self.weights.values()))

    @property
    def whole_weights(self) -> dict[str, int]:
        return {name: int(weight * self.denominator) for name, weight in self.by_name.items()}

    @property
    def largest_weight(self) -> Fraction:
        return max(map(abs, self.weights.values()))

    def __str__(self) -> str:
        """Without the constant."""
        return statements.write_sum(self.by_name)
