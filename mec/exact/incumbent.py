"""What a search knows so far."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from ..bounds.tables import Tables
from ..core.coupling import Coupling
from ..core.entropy import Entropy, ties
from ..core.marginals import Marginals

Work = Iterator[object]
"""A solver. It yields often, so that its caller can watch the clock and stop it."""


class Bases(NamedTuple):
    """What a finished walk over all vertices leaves for the checker."""

    bases: Any
    """An array, with the columns of a basis in each row."""
    perturbed_sides: list[int]
    vertex_count: int
    tableau_size: int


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

    def offer(self, coupling: Coupling) -> None:
        """Keep the coupling if it is strictly better, by exact comparison."""
        if coupling.entropy < self.coupling.entropy:
            self.coupling = coupling

    def meets_bound(self) -> bool:
        return ties(self.coupling.entropy, self.bound)
