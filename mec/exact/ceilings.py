"""Raise the ceiling from below.

The cost of a search grows steeply with its ceiling, and an incumbent can be far too high. So search
under a ceiling just above the floor. If nothing is there, that ceiling is the next floor.
"""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from fractions import Fraction
from math import floor, inf
from typing import NamedTuple

from .gauges import Gauge
from .incumbent import Incumbent, Work
from .lanes import Rounds

QUICK_STEPS = 1500
_BOLDNESS = 8
"""So many rises are taken at once, while that stays quick."""


class Pass(NamedTuple):
    """One search of the whole tree."""

    ceiling: float = inf
    """The incumbent's entropy is a ceiling too."""
    optimism: float = 0.0
    """Bits added to the bound, per unit of mass left. Such a pass proves nothing."""
    hints: list[int] | None = None
    """Where to write hints for the checker. The ceiling then stands alone, and stays."""
    subtrees: list[list[int]] | None = None
    """Where to list parts of a long tree, which the checker can replay side by side."""

    def cost_ceiling(self, incumbent: Incumbent, gauge: Gauge) -> float:
        is_alone = self.hints is not None
        return gauge.ceiling(
            self.ceiling if is_alone else min(self.ceiling, float(incumbent.entropy))
        )


Search = Callable[[Incumbent, Pass], Rounds]
Aids = list[tuple[int, Work]]
"""Work that helps a long search, each part with the number of steps after which it pays."""


def within(rounds: Rounds, budget: float) -> Generator[int, None, bool]:
    """Return whether the rounds ended within the budget of steps."""
    with closing(rounds):
        for steps in rounds:
            budget -= steps
            if budget <= 0:
                return False
            yield steps
    return True


def raise_ceiling(incumbent: Incumbent, search: Search, rise: Fraction, aids: Aids) -> Work:
    """When this ends, the incumbent is optimal."""
    spent = 0
    for steps in _passes(incumbent, search, rise):
        spent += steps
        while aids and spent >= aids[0][0]:
            _, aid = aids.pop(0)
            yield from aid
        yield None


def _passes(incumbent: Incumbent, search: Search, rise: Fraction) -> Iterator[int]:
    ceiling = max(incumbent.floor, floor(float(incumbent.bound) / rise) * rise)
    is_bold = True
    while True:
        ceiling = max(ceiling, incumbent.floor)  # An aid may have raised it.
        higher = ceiling + (_BOLDNESS * rise if is_bold else rise)
        rounds = search(incumbent, Pass(float(higher)))
        if not (yield from within(rounds, QUICK_STEPS if is_bold else inf)):
            is_bold = False
        elif incumbent.entropy <= higher:
            return
        else:
            ceiling = incumbent.floor = max(higher, incumbent.floor)
