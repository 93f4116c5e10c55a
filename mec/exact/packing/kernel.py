"""Anneal over caps on the largest cells. Floats only propose here.

A trial places masses from large to small. Each marginal keeps a few *packings* of those masses
into its states, so no cell is fixed before the trial ends. The next mass is the largest that some
packing of every marginal can take, unless its cap is lower.
"""

from math import exp, log, log2, sqrt
from typing import NamedTuple

from ...core.kernels import Array, h, kernel
from ..lanes import DONE, PAUSED

WIDTH = 8
"""Packings that a marginal keeps."""
NO_CAP = 2.0
# The fields of `count`,
DEPTH, TRIAL, SEED, BEST_DEPTH = range(4)
# and of `tally`. A trial is accepted if its bits stay under the limit.
LEFT, BITS, LIMIT, CURRENT, BEST = range(5)

_CAPPED_CELLS = 10
_FIRST_HEAT = 0.005
_NEGLIGIBLE, _ROUNDING = 1e-3, 1e-13
# Guesses at what each unit of mass left will cost, beyond the bits of its largest cell.
_LEAST_EXCESS, _LAST_EXCESS = 0.5, 2.5


class Trial(NamedTuple):
    caps: Array
    masses: Array


class Packer(NamedTuple):
    total: int
    trials: int
    count: Array
    tally: Array
    trial: Trial
    current: Trial
    best_caps: Array
    best_cells: Array  # By depth, the states.
    kept: Array  # By depth and marginal, the number of packings.
    rests: Array  # By layer, marginal and packing: what each state has left.
    parent: Array  # By depth, marginal and packing: the packing that it extends,
    state: Array  # and the state that took the newest mass.
    scores: Array  # Scratch, by packing.


@kernel
def advance(s: Packer, steps: int) -> int:
    """A step places one mass."""
    for _ in range(steps):
        if s.count[TRIAL] == s.trials:
            return DONE
        mass = _place(s)
        left = s.tally[LEFT]
        if left < _NEGLIGIBLE or s.count[DEPTH] == len(s.best_cells):
            _judge(s, s.tally[BITS] + h(left) + _LAST_EXCESS * left)
            _start_trial(s)
        elif s.tally[BITS] + left * (_LEAST_EXCESS - log2(min(mass, left))) > s.tally[LIMIT]:
            _start_trial(s)
    return PAUSED


@kernel
def _place(s: Packer) -> float:
    depth = s.count[DEPTH]
    mass: float = s.trial.caps[depth]
    for k in range(len(s.kept[depth])):
        largest = 0.0
        for packing in range(s.kept[depth][k]):
            for rest in s.rests[_layer(depth)][k][packing]:
                largest = max(largest, rest)
        mass = min(mass, largest)
    for k in range(len(s.kept[depth])):
        _extend(s, depth, k, mass)
    s.trial.masses[depth] = mass
    s.tally[BITS] += h(mass)
    s.tally[LEFT] -= mass
    s.count[DEPTH] += 1
    return mass


@kernel
def _extend(s: Packer, depth: int, k: int, mass: float) -> None:
    """Keep the ways to take this mass that leave marginal k the least entropy."""
    rate = -log2(mass)
    s.kept[depth + 1][k] = 0
    for packing in range(s.kept[depth][k]):
        rests = s.rests[_layer(depth)][k][packing]
        waste = 0.0
        for rest in rests:
            waste += _waste(rest, mass, rate)
        for state in range(len(rests)):
            rest = rests[state] - mass
            if rest > -_ROUNDING:
                _rank(s, depth + 1, k, packing, state, waste + _waste(rest, mass, rate))
    for packing in range(s.kept[depth + 1][k]):
        old = s.rests[_layer(depth)][k][s.parent[depth + 1][k][packing]]
        new = s.rests[_layer(depth + 1)][k][packing]
        _copy(old, new)
        new[s.state[depth + 1][k][packing]] -= mass


@kernel
def _layer(depth: int) -> int:
    """The first layer holds the marginals, and the other two take turns."""
    return 1 + depth % 2 if depth else 0


@kernel
def _waste(rest: float, mass: float, rate: float) -> float:
    """The bits that a state costs beyond cells of this mass. Of equal wastes, a close fit wins."""
    uneven = -1e-4 * rest * rest
    return uneven + h(rest) - rate * rest if _ROUNDING < rest < mass else uneven


@kernel
def _rank(s: Packer, depth: int, k: int, packing: int, state: int, score: float) -> None:
    """Insert in order of score. An equal score is taken for the same packing."""
    at = kept = s.kept[depth][k]
    while at and s.scores[at - 1] > score + _ROUNDING:
        at -= 1
    if at == WIDTH or (at and s.scores[at - 1] > score - _ROUNDING):
        return
    parents = s.parent[depth][k]
    states = s.state[depth][k]
    for later in range(min(kept, WIDTH - 1), at, -1):
        s.scores[later] = s.scores[later - 1]
        parents[later] = parents[later - 1]
        states[later] = states[later - 1]
    s.scores[at] = score
    parents[at] = packing
    states[at] = state
    s.kept[depth][k] = min(kept + 1, WIDTH)


@kernel
def _judge(s: Packer, bits: float) -> None:
    if bits >= s.tally[LIMIT]:
        return
    depth = s.count[DEPTH]
    for j in range(len(s.trial.caps)):
        if j >= depth:
            s.trial.masses[j] = 0.0
        if s.trial.caps[j] > s.trial.masses[j]:
            s.trial.caps[j] = NO_CAP
    s.tally[CURRENT] = bits
    _copy(s.trial.caps, s.current.caps)
    _copy(s.trial.masses, s.current.masses)
    if bits < s.tally[BEST]:
        s.tally[BEST] = bits
        s.count[BEST_DEPTH] = depth
        _copy(s.trial.caps, s.best_caps)
        _trace_cells(s, depth)


@kernel
def _trace_cells(s: Packer, depth: int) -> None:
    for k in range(len(s.kept[0])):
        packing = 0
        for j in range(depth, 0, -1):
            s.best_cells[j - 1][k] = s.state[j][k][packing]
            packing = s.parent[j][k][packing]


@kernel
def _start_trial(s: Packer) -> None:
    """Move or lift one cap, and perhaps lift all the later ones."""
    caps = s.trial.caps
    _copy(s.current.caps, caps)
    j = _pick_cell(s)
    is_capped = caps[j] < NO_CAP
    change = 0.4 * exp(-5 * _random(s))
    is_raised = is_capped and _random(s) < 0.5
    caps[j] = s.current.masses[j] * (1 + change if is_raised else 1 - change)
    if is_capped and _random(s) < 0.15:
        caps[j] = NO_CAP
    if _random(s) < 0.5:
        for later in range(j + 1, len(caps)):
            caps[later] = NO_CAP
    heat = _FIRST_HEAT * (1 - s.count[TRIAL] / s.trials)
    s.tally[LIMIT] = s.tally[CURRENT] - heat * log(_random(s))
    s.tally[LEFT] = 1.0
    s.tally[BITS] = 0.0
    s.count[DEPTH] = 0
    s.count[TRIAL] += 1


@kernel
def _pick_cell(s: Packer) -> int:
    """One of the largest, with a chance that grows with its mass."""
    picked = 0
    weight = 0.0
    for j in range(min(_CAPPED_CELLS, len(s.current.masses))):
        share = sqrt(s.current.masses[j])
        weight += share
        if _random(s) * weight < share:
            picked = j
    return picked


@kernel
def _random(s: Packer) -> float:
    """Lehmer's generator, which gives the same numbers interpreted and compiled."""
    s.count[SEED] = s.count[SEED] * 48271 % (2**31 - 1)
    return float(s.count[SEED] / 2**31)


@kernel
def _copy(source: Array, target: Array) -> None:
    for at in range(len(source)):
        target[at] = source[at]
