"""What the search on masses holds, and the names of its fields."""

from typing import NamedTuple

from ...core.kernels import Array
from ..tapes import Tape

UNIT = 2**40
DEEPEST = 30
"""Masses that a node may name."""
MEMO_SLOTS = 2**11
# The fields of a pool: where its packings lie in the arena, and how many masses they place.
START, END, PLACED = range(3)
# The fields of `count`.
TOP, BASE, TURN, STAMP, IS_THOROUGH, STUCK, BEST_DEPTH, TARGET_DEPTH = range(8)
# Its amounts of work: done, allowed so far, told to the caller, and after which a trial is due.
WORK, ALLOWED, TOLD, NEXT_TRIAL = range(8, 12)
COUNTS = 12
# The fields of `tally`.
CEILING, BEST, LEAST = range(3)
# The fields of `memo`.
KEY, FREE = range(2)


class MassSearch(NamedTuple):
    total: int
    optimism: float  # Bits that a heuristic pass adds to the bound, per unit of mass in the tail.
    count: Array
    tally: Array
    starts: Array  # The states of marginal k are numbered from starts[k].
    above: Array  # By state, its mass rounded up,
    is_twin: Array  # and whether the previous state of its marginal has the same.
    depth: Array  # By frame, the number of named masses,
    low: Array  # their intervals,
    high: Array  # after which `high` has the cap on all smaller masses,
    bound: Array  # the best bound that a marginal has given,
    pools: Array  # a pool for each marginal,
    used: Array  # and how much of the arena it needs.
    arena: Array  # A packing has a mask of masses for each state.
    order: Array  # The marginals, with those that closed a node lately in front.
    rest: Array  # By marginal, the nodes that it still sits out,
    patience: Array  # and how many it will after its next failure.
    at_low: Array  # By mass, h at either end of its interval.
    at_high: Array
    room: Array  # By mass, how far some packing lets it rise.
    memo: Array  # By slot, a state with a mask,
    memo_bits: Array  # and its bound.
    picks: Array  # By state, its mask in the marginal's most hopeful packing.
    left: Array  # Scratch: by state, what a trial has left of it,
    masses: Array  # and the trial's largest masses.
    best_picks: Array  # The same for the best trial.
    best_masses: Array
    target: Array  # The incumbent's masses, rounded down.
    moduli: Array
    target_residues: Array  # By modulus, the exact weights of those masses,
    state_residues: Array  # and of the states.
    tape: Tape
