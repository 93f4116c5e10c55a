"""Depth-first search over the couplings of two marginals. It is unsound for three or more.

Cells are placed from large to small. In an optimum, each then exhausts its row or its column, and
three cells a, c, b on a path have |a - b| >= c. docs/mathematics.md justifies every cut made here.
"""

from math import inf
from typing import NamedTuple

from ...core.kernels import Array, kernel
from ..capped_bound import Loads, add_state, clear, fit_squares
from ..gauges import SLACK, cost
from ..lanes import DONE, FOUND, MARGIN, PAUSED
from ..tapes import POSITION, Tape, can_cite, emit, end_subtree, is_full

# The fields of a frame: one node of the tree, and the move that it is trying.
LEFT, MASS, SIDE, OWN, PARTNER, LANDED, OLD_LAST, OLD_LIMIT, ROW, COLUMN, FORCED = range(11)
START = 11
"""The position of the node's first hint."""
FRAME = 12
# The hints of the checker's rule `pair-tree`.
BOUND, OPEN, TABLES = range(3)
_TABLES_MARGIN = 1e-8
"""A table can be steep, which magnifies the rounding of a float."""
_PRIME = 2**31 - 1


class PairSearch(NamedTuple):
    total: int
    optimism: float  # Bits that a heuristic pass adds to the bound, per unit of mass left.
    ceiling: Array  # [the incumbent's cost]
    best: Array  # The incumbent's masses, descending.
    depth: Array  # [the number of cells placed]
    base: Array  # [the depth above which other lanes go on]
    frames: Array
    cost: Array  # By depth, the cost of the cells placed.
    order: Array  # By side, the states from large to small,
    live: Array  # and how many are not exhausted.
    weight: Array  # By side and state: what is left of it,
    last: Array  # its latest cell, or 0,
    limit: Array  # and the largest cell that it may still take.
    loads: Loads
    memo: Array  # Rows of remainders, each followed by the cells that led there.
    memo_cost: Array
    memo_hint: Array  # The position of that node's first hint.
    tables: Array  # By side, a subadditive function at the points of an even grid,
    density: float  # with so many points per unit of weight.
    tape: Tape


@kernel
def advance(s: PairSearch, steps: int) -> int:
    for _ in range(steps):
        depth = s.depth[0]
        if is_full(s.tape):
            break
        if _next_move(s, depth):
            _place(s, depth)
            s.depth[0] = depth + 1
            if s.live[0] == 0 and _is_candidate(s, depth + 1):
                return FOUND
        else:
            end_subtree(s.tape, s.frames[depth][START])
            if depth == s.base[0]:
                return DONE
            take_back(s)
    return PAUSED


@kernel
def restart(s: PairSearch, rows: Array) -> None:
    """Go to the root of a new instance, whose rows are sorted downward and padded with zeros."""
    for side in range(2):
        s.live[side] = 0
        for state in range(len(s.order[side])):
            s.order[side][state], s.weight[side][state] = state, rows[side][state]
            s.last[side][state], s.limit[side][state] = 0, s.total
            s.live[side] += int(rows[side][state] > 0)
    for slot in range(len(s.memo_cost) if s.frames[0][LEFT] else 0):  # If it has been used.
        s.memo[slot * 4 * len(s.order[0])] = 0
    s.depth[0] = 0
    _open(s.frames[0], s.total, s.total)


@kernel
def _open(frame: Array, left: int, cap: int) -> None:
    frame[LEFT] = left
    frame[MASS] = cap
    frame[OWN] = -1
    frame[PARTNER] = 0
    frame[FORCED] = 0


@kernel
def _is_candidate(s: PairSearch, depth: int) -> bool:
    if s.cost[depth] < s.ceiling[0] + MARGIN:
        for d in range(depth):
            if s.frames[d][MASS] != s.best[d]:
                return True
    return False


@kernel
def _next_move(s: PairSearch, depth: int) -> bool:
    frame = s.frames[depth]
    while not _next_partner(s, frame):
        first = frame[OWN] < 0
        if not _next_mass(s, frame, first):
            return False
        hint = _verdict(s, depth, first)
        emit(s.tape, hint)
        if hint != OPEN:
            return False
    return True


@kernel
def _verdict(s: PairSearch, depth: int, first: bool) -> int:
    """OPEN, or why neither this mass nor any smaller one needs trying."""
    frame = s.frames[depth]
    room = s.ceiling[0] + MARGIN - s.cost[depth]
    if first and s.density and _tables_bound(s) > room:
        return TABLES
    if _bound(s, frame[MASS], frame[LEFT]) + s.optimism * (frame[LEFT] / s.total) > room:
        return BOUND
    return _recall(s, depth) if first else OPEN


@kernel
def _next_mass(s: PairSearch, frame: Array, first: bool) -> bool:
    """Pick the largest untried state that may go into one cell."""
    row = column = 0
    while not frame[FORCED] and (row < s.live[0] or column < s.live[1]):
        a = s.weight[0][s.order[0][row]] if row < s.live[0] else 0
        b = s.weight[1][s.order[1][column]] if column < s.live[1] else 0
        side, at, mass = (0, row, a) if a >= b else (1, column, b)
        # Every optimum has a cell as large as a row and a column that are equal.
        frame[FORCED] = int(a == b)
        untried = mass < frame[MASS] or (first and mass == frame[MASS])
        repeated = at > 0 and s.weight[side][s.order[side][at - 1]] == mass
        if untried and not repeated and mass <= s.limit[side][s.order[side][at]]:
            frame[MASS], frame[SIDE], frame[OWN] = mass, side, at
            frame[PARTNER] = column + frame[FORCED] if side == 0 else row
            return True
        row, column = row + 1 - side, column + side
    return False


@kernel
def _next_partner(s: PairSearch, frame: Array) -> bool:
    """Pick the next larger state of the other side. Of equal states, one stands for all."""
    side, mass = frame[SIDE], frame[MASS]
    weight, order = s.weight[1 - side], s.order[1 - side]
    while frame[PARTNER] > 0:
        at = frame[PARTNER] = frame[PARTNER] - 1
        partner = order[at]
        if frame[FORCED] and weight[partner] != mass:
            return False
        if at > 0 and weight[order[at - 1]] == weight[partner]:
            continue
        a, b = s.last[side][s.order[side][frame[OWN]]], s.last[1 - side][partner]
        if mass <= s.limit[1 - side][partner] and (a == 0 or b == 0 or abs(a - b) >= mass):
            return True
    return False


@kernel
def _place(s: PairSearch, depth: int) -> None:
    frame = s.frames[depth]
    side = frame[SIDE]
    other = 1 - frame[SIDE]
    mass = frame[MASS]
    own, partner = s.order[side][frame[OWN]], s.order[other][frame[PARTNER]]
    frame[ROW + side], frame[ROW + other] = own, partner
    frame[OLD_LAST], frame[OLD_LIMIT] = s.last[other][partner], s.limit[other][partner]
    s.last[other][partner] = mass
    if s.last[side][own]:  # This cell is the middle of a path to any later cell of the partner.
        s.limit[other][partner] = min(s.limit[other][partner], s.last[side][own] - mass)
    _shrink(s, side, frame[OWN], mass)
    frame[LANDED] = _shrink(s, other, frame[PARTNER], mass)
    _open(s.frames[depth + 1], frame[LEFT] - mass, mass)
    s.frames[depth + 1][START] = s.tape.count[POSITION]
    s.cost[depth + 1] = s.cost[depth] + cost(s.loads.tariff, mass / s.total)


@kernel
def take_back(s: PairSearch) -> None:
    s.depth[0] -= 1
    frame = s.frames[s.depth[0]]
    side = frame[SIDE]
    other = 1 - frame[SIDE]
    partner = frame[ROW + other]
    s.last[other][partner], s.limit[other][partner] = frame[OLD_LAST], frame[OLD_LIMIT]
    _regrow(s, other, frame[LANDED], frame[PARTNER], frame[MASS])
    _regrow(s, side, s.live[side], frame[OWN], frame[MASS])


@kernel
def _shrink(s: PairSearch, side: int, at: int, mass: int) -> int:
    """Take mass from the state at a position, and return where it sinks to."""
    weight, order = s.weight[side], s.order[side]
    state = order[at]
    weight[state] -= mass
    while at + 1 < s.live[side] and weight[order[at + 1]] > weight[state]:
        order[at] = order[at + 1]
        at += 1
    order[at] = state
    if weight[state] == 0:
        s.live[side] -= 1
    return at


@kernel
def _regrow(s: PairSearch, side: int, at: int, home: int, mass: int) -> None:
    weight, order = s.weight[side], s.order[side]
    state = order[at]
    if weight[state] == 0:
        s.live[side] += 1
    weight[state] += mass
    for position in range(at, home, -1):
        order[position] = order[position - 1]
    order[home] = state


@kernel
def _bound(s: PairSearch, cap: int, left: int) -> float:
    """The major-profile bound on what is left, when no cell exceeds the cap."""
    for side in range(2):
        clear(s.loads, side)
        for at in range(s.live[side]):
            state = s.order[side][at]
            weight, limit = s.weight[side][state], s.limit[side][state]
            if limit == 0:
                return inf
            add_state(s.loads, side, weight, weight, min(cap, limit))
    return fit_squares(s.loads, left, s.total)


@kernel
def _tables_bound(s: PairSearch) -> float:
    bits = -_TABLES_MARGIN
    for side in range(2):
        table = s.tables[side]
        for at in range(s.live[side]):
            point = s.weight[side][s.order[side][at]] * s.density
            below = int(point)
            bits += table[below] + (point - below) * (table[below + 1] - table[below])
    return bits


@kernel
def _recall(s: PairSearch, depth: int) -> int:
    """The hint that cites an earlier node with the same remainder, as cheap. Otherwise OPEN."""
    code = 0
    for side in range(2):
        for at in range(s.live[side]):
            code = (code * 1_000_003 + s.weight[side][s.order[side][at]] % _PRIME) % _PRIME
    slot = code % len(s.memo_cost)
    n = len(s.order[0])
    start = slot * 4 * n
    same_remainder = True
    same_cells = True
    for at in range(2 * n):
        side = at // n
        weight = s.weight[side][s.order[side][at - side * n]]
        mass = s.frames[at][MASS] if at < depth else 0
        same_remainder &= s.memo[start + at] == weight
        same_cells &= s.memo[start + 2 * n + at] == mass
    is_dearer = s.cost[depth] > s.memo_cost[slot] + MARGIN + s.loads.tariff[SLACK]
    if same_remainder and (same_cells or is_dearer) and can_cite(s.tape, s.memo_hint[slot]):
        return int(-1 - s.memo_hint[slot])
    for at in range(2 * n):
        side = at // n
        s.memo[start + at] = s.weight[side][s.order[side][at - side * n]]
        s.memo[start + 2 * n + at] = s.frames[at][MASS] if at < depth else 0
    s.memo_cost[slot] = s.cost[depth]
    s.memo_hint[slot] = s.tape.count[POSITION]
    return OPEN
