"""Exact simplex tableaux of the polytope of couplings, many at a time, in whole numbers."""

from dataclasses import dataclass
from itertools import product
from math import lcm
from typing import Any

import numpy as np

from ...algorithms.paper import step_bound
from ...core.coupling import Coupling
from ...core.errors import InputError
from ...core.limits import MAX_TABLEAU
from ...core.marginals import Marginals, cell_count, positive_states


def fits(marginals: Marginals) -> bool:
    equations = step_bound([len(states) for states in positive_states(marginals)])
    return max(equations, len(marginals)) * cell_count(marginals) <= MAX_TABLEAU


@dataclass(frozen=True)
class Tableaux:
    """For each of a batch of bases B: inverse(B) A and inverse(B) p, times `scale`."""

    bases: Any
    rows: Any
    masses: Any
    scale: Any

    def __len__(self) -> int:
        return len(self.bases)

    def only(self, which: int) -> "Tableaux":
        return Tableaux(*(part[[which]] for part in vars(self).values()))

    def pivot(self, which: Any, row: Any, column: Any) -> "Tableaux":
        """For each i, enter column[i] at row[i] of tableau which[i]. Each division is exact."""
        each = np.arange(len(which))
        bases, old = self.bases[which], self.scale[which, None]
        largest = int(abs(self.rows).max())
        rows = _with_room(self.rows[which], 2 * largest)
        factors = rows[each, :, column]
        pivots = factors[each, row][:, None]
        sign = np.sign(pivots)

        def eliminate(table: Any) -> Any:
            lead = table[each, row] * sign
            table = table * abs(pivots)[..., None] - factors[..., None] * lead[:, None]
            table = table // old[..., None] if (old != 1).any() else table
            table[each, row] = lead
            return table

        bases[each, row] = column
        masses = eliminate(_with_room(self.masses[which], 2 * largest)[..., None])[..., 0]
        return Tableaux(bases, eliminate(rows), masses, abs(pivots)[:, 0])

    def leaving(self, tie_breakers: Any) -> Any:
        """By tableau and entering column, the row that leaves under the lexicographic rule."""
        rates = self.rows.transpose(0, 2, 1).reshape(-1, self.bases.shape[1])
        owners = np.repeat(np.arange(len(self)), self.rows.shape[2])
        candidates = rates > 0
        common = lcm(*map(int, np.unique(rates[candidates])))
        tied = np.flatnonzero(candidates.sum(axis=1) > 1)
        for key in (self.masses, *(self.rows[:, :, column] for column in tie_breakers)):
            if not len(tied):
                break
            slowness = np.maximum(rates[tied], 1).astype(np.int64 if common < 2**62 else object)
            ratios = _with_room(key[owners[tied]], common) * (common // slowness)
            ratios = np.where(candidates[tied], ratios, ratios.max() + 1)
            candidates[tied] = ratios == ratios.min(axis=1, keepdims=True)
            tied = tied[candidates[tied].sum(axis=1) > 1]
        return candidates.argmax(axis=1).reshape(len(self), -1)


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

    def entropies(self, tableaux: Tableaux) -> Any:
        """In floats."""
        masses = (tableaux.masses / tableaux.masses.sum(axis=1, keepdims=True)).astype(float)
        return -(masses * np.log2(np.where(masses > 0, masses, 1))).sum(axis=1)


def _with_room(table: Any, factor: int) -> Any:
    """The table, as Python integers if multiplying it by the factor could overflow."""
    overflows = table.dtype != object and int(abs(table).max()) * factor >= 2**62
    return table.astype(object) if overflows else table
