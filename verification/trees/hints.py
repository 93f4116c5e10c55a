"""The hints of a tree: whole numbers, in the order of a depth-first walk."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..reading import Rejected, require
from ..work import call_watcher, earn

_HINTS_A_CALL = 32


class Hints:
    def __init__(
        self, hints: list[int], worth: float = 0, first: int = 0, ends: dict[int, int] | None = None
    ) -> None:
        """Each hint that is taken earns as much work as `worth` further numbers.

        Positions count from `first`. `ends` gives the end of each subtree to put off, by its start.
        """
        self._worth = worth
        self._first = first
        self._ends = ends or {}
        self.all = hints
        self.position = first
        self.end = first + len(hints)
        self.put_off: list[Any] = []

    def take(self) -> int:
        position = self.position
        if position == self.end:
            raise Rejected("the hints end before the tree does")
        self.position = position + 1
        earn(self._worth)
        if not position % _HINTS_A_CALL:
            call_watcher()
        return self.all[position - self._first]

    def skips(self, node: Any) -> bool:
        """Whether the node whose first hint is next is put off, to be replayed by itself."""
        if self.position not in self._ends:
            return False
        self.put_off.append(node)
        self.position = self._ends[self.position]
        return True

    @contextmanager
    def used_up(self) -> Iterator[None]:
        """The block must take every hint. A rejection names the last one taken."""
        try:
            yield
        except Rejected as rejection:
            place = f"hint {self.position - 1}: " if self.position else ""
            raise Rejected(f"{place}{rejection}") from None
        require(self.position == self.end, "the tree ends before the hints do")
