"""The linear program that packs atoms into states, to strand the most mass under a threshold.

A column is a kind of state: at most two atoms, dust up to some height, and a descent from there.
There is a row for each size of atom and of cell, in mass. Columns are added as the prices call for
them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from .descents import NOTHING, TIE, Descents, Floats, Indices, sizes_above

PENALTY = 4.0  # For each unit of mass in cells that no state takes.
GAIN = 1e-6  # The least reduced cost that is worth a column.

# The primal simplex method (4) goes on from where it was when columns are added.
OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "presolve": "off",
    "simplex_strategy": 4,
}


@dataclass(frozen=True)
class Kind:
    """States of one height, with the same atoms and cells."""

    atoms: tuple[int, ...]
    cells: tuple[int, ...]
    height: float
    number: float


class Program:
    """Maximises the mass of the atoms packed, less that of the cells taken."""

    def __init__(self, steps: int, atom_sizes: int, cell_sizes: int, ways: Descents) -> None:
        self.ways = ways
        self.atom_sizes, self.cell_sizes = atom_sizes, cell_sizes
        self.sizes = np.append(sizes_above(steps, atom_sizes), 0)
        pairs = np.column_stack(np.tril_indices(atom_sizes + 1)) + NOTHING
        masses = self.sizes[pairs].sum(axis=1)
        order = np.argsort(masses, kind="stable")
        order = order[masses[order] <= ways.high[-1] + TIE]
        self.pairs, self.masses = pairs[order], masses[order]
        # Dust can only raise a state, so a pair fits the descents from some position on.
        self.first_way = np.searchsorted(ways.high, self.masses - TIE)
        self.last_pair = np.searchsorted(self.masses, ways.high + TIE, side="right") - 1
        self.columns: dict[tuple[int, int], None] = {}
        self.solver = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in OPTIONS.items():
            self.solver.setOptionValue(option, value)
        for row in range(atom_sizes + cell_sizes):
            self.solver.addRow(
                0 if row >= atom_sizes else -np.inf, 0, 0, np.array([]), np.array([])
            )
        for cell in range(cell_sizes):
            penalty = (
                PENALTY if cell < cell_sizes - 1 else 0
            )  # The reservoir takes any of the largest.
            self.solver.addCol(
                penalty, 0, np.inf, 1, np.array([atom_sizes + cell]), np.array([1.0])
            )

    def supply(self, atoms: Floats, cells: Floats) -> None:
        """Set the mass at each size: the atoms may be used, and the cells must be."""
        for row, mass in enumerate(atoms):
            self.solver.changeRowBounds(row, -np.inf, mass)
        for row, mass in enumerate(cells, self.atom_sizes):
            self.solver.changeRowBounds(row, mass, mass)

    def start_from(self, kinds: list[Kind]) -> None:
        """Add the columns that are nearest to the solution of a similar program."""
        columns = []
        for kind in kinds:
            mass = self.sizes[list(kind.atoms)].sum()
            pair = min(int(np.searchsorted(self.masses, mass - TIE)), len(self.masses) - 1)
            way = max(
                int(np.searchsorted(self.ways.high, kind.height - TIE)), int(self.first_way[pair])
            )
            nearby = range(
                max(way - 1, int(self.first_way[pair])), min(way + 3, len(self.ways.high))
            )
            columns += [(pair, other) for other in nearby]
        self._add(columns)

    def solve(self) -> float:
        """The mass stranded, less the penalty for any cells left."""
        while True:
            self.solver.run()
            if not self._add(self._gainful(np.array(self.solver.getSolution().row_dual))):
                return -float(self.solver.getObjectiveValue())

    def cells_left(self) -> float:
        return float(sum(self.solver.getSolution().col_value[: self.cell_sizes - 1]))

    def kinds(self) -> list[Kind]:
        numbers = self.solver.getSolution().col_value[self.cell_sizes :]
        return [
            Kind(
                listed(self.pairs[pair]),
                listed(self.ways.cells[way]),
                self._height(pair, way),
                number,
            )
            for (pair, way), number in zip(self.columns, numbers, strict=True)
            if number > 1e-11
        ]

    def _height(self, pair: int, way: int) -> float:
        return float(max(self.masses[pair], self.ways.low[way]))

    def _gainful(self, prices: Floats) -> list[tuple[int, int]]:
        """The best column for each size of atom and of first cell, where it would gain."""
        atom_worth = np.append(1 + prices[: self.atom_sizes], 0) * self.sizes
        cell_worth = np.append((prices[self.atom_sizes :] - 1) * self.sizes[: self.cell_sizes], 0)
        pair_worth = atom_worth[self.pairs].sum(axis=1)
        way_worth = cell_worth[self.ways.cells].sum(axis=1)
        best_way = (len(way_worth) - 1 - _best_so_far(way_worth[::-1])[::-1])[self.first_way]
        best_pair = _best_so_far(pair_worth)[self.last_pair]
        by_pair, by_way = pair_worth + way_worth[best_way], way_worth + pair_worth[best_pair]
        pairs = _leaders(self.pairs[:, 0], by_pair) + _leaders(self.pairs[:, 1], by_pair)
        ways = _leaders(self.ways.cells[:, 0], by_way)
        return [(pair, int(best_way[pair])) for pair in pairs] + [
            (int(best_pair[way]), way) for way in ways
        ]

    def _add(self, columns: Iterable[tuple[int, int]]) -> bool:
        """Add those columns that are new, and say whether there were any."""
        new = [column for column in dict.fromkeys(columns) if column not in self.columns]
        costs, starts = [], []
        rows: list[int] = []
        entries: list[float] = []
        sizes = self.sizes.tolist()
        for pair, way in new:
            self.columns[pair, way] = None
            atoms, cells = listed(self.pairs[pair]), listed(self.ways.cells[way])
            column = {atom: sizes[atom] * atoms.count(atom) for atom in atoms}
            column |= {self.atom_sizes + cell: sizes[cell] for cell in cells}
            costs.append(sum(sizes[cell] for cell in cells) - self.masses[pair])
            starts.append(len(rows))
            rows += column.keys()
            entries += column.values()
        least, most = np.zeros(len(new)), np.full(len(new), np.inf)
        matrix = np.array(starts, np.int32), np.array(rows, np.int32), np.array(entries)
        self.solver.addCols(len(new), np.array(costs), least, most, len(rows), *matrix)
        return bool(new)


def listed(padded: Indices) -> tuple[int, ...]:
    return tuple(size for size in padded.tolist() if size != NOTHING)


def _best_so_far(values: Floats) -> Indices:
    """At each position, where the largest value up to it stands."""
    is_record = values == np.maximum.accumulate(values)
    return np.maximum.accumulate(np.where(is_record, np.arange(len(values)), 0))


def _leaders(groups: Indices, gains: Floats) -> list[int]:
    """The position of the largest gain in each group that has one."""
    gainful = np.flatnonzero(gains > GAIN)
    ranked = gainful[np.argsort(-gains[gainful], kind="stable")]
    return list(ranked[np.unique(groups[ranked], return_index=True)[1]].tolist())
