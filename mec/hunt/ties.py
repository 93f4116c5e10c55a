"""Moves to, beside and along the ties of an instance, where an algorithm changes its mind.

A tie is a short signed sum of states that is zero: two equal states, remainders or differences.
As in `moves`, an instance is whole atoms, and for each marginal the state of each atom.
"""

from functools import cache
from itertools import accumulate
from math import exp, gcd
from operator import mul
from random import Random

import numpy as np
from flint import fmpz_mat

from ..core.kernels import Array
from .scores import TOTAL

BESIDE = TOTAL >> 26
"""A step this long off a tie changes an entropy by under a millionth of a bit."""
_TIGHT = 64 * BESIDE
_SUMS_DRAWN = 2000
_MOST_ENTRIES = 100_000


class Ties:
    """Those of one instance, as linear forms in its atoms."""

    def __init__(self, atoms: list[int], groups: list[list[int]], shape: tuple[int, ...]) -> None:
        self._atoms = atoms
        sums = _signed_sums(sum(shape))
        firsts = np.array([0, *accumulate(shape[:-1])])
        of_states = sums[np.array(groups) + firsts[:, None]].sum(axis=0)
        self._forms = np.hstack([np.eye(len(atoms)), of_states])  # An atom that is 0 ties too.
        self._values = np.array(atoms, float) @ self._forms  # Exact, being whole and below 2^53.
        self._is_tight = abs(self._values) < _TIGHT
        self._tight = np.flatnonzero(self._is_tight & self._forms.any(axis=0)).tolist()

    def slide(self, dice: Random) -> list[int]:
        """Keep some of the ties that hold, each on its side. Go a little way, or to another."""
        direction = self._direction(dice)
        slopes = np.array(direction, float) @ self._forms
        is_ahead = (slopes * self._values < 0) & ~self._is_tight
        steps = np.unique(-self._values[is_ahead] / slopes[is_ahead])
        if len(steps) and dice.random() < 0.6:
            step = (
                steps[int(len(steps) * dice.random() ** 5)] + dice.choice((-1, -1, 0, 1)) * BESIDE
            )
        else:
            step = TOTAL / 8 * exp(-7 * dice.random()) / max(1, *map(abs, direction))
        pairs = list(zip(self._atoms, direction, strict=True))
        step = min([round(step), *(atom // -slope for atom, slope in pairs if slope < 0)])
        return [atom + step * slope for atom, slope in pairs]

    def _direction(self, dice: Random) -> list[int]:
        """In whole numbers, so that a tie that is kept stays exact."""
        count = len(self._atoms)
        drawn = dice.sample(self._tight, min(len(self._tight), dice.randint(1, 3 * count)))
        kept = self._forms[:, drawn].T.astype(int).tolist()
        while True:
            basis, free = fmpz_mat([[1] * count, *kept]).nullspace()
            if free or not kept:
                break
            kept.pop()
        shares = [dice.choice((-2, -1, 0, 1, 2)) for _ in range(free)]
        if free and not any(shares):
            shares[0] = dice.choice((-1, 1))
        direction = [sum(map(mul, map(int, row), shares)) for row in basis.tolist()]
        common = gcd(*direction) or 1
        return [slope // common for slope in direction]


def near_round_numbers(atoms: list[int], dice: Random) -> list[int]:
    """A small denominator has many ties at once. Go there, or to one side of them."""
    total = sum(atoms)
    denominator = int(2 * len(atoms) * exp(dice.uniform(-0.7, 2.2)))
    counts = [round(atom * denominator / total) for atom in atoms]
    if not any(counts):
        return atoms
    unit = TOTAL // sum(counts)
    kind = dice.random()
    if kind < 0.2:
        offsets = [0] * len(atoms)
    elif kind < 0.6:  # The side that the atoms are on now.
        apart = [
            atom / total - count / sum(counts) for atom, count in zip(atoms, counts, strict=True)
        ]
        widest = max(map(abs, apart)) or 1
        offsets = [round(8 * BESIDE * part / widest) for part in apart]
    else:
        offsets = [BESIDE * dice.randint(-4, 4) for _ in atoms]
    return [max(count * unit + offset, 0) for count, offset in zip(counts, offsets, strict=True)]


@cache
def _signed_sums(states: int) -> Array:
    """A column for each: all the short ones of a small shape, and a sample of a large one's."""
    dice = Random(states)
    sums = np.zeros((states, min(_SUMS_DRAWN, states**3, _MOST_ENTRIES // states)))
    for column in sums.T:
        for term in range(dice.choice((2, 3, 3, 4, 4, 4, 5, 6))):
            column[dice.randrange(states)] += (1, -1)[term] if term < 2 else dice.choice((1, -1))
    return np.unique(sums, axis=1)
