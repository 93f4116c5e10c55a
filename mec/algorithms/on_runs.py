"""Algorithms 1 and 2 on runs, in a time that depends on the runs and not on the states."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import accumulate, chain, pairwise

from ..bounds.formulas import major_profile_pieces
from ..core.deadlines import seconds_left
from ..core.errors import InputError
from ..core.limits import MAX_RANKED_RUNS, MAX_RUN_WORK
from ..core.runs import Counts, RunMarginals, largest_first, most_runs, weight_of

ON_RUNS = ("greedy", "two-phase")
_BITS_THAT_DOUBLE_THE_WORK = 2000


class Pile:
    """What is left of one marginal."""

    def __init__(self, counts: Counts) -> None:
        self.counts = dict(counts)
        self._heap = sorted(-weight for weight in counts)
        self.work = 0
        """How many runs have been looked at or drawn."""

    @property
    def largest(self) -> int:
        return -self._heap[0]

    def room(self, mass: int, wanted: int) -> int:
        """How many cells of this mass fit, up to the number wanted."""
        found, nodes = 0, [0]
        while nodes and found < wanted:
            node = nodes.pop()
            if node < len(self._heap) and (weight := -self._heap[node]) >= mass:
                found += weight // mass * self.counts[weight]
                self.work += 1
                nodes += 2 * node + 2, 2 * node + 1
        return min(found, wanted)

    def take(self, mass: int, times: int) -> None:
        """Each time from the largest state. There must be room.

        The states drawn so far all hold `level` times the mass, and a remainder. A round takes the
        mass once from each, and whole rounds bring them down to the next state.
        """
        drawn: Counts = {}
        level, width, at_level = self.largest // mass, 0, 0
        while self._heap:
            next_level, remainder = divmod(self.largest, mass)
            if next_level < level:
                if (descent := (level - next_level) * width) >= times:
                    break
                times, level, at_level = times - descent, next_level, 0
            elif at_level >= times:
                break
            count = self.counts.pop(-heappop(self._heap))
            drawn[remainder] = drawn.get(remainder, 0) + count
            width += count
            at_level += count
        self.work += len(drawn)
        rounds, times = divmod(times, width)
        base = (level - rounds) * mass
        for remainder in sorted(drawn, reverse=True):
            lowered = min(times, drawn[remainder])
            times -= lowered
            self._put(base + remainder - mass, lowered)
            self._put(base + remainder, drawn[remainder] - lowered)

    def _put(self, weight: int, count: int) -> None:
        if weight and count:
            if weight not in self.counts:
                heappush(self._heap, -weight)
            self.counts[weight] = self.counts.get(weight, 0) + count


def greedy_runs(piles: Sequence[Pile]) -> Iterator[tuple[int, int]]:
    """Each mass that Algorithm 1 places, falling, and how often. It uses up the piles."""
    while piles[0].counts:
        lowest = min(piles, key=lambda pile: pile.largest)
        mass = lowest.largest
        times = lowest.counts[mass]
        for pile in piles:
            times = pile.room(mass, times)
        for pile in piles:
            pile.take(mass, times)
        yield mass, times


def first_phase(rows: Sequence[Counts], is_limited: bool) -> tuple[Counts, list[Counts]]:
    """What Algorithm 2 places by joining states of equal rank, and what that leaves."""
    starts = (zip(accumulate(row.values(), initial=0), (*row, 0), strict=True) for row in rows)
    # Each marginal only falls with the rank, so their least is the least that has yet begun.
    falls: list[tuple[int, int]] = []
    for rank, weight in sorted(chain.from_iterable(starts)):
        if not falls or weight < falls[-1][1]:
            falls.append((rank, weight))
    placed = {weight: end - rank for (rank, weight), (end, _) in pairwise(falls)}
    if is_limited and len(placed) * len(rows) > MAX_RANKED_RUNS:
        raise InputError(f"Algorithm 2's first phase is past the limit of {MAX_RANKED_RUNS} runs")
    return placed, [_less_by_rank(row, placed) for row in rows]


def _less_by_rank(row: Counts, placed: Counts) -> Counts:
    left = Counter(row)
    runs = iter(row.items())
    weight = untouched = 0
    for mass, times in placed.items():
        while times:
            if not untouched:
                weight, untouched = next(runs)
            span = min(times, untouched)
            left[weight] -= span
            left[weight - mass] += span
            times, untouched = times - span, untouched - span
    return largest_first(left)


@dataclass(frozen=True)
class Placement:
    """What an algorithm has placed, be it all or only a start."""

    algorithm: str
    first: Counts
    """In Algorithm 2's first phase."""
    greedy: Counts
    left: Sequence[Counts]

    @property
    def is_finished(self) -> bool:
        return not self.left[0]

    @property
    def masses(self) -> Counts:
        return self._with({})

    @property
    def coarsest(self) -> Counts:
        """It majorizes the whole output, and so has no more entropy."""
        return self._with(major_profile_pieces(self.left, weight_of(self.left[0])))

    @property
    def finest(self) -> Counts:
        """The whole output majorizes it, since each cell to come exhausts a state."""
        cells = sum(sum(row.values()) - 1 for row in self.left) + 1
        size, larger = divmod(weight_of(self.left[0]), max(cells, 1))
        return self._with({size + 1: larger, size: cells - larger})

    def _with(self, rest: Counts) -> Counts:
        masses = Counter(self.greedy)
        masses.update(self.first)
        masses.update(rest)
        return largest_first(masses)


def place(marginals: RunMarginals, algorithm: str, is_limited: bool = True) -> Placement:
    """It stops at the deadline in force and, if `is_limited`, at the limits on runs and work."""
    first: Counts = {}
    rows: Sequence[Counts] = marginals.counts
    if algorithm == "two-phase":
        first, rows = first_phase(rows, is_limited)
    piles = list(map(Pile, rows))
    most = most_runs(marginals.total)
    most_work = MAX_RUN_WORK / (1 + marginals.total.bit_length() / _BITS_THAT_DOUBLE_THE_WORK)
    placed: Counts = {}
    for mass, times in greedy_runs(piles):
        placed[mass] = times
        if is_limited:
            held = sum(len(pile.counts) for pile in piles)
            is_large = len(placed) >= most or held >= 4 * most
            if is_large or sum(pile.work for pile in piles) >= most_work:
                break
        if not seconds_left():
            break
    return Placement(algorithm, first, placed, [pile.counts for pile in piles])
