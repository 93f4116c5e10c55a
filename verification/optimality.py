"""Rules that prove a coupling globally optimal."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from .bounds import major_profile_pieces
from .instance import Coupling, Fact, Instance
from .limits import MAX_TREE_STATES
from .logsum import LogSum, entropy
from .reading import Rejected, array, brief, choice, index, rational, require, require_equal


def meets_bound(instance: Instance, coupling: Any, bound: Any) -> Fact:
    x = instance.coupling(coupling)
    value = instance.bounds[choice(bound, instance.bounds, "bound")]()
    _require_at_least(value, x.entropy, f"the {bound} bound")
    return _optimal("meets-bound", x)


def least_vertex(instance: Instance, coupling: Any) -> Fact:
    """Entropy is concave, so its minimum is at a vertex."""
    x = instance.coupling(coupling)
    require(instance.vertices, "no earlier step lists the vertices")
    for masses in {tuple(sorted((n, d) for _, n, d in vertex)) for vertex in instance.vertices}:
        total = lcm(*(d for _, d in masses))
        value = entropy([n * (total // d) for n, d in masses], total)
        _require_at_least(value, x.entropy, "the entropy of a vertex")
    return _optimal("least-vertex", x)


class _Node(NamedTuple):
    """The cells placed so far, largest first, and what they leave of the two marginals."""

    placed: tuple[int, ...]
    rows: tuple[int, ...]
    columns: tuple[int, ...]

    def child(self, row: int, column: int) -> "_Node":
        mass = min(row, column)
        rows, columns = _take(self.rows, row, mass), _take(self.columns, column, mass)
        return _Node((*self.placed, mass), rows, columns)

    def bound(self, cap: int, total: int) -> LogSum:
        pieces = Counter(self.placed)
        pieces.update(major_profile_pieces([self.rows, self.columns], cap))
        return entropy(pieces, total)


def branch_tree(instance: Instance, coupling: Any, branches: Any) -> Fact:
    """Two marginals: the largest cell of an optimum exhausts its row or column, and so on down.

    Each way to place the next cell must be a listed branch, or be closed by the capped bound.
    """
    x = instance.coupling(coupling)
    total = instance.total
    require_equal(len(instance.marginals), 2, "the number of marginals")
    rows, columns = (tuple(sorted(filter(None, marginal))) for marginal in instance.marginals)
    require(
        len(rows) + len(columns) <= MAX_TREE_STATES,
        f"the instance is past the limit of {MAX_TREE_STATES} states for this rule",
    )
    nodes = [_Node((), rows, columns)]
    for branch in array(branches, "the branches"):
        position, row, column = array(branch, "a branch", 3)
        parent = nodes[index(position, len(nodes), "a branch's parent")]
        row, column = rational(row) * total, rational(column) * total
        require(row in parent.rows and column in parent.columns, "a branch names an absent state")
        nodes.append(parent.child(int(row), int(column)))

    listed = set(nodes)
    value = x.entropy
    for number, node in enumerate(nodes):
        if not node.rows:
            _require_at_least(node.bound(total, total), value, f"the entropy at node {number}")
        for row, column in _open_moves(node, value, total):
            child = node.child(row, column)
            if child not in listed:
                move = f"{brief(Fraction(row, total))} with {brief(Fraction(column, total))}"
                what = f"the bound on the unlisted branch {move} of node {number}"
                _require_at_least(child.bound(min(row, column), total), value, what)
    return _optimal("branch-tree", x)


def _open_moves(node: _Node, value: LogSum, total: int) -> Iterator[tuple[int, int]]:
    """The states that the next cell can join, until cells so small cannot get below `value`."""
    cap = node.placed[-1] if node.placed else total
    for mass in sorted({*node.rows, *node.columns}, reverse=True):
        if mass <= cap:
            if (node.bound(mass, total) - value).sign() >= 0:
                return
            if mass in node.rows:
                yield from ((mass, column) for column in set(node.columns) if column >= mass)
            if mass in node.columns:
                yield from ((row, mass) for row in set(node.rows) if row > mass)


def _take(states: tuple[int, ...], state: int, mass: int) -> tuple[int, ...]:
    rest = list(states)
    rest[rest.index(state)] -= mass
    return tuple(sorted(filter(None, rest)))


def _require_at_least(found: LogSum, value: LogSum, what: str) -> None:
    if (found - value).sign() < 0:
        raise Rejected(f"{what} is {found}, below the coupling's entropy {value}")


def _optimal(rule: str, x: Coupling) -> Fact:
    return Fact(rule, f"{x} is a global optimum, at", lambda: x.entropy)
