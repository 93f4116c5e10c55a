"""The tree of any number of marginals.

A node names the largest cells, in order, with an interval for each one's mass. The other cells are
the tail. Intervals are whole multiples of 1 / UNIT, and are always rounded outward.
"""

from collections.abc import Iterator
from itertools import accumulate, combinations, product
from math import prod
from typing import NamedTuple

from ..limits import MAX_TREE_DEPTH
from ..logsum import LogSum
from ..orders import Order
from ..reading import Rejected, index, require
from ..work import spend, words
from .equations import Cell, Equations, States, marginal_equations
from .floors import Floor, Load, add_loads, largest_pieces
from .hints import Hints

UNIT = 2**32
CLOSE, NARROW, SPLIT, EXTEND, SOLVE, PATH = range(6)


class Box(NamedTuple):
    head: list[Cell]
    low: list[int]
    high: list[int]
    equations: Equations
    """Reduced by the whole head, or by all but its last cell."""


class BoxReplay:
    def __init__(self, marginals: list[list[int]], floor: LogSum, order: Order) -> None:
        self._total = sum(marginals[0])
        weights = [weight for marginal in marginals for weight in marginal]
        starts = [0, *accumulate(map(len, marginals))]
        self._states = States(
            marginals=list(map(range, starts, starts[1:])),
            weights=weights,
            below=[weight * UNIT // self._total for weight in weights],
            above=[-(-weight * UNIT // self._total) for weight in weights],
        )
        self._rank = len(weights) - len(marginals) + 1
        self._floor = Floor(floor, UNIT, order)

    def root(self) -> Box:
        return Box([], [], [], marginal_equations(self._states))

    def walk(self, hints: Hints, root: Box) -> None:
        stack = [iter([root])]
        while stack:
            box = next(stack[-1], None)
            if box is None:
                stack.pop()
            elif not hints.skips(box):
                stack.append(self._children(hints, box))
                if len(stack) >= MAX_TREE_DEPTH:
                    raise Rejected(f"past the limit of {MAX_TREE_DEPTH} levels")

    def _children(self, hints: Hints, box: Box) -> Iterator[Box]:
        """Boxes of which one is live if this one is."""
        hint = hints.take()
        most = self._tighten(box)
        if most is None:
            require(hint == CLOSE, "an empty box must be closed")
        elif hint == CLOSE:
            require(self._is_bounded(box, most, UNIT), "the capped bound is below the floor")
        elif hint == PATH:
            require(_breaks_path_rule(box), "no three cells break the path rule")
        elif hint == SOLVE:
            self._require_solved(box)
        elif hint == NARROW:
            yield from self._narrowed(self._reduced(box))
        elif hint == SPLIT:
            i = index(hints.take(), len(box.head), "the interval to split")
            point = hints.take()
            head, low, high, equations = box
            yield Box(head, _with(low, i, point), list(high), equations)
            yield Box(head, list(low), _with(high, i, point), equations)
        else:
            require(hint == EXTEND, "unknown hint")
            least = index(hints.take(), UNIT + 1, "the least mass of the next cell")
            yield from self._extended(self._reduced(box), most, least)

    def _tighten(self, box: Box) -> list[int] | None:
        """Narrow the box in place. Return the most that each state has left, or None if empty.

        Every node comes here, and a comparison is far quicker than a call of `min`.
        """
        head, low, high, _ = box
        most = list(self._states.above)
        following = 0
        for i in reversed(range(len(head))):
            if low[i] > following:
                following = low[i]
            low[i] = following
            for state in head[i]:
                most[state] -= following
        previous = UNIT
        for i, cell in enumerate(head):
            least = low[i]
            if high[i] < previous:
                previous = high[i]
            for state in cell:
                if least + most[state] < previous:
                    previous = least + most[state]
            high[i] = previous
            if previous < least or not previous:
                return None
        return most

    def _is_bounded(self, box: Box, most: list[int], cap: int) -> bool:
        """Whether no optimum below the floor has a tail with all its cells within the cap."""
        least = list(self._states.below)
        held = [sum(least[states.start : states.stop]) for states in self._states.marginals]
        left = UNIT
        pieces = []
        for cell, high in zip(box.head, box.high, strict=True):
            for k, state in enumerate(cell):
                taken = high if high < least[state] else least[state]
                least[state] -= taken
                held[k] -= taken
            before, left = left, max(held)
            pieces.append((before - left, 1))
        cap = min([cap, *box.high])
        loads: list[Load] = []
        for k, states in enumerate(self._states.marginals):
            needed = 0
            for state in states:
                if least[state]:
                    add_loads(loads, k, least[state], most[state], cap)
                    needed += -(-least[state] // cap)
            if len(box.head) + needed > self._rank:  # A vertex has no more cells than that.
                return True
        return self._floor.is_met_by(pieces + largest_pieces(loads, held, left))

    def _equations(self, box: Box) -> Equations | None:
        if len(box.equations.named) == len(box.head):
            return box.equations
        spend(self._rank * len(self._states.weights) / 5)
        return box.equations.with_cell(box.head[-1], self._states)

    def _reduced(self, box: Box) -> Box:
        equations = self._equations(box)
        if equations is None:
            raise Rejected("the named cells are dependent")
        return Box(box.head, box.low, box.high, equations)

    def _require_solved(self, box: Box) -> None:
        """The cells of an optimum are independent, so a head that solves the equations is all."""
        equations = self._equations(box)
        if equations is None:
            return
        weights = self._solution(equations)
        if weights is None:
            raise Rejected("the named cells do not solve the equations")
        if min(weights) > 0:
            floor = Floor(self._floor.value, self._total * equations.scale, self._floor.order)
            require(floor.is_met_by([(w, 1) for w in weights]), "a coupling is below the floor")

    def _solution(self, equations: Equations) -> list[int] | None:
        spend(self._rank * len(self._states.weights) * (5 + words(self._total)) / 100)
        return equations.solution(self._states)

    def _narrowed(self, box: Box) -> Iterator[Box]:
        """Each row's value is its worth on the named cells, plus what the tail can add."""
        _, low, high, (named, free, scale) = box
        tail = min(UNIT - sum(low), len(free) * min(high, default=UNIT))
        for _, least, most, least_worth, most_worth in free:
            if least > tail * most_worth or most < tail * least_worth:
                return
        for i, (_, least, most, least_worth, most_worth) in enumerate(named):
            if (end := (least - tail * most_worth) // scale) > low[i]:
                low[i] = end
            if (end := -((tail * least_worth - most) // scale)) < high[i]:
                high[i] = end
        yield box

    def _extended(self, box: Box, most: list[int], least: int) -> Iterator[Box]:
        """A box for each cell that can come next, which must have a mass above `least`."""
        head, low, high, equations = box
        if least:
            is_needed = self._is_bounded(box, most, least)
        else:
            is_needed = self._solution(equations) is None
        require(is_needed, "the next cell may be smaller than the hint says")
        if not equations.free:
            return
        used = {state for cell in head for state in cell}
        usable = [self._usable(states, used, most, least) for states in self._states.marginals]
        spend(prod(map(len, usable)) * (1 + len(usable) / 10))
        for cell in product(*usable):
            cap = min([*high[-1:], *(most[state] for state in cell)])
            if cap > least and _can_finish(equations, cell, least, cap):
                yield Box([*head, cell], [*low, least], [*high, cap], equations)

    def _usable(self, states: range, used: set[int], most: list[int], least: int) -> list[int]:
        """Of equal states that no named cell uses, the first stands for all."""
        weights = self._states.weights

        def is_mirrored(s: int) -> bool:
            return s - 1 in states and weights[s - 1] == weights[s] and used.isdisjoint((s - 1, s))

        return [state for state in states if most[state] > least and not is_mirrored(state)]


def _can_finish(equations: Equations, cell: Cell, least: int, most: int) -> bool:
    """If one free row is left, this cell is the last, and must give that row its whole value."""
    if len(equations.free) > 1:
        return True
    (row,) = equations.free
    ends = row.worth(cell) * least, row.worth(cell) * most
    return min(ends) <= row.most_value and row.least_value <= max(ends)


def _breaks_path_rule(box: Box) -> bool:
    """If cells a and b hold all the states of c between them, an optimum has a - b >= c."""
    head, low, high, _ = box
    newest = len(head) - 1
    spend(newest**2 / 2)
    states = [sum([1 << state for state in cell]) for cell in head]
    for i, j in combinations(range(newest), 2):
        first, second, last = states[i], states[j], states[newest]
        if (
            (not last & ~(first | second) and high[i] - low[j] < low[newest])
            or (not second & ~(first | last) and high[i] - low[newest] < low[j])
            or (not first & ~(second | last) and high[j] - low[newest] < low[i])
        ):
            return True
    return False


def _with(ends: list[int], i: int, point: int) -> list[int]:
    return [*ends[:i], point, *ends[i + 1 :]]
