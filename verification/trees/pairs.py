"""The tree of two marginals. docs/mathematics.md proves the four facts that it uses."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..instance import Tables
from ..reading import Rejected, require
from ..work import spend, words
from .floors import Floor, Load, Pieces, add_loads, largest_pieces
from .hints import Hints

BOUND, OPEN, TABLES = range(3)
"""A hint -1 - p says that the node whose first hint is at position p covers this one."""


class State(NamedTuple):
    weight: int
    """What is left of it."""
    last: int
    """Its latest cell, or 0."""
    limit: int
    """The largest cell that it may still take."""


Side = list[State]
"""The states that are not exhausted, from large to small."""


class Node(NamedTuple):
    placed: Pieces
    """The masses of the largest cells, downward."""
    sides: tuple[Side, Side]

    def remainder(self) -> list[list[int]]:
        return [[state.weight for state in side] for side in self.sides]


class PairReplay:
    def __init__(self, floor: Floor, hints: Hints, tables: Tables | None) -> None:
        self._floor = floor
        self._hints = hints
        self._tables = tables
        self._cost_of_a_state = 1 + words(floor.total) / 20
        self._cited = {-1 - hint for hint in hints.all if -len(hints.all) <= hint < 0}
        self._earlier: dict[int, Node] = {}

    def run(self, marginals: list[list[int]]) -> None:
        rows, columns = ([State(w, 0, self._floor.total) for w in row] for row in marginals)
        with self._hints.used_up():
            self._visit(Node([], (rows, columns)), self._floor.total)

    def _visit(self, node: Node, cap: int) -> None:
        spend(self._cost_of_a_state * (len(node.sides[0]) + len(node.sides[1])))
        position = self._hints.position
        self._close(node, cap)
        if position in self._cited and position < self._hints.position:
            self._earlier[position] = node

    def _close(self, node: Node, cap: int) -> None:
        if not node.sides[0]:
            return require(self._floor.is_met_by(node.placed), "a coupling is below the floor")
        for mass, side, own, partners in _choices(node, cap):
            hint = self._hints.take()
            if hint == BOUND:  # It rules out every smaller mass too.
                return self._require_bound(node, mass)
            if hint == TABLES:
                return self._require_tables(node)
            if hint < 0:
                return self._require_cover(node, self._earlier.get(-1 - hint))
            require(hint == OPEN, "unknown hint")
            for partner in partners:
                if child := _child(node, side, own, partner):
                    self._visit(child, mass)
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
        spend(sum(map(len, node.sides)) * words(self._tables.top * self._tables.scale) ** 2 / 50)
        bound = self._tables.bound(node.remainder())
        require(self._floor.is_met_by(node.placed, bound), "the tables' bound is below the floor")

    def _require_cover(self, node: Node, other: Node | None) -> None:
        """The rest of an optimum would fit the other node too, and cost no more there."""
        if other is None or other.remainder() != node.remainder():
            raise Rejected("no earlier node at that position has this remainder")
        if other.placed != node.placed:
            cost = self._floor.entropy_of
            require(cost(other.placed) < cost(node.placed), "the earlier node is not cheaper")


def _choices(node: Node, cap: int) -> Iterator[tuple[int, int, int, Iterable[int]]]:
    """Each mass that the next cell can have, the state that it exhausts, and the partners."""
    rows, columns = node.sides
    row = column = 0
    while row < len(rows) or column < len(columns):
        a = rows[row].weight if row < len(rows) else 0
        b = columns[column].weight if column < len(columns) else 0
        side, own, larger = (0, row, column) if a >= b else (1, column, row)
        mass = b if side else a
        if mass <= cap and mass <= node.sides[side][own].limit and _leads(node.sides[side], own):
            yield mass, side, own, [column] if a == b else reversed(range(larger))
        if a == b:  # Some optimum joins these two, so its next cell is no smaller.
            return
        row += 1 - side
        column += side


def _leads(side: Side, at: int) -> bool:
    """Of equal states, the first stands for all."""
    return at == 0 or side[at - 1].weight != side[at].weight


def _child(node: Node, side: int, own: int, at: int) -> Node | None:
    """None if another partner stands for this one, or the cell would break the path rule."""
    own_side, others = node.sides[side], node.sides[1 - side]
    mass, before, _ = own_side[own]
    weight, last, limit = others[at]
    if not _leads(others, at) or mass > limit or (before and last and abs(before - last) < mass):
        return None
    own_side = own_side[:own] + own_side[own + 1 :]
    others = others[:at] + others[at + 1 :]
    if weight > mass:
        # This cell is the middle of a path from `before` to any later cell of the partner.
        shrunk = State(weight - mass, mass, min(limit, before - mass) if before else limit)
        while at < len(others) and others[at].weight > shrunk.weight:
            at += 1
        others.insert(at, shrunk)
    return Node([*node.placed, (mass, 1)], (others, own_side) if side else (own_side, others))
