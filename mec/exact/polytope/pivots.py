"""Walks over the vertices of the polytope, by exact pivots."""

from collections.abc import Generator, Iterator
from heapq import heappop, heappush
from typing import Any, NamedTuple

import numpy as np

from ...core.coupling import Coupling
from ...core.limits import MAX_WALK_BYTES
from ...core.marginals import Marginals
from ...core.orders import Order
from ..incumbent import Bases, Incumbent, Work
from ..lanes import MARGIN
from .tableaux import Polytope, Shelf, Tableaux, batch_size, entropies, entry_bytes, in_batches

_NEIGHBOURS_KEPT = 8
_CLOSED = -1
_KEY_OVERHEAD = 100
"""Bytes that Python adds to a key: its header, and its place in a hash table."""


class _Fork(NamedTuple):
    """A batch with pivots that the walk has yet to try."""

    number: int
    bases: Any
    exits: Any
    """By tableau and entering column, the row that leaves, or _CLOSED."""

    @property
    def nbytes(self) -> int:
        return int(self.bases.nbytes + self.exits.nbytes)


class _Move(NamedTuple):
    """A pivot from a visited vertex. The first three fields rank it."""

    entropy: float
    visit: int
    column: int
    row: int


class VertexWalk:
    """Every lexicographically feasible basis, reached from one vertex.

    These are the vertices of a slightly perturbed polytope, whose graph is connected. Every true
    vertex has such a basis, and a degenerate one may have several.
    """

    def __init__(self, marginals: Marginals, start: Coupling) -> None:
        self.polytope = Polytope(marginals)
        self.root = self.polytope.tableau([self.polytope.columns[cell] for cell in start])
        self.finished = False
        self._index = np.min_scalar_type(-len(self.polytope.cells) - 1)
        self._bases = dict.fromkeys(self._keys(self.root.bases))
        self._supports: set[bytes] = set()
        self._largest_entry = 1
        self._fork_bytes = 0

    @property
    def basis_count(self) -> int:
        return len(self._bases)

    @property
    def vertex_count(self) -> int:
        return len(self._supports)

    @property
    def nbytes(self) -> int:
        """What the walk must remember so as to miss no basis and repeat none."""
        key_bytes = _KEY_OVERHEAD + self.root.bases.size * self._index.itemsize
        return int((self.basis_count + self.vertex_count) * key_bytes + self._fork_bytes)

    def batches(self) -> Iterator[tuple[Tableaux, list[int]]]:
        """Each batch of tableaux, and which of them show a vertex for the first time.

        The walk stops, and is not `finished`, if what it must remember passes the limit.
        """
        shelf = Shelf(self.root)
        forks: list[_Fork] = []
        batch: Tableaux | None = self.root
        while batch is not None:
            yield batch, self._record(batch)
            if self.nbytes > MAX_WALK_BYTES:
                return
            exits = _exits(batch, self.root).astype(self._index)
            fork = _Fork(self.basis_count, batch.bases.astype(self._index), exits)
            forks.append(fork)
            shelf.put(fork.number, batch)
            self._fork_bytes += fork.nbytes
            batch = self._next_batch(forks, shelf)
        self.finished = True

    def vertices(self) -> Iterator[Coupling]:
        for batch, fresh in self.batches():
            yield from (self.polytope.vertex(batch, which) for which in fresh)

    def summary(self) -> Bases:
        packed = np.frombuffer(b"".join(self._bases), self._index)
        bases = packed.reshape(self.basis_count, -1)
        return Bases(bases, self._perturbed_sides(), self.vertex_count, self.root.rows.size)

    def _next_batch(self, forks: list[_Fork], shelf: Shelf) -> Tableaux | None:
        """New neighbours of the latest fork that has any."""
        while forks:
            fork = forks[-1]
            which, rows, columns = self._claim_moves(fork)
            if len(which):
                return shelf.pivot(fork.number, fork.bases, which, rows, columns)
            forks.pop()
            shelf.discard(fork.number)
            self._fork_bytes -= fork.nbytes
        return None

    def _claim_moves(self, fork: _Fork) -> tuple[Any, Any, Any]:
        """The tableau, row and column of up to a batch of pivots to bases not seen before."""
        size = batch_size(self.root.nbytes)
        which, columns = np.nonzero(fork.exits != _CLOSED)
        rows = fork.exits[which, columns]
        neighbours = fork.bases[which]
        neighbours[np.arange(len(which)), rows] = columns
        claimed = []
        tried = len(which)
        for at, key in enumerate(self._keys(neighbours)):
            if key not in self._bases:
                self._bases[key] = None
                claimed.append(at)
                if len(claimed) == size:
                    tried = at + 1
                    break
        fork.exits[which[:tried], columns[:tried]] = _CLOSED
        return which[claimed], rows[claimed], columns[claimed]

    def _keys(self, column_sets: Any) -> list[bytes]:
        """A few bytes for each set of columns, whatever their order."""
        packed = np.ascontiguousarray(np.sort(column_sets, axis=1), self._index)
        return list(packed.view(f"V{packed.shape[1] * packed.itemsize}").ravel().tolist())

    def _perturbed_sides(self) -> list[int]:
        """A right-hand side for which the plain ratio test makes the lexicographic choices."""
        sides = np.array(self.polytope.sides, object)
        matrix = self.polytope.matrix.astype(object)
        for column in self.root.bases[0]:
            sides = sides * (self._largest_entry + 2) + matrix[:, column]
        return list(sides)

    def _record(self, batch: Tableaux) -> list[int]:
        self._largest_entry = max(self._largest_entry, int(abs(batch.rows).max()))
        supports = np.where(batch.masses > 0, batch.bases, -1)
        fresh = []
        for which, support in enumerate(self._keys(supports)):
            if support not in self._supports:
                self._supports.add(support)
                fresh.append(which)
        return fresh


def walk_all(incumbent: Incumbent) -> Generator[None, None, bool]:
    """Return whether every vertex was seen, which proves the incumbent optimal."""
    walk = VertexWalk(incumbent.marginals, incumbent.coupling)
    for batch, fresh in walk.batches():
        _offer(incumbent, walk.polytope, batch, fresh)
        yield None
    if walk.finished:
        incumbent.walk = walk.summary()
    return walk.finished


def walk_downhill(incumbent: Incumbent, visits: int) -> Work:
    """Local search: keep visiting the neighbours of the best vertex not yet visited."""
    polytope = Polytope(incumbent.marginals)
    root = polytope.tableau([polytope.columns[cell] for cell in incumbent.coupling])
    shelf = Shelf(root)
    visited = np.empty((0, root.bases.size), int)
    frontier: list[_Move] = []

    def follow(move: _Move) -> Tableaux:
        return shelf.pivot(move.visit, visited[[move.visit]], [0], [move.row], [move.column])

    here = root
    for visit in range(visits):
        rows, columns = _new_moves(here, root, visited)
        visited = np.concatenate([visited, here.bases])
        shelf.put(visit, here)
        if moves := _best_moves(here, visit, rows, columns, incumbent.order):
            _offer(incumbent, polytope, follow(moves[0]), [0])
        for move in moves:
            heappush(frontier, move)
        yield None
        if not frontier:
            return
        here = follow(heappop(frontier))


def _exits(batch: Tableaux, root: Tableaux) -> Any:
    """By tableau and column, the row that leaves if it enters, or _CLOSED if it is basic."""
    exits = batch.leaving(root.bases[0])
    np.put_along_axis(exits, batch.bases, _CLOSED, axis=1)
    return exits


def _new_moves(here: Tableaux, root: Tableaux, visited: Any) -> tuple[Any, Any]:
    """The rows and columns of the pivots to bases that are not within one pivot of a visited one.

    Two feasible bases are neighbours if they differ in one column, so no table of them is needed.
    """
    basis = here.bases[0]
    exits = _exits(here, root)[0]
    is_new = exits != _CLOSED
    distances = np.isin(visited, basis, invert=True).sum(axis=1)
    for other in visited[distances <= 2]:
        foreign = np.ones(len(exits), int)
        foreign[other] = 0
        distance_after = foreign[basis].sum() - foreign[basis[exits]] + foreign
        is_new &= distance_after > 1
    return exits[is_new], np.flatnonzero(is_new)


def _best_moves(here: Tableaux, visit: int, rows: Any, columns: Any, order: Order) -> list[_Move]:
    """The few of these pivots that lead to the least entropy, best first."""
    bits = np.empty(len(rows))
    for some in in_batches(np.arange(len(rows)), here.masses.size * entry_bytes(here.masses)):
        masses = here.masses_after(np.zeros_like(some), rows[some], columns[some])
        bits[some] = entropies(masses, order)
    best = np.argsort(bits, kind="stable")[:_NEIGHBOURS_KEPT]
    return [_Move(float(bits[at]), visit, int(columns[at]), int(rows[at])) for at in best]


def _offer(incumbent: Incumbent, polytope: Polytope, batch: Tableaux, fresh: list[int]) -> None:
    bits = entropies(batch.masses, incumbent.order)[fresh]
    ceiling = bits.min(initial=float(incumbent.entropy)) + MARGIN
    for at in np.flatnonzero(bits < ceiling):
        incumbent.offer(polytope.vertex(batch, fresh[at]))
