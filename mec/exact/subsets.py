"""Floors from a few of the marginals. Leaving the others out can only lower the optimum."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import ceil, log2

from ..algorithms.paper import greedy
from ..bounds.formulas import major_profile
from ..core.entropy import Entropy
from ..core.marginals import Marginals
from ..core.orders import Order
from .ceilings import Pass, Search
from .incumbent import Incumbent, Work
from .packing import search as packing
from .plan import tree_search

_MOST_MARGINALS, _LARGEST_SUBSET = 10, 5
_RISE = 0.012
_BITS_A_DOUBLING = 0.008
"""Roughly what a floor gains when its search doubles."""
_FIRST_COST, _GROWTH = 400, 6
_FIRST_TRIALS, _STEPS_A_TRIAL = 100, 500


@dataclass
class Subset:
    members: tuple[int, ...]
    incumbent: Incumbent
    search: Search
    floor: float
    rise: float = _RISE
    cost: int = _FIRST_COST
    """Steps that its latest pass took."""
    trials: int = 0
    """Of its latest search for a good coupling."""

    @property
    def needs_scout(self) -> bool:
        is_due = self.trials * _STEPS_A_TRIAL < self.cost
        return is_due and packing.fits(self.incumbent.marginals)

    @property
    def promise(self) -> float:
        """Higher for a subset that should reach a given floor sooner."""
        hope = min(float(self.incumbent.entropy) - self.floor, 0.1) / 4
        return self.floor + hope - _BITS_A_DOUBLING * log2(self.cost)


def just_above(value: Entropy) -> Fraction:
    return Fraction(ceil(float(value) * 10**9) + 1, 10**9)


def chase(whole: Incumbent, goal: Callable[[], Entropy], subsets: list[Subset]) -> Work:
    """Keep raising the floor of the most promising subset, while any can pass the goal.

    `subsets` is filled on the first call, and a later one goes on from there.
    """
    if not subsets:
        subsets += yield from _subsets_of(whole)
    while True:
        aim = just_above(goal())
        hopeful = [s for s in subsets if float(s.incumbent.entropy) > aim]
        if not hopeful:
            return
        best = max(hopeful, key=lambda subset: subset.promise)
        yield from _scout(best) if best.needs_scout else _raise(best, aim)


def _subsets_of(whole: Incumbent) -> Generator[None, None, list[Subset]]:
    marginals = whole.marginals
    subsets = []
    entropies = [float(Entropy.of(row, marginals.total)) for row in marginals.weights]
    heaviest = sorted(range(len(marginals)), key=entropies.__getitem__)[-_MOST_MARGINALS:]
    for size in range(2, _LARGEST_SUBSET + 1):
        for members in combinations(sorted(heaviest), size):
            part = Marginals.of([marginals.weights[k] for k in members])
            if search := tree_search(part, whole.order):
                incumbent = whole if size == len(marginals) else _unsearched(part, whole.order)
                subsets.append(Subset(members, incumbent, search, float(incumbent.bound)))
            yield None
    return subsets


def _unsearched(part: Marginals, order: Order) -> Incumbent:
    return Incumbent(part, greedy(part), major_profile(part, order), order=order)


def _scout(subset: Subset) -> Work:
    """A good coupling is far cheaper than a search, and often shows that the search would fail."""
    subset.trials = _GROWTH * subset.trials or _FIRST_TRIALS
    yield from packing.pack(subset.incumbent, subset.trials)


def _raise(subset: Subset, aim: Fraction) -> Work:
    ceiling = min(aim, Fraction(ceil((subset.floor + subset.rise) * 10**6), 10**6))
    rounds = subset.search(subset.incumbent, Pass(float(ceiling)))
    budget = _GROWTH * subset.cost
    spent = 0
    for steps in rounds:
        spent += steps
        if spent > budget:
            subset.cost = spent
            subset.rise = max(subset.rise / 2, _RISE / 4)
            return
        yield None
    subset.cost = max(spent, _FIRST_COST)
    if subset.incumbent.entropy > ceiling:
        subset.floor = float(ceiling)
        subset.incumbent.floor = max(subset.incumbent.floor, ceiling)
