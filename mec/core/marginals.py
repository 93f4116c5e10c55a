"""An instance of the problem: marginals as whole weights over one total."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import gcd, lcm, prod
from typing import Any

from .errors import InputError

Weights = Sequence[Sequence[int]]
Labels = tuple[Sequence[Hashable], ...]


@dataclass(frozen=True, repr=False)
class Marginals:
    """Exact distributions. `marginals[k][i]` is the Fraction `weights[k][i] / total`.

    `names` has one entry for each marginal and `labels` one for each state. `repair` is the largest
    change that was made to a state so that rounded input sums to 1.
    `notes` says how a table was read.
    """

    weights: tuple[tuple[int, ...], ...]
    total: int
    names: tuple[Hashable, ...] = field(compare=False)
    labels: Labels = field(compare=False)
    repair: Fraction = field(default=Fraction(0), compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        # Compiled code checks no index, and relies on this.
        sums = list(map(sum, self.weights))
        whole = set(map(type, sums)) == {int} and set(sums) == {self.total} and self.total > 0
        if not whole or min(map(min, self.weights)) < 0:
            raise InputError("Marginals needs rows of Python integers, 0 or more, with one total")

    @staticmethod
    def of(rows: Iterable[Sequence[int]]) -> "Marginals":
        """From trusted whole weights. Each row is divided by its own sum."""
        weights, total = over_one_total(list(rows))
        labels = tuple(range(len(row)) for row in weights)
        return Marginals(weights, total, tuple(range(len(weights))), labels)

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of states of each marginal."""
        return tuple(map(len, self.weights))

    def __len__(self) -> int:
        return len(self.weights)

    def __getitem__(self, k: int) -> tuple[Fraction, ...]:
        return tuple(Fraction(weight, self.total) for weight in self.weights[k])

    def __iter__(self) -> Iterator[tuple[Fraction, ...]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        if sum(self.shape) > 40 or self.total > 10**12:
            return f"<Marginals of shape {describe_shape(self.shape)}>"
        return f"<Marginals {[list(row) for row in self.weights]} / {self.total}>"


def over_one_total(rows: Weights) -> tuple[tuple[tuple[int, ...], ...], int]:
    """Rescale the rows so that each sums to the same, least possible total."""
    divisors = [gcd(*row) for row in rows]
    totals = [sum(row) // divisor for row, divisor in zip(rows, divisors, strict=True)]
    total = lcm(*totals)
    scaled = []
    for row, divisor, own in zip(rows, divisors, totals, strict=True):
        factor = total // own
        scaled.append(tuple(row if factor == divisor else [w // divisor * factor for w in row]))
    return tuple(scaled), total


def positive_states(marginals: Marginals) -> list[list[int]]:
    return [[i for i, weight in enumerate(row) if weight] for row in marginals.weights]


def cell_count(marginals: Marginals) -> int:
    """How many cells can hold mass."""
    return prod(len(row) - row.count(0) for row in marginals.weights)


def describe_shape(shape: Sequence[Any]) -> str:
    if len(shape) <= 8:
        return "x".join(map(str, shape))
    return f"{len(shape)} marginals of up to {max(shape)} states"
