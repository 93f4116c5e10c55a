"""Where a kernel writes the hints that let the checker follow it.

A lane that hands over work keeps what comes first in the tree. So each lane writes one *stretch* of
the hints, and the new lane's follows it. Until they are joined, a position is a stretch's number
times _STRETCH, plus a count.
"""

from bisect import bisect_left
from collections.abc import Callable, Generator
from itertools import accumulate, chain
from typing import Any, NamedTuple

from ..core.kernels import Array, kernel

HINTS, POSITION, MARKS = range(3)
"""The fields of a count: the hints on the tape, the position of the next, and the marks on it."""

_CAPACITY, _MOST_A_STEP = 2**14, 256
_MOST_MARKS = 256
_STRETCH = 2**40
_LEAST_SUBTREE, _LARGEST_SUBTREE, _MOST_SUBTREES = 100, 10_000, 4096
_LEAST_TO_DIVIDE = 20_000
"""Fewer hints are replayed before other processes have started."""


class Tape(NamedTuple):
    hints: Array
    marks: Array  # The start and the end of each long subtree.
    count: Array


def new_tape(has_room: bool) -> Tape:
    hints, marks = (_CAPACITY, _MOST_MARKS) if has_room else (1, 1)
    return Tape([0] * hints, [0] * marks, [0, 0, 0])


@kernel
def is_recording(tape: Tape) -> bool:
    return len(tape.hints) > 1


@kernel
def emit(tape: Tape, hint: int) -> None:
    if is_recording(tape):
        tape.hints[tape.count[HINTS]] = hint
        tape.count[HINTS] += 1
        tape.count[POSITION] += 1


@kernel
def end_subtree(tape: Tape, start: int) -> None:
    """At most once a step."""
    end, at = tape.count[POSITION], tape.count[MARKS]
    if end - start >= _LEAST_SUBTREE:  # Always, if it began in another stretch.
        tape.marks[at], tape.marks[at + 1] = start, end
        tape.count[MARKS] += 2


@kernel
def can_cite(tape: Tape, position: int) -> bool:
    """A node of another stretch may come later in the tree."""
    return bool(position // _STRETCH == tape.count[POSITION] // _STRETCH)


@kernel
def is_full(tape: Tape) -> bool:
    return bool(tape.count[HINTS] > _CAPACITY - _MOST_A_STEP or tape.count[MARKS] == _MOST_MARKS)


def drain(tape: Tape) -> list[int]:
    hints = _listed(tape.hints[: tape.count[HINTS]])
    tape.count[HINTS] = 0
    return hints


def _listed(numbers: Array) -> list[int]:
    return numbers if isinstance(numbers, list) else numbers.tolist()


class Recording:
    """`hints` grows with the search, and is in the order of the tree once that has ended."""

    def __init__(self, hints: list[int], subtrees: list[list[int]] | None) -> None:
        self._hints = hints
        self._subtrees = subtrees
        self._marks: list[int] = []
        self._order = [0]
        self._parts: list[list[slice]] = [[]]
        """By stretch, where it lies in `hints` meanwhile."""

    def take(self, tape: Tape) -> None:
        start = len(self._hints)
        self._hints += drain(tape)
        self._parts[tape.count[POSITION] // _STRETCH].append(slice(start, len(self._hints)))
        self._marks += _listed(tape.marks[: tape.count[MARKS]])
        tape.count[MARKS] = 0

    def sharing(self, share: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        def with_new_stretch(busy: Any, idle: Any) -> Any:
            if helper := share(busy, idle):
                stretch = len(self._parts)
                self._parts.append([])
                before = self._order.index(busy.tape.count[POSITION] // _STRETCH)
                self._order.insert(before + 1, stretch)
                helper.tape.count[POSITION] = stretch * _STRETCH
            return helper

        return with_new_stretch

    def of(self, rounds: Generator[int, None, None]) -> Generator[int, None, None]:
        yield from rounds
        hints = self._hints
        parts = [self._parts[stretch] for stretch in self._order]
        lengths = (sum(part.stop - part.start for part in stretch) for stretch in parts)
        starts = dict(zip(self._order, accumulate(lengths, initial=0), strict=False))

        def joined(position: int) -> int:
            return starts[position // _STRETCH] + position % _STRETCH

        hints[:] = list(chain.from_iterable(hints[part] for part in chain.from_iterable(parts)))
        citations = [(at, joined(-1 - hint)) for at, hint in enumerate(hints) if hint < 0]
        for at, cited in citations:
            hints[at] = -1 - cited
        if self._subtrees is not None and len(hints) >= _LEAST_TO_DIVIDE:
            marks = list(map(joined, self._marks))
            spans = list(zip(marks[::2], marks[1::2], strict=True))
            self._subtrees += _divided(spans, citations, len(hints))


def _divided(
    spans: list[tuple[int, int]], citations: list[tuple[int, int]], length: int
) -> list[list[int]]:
    """Disjoint subtrees, short enough to keep all cores busy. No citation enters or leaves one."""
    links = sorted([*citations, *((cited, at) for at, cited in citations)])
    largest = max(_LARGEST_SUBTREE, length // 100)
    chosen = []
    previous = 0
    for start, end in sorted(spans, key=lambda span: (span[0], -span[1])):
        if start >= previous and _LEAST_SUBTREE <= end - start <= largest:
            inside = range(bisect_left(links, (start, 0)), bisect_left(links, (end, 0)))
            if all(start <= links[at][1] < end for at in inside):
                chosen.append([start, end])
                previous = end
    chosen.sort(key=lambda span: span[0] - span[1])
    return sorted(chosen[:_MOST_SUBTREES])
