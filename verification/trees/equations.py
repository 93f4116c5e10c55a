"""The marginal equations, reduced by the cells that a node has named."""

from operator import mul
from typing import NamedTuple

Cell = tuple[int, ...]
"""Its states. Those of all marginals are numbered in one sequence."""


class States(NamedTuple):
    marginals: list[range]
    weights: list[int]
    below: list[int]
    """Each mass in units of the grid, rounded down,"""
    above: list[int]
    """and up."""


class Row(NamedTuple):
    """A multiplier for each state. Its value is the sum of mass times worth, over all cells."""

    multipliers: list[int]
    least_value: int
    most_value: int
    least_worth: int
    """Of any cell, and at most 0."""
    most_worth: int

    def worth(self, cell: Cell) -> int:
        return sum([self.multipliers[state] for state in cell])


class Equations(NamedTuple):
    """Row i is worth `scale` on named cell i and 0 on the others. A free row is worth 0 on all."""

    named: list[Row]
    free: list[Row]
    scale: int

    def with_cell(self, cell: Cell, states: States) -> "Equations | None":
        """One step of fraction-free elimination. None if the cell depends on the named ones."""
        at = next((at for at, row in enumerate(self.free) if row.worth(cell)), None)
        if at is None:
            return None
        free = list(self.free)
        free[0], free[at] = free[at], free[0]
        lead = free.pop(0)
        if lead.worth(cell) < 0:
            lead = _row([-entry for entry in lead.multipliers], states)
        pivot = lead.worth(cell)

        def reduced(row: Row) -> Row:
            factor = row.worth(cell)
            if not factor and pivot == self.scale:
                return row
            pairs = zip(row.multipliers, lead.multipliers, strict=True)
            return _row([(a * pivot - factor * b) // self.scale for a, b in pairs], states)

        return Equations([*map(reduced, self.named), lead], list(map(reduced, free)), pivot)

    def solution(self, states: States) -> list[int] | None:
        """The named cells' weights times `scale`, if they solve the equations by themselves."""
        if any(_dot(row.multipliers, states.weights) for row in self.free):
            return None
        return [_dot(row.multipliers, states.weights) for row in self.named]


def marginal_equations(states: States) -> Equations:
    """One for each state, but the first of each marginal after the first: the others imply it."""
    implied = {marginal[0] for marginal in states.marginals[1:]}
    numbers = range(len(states.weights))
    rows = [[int(s == state) for s in numbers] for state in numbers if state not in implied]
    return Equations([], [_row(row, states) for row in rows], 1)


def _row(multipliers: list[int], states: States) -> Row:
    least = most = 0
    for entry, below, above in zip(multipliers, states.below, states.above, strict=True):
        if entry:
            least += entry * (below if entry > 0 else above)
            most += entry * (above if entry > 0 else below)
    parts = [multipliers[marginal.start : marginal.stop] for marginal in states.marginals]
    return Row(multipliers, least, most, min(0, sum(map(min, parts))), max(0, sum(map(max, parts))))


def _dot(first: list[int], second: list[int]) -> int:
    return sum(map(mul, first, second))
