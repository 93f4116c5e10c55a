"""Branch and bound over the vertices of any number of marginals.

A node names the d largest cells, in order, and an interval for each one's mass. The other cells are
the tail. A node is split by halving an interval or by naming the next cell, so no cell need exhaust
a state. Intervals are whole multiples of 1 / UNIT, and are always rounded outward.
"""

from typing import NamedTuple

from ...core.kernels import Array, h, kernel
from ..capped_bound import Loads, add_state, clear, fit_squares
from ..lanes import DONE, FOUND, MARGIN, PAUSED

UNIT = 2**32
# The fields of a frame.
DEPTH, STAGE, NEXT_CELL, FLOOR = range(4)
# Its stages: its last cell is not yet in the equations; it awaits a bound; it is naming next cells.
NEW_CELL, NEW_BOX, EXTENDING = range(3)
# The fields of a range: the interval of a row's value, and of its worth on any one cell.
VALUE_LOW, VALUE_HIGH, WORTH_LOW, WORTH_HIGH = range(4)
_SPLIT_DEPTH = 3
_NARROW, _WIDTH_PER_BIT, _FLOOR_HALVINGS = 0.0015, 0.1, 7


class BoxSearch(NamedTuple):
    total: int
    lane: int
    lanes: int
    optimism: float  # Bits that a heuristic pass adds to the bound, per unit of mass in the tail.
    ceiling: Array  # [the incumbent's entropy]
    starts: Array  # The states of marginal k are numbered from starts[k].
    below: Array  # By state, its mass rounded down,
    above: Array  # and up.
    twin: Array  # By state, the previous one if that has the same mass, or -1.
    moduli: Array
    residues: Array  # By modulus and state, the exact weight.
    cells: Array  # By cell, its states.
    head: Array  # The cells named so far.
    top: Array  # [the index of the top frame]
    frames: Array
    low: Array  # By frame, the interval of each named cell,
    high: Array
    most: Array  # and the most that each state has left.
    least: Array  # Scratch: the least that each state has left.
    equations: Array  # By depth d, rows of multipliers for the states. Row i < d is worth `scale`
    scale: Array  # on named cell i and 0 on the others. Later rows are worth 0 on all of them.
    ranges: Array  # By depth and row, a range.
    loads: Loads


@kernel
def advance(s: BoxSearch, steps: int) -> int:
    for _ in range(steps):
        top = s.top[0]
        if top < 0:
            return DONE
        if s.frames[top][STAGE] == EXTENDING:
            s.top[0] += 1 if _name_next_cell(s, top) else -1
        elif not _survives(s, top):
            s.top[0] -= 1
        elif _is_complete(s, s.frames[top][DEPTH]):
            s.top[0] -= 1
            if _is_candidate(s, top):
                return FOUND
        else:
            _split(s, top)
    return PAUSED


@kernel
def _survives(s: BoxSearch, top: int) -> bool:
    depth = s.frames[top][DEPTH]
    if not (_can_be_optimal(s, top, depth) and _tighten(s, top, depth)):
        return False
    if s.frames[top][STAGE] == NEW_CELL:
        if _room(s, top, UNIT) < 0 or not _eliminate(s, depth):
            return False
        s.frames[top][STAGE] = NEW_BOX
    return _propagate(s, top, depth) and _tighten(s, top, depth)


@kernel
def _split(s: BoxSearch, top: int) -> None:
    """Halve the widest interval while it is wide for the room under the ceiling; else extend."""
    frame = s.frames[top]
    low = s.low[top]
    high = s.high[top]
    room = _room(s, top, UNIT)
    widest, width = 0, 0
    for i in range(frame[DEPTH]):
        if high[i] - low[i] > width:
            widest = i
            width = high[i] - low[i]
    if room < 0 or frame[DEPTH] == len(s.head):
        s.top[0] -= 1
    elif width / UNIT > max(_NARROW, _WIDTH_PER_BIT * room):
        _push(s, top, frame[DEPTH], NEW_BOX)
        high[widest] = s.low[top + 1][widest] = low[widest] + width // 2
        s.top[0] += 1
    else:
        too_small = 0
        enough = high[frame[DEPTH] - 1] if frame[DEPTH] else UNIT
        for _ in range(_FLOOR_HALVINGS):
            cap = (too_small + enough + 1) // 2
            if _room(s, top, cap) < 0:
                too_small = cap
            else:
                enough = cap
        frame[STAGE] = EXTENDING
        frame[NEXT_CELL] = 0
        frame[FLOOR] = too_small


@kernel
def _push(s: BoxSearch, top: int, depth: int, stage: int) -> None:
    s.frames[top + 1][DEPTH], s.frames[top + 1][STAGE] = depth, stage
    for i in range(s.frames[top][DEPTH]):
        s.low[top + 1][i], s.high[top + 1][i] = s.low[top][i], s.high[top][i]


@kernel
def _name_next_cell(s: BoxSearch, top: int) -> bool:
    frame, depth = s.frames[top], s.frames[top][DEPTH]
    for cell in range(frame[NEXT_CELL], len(s.cells)):
        cap = s.high[top][depth - 1] if depth else UNIT
        for state in s.cells[cell]:
            cap = min(cap, s.most[top][state])
        if cap > frame[FLOOR] and not _is_left_to_another(s, cell, depth):
            frame[NEXT_CELL] = cell + 1
            s.head[depth] = cell
            _push(s, top, depth + 1, NEW_CELL)
            s.low[top + 1][depth], s.high[top + 1][depth] = frame[FLOOR], cap
            return True
    return False


@kernel
def _is_left_to_another(s: BoxSearch, cell: int, depth: int) -> bool:
    """To another lane, or to a mirror image: equal states come into use in order."""
    for k in range(len(s.starts) - 1):
        twin = s.twin[s.cells[cell][k]]
        unused = twin >= 0
        for i in range(depth if unused else 0):
            unused &= s.cells[s.head[i]][k] != twin
        if unused:
            return True
    if depth + 1 != _SPLIT_DEPTH:
        return False
    code: int = (cell + 131 * s.head[1] + 977 * s.head[0]) * 40_503 // 256
    return code % s.lanes != s.lane


@kernel
def _can_be_optimal(s: BoxSearch, top: int, depth: int) -> bool:
    """If cells a and b hold all the states of c between them, an optimum has a - b >= c."""
    low, high = s.low[top], s.high[top]
    for b in range(depth - 1 if s.frames[top][STAGE] == NEW_CELL else 1, depth):
        for a in range(b):
            for c in range(b):
                if c != a and high[a] - low[b] < low[c] and _covers(s, a, b, c):
                    return False
                if c < a and high[c] - low[a] < low[b] and _covers(s, c, a, b):
                    return False
    return True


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
        s.least[state], most[state] = s.below[state], s.above[state]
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
        for state in s.cells[s.head[i]]:
            s.least[state] -= high[i]
    return True


@kernel
def _room(s: BoxSearch, top: int, cap: int) -> float:
    """How far the node's bound is below the ceiling, if no cell of the tail exceeds the cap."""
    depth, high = s.frames[top][DEPTH], s.high[top]
    cap = min(cap, high[depth - 1]) if depth else cap
    tail = 0
    for k in range(len(s.starts) - 1):
        clear(s.loads, k)
        needed = 0
        for state in range(s.starts[k], s.starts[k + 1]):
            least = max(0, s.least[state])
            add_state(s.loads, k, least, s.most[top][state], cap)
            needed += int(least > 0) + int(least > cap)
        if depth + needed > len(s.head):  # A vertex has no more cells than there are equations.
            return -1.0
        tail = max(tail, s.loads.held[k])
    left = UNIT
    bits = s.optimism * (tail / UNIT)
    for i in range(depth):
        mass = min(high[i], left - tail)
        left, bits = left - mass, bits + h(mass / UNIT)
    return float(s.ceiling[0]) + MARGIN - bits - fit_squares(s.loads, left, UNIT)


@kernel
def _eliminate(s: BoxSearch, depth: int) -> bool:
    """One fraction-free Gauss-Jordan step for the newest cell. False if it is dependent."""
    old = s.equations[depth - 1]
    new = s.equations[depth]
    cell = s.head[depth - 1]
    at = depth - 1
    lead = at
    while lead < len(old) and _worth(s, old[lead], cell) == 0:
        lead += 1
    if lead == len(old):
        return False
    pivot = _worth(s, old[lead], cell)
    divisor = s.scale[at]
    sign = 1 if pivot > 0 else -1
    s.scale[depth] = abs(pivot)
    for r in range(len(old)):
        source = old[r]
        if r in (at, lead):  # These two rows change places.
            source = old[at + lead - r]
        factor = sign * _worth(s, source, cell)
        for state in range(len(source)):
            entry = source[state] * abs(pivot) - factor * old[lead][state]
            entry = entry if divisor == 1 else entry // divisor
            new[r][state] = sign * source[state] if r == at else entry
        measure(s, depth, r)
    return True


@kernel
def _worth(s: BoxSearch, row: Array, cell: int) -> int:
    worth = 0
    for state in s.cells[cell]:
        worth += row[state]
    return worth


@kernel
def measure(s: BoxSearch, depth: int, r: int) -> None:
    row = s.equations[depth][r]
    low = high = smallest = largest = 0
    for k in range(len(s.starts) - 1):
        least = most = row[s.starts[k]]
        for state in range(s.starts[k], s.starts[k + 1]):
            down, up = row[state] * s.below[state], row[state] * s.above[state]
            low, high = low + min(down, up), high + max(down, up)
            least = min(least, row[state])
            most = max(most, row[state])
        smallest, largest = smallest + least, largest + most
    ranges = s.ranges[depth][r]
    ranges[VALUE_LOW], ranges[VALUE_HIGH] = low, high
    ranges[WORTH_LOW] = min(0, smallest)
    ranges[WORTH_HIGH] = max(0, largest)


@kernel
def _propagate(s: BoxSearch, top: int, depth: int) -> bool:
    """Each equation's value is its worth on the named cells, plus what the tail can add."""
    low = s.low[top]
    high = s.high[top]
    tail = UNIT
    scale = s.scale[depth]
    for i in range(depth):
        tail -= low[i]
    tail = min(tail, (len(s.head) - depth) * high[depth - 1]) if depth else tail
    for r in range(len(s.head)):
        ranges = s.ranges[depth][r]
        least = ranges[VALUE_LOW] - tail * ranges[WORTH_HIGH]
        most = ranges[VALUE_HIGH] - tail * ranges[WORTH_LOW]
        if r < depth:
            low[r] = max(low[r], least // scale)
            high[r] = min(high[r], -(-most // scale))
        elif least > 0 or most < 0:
            return False
    return True


@kernel
def _is_complete(s: BoxSearch, depth: int) -> bool:
    """Whether the named cells solve the equations with no tail. The residues make this exact."""
    for r in range(depth, len(s.head)):
        if s.ranges[depth][r][VALUE_LOW] > 0 or s.ranges[depth][r][VALUE_HIGH] < 0:
            return False
        for p in range(len(s.moduli)):
            value = 0
            for state in range(len(s.below)):
                value += s.equations[depth][r][state] * s.residues[p][state]
            if value % s.moduli[p]:
                return False
    return True


@kernel
def _is_candidate(s: BoxSearch, top: int) -> bool:
    depth, bits = s.frames[top][DEPTH], 0.0
    for i in range(depth):
        least = max(s.low[top][i], s.ranges[depth][i][VALUE_LOW] // s.scale[depth])
        most = min(s.high[top][i], -(-s.ranges[depth][i][VALUE_HIGH] // s.scale[depth]))
        if least > most:
            return False
        bits += min(h(least / UNIT), h(most / UNIT))
    return bits < float(s.ceiling[0]) + MARGIN
