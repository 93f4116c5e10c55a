"""What one job knows of the supremum."""

from dataclasses import dataclass
from typing import Any

ROOM = 1e-7
"""What rounding may cost a bound or a range."""


class Refuted(Exception):
    """A point has passed the goal, so no more cutting is needed."""


@dataclass
class Marks:
    """Values are in bits, divided by the largest weight."""

    best: float
    tolerance: float
    goal: float | None
    """A bound that is enough, if the aim is to decide one inequality."""
    point: list[Any] | None = None
    """Where `best` was seen, if in this job."""
    highest: int | None = None
    """Of the leaves' bounds, in the checker's units."""

    @property
    def ceiling(self) -> float:
        """A region whose bound is below this needs no more cutting."""
        ceiling = self.best + self.tolerance
        return (ceiling if self.goal is None else max(ceiling, self.goal)) - 2 * ROOM

    def improve(self, value: float, point: list[Any]) -> None:
        self.best = value
        self.point = point
        if self.goal is not None and value > self.goal + ROOM:
            raise Refuted

    def count_bound(self, bound: int) -> None:
        self.highest = bound if self.highest is None else max(bound, self.highest)
