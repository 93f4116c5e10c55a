"""`vertices`."""

from collections.abc import Iterator
from sys import getsizeof
from typing import Any

import verification

from ..algorithms.paper import greedy
from ..checker import limits, statements
from ..core.coupling import Coupling
from ..core.errors import InputError, choose
from ..core.limits import MAX_WALK_BYTES
from ..core.marginals import Marginals
from ..core.rungs import REPLAYED, Rung
from ..reading.marginals import as_marginals
from .certificates import Certificate, about
from .evidence import Evidence, as_vertex
from .local import decide
from .proofs import vertex_list_step

_HELD_BACK = 50_000
_COUPLING_OVERHEAD = 300
"""Bytes of a coupling, apart from its cells."""


def vertices(
    marginals: Any, method: str = "auto", *, normalize: bool = False
) -> Iterator[Coupling]:
    """Every vertex of the polytope of couplings, by "pivot" or "milp": all the local minima.

    Each is checked before it is yielded, and the iterator ends only once the checker has proved the
    list complete. Raises `InputError`: if the list is past a limit, after yielding those found.

    >>> list(vertices([[1, 1], [1, 1]]))
    [Coupling({(0, 0): 1/2, (1, 1): 1/2}), Coupling({(0, 1): 1/2, (1, 0): 1/2})]
    """
    return iter(VertexList(as_marginals(marginals, normalize), method))


class VertexList:
    """Iterate once. `certificate` is then the proof that the list was complete."""

    def __init__(self, marginals: Marginals, method: str) -> None:
        from ..exact.polytope.pivots import VertexWalk

        self._use_milp = choose(method, {"auto": False, "pivot": False, "milp": True}, "method")
        self._marginals = marginals
        self._walk = VertexWalk(marginals, greedy(marginals))
        self._found: list[Coupling] = []
        self._checked_count = 0
        self.certificate: Certificate | None = None
        self.rung: Rung | None = None
        """Of every vertex so far, and of the whole list once it has a certificate."""

    def __iter__(self) -> Iterator[Coupling]:
        proposed = set()
        if self._use_milp:
            from ..exact.polytope.milp import propose_vertices

            for vertex in propose_vertices(self._marginals):
                if vertex and as_vertex(vertex) not in proposed:
                    proposed.add(as_vertex(vertex))
                    self._found.append(vertex)
                    yield from self.found_after(self._checked_count)

        # One check of the whole list is far quicker than one for each vertex, so a list waits for
        # it, unless it grows so long that the end may never come.
        held_back = min(_HELD_BACK, limits.MAX_VERTEX_WORK // self._walk.root.rows.size)
        for vertex in self._walk.vertices():
            if not proposed or as_vertex(vertex) not in proposed:
                self._found.append(vertex)
            if self._walk.basis_count > held_back:
                yield from self.found_after(self._checked_count)
            if self._nbytes() > MAX_WALK_BYTES:
                break
        given = self._checked_count
        if not self._walk.finished:
            yield from self.found_after(given)
            raise InputError(f"the list of vertices is past the limit of {MAX_WALK_BYTES} bytes")
        self.certificate = self._checked_whole()
        yield from self.found_after(given)

    def found_after(self, count: int) -> Iterator[Coupling]:
        """The vertices found so far but the first `count`, checked. It works after Ctrl-C too."""
        for at in range(count, len(self._found)):
            if self.certificate is None and at >= self._checked_count:
                self._check_alone(self._found[at])
                self._checked_count = at + 1
            yield self._found[at]

    def _nbytes(self) -> int:
        cell_bytes = 16 + getsizeof(self._marginals.total)
        vertex_bytes = _COUPLING_OVERHEAD + self._walk.root.bases.size * cell_bytes
        return int(self._walk.nbytes + len(self._found) * vertex_bytes)

    def _checked_whole(self) -> Certificate:
        certificate = about(self._marginals, {}, vertex_list_step(self._walk.summary()))
        self._require(Evidence(certificate).all_vertices(self._marginals, self._found))
        return certificate

    def _check_alone(self, vertex: Coupling) -> None:
        _, certificate = decide(self._marginals, vertex, "vertex")
        self._require(Evidence(certificate).has(statements.IsVertex, self._marginals, vertex))

    def _require(self, rung: Rung) -> None:
        if rung != REPLAYED:
            raise verification.Rejected("the checker's vertices differ from the solver's")
        self.rung = rung
