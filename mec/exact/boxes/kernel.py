"""Branch and bound over the vertices of any number of marginals.

A node names the d largest cells, in order, and an interval for each one's mass. The other cells are
the tail. A node is split by cutting an interval or by naming the next cell, so no cell need exhaust
a state. Intervals are whole multiples of 1 / UNIT, and are always rounded outward.
"""

from math import log2

from ...core.kernels import kernel
from ..capped_bound import add_state, clear, fit_squares
from ..gauges import cost
from ..lanes import DONE, FOUND, MARGIN, PAUSED
from ..tapes import POSITION, emit, end_subtree, is_full, is_recording
from .equations import can_finish, eliminate, is_complete, propagate
from .state import (
    DEPTH,
    EXTENDING,
    FLOOR,
    NEW_BOX,
    NEW_CELL,
    NEXT_CELL,
    STAGE,
    START,
    UNIT,
    VALUE_HIGH,
    VALUE_LOW,
    BoxSearch,
)

# The hints of the checker's rule `box-tree`.
CLOSE, NARROW, SPLIT, EXTEND, SOLVE, PATH = range(6)
# An interval is cut while it is wide for the room under the ceiling, and for the mass of the tail.
# Wide ones reach a coupling sooner, but can multiply the leaves of a proof by ten.
_WIDTHS, _WIDTHS_IN_A_PROOF, _NARROWEST = (0.1, 0.02), (0.05, 0.03), 1e-6
_FLOOR_HALVINGS = 4


@kernel
def advance(s: BoxSearch, steps: int) -> int:
    for _ in range(steps):
        top = s.top[0]
        if top < s.base[0]:
            return DONE
        if is_full(s.tape):
            break
        if s.frames[top][STAGE] == EXTENDING:
            if _name_next_cell(s, top):
                s.top[0] += 1
            else:
                _pop(s)
            continue
        depth = s.frames[top][DEPTH]
        is_new = s.frames[top][STAGE] == NEW_CELL
        hint = _first_look(s, top, depth)
        width = _width(s, top, depth)
        is_open = hint == NARROW and propagate(s, top, depth)
        # The checker need not narrow in vain, once it has reduced its equations by the last cell.
        if is_new or not is_open or _width(s, top, depth) < width:
            emit(s.tape, hint)
        if not is_open or not _branch(s, top, depth):
            _pop(s)
        if hint == SOLVE and s.scale[depth] and _is_candidate(s, top):
            return FOUND
    return PAUSED


@kernel
def _width(s: BoxSearch, top: int, depth: int) -> int:
    width = 0
    for i in range(depth):
        width += s.high[top][i] - s.low[top][i]
    return width


@kernel
def _first_look(s: BoxSearch, top: int, depth: int) -> int:
    """Why the node needs no more work, or NARROW."""
    if not _tighten(s, top, depth):
        return CLOSE
    if s.frames[top][STAGE] != NEW_CELL:
        return NARROW
    if _breaks_path_rule(s, top, depth - 1):
        return PATH
    if _room(s, top, _head_bits(s, top), UNIT) < 0:
        return CLOSE
    s.frames[top][STAGE] = NEW_BOX
    return SOLVE if not eliminate(s, depth) or is_complete(s, depth) else NARROW


@kernel
def _branch(s: BoxSearch, top: int, depth: int) -> bool:
    """Cut an interval, or start naming next cells. False if the node is closed instead."""
    head_bits = room = -1.0
    if _tighten(s, top, depth):
        head_bits = _head_bits(s, top)
        room = _room(s, top, head_bits, UNIT)
    if room < 0:
        emit(s.tape, CLOSE)
        return False
    # With one cell to go, solving outright is quicker than any cut.
    if 0 < depth < len(s.head) - 1:
        i = _costliest_interval(s, top, depth)
        width = (s.high[top][i] - s.low[top][i]) / UNIT
        per_bit, per_tail = _WIDTHS_IN_A_PROOF if is_recording(s.tape) else _WIDTHS
        if width > max(_NARROWEST, per_bit * room, per_tail * _tail(s) / UNIT):
            _split(s, top, i)
            return True
    _start_naming(s, top, head_bits)
    return True


@kernel
def _costliest_interval(s: BoxSearch, top: int, depth: int) -> int:
    """Doubt about a cell costs the bound more, the larger the cell is beside the tail's."""
    low = s.low[top]
    high = s.high[top]
    costliest = 0
    most = 0.0
    for i in range(depth):
        doubt = (high[i] - low[i]) * log2(2 * high[i] / high[depth - 1])
        if doubt > most:
            costliest = i
            most = doubt
    return costliest


@kernel
def _split(s: BoxSearch, top: int, i: int) -> None:
    """The upper part is the likelier to hold an optimum, so it is shorter and goes first."""
    point = s.low[top][i] + (s.high[top][i] - s.low[top][i]) * 3 // 5
    emit(s.tape, SPLIT)
    emit(s.tape, i)
    emit(s.tape, point)
    _push(s, top, s.frames[top][DEPTH], NEW_BOX)
    s.high[top][i] = s.low[top + 1][i] = point
    s.top[0] += 1


@kernel
def _start_naming(s: BoxSearch, top: int, head_bits: float) -> None:
    """Find a mass that the next cell must exceed."""
    frame = s.frames[top]
    too_small = 0
    enough = s.high[top][frame[DEPTH] - 1] if frame[DEPTH] else UNIT
    for k in range(len(s.held)):
        largest = 0
        for state in range(s.starts[k], s.starts[k + 1]):
            largest = max(largest, s.most[top][state])
        enough = min(enough, largest)
    for _ in range(_FLOOR_HALVINGS):
        cap = (too_small + enough) // 2 + 1
        if _room(s, top, head_bits, cap) < 0:
            too_small = cap
        else:
            enough = cap
    emit(s.tape, EXTEND)
    emit(s.tape, too_small)
    frame[STAGE] = EXTENDING
    frame[NEXT_CELL] = 0
    frame[FLOOR] = too_small


@kernel
def _push(s: BoxSearch, top: int, depth: int, stage: int) -> None:
    s.frames[top + 1][DEPTH], s.frames[top + 1][STAGE] = depth, stage
    s.frames[top + 1][START] = s.tape.count[POSITION]
    for i in range(s.frames[top][DEPTH]):
        s.low[top + 1][i], s.high[top + 1][i] = s.low[top][i], s.high[top][i]


@kernel
def _pop(s: BoxSearch) -> None:
    end_subtree(s.tape, s.frames[s.top[0]][START])
    s.top[0] -= 1


@kernel
def _name_next_cell(s: BoxSearch, top: int) -> bool:
    frame = s.frames[top]
    depth = frame[DEPTH]
    for cell in range(frame[NEXT_CELL], len(s.cells)):
        cap = s.high[top][depth - 1] if depth else UNIT
        for state in s.cells[cell]:
            cap = min(cap, s.most[top][state])
        if cap <= frame[FLOOR] or _is_mirror_image(s, cell, depth):
            continue
        if depth + 1 < len(s.head) or can_finish(s, cell, frame[FLOOR], cap):
            frame[NEXT_CELL] = cell + 1
            s.head[depth] = cell
            _push(s, top, depth + 1, NEW_CELL)
            s.low[top + 1][depth], s.high[top + 1][depth] = frame[FLOOR], cap
            return True
    return False


@kernel
def _is_mirror_image(s: BoxSearch, cell: int, depth: int) -> bool:
    """Equal states come into use in order."""
    for k in range(len(s.held)):
        twin = s.twin[s.cells[cell][k]]
        unused = twin >= 0
        for i in range(depth if unused else 0):
            unused &= s.cells[s.head[i]][k] != twin
        if unused:
            return True
    return False


@kernel
def _breaks_path_rule(s: BoxSearch, top: int, newest: int) -> bool:
    """If cells a and b hold all the states of c between them, an optimum has a - b >= c."""
    low, high = s.low[top], s.high[top]
    for a in range(newest):
        for c in range(newest):
            if c != a and high[a] - low[newest] < low[c] and _covers(s, a, newest, c):
                return True
            if c < a and high[c] - low[a] < low[newest] and _covers(s, c, a, newest):
                return True
    return False


@kernel
def _covers(s: BoxSearch, a: int, b: int, c: int) -> bool:
    for k in range(len(s.starts) - 1):
        state = s.cells[s.head[c]][k]
        if state != s.cells[s.head[a]][k] and state != s.cells[s.head[b]][k]:
            return False
    return True


@kernel
def _tighten(s: BoxSearch, top: int, depth: int) -> bool:
    """Narrow the intervals by the cells' order and the states' masses. False if one is empty."""
    low, high, most = s.low[top], s.high[top], s.most[top]
    for state in range(len(most)):
        most[state] = s.above[state]
    for i in range(depth - 1, -1, -1):
        low[i] = max(low[i], low[i + 1]) if i + 1 < depth else low[i]
        for state in s.cells[s.head[i]]:
            most[state] -= low[i]
    for i in range(depth):
        high[i] = min(high[i], high[i - 1]) if i else high[i]
        for state in s.cells[s.head[i]]:
            high[i] = min(high[i], low[i] + most[state])
        if high[i] < low[i] or high[i] == 0:
            return False
    return True


@kernel
def _head_bits(s: BoxSearch, top: int) -> float:
    """The entropy of the named cells, if each takes all that its interval and a marginal allow."""
    for k in range(len(s.held)):
        s.held[k] = 0
        for state in range(s.starts[k], s.starts[k + 1]):
            s.least[state] = s.below[state]
            s.held[k] += s.below[state]
    bits = 0.0
    left = UNIT
    for i in range(s.frames[top][DEPTH]):
        for k in range(len(s.held)):
            state = s.cells[s.head[i]][k]
            taken = min(s.high[top][i], s.least[state])
            s.least[state] -= taken
            s.held[k] -= taken
        bits += cost(s.loads.tariff, (left - _tail(s)) / UNIT)
        left = _tail(s)
    return bits


@kernel
def _tail(s: BoxSearch) -> int:
    """The least mass of the tail."""
    tail = 0
    for held in s.held:
        tail = max(tail, held)
    return tail


@kernel
def _room(s: BoxSearch, top: int, head_bits: float, cap: int) -> float:
    """How far the node's bound is below the ceiling, if no cell of the tail exceeds the cap."""
    depth = s.frames[top][DEPTH]
    cap = min(cap, s.high[top][depth - 1]) if depth else cap
    for k in range(len(s.held)):
        clear(s.loads, k)
        needed = 0
        for state in range(s.starts[k], s.starts[k + 1]):
            least = s.least[state]
            if least:
                add_state(s.loads, k, least, s.most[top][state], cap)
                needed += 1 if least <= cap else (least - 1) // cap + 1
        if depth + needed > len(s.head):  # A vertex has no more cells than there are equations.
            return -1.0
    tail = _tail(s) if depth else UNIT  # What rounding took off the states must not be dropped.
    bound = head_bits + fit_squares(s.loads, tail, UNIT) + s.optimism * (tail / UNIT)
    return float(s.ceiling[0]) + MARGIN - bound


@kernel
def _is_candidate(s: BoxSearch, top: int) -> bool:
    depth, bits = s.frames[top][DEPTH], 0.0
    for i in range(depth):
        least = max(s.low[top][i], s.ranges[depth][i][VALUE_LOW] // s.scale[depth])
        most = min(s.high[top][i], -(-s.ranges[depth][i][VALUE_HIGH] // s.scale[depth]))
        if least > most:
            return False
        bits += min(cost(s.loads.tariff, least / UNIT), cost(s.loads.tariff, most / UNIT))
    return bits < float(s.ceiling[0]) + MARGIN
