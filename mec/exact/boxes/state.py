"""What the search of three or more marginals holds, and the names of its fields."""

from typing import NamedTuple

from ...core.kernels import Array
from ..capped_bound import Loads
from ..tapes import Tape

UNIT = 2**32
# The fields of a frame. The last is the position of its first hint.
DEPTH, STAGE, NEXT_CELL, FLOOR, START = range(5)
# Its stages: its last cell is not yet in the equations; it awaits a bound; it is naming next cells.
NEW_CELL, NEW_BOX, EXTENDING = range(3)
# The fields of a range: the interval of a row's value, and of its worth on any one cell.
VALUE_LOW, VALUE_HIGH, WORTH_LOW, WORTH_HIGH = range(4)


class BoxSearch(NamedTuple):
    total: int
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
    base: Array  # [the index below which other lanes go on]
    frames: Array
    low: Array  # By frame, the interval of each named cell,
    high: Array
    most: Array  # and the most that each state has left.
    least: Array  # Scratch: the least that each state has left,
    held: Array  # and each marginal.
    equations: Array  # By depth d, rows of multipliers for the states. Row i < d is worth `scale`
    scale: Array  # on named cell i and 0 on the others. Later rows are worth 0 on all of them.
    ranges: Array  # By depth and row, a range.
    loads: Loads
    tape: Tape
