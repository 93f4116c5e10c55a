"""What a search knows so far."""

from collections.abc import Iterator
from dataclasses import dataclass, field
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


class MassPass(NamedTuple):
    """A pass of the search on masses that ended, and so can be made again as a proof."""

    floor: Fraction | None
    """None if it proved the incumbent optimal."""
    steps: int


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
    mass_passes: list[MassPass] = field(default_factory=list)
    is_solved: bool = False
    """Whether the search on masses has closed the bracket."""
    tolerance: Fraction = Fraction(0)
    """A bracket of this width is enough."""
    is_timed: bool = False
    """Whether the caller will stop the search. If not, one that may never end must give up."""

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
    def is_near_enough(self) -> bool:
        if not self.tolerance:
            return False
        is_likely = (
            float(self.entropy) - max(float(self.bound), float(self.floor)) < self.tolerance + 1e-4
        )
        return is_likely and self.entropy - self.low <= self.tolerance

    @property
    def gauge(self) -> Gauge:
        return Gauge() if self.order == SHANNON else Gauge(self.order, float(self.bound))

    def offer(self, coupling: Coupling) -> None:
        """Keep the coupling if it is strictly better, by exact comparison."""
        if entropy_of(coupling, self.order) < self.entropy:
            self.coupling = coupling

    def meets_bound(self) -> bool:
        return ties(self.entropy, self.bound)
