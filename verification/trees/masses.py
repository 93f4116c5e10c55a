"""The tree of the largest masses, which names no cell.

A node has an interval for each of those masses, and a cap on the others. An optimum that it holds
has, in every marginal, a *packing*: the way in which those masses lie in the states. The checker
lists the packings itself. Intervals are whole multiples of 1 / UNIT.
"""

from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from operator import getitem

from ..limits import MAX_LISTED_MASKS, MAX_MASS_DEPTH, MAX_PACKINGS, MAX_TREE_DEPTH
from ..logsum import QUICK_DIGITS, LogSum, ln_above, scaled_ln
from ..reading import Rejected, index, require
from ..statements import Coupling
from ..work import spend, words
from .hints import Hints

UNIT = 2**40
CLOSE, NARROW, SPLIT, EXTEND, SOLVE = range(5)
_LN_UNIT = scaled_ln(UNIT, QUICK_DIGITS) - 2
_STOPS, _WORTH_KEEPING = (16, 4), 2000
"""How far up a pool is left for later nodes, unless it is too large."""
_MOST_WORDS, _WORDS_A_PACKING = 2**24, 12
"""Of memory in all pools, and in a packing besides its masks."""

Packing = tuple[int, ...]
"""For each state, a mask of the masses in it."""
Pool = tuple[int, list[Packing]]
"""Packings of so many masses. No other packing of them is possible below the floor."""


def _h_below(mass: int) -> int:
    return mass * (_LN_UNIT - ln_above(mass))


class Node:
    def __init__(self, low: list[int], high: list[int], ancestor: "Node | None") -> None:
        """`high` ends with the cap. The masses are in order, and so are their ends."""
        self.low = [*accumulate(reversed(low), max)][::-1]
        floors = zip(accumulate(high, min), [*self.low, 0], strict=True)
        self.high = [max(end, floor, 1) for end, floor in floors]
        self.ancestor = ancestor
        self.pools: dict[int, Pool] = {}

    def lineage(self) -> Iterator["Node"]:
        at: Node | None = self
        while at:
            yield at
            at = at.ancestor


def _members(mask: int) -> list[int]:
    return [j for j in range(mask.bit_length()) if mask >> j & 1]


class _StateBounds(dict[int, int]):
    """By mask, a lower bound on the entropy within one state."""

    def __init__(self, node: Node, weight: int, cap: int, impossible: int) -> None:
        self._node, self._weight, self._cap, self._impossible = node, weight, cap, impossible

    def __missing__(self, mask: int) -> int:
        """Raise the masses from their low ends, largest first, and cut the rest at the cap.

        That list majorizes whatever the state can hold.
        """
        low, high = self._node.low, self._node.high
        members = _members(mask)
        spend(4 + len(members))
        free = self._weight - sum([low[j] for j in members])
        if free < 0:
            self[mask] = self._impossible
            return self._impossible
        nats = 0
        for j in members:
            mass = min(high[j], low[j] + free)
            free -= mass - low[j]
            nats += _h_below(mass)
        if free:
            count, rest = divmod(free, self._cap)
            nats += count * _h_below(self._cap) + _h_below(rest)
        self[mask] = nats
        return nats


def _below(
    enough: int, bounds: list[_StateBounds], packings: Iterable[Packing]
) -> Iterator[Packing]:
    return (p for p in packings if sum(map(getitem, bounds, p)) < enough)


class MassReplay:
    def __init__(
        self, marginals: list[list[int]], floor: LogSum, solution: Coupling | None, hints: Hints
    ) -> None:
        """`solution` is the coupling whose entropy the floor is, if there is one."""
        self._marginals = marginals
        self._total = sum(marginals[0])
        self._above = [[-(-weight * UNIT // self._total) for weight in row] for row in marginals]
        self._solution = solution
        self._factor = solution.total // self._total if solution else 0
        self._hints = hints
        self._words_in_pools = 0  # At most.
        enough = max(0, UNIT * floor.scaled_nats(QUICK_DIGITS)[1] // floor.scale + 1)
        # This number goes into many sums, so it must be short. The limit is over 2**45 bits.
        require(enough < UNIT**2 * _LN_UNIT, "the floor is above every coupling's entropy")
        # Rounding a state up changes one piece by less than a unit, and so h by less than h(1).
        self._enough = enough + max(map(len, marginals)) * (_LN_UNIT + 4)

    def run(self) -> None:
        stack = [Node([], [UNIT], None)]
        with self._hints.used_up():
            while stack:
                stack += self._children(stack.pop())
                require(len(stack) < MAX_TREE_DEPTH, f"past the limit of {MAX_TREE_DEPTH} levels")

    def _children(self, node: Node) -> list[Node]:
        """Nodes of which one is live if this one is. The last is the next."""
        hint = self._hints.take()
        low, high = node.low, node.high
        spend(5 + len(low))
        if hint == CLOSE:
            require(not self._packings(node, self._marginal()), "the marginal still has a packing")
            return []
        if hint == SOLVE:
            self._require_solved(node)
            return []
        if hint == NARROW:
            return [Node(low, self._narrowed(node, self._marginal()), node)]
        if hint == EXTEND:
            require(len(low) < MAX_MASS_DEPTH, f"past the limit of {MAX_MASS_DEPTH} masses")
            return [Node([*low, 0], [*high, high[-1]], node)]
        require(hint == SPLIT, "unknown hint")
        j = index(self._hints.take(), len(low), "the interval to split")
        point = index(self._hints.take(), UNIT + 1, "the point to split at")
        lower = Node(low, [*high[:j], min(high[j], point), *high[j + 1 :]], node)
        return [lower, Node([*low[:j], max(low[j], point), *low[j + 1 :]], high, node)]

    def _marginal(self) -> int:
        return index(self._hints.take(), len(self._marginals), "a marginal's number")

    def _narrowed(self, node: Node, k: int) -> list[int]:
        """No mass can rise further than some packing lets it."""
        room = [0] * len(node.high)
        packings = self._packings(node, k)
        for weight, masks in zip(self._above[k], zip(*packings, strict=True), strict=False):
            for members in map(_members, set(masks)):
                spend(3 + len(members))
                free = weight - sum([node.low[j] for j in members])
                for j in (*members, -1):
                    room[j] = max(room[j], free)
        return [
            min(end, start + most)
            for start, end, most in zip([*node.low, 0], node.high, room, strict=True)
        ]

    def _require_solved(self, node: Node) -> None:
        """An optimum's cells are independent, so masses that solve its equations are its own."""
        if self._solution is None:
            raise Rejected("the floor is no coupling's entropy")
        masses = sorted(self._solution.weights, reverse=True)
        require(len(masses) == len(node.low) and node.low[-1], "the node has other masses")
        for k, row in enumerate(self._marginals):
            for weight, masks in zip(row, zip(*self._packings(node, k), strict=True), strict=False):
                spend(len(masks) * len(masses) * words(self._solution.total) / 5)
                sums = {sum([masses[j] for j in _members(mask)]) for mask in set(masks)}
                require(
                    sums == {weight * self._factor}, "the coupling's masses do not fill a packing"
                )

    def _packings(self, node: Node, k: int) -> list[Packing]:
        if self._words_in_pools > _MOST_WORDS:
            self._make_room(node)
        packings = self._sifted(node, k, self._inherited(node, k), MAX_PACKINGS)
        if packings is None:
            raise Rejected(f"past the limit of {self._most(k, MAX_PACKINGS)} packings")
        node.pools[k] = len(node.low), packings
        return packings

    def _make_room(self, node: Node) -> None:
        """Pools only save time, and only this node and its ancestors still have any."""
        line = list(node.lineage())
        sizes = [self._words(k, pool[1]) for at in line for k, pool in at.pools.items()]
        spend((len(line) + len(sizes)) / 2)
        self._words_in_pools = sum(sizes)
        if self._words_in_pools > _MOST_WORDS // 2:
            for at in line:
                at.pools.clear()
            self._words_in_pools = 0

    def _words(self, k: int, packings: list[Packing]) -> int:
        return len(packings) * (len(self._marginals[k]) + _WORDS_A_PACKING)

    def _most(self, k: int, packings: int) -> int:
        return min(packings, MAX_LISTED_MASKS // len(self._marginals[k]))

    def _inherited(self, node: Node, k: int) -> Pool:
        """Pools are made when first needed, and some are left with ancestors for the next need."""
        line = []
        at: Node | None = node
        while at and k not in at.pools:
            line.append(at)
            at = at.ancestor
        spend(len(line) / 5)
        pool = at.pools[k] if at else (0, [(0,) * len(self._above[k])])
        for distance in _STOPS:
            if distance < len(line):
                if (packings := self._sifted(line[distance], k, pool, _WORTH_KEEPING)) is not None:
                    pool = len(line[distance].low), packings
                line[distance].pools[k] = pool
        return pool

    def _sifted(self, node: Node, k: int, pool: Pool, most: int) -> list[Packing] | None:
        """With the node's later masses added, those whose bound is below the floor."""
        placed, packings = pool
        most = self._most(k, most)
        for count in range(placed + 1, len(node.low) + 1) or [placed]:
            row = self._above[k]
            spend(
                len(row) + len(packings) * (len(row) if count > placed else 1) * (2 + len(row)) / 6
            )
            bounds = [_StateBounds(node, weight, node.high[count], self._enough) for weight in row]
            candidates = self._extended(k, packings, 1 << count - 1) if count > placed else packings
            hopeful = _below(self._enough, bounds, candidates)
            packings = list(islice(hopeful, most + 1))
            if len(packings) > most:
                return None
        self._words_in_pools += self._words(k, packings)
        return packings

    def _extended(self, k: int, packings: list[Packing], mass: int) -> Iterator[Packing]:
        """Equal states come into use in order."""
        row = self._marginals[k]
        for i, weight in enumerate(row):
            is_twin = i and row[i - 1] == weight
            for p in packings:
                if not is_twin or p[i - 1]:
                    yield (*p[:i], p[i] + mass, *p[i + 1 :])
