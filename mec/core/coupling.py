"""Sparse joint distributions."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any

from .entropy import Entropy, entropy_of_many
from .runs import Counts, Runs, as_fractions, largest_first

Cell = tuple[int, ...]


@dataclass(frozen=True)
class CellsByAxis(Sequence[Cell]):
    """Many cells, as one list of states for each marginal. A tuple for each would cost far more."""

    axes: list[list[int]]

    def __len__(self) -> int:
        return len(self.axes[0])

    def __iter__(self) -> Iterator[Cell]:
        return zip(*self.axes, strict=True)

    def __getitem__(self, at: Any) -> Any:
        parts = [axis[at] for axis in self.axes]
        return CellsByAxis(parts) if isinstance(at, slice) else tuple(parts)


@dataclass(frozen=True, eq=False, repr=False)
class Coupling(Mapping[Cell, Fraction]):
    """A read-only mapping from each positive cell to its mass."""

    _cells: Sequence[Cell]
    _weights: Sequence[int]
    _total: int

    @staticmethod
    def of(pieces: Iterable[tuple[Cell, int]], total: int) -> "Coupling":
        """From whole weights over a total. Repeated cells are merged and empty ones dropped."""
        merged: dict[Cell, int] = {}
        for cell, weight in pieces:
            if weight:
                merged[cell] = merged.get(cell, 0) + weight
        return Coupling(tuple(merged), tuple(merged.values()), total)

    @staticmethod
    def of_masses(masses: Mapping[Cell, Fraction]) -> "Coupling":
        """From the positive mass of each cell."""
        total = lcm(*(mass.denominator for mass in masses.values()))
        return Coupling.of(((cell, int(mass * total)) for cell, mass in masses.items()), total)

    @cached_property
    def entropy(self) -> Entropy:
        """Shannon's, in bits and exact."""
        return entropy_of_many(self._weights, self._total)

    @cached_property
    def runs(self) -> Runs:
        """Each mass, and how many cells have it."""
        return as_fractions(self._counts, self._total)

    @property
    def _counts(self) -> Counts:
        return largest_first(Counter(self._weights))

    @property
    def _sizes(self) -> Sequence[int] | Counts:
        return self._weights

    @cached_property
    def _by_cell(self) -> dict[Cell, int]:
        return dict(zip(self._cells, self._weights, strict=True))

    def __getitem__(self, cell: Cell) -> Fraction:
        return Fraction(self._by_cell[cell], self._total)

    def __iter__(self) -> Iterator[Cell]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __repr__(self) -> str:
        if len(self) > 20 or len(self._cells[0]) > 8 or self._total > 10**20:
            return f"<Coupling of {len(self)} cells>"
        return f"Coupling({{{', '.join(f'{cell}: {mass}' for cell, mass in self.items())}}})"


# The project's own view of a coupling: whole weights over one total. It is not public.


def cells_of(coupling: Coupling) -> Sequence[Cell]:
    return coupling._cells


def axes_of(coupling: Coupling) -> list[list[int]]:
    """For each marginal, the state of each cell."""
    cells = coupling._cells
    axes = cells.axes if isinstance(cells, CellsByAxis) else zip(*cells, strict=True)
    return list(map(list, axes))


def weights_of(coupling: Coupling) -> Sequence[int]:
    return coupling._weights


def counts_of(coupling: Coupling) -> Counts:
    return coupling._counts


def sizes_of(coupling: Coupling) -> Sequence[int] | Counts:
    """All that its entropy depends on, without expanding any runs."""
    return coupling._sizes


def total_of(coupling: Coupling) -> int:
    return coupling._total


def pieces(coupling: Coupling) -> Iterator[tuple[Cell, int]]:
    """Each cell with its whole weight."""
    return zip(coupling._cells, coupling._weights, strict=True)


def marginal_weights(coupling: Coupling, shape: Sequence[int]) -> list[list[int]]:
    rows = [[0] * size for size in shape]
    for cell, weight in pieces(coupling):
        for row, state in zip(rows, cell, strict=True):
            row[state] += weight
    return rows
