"""The marginal equations, reduced by the named cells and evaluated on intervals."""

from ...core.kernels import Array, kernel
from .state import UNIT, VALUE_HIGH, VALUE_LOW, WORTH_HIGH, WORTH_LOW, BoxSearch


@kernel
def eliminate(s: BoxSearch, depth: int) -> bool:
    """One fraction-free Gauss-Jordan step for the newest cell. False, and scale 0, if dependent."""
    old = s.equations[depth - 1]
    new = s.equations[depth]
    cell = s.head[depth - 1]
    at = depth - 1
    lead = at
    while lead < len(old) and _worth(s, old[lead], cell) == 0:
        lead += 1
    if lead == len(old):
        s.scale[depth] = 0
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
def propagate(s: BoxSearch, top: int, depth: int) -> bool:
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
def is_complete(s: BoxSearch, depth: int) -> bool:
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
def can_finish(s: BoxSearch, cell: int, least: int, most: int) -> bool:
    """The last cell that a vertex can have must give the last equation its whole value."""
    last = len(s.head) - 1
    worth = _worth(s, s.equations[last][last], cell)
    ranges = s.ranges[last][last]
    smallest = min(worth * least, worth * most)
    largest = max(worth * least, worth * most)
    return bool(smallest <= ranges[VALUE_HIGH] and ranges[VALUE_LOW] <= largest)
