"""Walks over the vertices of the polytope, by exact pivots."""

from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from ...core.coupling import Coupling
from ...core.marginals import Marginals
from ..incumbent import Bases, Incumbent, Work
from ..lanes import MARGIN
from .tableaux import Polytope, Tableaux

_BATCH_ENTRIES = 2**17
_NEIGHBOURS_KEPT = 8


class VertexWalk:
    """Every lexicographically feasible basis, reached from one vertex.

    These are the vertices of a slightly perturbed polytope, whose graph is connected. Every true
    vertex has such a basis, and a degenerate one may have several.
    """

    def __init__(self, marginals: Marginals, start: Coupling) -> None:
        self.polytope = Polytope(marginals)
        self.root = self.polytope.tableau([self.polytope.columns[cell] for cell in start])
        self.bases: list[list[int]] = []
        self._bits = np.array([1 << column for column in range(len(self.polytope.cells))], object)
        self._seen = {self._bits[self.root.bases[0]].sum()}
        self._supports: set[int] = set()
        self._largest_entry = 1

    @property
    def vertex_count(self) -> int:
        return len(self._supports)

    def batches(self) -> Iterator[tuple[Tableaux, list[int]]]:
        """Each batch of tableaux, and which of them show a vertex for the first time."""
        size = max(1, _BATCH_ENTRIES // self.root.rows.size)
        batch = self.root
        pending = []
        while True:
            yield batch, self._record(batch)
            moves = self.new_moves(batch)
            pending += [(batch, moves[:, at : at + size]) for at in range(0, moves.shape[1], size)]
            if not pending:
                return
            parents, moves = pending.pop()
            batch = parents.pivot(*moves)

    def vertices(self) -> Iterator[Coupling]:
        for batch, fresh in self.batches():
            yield from (self.polytope.vertex(batch, which) for which in fresh)

    def new_moves(self, batch: Tableaux) -> np.ndarray:
        """The tableau, row and column of each pivot to a basis not seen before."""
        rows = batch.leaving(self.root.bases[0])
        members = self._bits[batch.bases]
        leaving = np.take_along_axis(members, rows, axis=1)
        neighbours = members.sum(axis=1)[:, None] - leaving + self._bits
        fresh = []
        for number, basis in enumerate(neighbours.ravel().tolist()):
            if basis not in self._seen:
                self._seen.add(basis)
                fresh.append(number)
        which, columns = np.divmod(np.array(fresh, int), rows.shape[1])
        return np.array([which, rows[which, columns], columns])

    def summary(self) -> Bases:
        return Bases(self.bases, self._perturbed_sides(), self.vertex_count, self.root.rows.size)

    def _perturbed_sides(self) -> list[int]:
        """A right-hand side for which the plain ratio test makes the lexicographic choices."""
        sides = np.array(self.polytope.sides, object)
        matrix = self.polytope.matrix.astype(object)
        for column in self.root.bases[0]:
            sides = sides * (self._largest_entry + 2) + matrix[:, column]
        return list(sides)

    def _record(self, batch: Tableaux) -> list[int]:
        self.bases += batch.bases.tolist()
        self._largest_entry = max(self._largest_entry, int(abs(batch.rows).max()))
        supports = np.where(batch.masses > 0, self._bits[batch.bases], 0).sum(axis=1)
        fresh = []
        for which, support in enumerate(supports.tolist()):
            if support not in self._supports:
                self._supports.add(support)
                fresh.append(which)
        return fresh


def walk_all(incumbent: Incumbent) -> Work:
    """When this ends, the incumbent is optimal."""
    walk = VertexWalk(incumbent.marginals, incumbent.coupling)
    for batch, fresh in walk.batches():
        _offer(incumbent, walk.polytope, batch, fresh)
        yield
    incumbent.walk = walk.summary()


def walk_downhill(incumbent: Incumbent, visits: int) -> Work:
    """Local search: keep visiting the neighbours of the best vertex not yet visited."""
    walk = VertexWalk(incumbent.marginals, incumbent.coupling)
    frontier = [(0.0, 0, 0, walk.root)]
    for visit in range(1, visits + 1):
        if not frontier:
            return
        *_, parent = heappop(frontier)
        if (moves := walk.new_moves(parent)).size:
            batch = parent.pivot(*moves)
            entropies = walk.polytope.entropies(batch)
            for which in np.argsort(entropies, kind="stable")[:_NEIGHBOURS_KEPT].tolist():
                heappush(frontier, (entropies[which], visit, which, batch.only(which)))
            _offer(incumbent, walk.polytope, batch, [int(entropies.argmin())])
        yield


def _offer(incumbent: Incumbent, polytope: Polytope, batch: Tableaux, fresh: list[int]) -> None:
    entropies = polytope.entropies(batch)[fresh]
    ceiling = entropies.min(initial=float(incumbent.coupling.entropy)) + MARGIN
    for at in np.flatnonzero(entropies < ceiling):
        incumbent.offer(polytope.vertex(batch, fresh[at]))
