"""`vertices`."""

from collections.abc import Iterator
from math import gcd
from typing import Any

import verification

from ..algorithms.paper import greedy
from ..core.coupling import Cell, Coupling, pieces, total_of
from ..core.errors import choose
from ..core.marginals import Marginals
from ..reading.marginals import as_marginals
from .certificates import Certificate, about, checked
from .local import decide
from .proofs import vertex_list_step

_HELD_BACK = 50_000


def vertices(
    marginals: Any, method: str = "auto", *, normalize: bool = False
) -> Iterator[Coupling]:
    """Every vertex of the polytope of couplings, by "pivot" or "milp": all the local minima.

    Each is checked before it is yielded, and the iterator ends only once the checker has proved the
    list complete. Raises `InputError`.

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
        self.certificate: Certificate | None = None

    def __iter__(self) -> Iterator[Coupling]:
        found: dict[frozenset[tuple[Cell, int, int]], Coupling] = {}
        if self._use_milp:
            from ..exact.polytope.milp import propose_vertices

            for vertex in propose_vertices(self._marginals):
                if vertex and found.setdefault(_key(vertex), vertex) is vertex:
                    yield self._checked_alone(vertex)

        # One check of the whole list is far quicker than one for each vertex, so a list waits for
        # it, unless it grows so long that the end may never come.
        waiting = []
        for vertex in self._walk.vertices():
            if found.setdefault(_key(vertex), vertex) is vertex:
                waiting.append(vertex)
            if len(self._walk.bases) > _HELD_BACK:
                yield from map(self._checked_alone, waiting)
                waiting.clear()
        certificate = about(self._marginals, {}, vertex_list_step(self._walk.summary()))
        instance = verification.instance_of(verification.check(certificate))
        if instance.vertices != found.keys():
            raise verification.Rejected("the checker's vertices differ from the solver's")
        self.certificate = certificate
        yield from waiting

    def _checked_alone(self, vertex: Coupling) -> Coupling:
        kkt, certificate = decide(self._marginals, vertex, "vertex")
        checked(certificate)
        if not kkt.local_minimum:
            raise verification.Rejected("a coupling that the solver listed is not a vertex")
        return vertex


def _key(vertex: Coupling) -> frozenset[tuple[Cell, int, int]]:
    """The vertex as the checker holds it: each cell, with its mass in lowest terms."""
    total = total_of(vertex)
    entries = []
    for cell, weight in pieces(vertex):
        common = gcd(weight, total)
        entries.append((cell, weight // common, total // common))
    return frozenset(entries)
