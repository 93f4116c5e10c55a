"""Branch and bound on the largest masses, and never on the cells.

A coupling is a list of masses that packs into every marginal, each on its own. A node has an
interval for each of the largest masses, and a cap on the others. A marginal that has no packing
left below the ceiling closes it. Intervals are whole multiples of 1 / UNIT.
"""

from math import log2

from ...core.kernels import h, kernel
from ..lanes import DONE, FOUND, PAUSED
from ..tapes import emit, is_full
from .closing import holds_target, is_solved
from .pools import measure_room, refine
from .state import (
    ALLOWED,
    BASE,
    BEST,
    BEST_DEPTH,
    CEILING,
    DEEPEST,
    END,
    IS_THOROUGH,
    LEAST,
    NEXT_TRIAL,
    START,
    STUCK,
    TOP,
    TURN,
    UNIT,
    WORK,
    MassSearch,
)
from .trials import try_coupling

# The hints of the checker's rule `mass-tree`. A marginal's number follows the first two.
CLOSE, NARROW, SPLIT, EXTEND, SOLVE = range(5)
WORK_A_STEP = 100
_WORK_BETWEEN_TRIALS = 10
"""As a multiple of a trial's own, which consults every marginal."""
_WORTH_NARROWING = 0.01
# A marginal that does nothing for a node sits out ever more of them, and more so if it is costly.
_PATIENCE_A_FAILURE, _PATIENCE_A_WORK, _MOST_PATIENCE = 0.275, 0.0005, 100
_KEPT_AT_NARROWING, _KEPT_AT_CLOSING = 0.6, 0.05
# A mass is added once the intervals' doubt is small for the tail, and the room below the ceiling.
_DOUBT_PER_TAIL, _DOUBT_PER_ROOM, _LEAST_SLOPE = 9, 0.4, 5
_LIKELY_COUPLING = 10
"""With so much room for its tail and its doubt, a node likely holds one below the ceiling."""
_MANY_PACKINGS, _CROWDING = 250, 0.75


@kernel
def advance(s: MassSearch, steps: int) -> int:
    """Nodes differ vastly in their packings, so a step is an amount of work."""
    s.count[ALLOWED] += steps * WORK_A_STEP
    while s.count[WORK] < s.count[ALLOWED]:
        if s.count[TOP] < s.count[BASE] or s.count[STUCK]:
            return DONE
        if is_full(s.tape):
            s.count[ALLOWED] = s.count[WORK]
            break
        if s.count[TURN] == 0:
            _enter(s)
        if s.count[TURN] < len(s.order):
            is_closed = _consult(s, s.count[TURN])
            s.count[TURN] = 0 if is_closed else s.count[TURN] + 1
        else:
            is_closed = _conclude(s)
            s.count[TURN] = 0
        s.count[TOP] -= int(is_closed)
        if s.count[BEST_DEPTH] and s.tally[BEST] < s.tally[CEILING]:
            s.count[ALLOWED] = s.count[WORK]
            return FOUND
    return PAUSED


@kernel
def _enter(s: MassSearch) -> None:
    s.count[WORK] += len(s.order)
    _tidy(s)
    is_trial = len(s.tape.hints) == 1 and s.count[WORK] >= s.count[NEXT_TRIAL]
    s.count[IS_THOROUGH] = int(is_trial or holds_target(s))


@kernel
def _consult(s: MassSearch, turn: int) -> bool:
    """Whether the marginal whose turn it is closes the node."""
    top = s.count[TOP]
    k = s.order[turn]
    if s.rest[k] and not s.count[IS_THOROUGH]:
        s.rest[k] -= 1
        return False
    before = s.count[WORK]
    is_refined = refine(s, k)
    work = s.count[WORK] - before
    if s.count[IS_THOROUGH]:
        s.count[NEXT_TRIAL] = max(s.count[NEXT_TRIAL], before) + _WORK_BETWEEN_TRIALS * work
    if not is_refined:
        s.count[IS_THOROUGH] = 0
    elif s.pools[top][k][START] == s.pools[top][k][END]:
        emit(s.tape, CLOSE)
        emit(s.tape, k)
        s.order[turn], s.order[turn // 2] = s.order[turn // 2], k
        s.patience[k] *= _KEPT_AT_CLOSING
        s.rest[k] = 0
        return True
    else:
        s.bound[top] = max(s.bound[top], s.tally[LEAST])
        if _narrow(s, k):
            s.patience[k] *= _KEPT_AT_NARROWING
            return False
    s.patience[k] = min(
        s.patience[k] + _PATIENCE_A_FAILURE + work * _PATIENCE_A_WORK, _MOST_PATIENCE
    )
    s.rest[k] = int(s.patience[k])
    return False


@kernel
def _conclude(s: MassSearch) -> bool:
    """Whether the incumbent's equations close the node. If not, it gets children."""
    if s.count[IS_THOROUGH] and holds_target(s) and is_solved(s):
        emit(s.tape, SOLVE)
        return True
    if s.count[IS_THOROUGH] and len(s.tape.hints) == 1:
        try_coupling(s)
    _branch(s)
    return False


@kernel
def _tidy(s: MassSearch) -> None:
    """Narrow the intervals by the masses' order."""
    top = s.count[TOP]
    low, high = s.low[top], s.high[top]
    for j in range(s.depth[top] - 1, 0, -1):
        low[j - 1] = max(low[j - 1], low[j])
    for j in range(s.depth[top] + 1):
        high[j] = max(min(high[j], high[j - 1]) if j else high[j], low[j], 1)
        s.at_low[j] = h(low[j] / UNIT)
        s.at_high[j] = h(high[j] / UNIT)


@kernel
def _narrow(s: MassSearch, k: int) -> bool:
    """Lower the high ends to what this marginal's packings allow, if that gains enough."""
    top = s.count[TOP]
    low, high = s.low[top], s.high[top]
    measure_room(s, k)
    gain = width = 0
    for j in range(s.depth[top] + 1):
        gain += max(0, high[j] - low[j] - s.room[j])
        width += high[j] - low[j]
    if gain <= _WORTH_NARROWING * width:
        return False
    emit(s.tape, NARROW)
    emit(s.tape, k)
    for j in range(s.depth[top] + 1):
        high[j] = min(high[j], low[j] + s.room[j])
    _tidy(s)
    return True


@kernel
def _branch(s: MassSearch) -> None:
    """Halve the interval that costs the bound most, unless the unnamed masses cost it more."""
    top = s.count[TOP]
    low, high = s.low[top], s.high[top]
    depth = s.depth[top]
    tail = UNIT
    for j in range(depth):
        tail -= high[j]
    doubt = most = 0.0
    costliest = 0
    for j in range(depth):
        width = high[j] - low[j]
        cost = width * max(_LEAST_SLOPE, log2(high[j] / max(2 * min(high[depth], tail), width, 1)))
        doubt += cost
        if cost > most:
            costliest, most = j, cost
    room = (s.tally[CEILING] - s.bound[top]) * UNIT
    allowed = (_DOUBT_PER_TAIL * tail + _DOUBT_PER_ROOM * room) / _crowding(s)
    if _LIKELY_COUPLING * tail + doubt < room:
        s.count[NEXT_TRIAL] = 0
    if tail >= 0 and doubt <= allowed and depth < DEEPEST and (tail or high[depth] > 1):
        emit(s.tape, EXTEND)
        s.depth[top] = depth + 1
        low[depth + 1], high[depth + 1] = 0, high[depth]
    elif high[costliest] - low[costliest] < 2 or top + 1 == len(s.depth):
        s.count[STUCK] = 1
    else:
        _split(s, costliest)


@kernel
def _crowding(s: MassSearch) -> float:
    """One more mass multiplies the packings, so many of them are a reason to wait."""
    packings = 0.0
    for k in range(len(s.order)):
        pool = s.pools[s.count[TOP]][k]
        if s.patience[k] < 1:
            packings += (pool[END] - pool[START]) / (s.starts[k + 1] - s.starts[k])
    return float(1 + (packings / _MANY_PACKINGS) ** _CROWDING)


@kernel
def _split(s: MassSearch, j: int) -> None:
    """The upper half goes first."""
    top = s.count[TOP]
    point = (s.low[top][j] + s.high[top][j] + 1) // 2
    emit(s.tape, SPLIT)
    emit(s.tape, j)
    emit(s.tape, point)
    s.depth[top + 1] = s.depth[top]
    s.used[top + 1] = s.used[top]
    s.bound[top + 1] = s.bound[top]
    for i in range(s.depth[top] + 1):
        s.low[top + 1][i], s.high[top + 1][i] = s.low[top][i], s.high[top][i]
    for k in range(len(s.order)):
        for field in range(3):
            s.pools[top + 1][k][field] = s.pools[top][k][field]
    s.high[top][j] = s.low[top + 1][j] = point
    s.count[TOP] += 1
