"""One marginal of a ladder: the one that stops Algorithm 1 at a given threshold.

The linear program proposes its states, in floats. They are then made whole, so that they take
exactly the cells that the algorithm has placed. One cell too few or too many would shift every
later state to another size.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from .descents import TIE, Floats, descents, sizes_above
from .program import Kind, Program, listed

RESERVE = 1e-5
"""The mass of each size of cell that is kept for fillers: states of dust that absorb rounding."""

Group = list[Any]
"""An entry of a packing: its members, and a count."""


@dataclass(frozen=True)
class Above:
    """All above a threshold, smallest first. A packing lists sizes largest first, then the dust."""

    threshold: float
    unit: int
    """The mass of the atoms of one size."""
    sizes: list[int]
    atoms: list[int]
    cells: list[int]
    dust: int
    """Its position among the atoms."""

    def members(self, atoms: Counter[int], dust: int) -> list[list[int]]:
        members = [[len(self.sizes) - 1 - size, many] for size, many in (+atoms).items()]
        return [*members, [self.dust, dust]] if dust else members


class Stopper:
    """Makes the marginals for thresholds with so many sizes of atoms and of cells in reach."""

    def __init__(
        self, steps: int, atoms: int, heights: Floats, margin: float, start: list[Kind]
    ) -> None:
        ways = descents(steps, heights, margin)
        self.shape = atoms, len(heights)
        self.sizes = sizes_above(steps, atoms)
        self.program = Program(steps, atoms, len(heights), ways)
        self.program.start_from(start)
        # For each first cell, the tallest descent: the later ones overwrite the earlier.
        self.fillers = {
            int(cells[0]): Kind((), listed(cells), height, 0)
            for cells, height in zip(ways.cells, ways.high.tolist(), strict=True)
        }
        self.reserved = np.zeros(len(heights))
        for first, filler in self.fillers.items():
            cells = list(filler.cells)
            self.reserved[cells] += RESERVE * self.sizes[cells] / self.sizes[first]

    def most_stranded(self, above: Above) -> float:
        """In units. It is minus infinity if the states cannot take all the cells."""
        atoms, cells = (
            np.array(counts[:many], float) * self.sizes[:many] * (above.threshold / above.unit)
            for counts, many in zip((above.atoms, above.cells), self.shape, strict=True)
        )
        self.program.supply(atoms * (1 - RESERVE / 10), cells - self.reserved)
        stranded = self.program.solve() - float(self.reserved.sum())
        return stranded if self.program.cells_left() < RESERVE / 100 else -np.inf

    def packing(self, above: Above) -> list[Group]:
        """The marginal that the last call of `most_stranded` found."""
        atoms, cells = Counter(dict(enumerate(above.atoms))), Counter(dict(enumerate(above.cells)))
        groups = []

        def add(kind: Kind, count: int) -> None:
            for atom in kind.atoms:
                atoms[atom] -= count
            for cell in kind.cells:
                cells[cell] -= count
            if count:
                groups.append([above.members(Counter(kind.atoms), self._dust(kind, above)), count])

        for kind in self.program.kinds():
            add(kind, int(kind.number * above.unit / above.threshold))
        # The reservoir is one state, taller than any other. It holds the atoms left, takes the
        # large cells left, and then comes down as the tallest filler does.
        *others, tallest = (self.fillers[first] for first in sorted(self.fillers))
        cells.subtract(tallest.cells)
        for filler in reversed(others):
            add(filler, cells[filler.cells[0]])
        shortfall = sum(
            size * (cells[index] - atoms[index]) for index, size in enumerate(above.sizes)
        )
        return [*groups, [above.members(atoms, shortfall + self._dust(tallest, above)), 1]]

    def _dust(self, kind: Kind, above: Above) -> int:
        if kind.height <= self.sizes[list(kind.atoms)].sum() + TIE:
            return 0
        held = sum(above.sizes[atom] for atom in kind.atoms)
        return max(0, round(kind.height * above.threshold) - held)
