"""The extremes of a linear function over the couplings at or below a level of entropy.

The couplings above the level form a convex set. So an extreme is at a vertex, or where an edge
crosses the level on its way from a vertex below it to one above.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, fsum, log2
from typing import NamedTuple

from ...core.coupling import Cell, Coupling, pieces, total_of, weights_of
from ...core.deadlines import require_time
from ...core.entropy import Entropy

GRID = 10**6
"""A crossing is rounded outward to a whole number of parts in this many."""
_TOO_CLOSE_FOR_FLOATS = 1e-9


class Extreme(NamedTuple):
    """No coupling within the level passes `end`. The witness is one, at most a grid step short."""

    end: Fraction
    witness: Coupling


class Sublevel:
    """From all the vertices of a polytope whose bases have `rank` cells."""

    def __init__(self, vertices: Sequence[Coupling], rank: int, within: Fraction) -> None:
        self._vertices = vertices
        self._rank = rank
        estimates = list(map(_estimate, vertices))
        ceiling = min(estimates) + _TOO_CLOSE_FOR_FLOATS
        least = (x for x, bits in zip(vertices, estimates, strict=True) if bits <= ceiling)
        self.optimum = min(least, key=lambda x: x.entropy)
        self._level: Entropy = self.optimum.entropy + within
        self._float_level = float(self._level)
        self._sides = list(map(self._side_of, vertices))
        bits: dict[Cell, int] = {}
        self._supports = [sum(1 << bits.setdefault(c, len(bits)) for c in x) for x in vertices]

    def extremes(self, values: Sequence[Fraction]) -> tuple[Extreme, Extreme]:
        """Of the linear function with these values at the vertices. Raises `OutOfTime`."""
        if values.count(values[0]) == len(values):
            return Extreme(values[0], self.optimum), Extreme(values[0], self.optimum)
        end, witness = self._greatest([-value for value in values])
        return Extreme(-end, witness), self._greatest(values)

    def _greatest(self, values: Sequence[Fraction]) -> Extreme:
        inside = [at for at, side in enumerate(self._sides) if side <= 0]
        top = max(inside, key=values.__getitem__)
        best = Extreme(values[top], self._vertices[top])
        below = [at for at in inside if self._sides[at] < 0]
        for outer, value in enumerate(values):
            if value > best.end:
                require_time()
                for inner in self._neighbours(outer, below):
                    edge = _Edge(self._vertices[inner], self._vertices[outer], values[inner], value)
                    if value > best.end and self._side_of(edge.at(best.end)) < 0:
                        best = self._crossing(edge, best.end)
        return best

    def _neighbours(self, vertex: int, others: list[int]) -> Iterator[int]:
        """Those that may share an edge with it. A segment that is no edge does no harm."""
        supports, most = self._supports, self._rank + 1
        own = supports[vertex]
        return (at for at in others if (supports[at] | own).bit_count() <= most)

    def _crossing(self, edge: "_Edge", inside: Fraction) -> Extreme:
        """By bisection on the grid, from a value at which the edge is below the level."""
        outside = edge.last_value
        while True:
            middle = Fraction(floor((inside + outside) / 2 * GRID), GRID)
            if middle <= inside:
                middle += Fraction(1, GRID)
            if middle >= outside:
                return Extreme(outside, edge.at(inside))
            side = self._side_of(edge.at(middle))
            if side == 0:
                return Extreme(middle, edge.at(middle))
            inside, outside = (middle, outside) if side < 0 else (inside, middle)

    def _side_of(self, x: Coupling) -> int:
        """The sign of its entropy less the level."""
        excess = _estimate(x) - self._float_level
        if abs(excess) > _TOO_CLOSE_FOR_FLOATS:
            return 1 if excess > 0 else -1
        return (x.entropy > self._level) - (x.entropy < self._level)


class _Edge(NamedTuple):
    first: Coupling
    last: Coupling
    first_value: Fraction
    last_value: Fraction

    def at(self, value: Fraction) -> Coupling:
        """Its point at which the function has this value."""
        share = (value - self.first_value) / (self.last_value - self.first_value)
        of_first = (share.denominator - share.numerator) * total_of(self.last)
        of_last = share.numerator * total_of(self.first)
        mixed = [(cell, of_first * weight) for cell, weight in pieces(self.first)]
        mixed += [(cell, of_last * weight) for cell, weight in pieces(self.last)]
        return Coupling.of(mixed, share.denominator * total_of(self.first) * total_of(self.last))


def _estimate(x: Coupling) -> float:
    total = total_of(x)
    masses = (weight / total for weight in weights_of(x))
    return -fsum(mass * log2(mass) for mass in masses if mass)
