"""The rule that a list of bases holds every vertex of the polytope of couplings.

The certificate gives a second, perturbed right-hand side. Each basis must be strictly feasible for
it, and every pivot must lead to a listed basis. A polytope's graph is connected, so the list then
holds every vertex of the perturbed polytope. For any linear objective one of these bases is
optimal there, so dual feasible; being feasible for the true marginals too, it is optimal for them.
Every true vertex is the only optimum of some objective, so none is missing.
"""

from collections import deque
from itertools import product
from math import gcd, prod
from typing import Any, NamedTuple

from .instance import Cell, Fact, Instance
from .reading import Rejected, array, brief, indices, rationals, require, require_equal

MAX_TABLEAU = 2**18
MAX_WORK = 2**28
TRUE, PERTURBED = -2, -1
"""The last two columns of a tableau: its right-hand sides."""


class _Tableau(NamedTuple):
    """inverse(B) [A | true | perturbed], times the positive whole number `scale`."""

    basis: list[int]
    rows: list[list[int]]
    scale: int

    def pivot(self, r: int, column: int) -> "_Tableau":
        """Fraction-free elimination: every division is exact (Bareiss)."""
        lead = self.rows[r] if self.rows[r][column] > 0 else [-entry for entry in self.rows[r]]
        old, new = self.scale, lead[column]
        rows = list(self.rows)
        for i, row in enumerate(rows):
            factor = row[column]
            if i == r:
                rows[i] = lead
            elif factor or new != old:
                rows[i] = [(a * new - factor * b) // old for a, b in zip(row, lead, strict=True)]
        return _Tableau([*self.basis[:r], column, *self.basis[r + 1 :]], rows, new)

    def leaving(self, column: int) -> int:
        """The row that runs out first as this cell grows. There is one: the polytope is bounded."""
        best, value, rate = -1, 1, 0
        for r, row in enumerate(self.rows):
            if row[column] > 0 and row[PERTURBED] * rate < value * row[column]:
                best, value, rate = r, row[PERTURBED], row[column]
        return best


def vertex_list(instance: Instance, perturbed: Any, bases: Any, count: Any) -> Fact:
    cells, tableau = _system(instance, perturbed)
    listed = [array(basis, "a basis", len(tableau.rows)) for basis in array(bases, "the bases")]
    require(listed, "no basis is listed")
    work = len(listed) * len(tableau.rows) * len(cells)
    require(work <= MAX_WORK, f"bases times equations times cells is past the limit of {MAX_WORK}")
    for basis in listed:
        indices(basis, len(cells), "a cell of a basis")
    unseen = {frozenset(basis) for basis in listed}
    known = frozenset(unseen)
    for column in listed[0]:
        free = [r for r, row in enumerate(tableau.rows) if row[column] and tableau.basis[r] < 0]
        require(free, "the cells of the first basis are dependent")
        tableau = tableau.pivot(free[0], column)

    vertices = set()
    unseen.remove(frozenset(tableau.basis))
    pending = deque([(tableau, 0, tableau.basis[0])])
    while pending:
        parent, r, column = pending.popleft()
        tableau = parent.pivot(r, column)
        if not all(row[PERTURBED] > 0 and row[TRUE] >= 0 for row in tableau.rows):
            raise Rejected(f"basis {brief(tuple(sorted(tableau.basis)))} is not strictly feasible")
        vertices.add(_vertex(tableau, cells, instance.total))
        here = frozenset(tableau.basis)
        for column in range(len(cells)):
            if column not in here:
                r = tableau.leaving(column)
                neighbour = here ^ {column, tableau.basis[r]}
                if neighbour in unseen:
                    unseen.remove(neighbour)
                    pending.append((tableau, r, column))
                elif neighbour not in known:
                    raise Rejected(
                        f"a pivot leads to {brief(tuple(sorted(neighbour)))}, not listed"
                    )
    require(not unseen, f"no pivot leads to {len(unseen)} of the listed bases")
    require(type(count) is int, "the count must be a whole number")
    require_equal(len(vertices), count, "the number of vertices")
    instance.vertices = vertices
    return Fact("vertex-list", f"the polytope has exactly {count} vertices, all listed")


def _system(instance: Instance, perturbed: Any) -> tuple[list[Cell], _Tableau]:
    """The cells on positive states, and independent equations for their marginals.

    After the first marginal, each one's first positive state is implied by the other equations.
    """
    supports = [
        [i for i, weight in enumerate(marginal) if weight] for marginal in instance.marginals
    ]
    states = [(k, i) for k, support in enumerate(supports) for i in support[k > 0 :]]
    require(
        max(len(states), len(supports)) * prod(map(len, supports)) <= MAX_TABLEAU,
        f"the polytope is past the limit of {MAX_TABLEAU} for equations times cells",
    )
    cells = list(product(*supports))
    sides, _ = rationals(array(perturbed, "the perturbed side", len(states)))
    rows = [
        [*(int(cell[k] == i) for cell in cells), instance.marginals[k][i], side]
        for (k, i), side in zip(states, sides, strict=True)
    ]
    return cells, _Tableau([-1] * len(rows), rows, 1)


def _vertex(tableau: _Tableau, cells: list[Cell], total: int) -> frozenset[tuple[Cell, int, int]]:
    entries, denominator = [], tableau.scale * total
    for column, row in zip(tableau.basis, tableau.rows, strict=True):
        if row[TRUE]:
            common = gcd(row[TRUE], denominator)
            entries.append((cells[column], row[TRUE] // common, denominator // common))
    return frozenset(entries)
