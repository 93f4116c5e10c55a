"""Perfect packings: the states of one marginal, the items, fill those of every other, the bins.

Such a coupling has the items' own entropy, so it is optimal. Everything here speaks of weights and
not of states, so equal states are never told apart. A failure proves nothing.
"""

import time
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Generator, Iterator
from itertools import accumulate, chain, islice
from random import Random

from ..core.coupling import Coupling
from ..core.deadlines import seconds_left
from ..core.orders import entropy_at
from .incumbent import Incumbent

Fill = tuple[int, ...]
"""The weights of the items in one bin."""
Packing = Generator[None, None, list[Fill] | None]

_FEWEST_ITEMS, _MOST_ITEMS = 13, 2000
"""The search settles fewer at once."""
_SHARE_OF_TIME = 0.5
_STEPS_A_LOOK, _STEPS_A_YIELD = 20_000, 2000
_MOST_STEPS, _MOST_FILLS = 3_000_000, 30_000
_MOST_ITEMS_A_LISTED_BIN = 6
_PROMISING = 0.4
"""The share of bins that a short try must fill, to earn a long one."""
_BINS_TO_LOOK_AT, _CHOICES, _MOST_EMPTIED = 5, 4, 3


def pack_perfectly(incumbent: Incumbent) -> Generator[None, None, bool]:
    """Return whether a bounded effort found a packing, and so met the bound."""
    marginals = incumbent.marginals
    finest = max(marginals.weights, key=lambda row: len(row) - row.count(0))
    if not _FEWEST_ITEMS <= len(finest) - finest.count(0) <= _MOST_ITEMS:
        return False
    items = Counter(filter(None, finest))
    shapes = [tuple(sorted(filter(None, row))) for row in marginals.weights]
    if not all(_may_fill(items, bins) for bins in shapes):
        return False
    if float(incumbent.low - entropy_at(incumbent.order, finest, marginals.total)) > 1e-9:
        return False
    deadline = time.monotonic() + _SHARE_OF_TIME * seconds_left()
    packings = {}
    for bins in sorted(set(shapes), key=len, reverse=True):
        if not (fills := (yield from _by(deadline, _pack(items, Counter(bins))))):
            return False
        packings[bins] = fills
    axes = [
        _states(row, packings[bins]) for row, bins in zip(marginals.weights, shapes, strict=True)
    ]
    cells = zip(zip(*axes, strict=True), sorted(items.elements()), strict=True)
    incumbent.offer(Coupling.of(cells, marginals.total))
    return incumbent.meets_bound()


def _may_fill(items: Counter[int], bins: tuple[int, ...]) -> bool:
    """A bin that has no item of its own weight takes two or more."""
    return len(bins) + (Counter(bins) - items).total() <= items.total()


def _by(deadline: float, work: Packing) -> Packing:
    try:
        while time.monotonic() < deadline:
            yield next(work)
    except StopIteration as end:
        packing: list[Fill] | None = end.value
        return packing
    return None


def _states(row: tuple[int, ...], fills: list[Fill]) -> list[int]:
    """The state that holds each item, from the lightest item up."""
    unused = defaultdict(list)
    for state, weight in enumerate(row):
        unused[weight].append(state)
    placed = []
    for fill in fills:
        state = unused[sum(fill)].pop()
        placed += [(item, state) for item in fill]
    return [state for _, state in sorted(placed)]


def _pack(items: Counter[int], bins: Counter[int]) -> Packing:
    # A bin with an item of its own weight may take it: what else filled it can trade places.
    alone = items & bins
    items, bins = items - alone, bins - alone
    singles: list[Fill] = [(item,) for item in alone.elements()]
    if not bins:
        return singles
    steps = min(items.total() ** 3, _MOST_STEPS)
    # On an instance with no design behind it, this first look fails.
    for room in sorted(bins)[:_BINS_TO_LOOK_AT]:
        if not any(islice(_fills(items, room), min(steps, _STEPS_A_LOOK))):
            return None
    full = yield from _refill(items, bins, [], steps // 20)
    if len(full) < bins.total() and (choices := (yield from _all_fills(items, bins, steps))):
        if set().union(*choices) != items.keys() or set(map(sum, choices)) != bins.keys():
            return None
        from .covers import cover

        full = (yield from cover(items, bins, choices)) or []
    elif len(full) >= _PROMISING * bins.total():
        full = yield from _refill(items, bins, full, min(5 * steps, _MOST_STEPS))
    return singles + full if len(full) == bins.total() else None


def _fills(items: Counter[int], room: int) -> Iterator[Fill | None]:
    """Each way to fill a bin with two items or more, heavy ones first. None marks a step."""
    rising = sorted(items.elements())
    sums = list(accumulate(rising, initial=0))
    stack: list[tuple[int, int, Fill]] = [(len(rising), room, ())]
    while stack:
        end, room, chosen = stack.pop()
        end = bisect_right(rising, room - rising[0], 0, end)
        if sums[end] < room:
            continue
        item = rising[end - 1]
        stack.append((bisect_left(rising, item, 0, end), room, chosen))
        last = room - item
        stack.append((end - 1, last, (*chosen, item)))
        is_there = last in items and bisect_left(rising, last) < end - 1
        yield (*chosen, item, last) if is_there else None


def _all_fills(items: Counter[int], bins: Counter[int], steps: int) -> Packing:
    """None if they are too many to list."""
    if items.total() > _MOST_ITEMS_A_LISTED_BIN * bins.total():
        return None
    fills = []
    for step, fill in enumerate(fill for room in bins for fill in _fills(items, room)):
        if fill:
            fills.append(fill)
        if step > steps or len(fills) > _MOST_FILLS:
            return None
        if step % _STEPS_A_YIELD == 0:
            yield None
    return fills


def _refill(
    items: Counter[int], bins: Counter[int], full: list[Fill], steps: int
) -> Generator[None, None, list[Fill]]:
    """Fill more bins at random. When stuck, empty a few, and keep the change if no worse."""
    random = Random(0)
    loose = items - Counter(chain.from_iterable(full))
    empty = bins - Counter(map(sum, full))
    while empty and steps > 0:
        random.shuffle(full)
        emptied = full[: random.randint(1, _MOST_EMPTIED)]
        left = loose + Counter(chain.from_iterable(emptied))
        rooms = empty + Counter(map(sum, emptied))
        filled = []
        for room in sorted(rooms.elements()):
            choices, spent = _few_fills(left, room)
            steps -= spent
            yield None
            if choices:
                filled.append(random.choice(choices))
                left -= Counter(filled[-1])
            elif steps <= 0:
                break
        if len(filled) >= len(emptied):
            full[: len(emptied)] = filled
            loose, empty = left, rooms - Counter(map(sum, filled))
    return full


def _few_fills(items: Counter[int], room: int) -> tuple[list[Fill], int]:
    """The first few, and the steps that they took."""
    fills = []
    steps = items.total()
    for fill in islice(_fills(items, room), _STEPS_A_LOOK):
        steps += 1
        if fill:
            fills.append(fill)
            if len(fills) == _CHOICES:
                break
    return fills, steps
