"""Exact simplex tableaux of the polytope of couplings, many at a time, in whole numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import lcm
from sys import getsizeof
from typing import Any

import numpy as np

from ...algorithms.paper import step_bound
from ...core.coupling import Coupling
from ...core.errors import InputError
from ...core.limits import MAX_BATCH_BYTES, MAX_SHELF_BYTES, MAX_TABLEAU
from ...core.marginals import Marginals, cell_count, positive_states
from ...core.orders import SHANNON, Order


def fits(marginals: Marginals) -> bool:
    equations = step_bound([len(states) for states in positive_states(marginals)])
    return max(equations, len(marginals)) * cell_count(marginals) <= MAX_TABLEAU


def batch_size(item_bytes: int) -> int:
    """How many items of this size make a batch."""
    return max(1, MAX_BATCH_BYTES // item_bytes)


def in_batches(items: Any, item_bytes: int) -> Iterator[Any]:
    size = batch_size(item_bytes)
    return (items[at : at + size] for at in range(0, len(items), size))


@dataclass(frozen=True)
class Tableaux:
    """For each of a batch of bases B: inverse(B) A and inverse(B) p, times `scale`."""

    bases: Any
    rows: Any
    masses: Any
    scale: Any

    def __len__(self) -> int:
        return len(self.bases)

    @property
    def nbytes(self) -> int:
        return sum(part.size * entry_bytes(part) for part in vars(self).values())

    def take(self, which: Any) -> "Tableaux":
        return Tableaux(*(part[which] for part in vars(self).values()))

    def pivot(self, which: Any, row: Any, column: Any) -> "Tableaux":
        """For each i, enter column[i] at row[i] of tableau which[i]."""
        bases = self.bases[which]
        bases[np.arange(len(which)), row] = column
        rows = self._eliminated(self.rows, which, row, column)
        masses = self.masses_after(which, row, column)
        return Tableaux(bases, rows, masses, abs(self.rows[which, row, column]))

    def masses_after(self, which: Any, row: Any, column: Any) -> Any:
        """The masses that `pivot` would give, without the cost of its rows."""
        return self._eliminated(self.masses[..., None], which, row, column)[..., 0]

    def _eliminated(self, tables: Any, which: Any, row: Any, column: Any) -> Any:
        """Fraction-free elimination, in which each division is exact."""
        each = np.arange(len(which))
        factors = self.rows[which, :, column]
        pivots = factors[each, row][:, None]
        old = self.scale[which, None, None]
        table = _with_room(tables[which], 2 * int(abs(factors).max()))
        lead = table[each, row] * np.sign(pivots)
        table = table * abs(pivots)[..., None] - factors[..., None] * lead[:, None]
        if (old != 1).any():
            table = table // old
        table[each, row] = lead
        return table

    def moved_to(self, bases: Any) -> "Tableaux":
        """From a single tableau, those of other bases, with their rows in the order given."""
        each = np.arange(len(bases))
        batch = self.take(np.zeros_like(each))
        for column in bases.T:
            holds = batch.bases == column[:, None]
            if holds.any(axis=1).all():
                continue
            # A basis is independent, so a column that it lacks can replace one that is not wanted.
            unwanted = (batch.bases[:, :, None] != bases[:, None, :]).all(axis=2)
            usable = (holds | unwanted) & (batch.rows[each, :, column] != 0)
            batch = batch.pivot(each, usable.argmax(axis=1), column)
        places = (bases[:, :, None] == batch.bases[:, None, :]).argmax(axis=2)
        order = each[:, None], places
        return Tableaux(batch.bases[order], batch.rows[order], batch.masses[order], batch.scale)

    def leaving(self, tie_breakers: Any) -> Any:
        """By tableau and entering column, the row that leaves under the lexicographic rule."""
        height = self.bases.shape[1]
        rates = self.rows.transpose(0, 2, 1).reshape(-1, height)
        owners = np.repeat(np.arange(len(self)), self.rows.shape[2])
        candidates = rates > 0
        common = lcm(*map(int, np.unique(rates[candidates])))
        contested = np.flatnonzero(candidates.sum(axis=1) > 1)
        for tied in in_batches(contested, height * entry_bytes(self.masses, common)):
            for key in (self.masses, *(self.rows[:, :, column] for column in tie_breakers)):
                slowness = np.maximum(rates[tied], 1).astype(np.int64 if common < 2**62 else object)
                ratios = _with_room(key[owners[tied]], common) * (common // slowness)
                ratios = np.where(candidates[tied], ratios, ratios.max() + 1)
                candidates[tied] = ratios == ratios.min(axis=1, keepdims=True)
                tied = tied[candidates[tied].sum(axis=1) > 1]
                if not len(tied):
                    break
        return candidates.argmax(axis=1).reshape(len(self), -1)


class Shelf:
    """The latest batches of a walk, as many as fit. Any other is computed again from the root."""

    def __init__(self, root: Tableaux) -> None:
        self.nbytes = 0
        self._root = root
        self._batches: dict[int, Tableaux] = {}

    def put(self, number: int, batch: Tableaux) -> None:
        self._batches[number] = batch
        self.nbytes += batch.nbytes
        while self.nbytes > MAX_SHELF_BYTES:
            oldest = next(iter(self._batches))
            self.discard(oldest)

    def discard(self, number: int) -> None:
        if number in self._batches:
            self.nbytes -= self._batches.pop(number).nbytes

    def pivot(self, number: int, bases: Any, which: Any, row: Any, column: Any) -> Tableaux:
        """`Tableaux.pivot`, on the batch with this number and these bases."""
        if number in self._batches:
            return self._batches[number].pivot(which, row, column)
        needed, places = np.unique(which, return_inverse=True)
        return self._root.moved_to(bases[needed]).pivot(places, row, column)


class Polytope:
    """A x = p over the cells on positive states, without the equations that the others imply."""

    def __init__(self, marginals: Marginals) -> None:
        if not fits(marginals):
            raise InputError(
                f"the polytope is past the limit of {MAX_TABLEAU} for equations times cells"
            )
        supports = positive_states(marginals)
        states = [(k, i) for k, support in enumerate(supports) for i in support[k > 0 :]]
        self.total = marginals.total
        self.cells = list(product(*supports))
        self.columns = {cell: column for column, cell in enumerate(self.cells)}
        self.matrix = np.array([[int(cell[k] == i) for cell in self.cells] for k, i in states])
        self.sides = [marginals.weights[k][i] for k, i in states]

    def tableau(self, support: list[int]) -> Tableaux:
        """A basis made of as many of these columns as are independent, then of any others."""
        masses = np.array([self.sides], np.int64 if self.total < 2**62 else object)
        none = np.full((1, len(self.sides)), -1)
        tableau = Tableaux(none, self.matrix[None], masses, np.ones(1, np.int64))
        for column in (*support, *range(len(self.cells))):
            free = np.flatnonzero((tableau.bases[0] < 0) & (tableau.rows[0, :, column] != 0))
            if len(free):
                tableau = tableau.pivot(np.zeros(1, int), free[:1], np.array([column]))
        return tableau

    def vertex(self, tableaux: Tableaux, which: int) -> Coupling:
        entries = zip(tableaux.bases[which].tolist(), tableaux.masses[which].tolist(), strict=True)
        cells = [(self.cells[column], mass) for column, mass in sorted(entries)]
        return Coupling.of(cells, self.total * int(tableaux.scale[which]))


def entropies(masses: Any, order: Order) -> Any:
    """Of each row of whole weights, in floats."""
    shares = (masses / masses.sum(axis=1, keepdims=True)).astype(float)
    if order == SHANNON:
        return -(shares * np.log2(np.where(shares > 0, shares, 1))).sum(axis=1)
    if order == np.inf:
        return -np.log2(shares.max(axis=1))
    powers = np.where(masses > 0, shares ** float(order), 0)
    return np.log2(powers.sum(axis=1)) / float(1 - order)


def entry_bytes(table: Any, factor: int = 1) -> int:
    """The most that an entry takes once multiplied by the factor."""
    if table.dtype != object and factor == 1:
        return int(table.itemsize)
    largest = int(abs(table).max()) * factor
    is_boxed = table.dtype == object or largest >= 2**62
    return 8 + getsizeof(largest) if is_boxed else 8


def _with_room(table: Any, factor: int) -> Any:
    """The table, as Python integers if multiplying it by the factor could overflow."""
    overflows = table.dtype != object and int(abs(table).max()) * factor >= 2**62
    return table.astype(object) if overflows else table
