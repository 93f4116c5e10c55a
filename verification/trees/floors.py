"""The capped bound, and its comparison with a floor."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from ..limits import MAX_TREE_STATES
from ..logsum import QUICK_DIGITS, LogSum, constant, ln_above, scaled_ln
from ..orders import SHANNON, Order, entropy_at
from ..work import HASH_MODULUS
from .powers import PowerFloor

Load = tuple[int, int, int]
"""(size, k, mass): so much of marginal k lies in cells of at most this size."""
Pieces = list[tuple[int, int]]
"""(size, how many)"""

_GRID_BITS = 14
_LN_TWO = scaled_ln(2, QUICK_DIGITS)


def add_loads(loads: list[Load], k: int, least: int, most: int, cap: int) -> None:
    """For a state that holds from `least` to `most`, in cells of at most `cap`."""
    if least <= cap:
        loads.append((most if most < cap else cap, k, least))
    else:  # At most `whole` of its cells can exceed most / (whole + 1).
        whole = (least - 1) // cap
        loads.append((cap, k, whole * cap))
        loads.append((min(cap, (most - 1) // (whole + 1) + 1), k, least - whole * cap))


def largest_pieces(loads: list[Load], held: list[int], left: int) -> Pieces:
    """Cut all of `left` into the largest pieces that leave room for all smaller loads.

    `held` is the sum of the loads of each marginal, and none is above `left`. The pieces majorize
    the cells of any coupling. No mass may be dropped, since h falls above 1/e.
    """
    loads.sort(reverse=True)
    loads.append((0, 0, 0))
    pieces = []
    size = 0
    for below, k, mass in loads:
        if below < size and left - held[k] > below:  # Or else there is no room for a piece.
            room = left - max(held)
            if room >= size:
                count = room // size
                pieces.append((size, count))
                left -= size * count
                room %= size
            if room > below:
                pieces.append((room, 1))
                left -= room
        size = below
        held[k] -= mass
    return pieces


def fewest_cells(floor: LogSum) -> int:
    """Of a coupling whose entropy of order 0 meets the floor. No tree has more than the limit."""
    counts = range(1, MAX_TREE_STATES + 1)
    return 1 + bisect_left(counts, True, key=lambda cells: not LogSum({cells: 1}) < floor)


class _Chords(dict[int, tuple[int, int]]):
    """For each step of an even grid, a line under size * ln(total / size), which is concave."""

    def __init__(self, total: int) -> None:
        self._shift = max(total.bit_length() - _GRID_BITS, 0)
        self._ln_total = scaled_ln(total, QUICK_DIGITS) - 2

    def __missing__(self, step: int) -> tuple[int, int]:
        start, end = step << self._shift, (step + 1) << self._shift
        first, last = (size * (self._ln_total - ln_above(size)) for size in (start, end))
        slope = (last - first) >> self._shift
        self[step] = first - slope * start, slope
        return self[step]

    def under(self, pieces: Pieces) -> int:
        """At most their entropy in nats, times total * 10**QUICK_DIGITS."""
        shift = self._shift
        least = 0
        for size, count in pieces:
            base, slope = self[size >> shift]
            least += base + slope * size if count == 1 else count * (base + slope * size)
        return least


_chords = lru_cache(maxsize=4)(_Chords)


class Floor:
    """A number of bits, to be compared with the entropies of pieces of `total`."""

    def __init__(self, value: LogSum, total: int, order: Order) -> None:
        self.value = value
        self.total = total
        self.order = order
        self._powers = PowerFloor(Fraction(order), value, total) if 0 < order != SHANNON else None
        self._cells = fewest_cells(value) if order == 0 else None
        self._ln_total = scaled_ln(total, QUICK_DIGITS) - 2
        # Long sizes could be made to collide in the cache.
        self._ln_above = ln_above if total < HASH_MODULUS else ln_above.__wrapped__
        self._enough = total * value.scaled_nats(QUICK_DIGITS)[1] // value.scale + 1
        self._chords = _chords(total) if total < HASH_MODULUS else None

    def __reduce__(self) -> tuple[type, tuple[LogSum, int, Order]]:
        """Another process has caches of its own."""
        return Floor, (self.value, self.total, self.order)

    def is_met_by(self, pieces: Pieces, plus: Fraction | int = 0) -> bool:
        """A quick lower bound settles nearly every case, and the exact sum the others."""
        if self._cells is not None:
            return sum([count for size, count in pieces if size]) >= self._cells
        if self._powers:
            return self._powers.is_surely_met_by(pieces) or not self.entropy_of(pieces) < self.value
        enough = self._enough
        if above := plus.numerator:
            ln_two = _LN_TWO + (-2 if above > 0 else 2)
            enough -= self.total * ln_two * above // plus.denominator
        if self._chords is not None and self._chords.under(pieces) >= enough:
            return True
        ln_total, ln = self._ln_total, self._ln_above
        least = sum([count * size * (ln_total - ln(size)) for size, count in pieces])
        return least >= enough or not self.entropy_of(pieces) + constant(plus) < self.value

    def entropy_of(self, pieces: Iterable[tuple[int, int]]) -> LogSum:
        counts: Counter[int] = Counter()
        for size, count in pieces:
            counts[size] += count
        return entropy_at(self.order, counts, self.total)
