"""What a search knows so far."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from ..bounds.tables import Tables
from ..core.coupling import Coupling
from ..core.entropy import Entropy, ties
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order, entropy_of
from .gauges import Gauge

Work = Iterator[object]
"""A solver. It yields often, so that its caller can watch the clock and stop it."""


class Bases(NamedTuple):
    """What a finished walk over all vertices leaves for the checker."""

    bases: Any
    """An array, with the columns of a basis in each row."""
    perturbed_sides: list[int]
    vertex_count: int
    tableau_size: int


class CellFloor(NamedTuple):
    """A rule of the checker's by which every coupling has so many cells, and its witnesses."""

    rule: str
    cells: int
    witnesses: dict[str, Any]


@dataclass
class Incumbent:
    """The best coupling found, and a lower bound on every coupling."""

    marginals: Marginals
    coupling: Coupling
    bound: Entropy
    walk: Bases | None = None
    """A finished walk over all vertices, if there was one."""
    floor: Fraction = Fraction(0)
    """The highest ceiling under which a search found no coupling."""
    tables: Tables | None = None
    """The subadditive bound, if a search has paid for it."""
    is_out_of_time: bool = False
    """Whether the time limit stopped the search."""
    order: Order = SHANNON
    """Of every entropy here."""
    counted: CellFloor | None = None
    """At order 0, what `bound` rests on if it is no formula's."""

    @property
    def entropy(self) -> Entropy:
        return entropy_of(self.coupling, self.order)

    @property
    def low(self) -> Entropy:
        """The higher of the bound and the floor. A floor on a count of cells rounds up."""
        if self.order == 0:
            return max(self.bound, Entropy.log2(ceil(2 ** float(self.floor) - 1e-6)))
        return max(self.bound, Entropy({}) + self.floor) if self.floor else self.bound

    @property
    def gauge(self) -> Gauge:
        return Gauge() if self.order == SHANNON else Gauge(self.order, float(self.bound))

    def offer(self, coupling: Coupling) -> None:
        """Keep the coupling if it is strictly better, by exact comparison."""
        if entropy_of(coupling, self.order) < self.entropy:
            self.coupling = coupling

    def meets_bound(self) -> bool:
        return ties(self.entropy, self.bound)
