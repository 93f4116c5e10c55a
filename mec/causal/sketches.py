"""A model too large to build in time, known by its heavy cells.

With n states a side a model has about n² cells of n coordinates, yet Algorithm 1 puts nearly all
the mass in its first 10 n cells. However the rest is coupled, it adds little entropy.
"""

from collections import Counter

import numpy as np

from ..algorithms.paper import run_greedy, step_bound
from ..core.coupling import Coupling
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order, entropy_at
from .samples import Table

_UNIT, _NEGLIGIBLE = 2**30, 2**11


class Sketch:
    """Algorithm 1 on conditionals that are rounded down, so that its cells fit the true ones."""

    def __init__(self, table: Table, order: Order = SHANNON) -> None:
        rows = [(row, sum(row)) for row in table.weights if any(row)]
        left = np.array([[w * _UNIT // total for w in row] for row, total in rows], np.int32)
        each = np.arange(len(left))
        self._cells = []
        self._masses = []
        rest = _UNIT
        while rest > _NEGLIGIBLE:  # Rounding takes less than that from a row, so no mass is 0.
            cell = left.argmax(axis=1)
            mass = int(left[each, cell].min())
            left[each, cell] -= mass
            self._cells.append(cell.astype(np.int16))
            self._masses.append(mass)
            rest -= mass
        most_cells = step_bound([left.shape[1]] * len(left))
        evenest = Counter(mass * most_cells for mass in self._masses)
        if rest:
            evenest[rest] += most_cells
        self.ceiling = entropy_at(order, evenest, _UNIT * most_cells)
        """The completed model majorizes one whose rest lies evenly, and so has no more entropy."""

    def completed(self, marginals: Marginals) -> Coupling:
        """These cells, and then Algorithm 1 on what they leave of the exact conditionals."""
        left = [[weight * _UNIT for weight in row] for row in marginals.weights]
        cells = [tuple(cell.tolist()) for cell in self._cells]
        weights = [mass * marginals.total for mass in self._masses]
        for cell, weight in zip(cells, weights, strict=True):
            for row, state in zip(left, cell, strict=True):
                row[state] -= weight
        placed = [*zip(cells, weights, strict=True), *zip(*run_greedy(left), strict=True)]
        return Coupling.of(placed, marginals.total * _UNIT)
