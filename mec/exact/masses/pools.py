"""The packings that a marginal still has: the ways to put a node's masses into its states."""

from math import inf

from ...core.kernels import h, kernel
from .state import (
    CEILING,
    END,
    FREE,
    KEY,
    LEAST,
    MEMO_SLOTS,
    PLACED,
    STAMP,
    START,
    TOP,
    UNIT,
    WORK,
    MassSearch,
)

_LARGEST_POOL = 2**15
"""In masks. A marginal with more packings waits for a smaller box."""
_SCATTER = 2_654_435_761


@kernel
def refine(s: MassSearch, k: int) -> bool:
    """Bring the marginal's pool up to the top frame. False if it would grow too large."""
    top = s.count[TOP]
    pool = s.pools[top][k]
    depth = s.depth[top]
    if pool[PLACED] == depth:
        return _sift(s, k, depth, False)
    while pool[PLACED] < depth:
        if not _sift(s, k, pool[PLACED] + 1, True):
            return False
    return True


@kernel
def _sift(s: MassSearch, k: int, placed: int, is_adding: bool) -> bool:
    """Keep the packings whose bound is below the ceiling, perhaps each with one more mass."""
    top = s.count[TOP]
    pool = s.pools[top][k]
    first = s.starts[k]
    size = s.starts[k + 1] - first
    arena = s.arena
    start = end = s.used[top]
    limit = min(start + _LARGEST_POOL, len(arena) - size)
    s.count[STAMP] += 1
    s.count[WORK] += 10 + (pool[END] - pool[START]) // (1 if is_adding else size)
    s.tally[LEAST] = inf
    for j in range(placed + 1):
        s.room[j] = 0
    for source in range(pool[START], pool[END], size):
        for taker in range(size if is_adding else 1):
            if is_adding and s.is_twin[first + taker] and not arena[source + taker - 1]:
                continue  # Equal states come into use in order.
            if end > limit:
                return False
            for i in range(size):
                arena[end + i] = arena[source + i]
            if is_adding:
                arena[end + taker] += 1 << (placed - 1)
            if _is_hopeful(s, first, size, end, placed, taker):
                end += size
    pool[START], pool[END], pool[PLACED] = start, end, placed
    s.used[top] = end
    return True


@kernel
def _is_hopeful(s: MassSearch, first: int, size: int, at: int, placed: int, taker: int) -> bool:
    """The state that took the newest mass is the likeliest to fail, so it goes first."""
    bits = s.memo_bits[_slot(s, first + taker, s.arena[at + taker], placed)]
    for i in range(size):
        if bits >= s.tally[CEILING]:
            return False
        if i != taker:
            bits += s.memo_bits[_slot(s, first + i, s.arena[at + i], placed)]
    if bits >= s.tally[CEILING]:
        return False
    if bits < s.tally[LEAST]:
        s.tally[LEAST] = bits
        for i in range(size):
            s.picks[first + i] = s.arena[at + i]
    return True


@kernel
def measure_room(s: MassSearch, k: int) -> None:
    """How far each mass can rise in some packing, and after them how large the next can be."""
    top = s.count[TOP]
    pool = s.pools[top][k]
    depth = s.depth[top]
    first = s.starts[k]
    size = s.starts[k + 1] - first
    for at in range(pool[START], pool[END], size):
        for i in range(size):
            mask = s.arena[at + i]
            slot = _slot(s, first + i, mask, depth)
            free = s.memo[slot][FREE]
            if free:
                s.memo[slot][FREE] = 0  # It is counted once.
                s.room[depth] = max(s.room[depth], free)
                for j in range(depth):
                    s.room[j] = max(s.room[j], free * (mask >> j & 1))


@kernel
def _slot(s: MassSearch, state: int, mask: int, placed: int) -> int:
    slot = ((mask + 977 * state) * _SCATTER >> 15) % MEMO_SLOTS
    key = (s.count[STAMP] << 34) + (state % 16 << 30) + mask
    if s.memo[slot][KEY] != key:
        s.memo[slot][KEY] = key
        _bound_state(s, slot, state, mask, placed)
    return slot


@kernel
def _bound_state(s: MassSearch, slot: int, state: int, mask: int, placed: int) -> None:
    """Raise the state's masses from their low ends, largest first, and cut the rest at the cap."""
    top = s.count[TOP]
    low, high = s.low[top], s.high[top]
    free = s.above[state]
    for j in range(placed):
        free -= low[j] * (mask >> j & 1)
    s.memo[slot][FREE] = free
    if free < 0:
        s.memo_bits[slot] = inf
        return
    bits = 0.0
    for j in range(placed):
        if mask >> j & 1:
            rise = min(free, high[j] - low[j])
            if rise == high[j] - low[j]:
                bits += s.at_high[j]
            else:
                bits += h((low[j] + rise) / UNIT) if rise else s.at_low[j]
            free -= rise
    cap = high[placed]
    bits += s.optimism * free / UNIT
    if free >= cap:
        bits += free // cap * s.at_high[placed]
        free %= cap
    s.memo_bits[slot] = bits + h(free / UNIT)
