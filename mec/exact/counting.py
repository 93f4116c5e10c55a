"""Order 0: the fewest cells. docs/mathematics.md has the two floors that need no tree."""

from collections import defaultdict
from collections.abc import Generator, Iterator
from fractions import Fraction
from itertools import combinations, islice, product
from math import floor, log2

from ..algorithms.paper import ranked_positive, run_greedy, step_bound
from ..core.coupling import Cell, Coupling
from ..core.entropy import Entropy
from ..core.limits import MAX_PARTED_STATES, MAX_RELATION_STATES
from ..core.marginals import positive_states
from . import relations
from .ceilings import Pass, Search
from .incumbent import CellFloor, Incumbent, Work

_MOST_PAIRS = 300


def count_floors(incumbent: Incumbent) -> Work:
    """For two marginals that are short enough, this ends at the optimum."""
    marginals = incumbent.marginals
    rank = step_bound(list(map(len, positive_states(marginals))))
    if len(marginals) > 2 and rank <= MAX_RELATION_STATES:
        basis = relations.reduced_basis(marginals)
        _offer_floor(incumbent, relations.floor_of(basis, len(marginals)))
        yield from relations.couple_within(incumbent, basis)
    for pair in islice(combinations(range(len(marginals)), 2), _MOST_PAIRS):
        orders, (rows, columns) = ranked_positive([marginals.weights[k] for k in pair])
        states = len(rows) + len(columns)
        if states <= MAX_PARTED_STATES and Entropy.log2(max(states - 1, 1)) > incumbent.bound:
            parts = yield from _Parting(rows, columns).most_parts()
            _offer_floor(
                incumbent, CellFloor("balanced-parts", states - len(parts), {"of": [*pair]})
            )
            if len(marginals) == 2:
                cells = (cell for part in parts for cell in _couple(part, orders, rows, columns))
                incumbent.offer(Coupling.of(cells, marginals.total))


def raise_count(incumbent: Incumbent, search: Search) -> Work:
    """When this ends, the incumbent is optimal."""
    cells = round(2 ** float(incumbent.low)) + 1
    while cells <= len(incumbent.coupling):
        yield from search(incumbent, Pass(log2(cells)))
        if len(incumbent.coupling) >= cells:
            incumbent.floor = Fraction(floor(log2(cells) * 10**5), 10**5)
        cells += 1


def _offer_floor(incumbent: Incumbent, found: CellFloor | None) -> None:
    if found and Entropy.log2(found.cells) > incumbent.bound:
        incumbent.counted = found
        incumbent.bound = Entropy.log2(found.cells)


class _Parting:
    """A set of states is a mask, with the rows in its low bits."""

    def __init__(self, rows: list[int], columns: list[int]) -> None:
        self._signed = [*rows, *(-weight for weight in columns)]
        self._twins: list[int] = []
        self._sides = [list(range(len(rows))), list(range(len(rows), len(self._signed)))]
        for row in list(self._sides[0]):
            equal = [column for column in self._sides[1] if self._signed[column] == -rows[row]]
            if equal:
                self._twins.append(1 << row | 1 << equal[0])
                self._sides[0].remove(row)
                self._sides[1].remove(equal[0])
        self._sums: dict[tuple[int, int], dict[int, list[int]]] = {}
        self._balanced: dict[int, list[int]] = {}
        self._failed: set[tuple[int, int, int]] = set()

    def most_parts(self) -> Generator[None, None, list[int]]:
        rest = sum(1 << state for side in self._sides for state in side)
        parts = [rest] if rest else []
        while more := (yield from self._part(rest, len(parts) + 1, 3)):
            parts = more
        return self._twins + parts

    def _part(self, left: int, needed: int, smallest: int) -> Generator[None, None, list[int]]:
        """So many parts, from small to large. Empty if there are not."""
        if needed == 1 or (left, needed, smallest) in self._failed:
            return [left] if needed == 1 and left else []
        for size in range(smallest, left.bit_count() // needed + 1):
            if size not in self._balanced:
                self._balanced[size] = yield from self._balanced_sets(size)
            yield None
            for part in [part for part in self._balanced[size] if part & left == part]:
                if others := (yield from self._part(left - part, needed - 1, size)):
                    return [part, *others]
        self._failed.add((left, needed, smallest))
        return []

    def _balanced_sets(self, size: int) -> Generator[None, None, list[int]]:
        found: list[int] = []
        for own in range(1, size):
            rows, columns = self._by_sum(0, own), self._by_sum(1, size - own)
            for weight, masks in rows.items():
                found += map(sum, product(masks, columns.get(-weight, ())))
            yield None
        return found

    def _by_sum(self, side: int, size: int) -> dict[int, list[int]]:
        if (side, size) not in self._sums:
            masks = self._sums[side, size] = defaultdict(list)
            for chosen in combinations(self._sides[side], size):
                masks[sum([self._signed[i] for i in chosen])].append(sum([1 << i for i in chosen]))
        return self._sums[side, size]


def _couple(
    part: int, orders: list[list[int]], rows: list[int], columns: list[int]
) -> Iterator[tuple[Cell, int]]:
    """Algorithm 1 on one part, which gives one cell fewer than it has states."""
    masks = part, part >> len(rows)
    kept = [
        [weight * (mask >> i & 1) for i, weight in enumerate(side)]
        for mask, side in zip(masks, (rows, columns), strict=True)
    ]
    for (i, j), weight in zip(*run_greedy(kept), strict=True):
        yield (orders[0][i], orders[1][j]), weight
