"""The tree of two marginals. docs/mathematics.md proves the four facts that it uses."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ..instance import Tables
from ..reading import Rejected, require
from ..work import spend, words
from .floors import Floor, Load, Pieces, add_loads, largest_pieces
from .hints import Hints

BOUND, OPEN, TABLES = range(3)
"""A hint -1 - p says that the node whose first hint is at position p covers this one."""


State = tuple[int, int, int]
"""What is left of it; its latest cell, or 0; and the largest cell that it may still take."""
WEIGHT, LAST, LIMIT = range(3)
Side = list[State]
"""The states that are not exhausted, from large to small."""


class Node(NamedTuple):
    placed: Pieces
    """The masses of the largest cells, downward."""
    sides: tuple[Side, Side]
    cap: int
    """No later cell is larger."""
    tabled: int
    """The sum of the tables over the remainder, if there are any."""

    def remainder(self) -> list[list[int]]:
        return [[weight for weight, _, _ in side] for side in self.sides]


def root(marginals: list[list[int]], tables: Tables | None) -> Node:
    total = sum(marginals[0])
    rows, columns = ([(weight, 0, total) for weight in row] for row in marginals)
    values = (tables.at(k, w) for k, row in enumerate(marginals) for w in row) if tables else ()
    return Node([], (rows, columns), total, sum(values))


def walk(floor: Floor, tables: Tables | None, hints: Hints, node: Node) -> None:
    _PairReplay(floor, tables, hints).visit(node)


class _PairReplay:
    def __init__(self, floor: Floor, tables: Tables | None, hints: Hints) -> None:
        self._floor = floor
        self._hints = hints
        self._tables = tables
        self._cost_of_a_state = 1 + words(floor.total) / 20
        if tables:
            self._unit = tables.top * tables.scale
            self._cost_of_a_state += words(self._unit) ** 2 / 50
        self._cited = {-1 - hint for hint in hints.all if -hints.end <= hint < 0}
        self._earlier: dict[int, Node] = {}

    def visit(self, node: Node) -> None:
        spend(self._cost_of_a_state * (len(node.sides[0]) + len(node.sides[1])))
        position = self._hints.position
        self._close(node)
        if position in self._cited and position < self._hints.position:
            self._earlier[position] = node

    def _close(self, node: Node) -> None:
        if not node.sides[0]:
            return require(self._floor.is_met_by(node.placed), "a coupling is below the floor")
        start = self._hints.position
        for mass, side, own, partners in choices_at(node):
            if self._hints.position == start and self._hints.skips(node):
                return None
            hint = self._hints.take()
            if hint == BOUND:  # It rules out every smaller mass too.
                return self._require_bound(node, mass)
            if hint == TABLES:
                return self._require_tables(node)
            if hint < 0:
                return self._require_cover(node, self._earlier.get(-1 - hint))
            require(hint == OPEN, "unknown hint")
            for partner in partners:
                if child := child_of(node, side, own, partner, self._tables):
                    self.visit(child)
        return None

    def _require_bound(self, node: Node, cap: int) -> None:
        loads: list[Load] = []
        for k, side in enumerate(node.sides):
            left = 0
            for weight, _, limit in side:
                if not limit:
                    return
                if weight <= cap and weight <= limit:  # The usual case, without a call.
                    loads.append((weight, k, weight))
                else:
                    add_loads(loads, k, weight, weight, limit if limit < cap else cap)
                left += weight
        pieces = node.placed + largest_pieces(loads, [left, left], left)
        require(self._floor.is_met_by(pieces), "the capped bound is below the floor")

    def _require_tables(self, node: Node) -> None:
        if self._tables is None:
            raise Rejected("no earlier step has tables for just these marginals")
        bound = Fraction(node.tabled, self._unit)
        require(self._floor.is_met_by(node.placed, bound), "the tables' bound is below the floor")

    def _require_cover(self, node: Node, other: Node | None) -> None:
        """The rest of an optimum would fit the other node too, and cost no more there."""
        if other is None or other.remainder() != node.remainder():
            raise Rejected("no earlier node at that position has this remainder")
        if other.placed != node.placed:
            cost = self._floor.entropy_of
            require(cost(other.placed) < cost(node.placed), "the earlier node is not cheaper")


def choices_at(node: Node) -> Iterator[tuple[int, int, int, Iterable[int]]]:
    """Each mass that the next cell can have, the state that it exhausts, and the partners."""
    _, sides, cap, _ = node
    rows, columns = sides
    row = column = 0
    while row < len(rows) or column < len(columns):
        a = rows[row][WEIGHT] if row < len(rows) else 0
        b = columns[column][WEIGHT] if column < len(columns) else 0
        if a >= b:
            if a <= cap and a <= rows[row][LIMIT] and _leads(rows, row):
                yield a, 0, row, [column] if a == b else reversed(range(column))
            if a == b:  # Some optimum joins these two, so its next cell is no smaller.
                return
            row += 1
        else:
            if b <= cap and b <= columns[column][LIMIT] and _leads(columns, column):
                yield b, 1, column, reversed(range(row))
            column += 1


def _leads(side: Side, at: int) -> bool:
    """Of equal states, the first stands for all."""
    return at == 0 or side[at - 1][WEIGHT] != side[at][WEIGHT]


def child_of(node: Node, side: int, own: int, at: int, tables: Tables | None) -> Node | None:
    """None if another partner stands for this one, or the cell would break the path rule."""
    placed, sides, _, tabled = node
    own_side, others = sides[side], sides[1 - side]
    mass, before, _ = own_side[own]
    weight, last, limit = others[at]
    if mass > limit or (before and last and abs(before - last) < mass) or not _leads(others, at):
        return None
    own_side, others = own_side.copy(), others.copy()
    del own_side[own], others[at]
    rest = weight - mass
    if rest:
        while at < len(others) and others[at][WEIGHT] > rest:
            at += 1
        # This cell is the middle of a path from `before` to any later cell of the partner.
        others.insert(at, (rest, mass, min(limit, before - mass) if before else limit))
    if tables:  # Each is 0 at 0.
        tabled += tables.at(1 - side, rest) - tables.at(1 - side, weight) - tables.at(side, mass)
    sides = (others, own_side) if side else (own_side, others)
    return Node([*placed, (mass, 1)], sides, mass, tabled)
