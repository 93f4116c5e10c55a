"""The hints of a tree: whole numbers, in the order of a depth-first walk."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..reading import Rejected, require
from ..work import earn


class Hints:
    def __init__(self, hints: list[int], worth: float = 0) -> None:
        """Each hint that is taken earns as much work as `worth` further numbers."""
        self._worth = worth
        self.all = hints
        self.position = 0

    def take(self) -> int:
        if self.position == len(self.all):
            raise Rejected("the hints end before the tree does")
        self.position += 1
        earn(self._worth)
        return self.all[self.position - 1]

    @contextmanager
    def used_up(self) -> Iterator[None]:
        """The block must take every hint. A rejection names the last one taken."""
        try:
            yield
        except Rejected as rejection:
            place = f"hint {self.position - 1}: " if self.position else ""
            raise Rejected(f"{place}{rejection}") from None
        require(self.position == len(self.all), "the tree ends before the hints do")
