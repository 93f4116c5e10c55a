"""The rule that a list of bases holds every vertex of the polytope of couplings.

The certificate gives a second, perturbed right-hand side. Each basis must be strictly feasible for
it, and both ends of each of its edges must be listed. A polytope's graph is connected, so the list
then holds every vertex of the perturbed polytope. For any linear objective one of these bases is
optimal there, so dual feasible; being feasible for the true marginals too, it is optimal for them.
Every true vertex is the only optimum of some objective, so none is missing.
"""

from collections import defaultdict, deque
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from .instance import Instance
from .limits import MAX_VERTEX_TABLEAU, MAX_VERTEX_WORK
from .reading import Rejected, brief, indices, require, require_equal
from .statements import Cell, HasVertices, Vertex
from .steps import VertexList
from .work import earn, spend, words

Basis = tuple[int, ...]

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


def vertex_list(instance: Instance, step: VertexList) -> HasVertices:
    cells, tableau = _system(instance, step.perturbed)
    listed = step.bases
    require(listed, "no basis is listed")
    work = len(listed) * len(tableau.rows) * len(cells)
    require(
        work <= MAX_VERTEX_WORK,
        f"bases times equations times cells is past the limit of {MAX_VERTEX_WORK}",
    )
    for basis in listed:
        require_equal(len(basis), len(tableau.rows), "the length of a basis")
        indices(basis, len(cells), "a cell of a basis")
    bases = {tuple(sorted(set(basis))) for basis in listed}
    require_equal(set(map(len, bases)), {len(tableau.rows)}, "each basis's size")
    sharing = _pair_up(bases, len(cells))
    earn(len(bases) * len(cells))  # So many neighbours were listed for each.
    longest = words(max(instance.total, *map(abs, step.perturbed)))
    spend((len(bases) + len(tableau.rows)) * len(tableau.rows) * (len(cells) / 5 + longest**2 / 50))
    for column in listed[0]:
        free = [r for r, row in enumerate(tableau.rows) if row[column] and tableau.basis[r] < 0]
        require(free, "the cells of the first basis are dependent")
        tableau = tableau.pivot(free[0], column)

    vertices = set()
    pending = deque([(tableau, 0, tableau.basis[0])])
    unseen = bases - {tuple(sorted(tableau.basis))}
    while pending:
        parent, r, column = pending.popleft()
        require(parent.rows[r][column], "the cells of a basis are dependent")
        tableau = parent.pivot(r, column)
        if not all(row[PERTURBED] > 0 and row[TRUE] >= 0 for row in tableau.rows):
            raise Rejected(f"basis {brief(tuple(sorted(tableau.basis)))} is not strictly feasible")
        vertices.add(_vertex(tableau, cells, instance.total))
        for r, leaving in enumerate(tableau.basis):
            shared = tuple(sorted(column for column in tableau.basis if column != leaving))
            for there, entering in sharing.pop(shared, ()):
                if there in unseen:
                    unseen.remove(there)
                    pending.append((tableau, r, entering))
    require(not unseen, f"no pivot leads to {len(unseen)} of the listed bases")
    require_equal(len(vertices), step.count, "the number of vertices")
    instance.vertices = frozenset(vertices)
    return HasVertices(instance.vertices)


def _pair_up(bases: set[Basis], cells: int) -> dict[Basis, list[tuple[Basis, int]]]:
    """For each basis less one cell, the bases that hold it, each with its further cell.

    Two feasible bases that differ in one cell are the ends of an edge. A basis has one edge for
    each cell outside it, so all its edges end in the list if it has that many such neighbours.
    """
    sharing = defaultdict(list)
    for basis in bases:
        spend(len(basis) ** 2 / 20)
        for at, column in enumerate(basis):
            sharing[basis[:at] + basis[at + 1 :]].append((basis, column))
    neighbours = dict.fromkeys(bases, 0)
    for group in sharing.values():
        for basis, _ in group:
            neighbours[basis] += len(group) - 1
    for basis, count in neighbours.items():
        if count != cells - len(basis):
            raise Rejected(f"the other end of an edge of basis {brief(basis)} is not listed")
    return sharing


def _system(instance: Instance, sides: list[int]) -> tuple[list[Cell], _Tableau]:
    """The cells on positive states, and independent equations for their marginals.

    After the first marginal, each one's first positive state is implied by the other equations.
    """
    supports = [
        [i for i, weight in enumerate(marginal) if weight] for marginal in instance.marginals
    ]
    states = [(k, i) for k, support in enumerate(supports) for i in support[k > 0 :]]
    require(
        max(len(states), len(supports)) * prod(map(len, supports)) <= MAX_VERTEX_TABLEAU,
        f"the polytope is past the limit of {MAX_VERTEX_TABLEAU} for equations times cells",
    )
    spend(max(len(states), len(supports)) * prod(map(len, supports)) / 5)
    cells = list(product(*supports))
    require_equal(len(sides), len(states), "the length of the perturbed side")
    rows = [
        [*(int(cell[k] == i) for cell in cells), instance.marginals[k][i], side]
        for (k, i), side in zip(states, sides, strict=True)
    ]
    return cells, _Tableau([-1] * len(rows), rows, 1)


def _vertex(tableau: _Tableau, cells: list[Cell], total: int) -> Vertex:
    entries = []
    denominator = tableau.scale * total
    for column, row in zip(tableau.basis, tableau.rows, strict=True):
        if row[TRUE]:
            common = gcd(row[TRUE], denominator)
            entries.append((cells[column], row[TRUE] // common, denominator // common))
    return frozenset(entries)
