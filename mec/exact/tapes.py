"""Where a kernel writes the hints that let the checker follow it."""

from typing import NamedTuple

from ..core.kernels import Array, kernel

_CAPACITY = 2**13
_MOST_A_STEP = 256


class Tape(NamedTuple):
    hints: Array
    count: Array  # [the hints on the tape, the hints ever written]


def new_tape(is_recording: bool) -> Tape:
    return Tape([0] * (_CAPACITY if is_recording else 1), [0, 0])


@kernel
def emit(tape: Tape, hint: int) -> None:
    if len(tape.hints) > 1:
        tape.hints[tape.count[0]] = hint
        tape.count[0] += 1
        tape.count[1] += 1


@kernel
def is_full(tape: Tape) -> bool:
    return bool(tape.count[0] > _CAPACITY - _MOST_A_STEP)


def drain(tape: Tape) -> list[int]:
    hints = list(map(int, tape.hints[: tape.count[0]]))
    tape.count[0] = 0
    return hints
