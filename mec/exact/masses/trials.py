"""A coupling from a node, in floats. It is only proposed."""

from ...core.kernels import h, kernel
from .state import BEST, BEST_DEPTH, TOP, UNIT, MassSearch

_NEGLIGIBLE = UNIT // 10**10


@kernel
def try_coupling(s: MassSearch) -> bool:
    """Raise each mass as far as the picked packings allow, and finish with Algorithm 1."""
    top = s.count[TOP]
    depth = s.depth[top]
    for state in range(len(s.left)):
        s.left[state] = s.above[state]
        for j in range(depth):
            s.left[state] -= s.low[top][j] * (s.picks[state] >> j & 1)
        if s.left[state] < 0:
            return False
    bits = 0.0
    left = UNIT
    for j in range(depth):
        rise = UNIT
        for state in range(len(s.left)):
            rise = min(rise, s.left[state]) if s.picks[state] >> j & 1 else rise
        for state in range(len(s.left)):
            s.left[state] -= rise * (s.picks[state] >> j & 1)
        s.masses[j] = s.low[top][j] + rise
        bits += h(s.masses[j] / UNIT)
        left -= s.masses[j]
    while left > _NEGLIGIBLE and bits + h(left / UNIT) < s.tally[BEST]:
        mass = _place_greedily(s)
        if not mass:
            break
        bits += h(mass / UNIT)
        left -= mass
    if bits + h(left / UNIT) >= s.tally[BEST]:
        return False
    s.tally[BEST] = bits + h(left / UNIT)
    s.count[BEST_DEPTH] = depth
    for j in range(depth):
        s.best_masses[j] = s.masses[j]
    for state in range(len(s.left)):
        s.best_picks[state] = s.picks[state]
    return True


@kernel
def _place_greedily(s: MassSearch) -> int:
    mass = UNIT
    for k in range(len(s.order)):
        mass = min(mass, s.left[_largest(s, k)])
    for k in range(len(s.order)):
        s.left[_largest(s, k)] -= mass
    return mass


@kernel
def _largest(s: MassSearch, k: int) -> int:
    largest: int = s.starts[k]
    for state in range(largest + 1, s.starts[k + 1]):
        largest = state if s.left[state] > s.left[largest] else largest
    return largest
