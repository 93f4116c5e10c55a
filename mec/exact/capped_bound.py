"""The major-profile bound with a cap on the cells, as both branch-and-bound kernels use it.

Each marginal lists loads: at least loads[i] of its mass lies in cells of at most sizes[i].
"""

from typing import NamedTuple

from ..core.kernels import Array, kernel
from .gauges import Gauge, cost, cost_of_many


class Loads(NamedTuple):
    sizes: Array  # By marginal, descending, and ended by a 0.
    loads: Array
    cursor: Array  # By marginal: the length of its lists, and then how far they have been read.
    held: Array  # By marginal: the sum of the loads not yet read.
    tariff: Array  # What a piece costs.


def empty_loads(marginals: int, states: int, gauge: Gauge | None = None) -> Loads:
    sizes, loads = ([[0] * (2 * states + 1) for _ in range(marginals)] for _ in range(2))
    return Loads(sizes, loads, [0] * marginals, [0] * marginals, (gauge or Gauge()).tariff)


@kernel
def clear(p: Loads, k: int) -> None:
    p.cursor[k] = p.held[k] = p.sizes[k][0] = 0


@kernel
def add_state(p: Loads, k: int, least: int, most: int, cap: int) -> None:
    """A state of marginal k holds from `least` to `most`, in cells of at most `cap`."""
    if least <= cap:
        _insert(p, k, min(most, cap), least)
    else:  # At most `whole` of its cells can exceed most / (whole + 1).
        whole = 1 if least - cap <= cap else (least - 1) // cap
        _insert(p, k, cap, whole * cap)
        _insert(p, k, min(cap, (most - 1) // (whole + 1) + 1), least - whole * cap)


@kernel
def _insert(p: Loads, k: int, size: int, load: int) -> None:
    sizes, loads, at = p.sizes[k], p.loads[k], p.cursor[k]
    sizes[at + 1] = 0
    while at > 0 and sizes[at - 1] < size:
        sizes[at], loads[at] = sizes[at - 1], loads[at - 1]
        at -= 1
    sizes[at], loads[at] = size, load
    p.cursor[k] += 1
    p.held[k] += load


@kernel
def fit_squares(p: Loads, left: int, total: int) -> float:
    """The cost of `left`, cut into the largest pieces that leave room for the smaller loads."""
    size, bits = 0, 0.0
    for k in range(len(p.held)):
        p.cursor[k] = 0
        size = max(size, p.sizes[k][0])
    while size:
        lower = reserved = 0
        for k in range(len(p.held)):
            at, held = p.cursor[k], p.held[k]
            while p.sizes[k][at] == size:
                at, held = at + 1, held - p.loads[k][at]
            p.cursor[k], p.held[k] = at, held
            lower, reserved = max(lower, p.sizes[k][at]), max(reserved, held)
        room = left - reserved
        if room >= size:
            count = 1 if room - size < size else room // size
            bits += cost_of_many(p.tariff, count, size, total)
            left, room = left - count * size, room - count * size
        if room > lower:
            bits += cost(p.tariff, room / total)
            left -= room
        size = lower
    return bits
