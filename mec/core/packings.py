"""A coupling in runs, given as its atoms and the way that they pack into each marginal."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from .errors import InputError
from .runs import Counts, largest_first


@dataclass(frozen=True)
class Packing:
    atoms: list[list[int]]
    """Each is [weight, count]."""
    packings: list[list[Any]]
    """For each marginal, entries [members, count]: so many states, each made of the members.

    A member is [an atom's position, how many]. An atom that is left over is a state of its own.
    """

    @property
    def masses(self) -> Counts:
        return self._states([])

    @property
    def rows(self) -> list[Counts]:
        return list(map(self._states, self.packings))

    def _states(self, packing: list[Any]) -> Counts:
        states: Counter[int] = Counter()
        used: Counter[int] = Counter()
        for members, count in packing:
            states[sum(self.atoms[position][0] * each for position, each in members)] += count
            for position, each in members:
                used[position] += each * count
        for position, (weight, count) in enumerate(self.atoms):
            if used[position] > count:
                raise InputError(f"a packing uses atom {position} more often than it occurs")
            states[weight] += count - used[position]
        return largest_first(states)
