"""Rules that prove a coupling globally optimal."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from .bounds import major_profile_pieces
from .instance import Instance
from .limits import MAX_TREE_STATES
from .logsum import LogSum, entropy
from .orders import SHANNON, entropy_at
from .reading import Rejected, brief, choice, index, require, require_equal
from .statements import IsOptimal
from .steps import BranchTree, LeastVertex, MeetsBound
from .work import earn, spend, words

_NUMBERS_A_BRANCH = 300
"""What a node is worth, since the checker itself tries every move from it."""


def meets_bound(instance: Instance, step: MeetsBound) -> IsOptimal:
    x = instance.coupling(step.coupling)
    value = instance.bounds[choice(step.bound, instance.bounds, "bound")].value
    require_at_least(value, x.entropy, f"the {step.bound} bound")
    return IsOptimal(x)


def least_vertex(instance: Instance, step: LeastVertex) -> IsOptimal:
    """Entropy is concave, so its minimum is at a vertex."""
    x = instance.coupling(step.coupling)
    require(instance.vertices, "no earlier step lists the vertices")
    spend(len(instance.vertices) * len(x.weights))
    for masses in {tuple(sorted((n, d) for _, n, d in vertex)) for vertex in instance.vertices}:
        total = lcm(*(d for _, d in masses))
        value = entropy_at(instance.order, [n * (total // d) for n, d in masses], total)
        require_at_least(value, x.entropy, "the entropy of a vertex")
    return IsOptimal(x)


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
        spend(2 * (len(self.rows) + len(self.columns)) * words(total))
        pieces = Counter(self.placed)
        pieces.update(major_profile_pieces([self.rows, self.columns], cap))
        return entropy(pieces, total)


def branch_tree(instance: Instance, step: BranchTree) -> IsOptimal:
    """Two marginals: the largest cell of an optimum exhausts its row or column, and so on down.

    Each way to place the next cell must be a listed branch, or be closed by the capped bound.
    """
    x = instance.coupling(step.coupling)
    total = instance.total
    require(instance.order == SHANNON, "this rule is for Shannon's entropy")
    require_equal(len(instance.marginals), 2, "the number of marginals")
    rows, columns = (tuple(sorted(filter(None, marginal))) for marginal in instance.marginals)
    require(
        len(rows) + len(columns) <= MAX_TREE_STATES,
        f"the instance is past the limit of {MAX_TREE_STATES} states for this rule",
    )
    nodes = [_Node((), rows, columns)]
    for position, row_mass, column_mass in step.branches:
        parent = nodes[index(position, len(nodes), "a branch's parent")]
        row, column = row_mass * total, column_mass * total
        require(row in parent.rows and column in parent.columns, "a branch names an absent state")
        nodes.append(parent.child(int(row), int(column)))

    listed = set(nodes)
    earn(len(listed) * _NUMBERS_A_BRANCH)
    value = x.entropy
    for number, node in enumerate(nodes):
        if not node.rows:
            require_at_least(node.bound(total, total), value, f"the entropy at node {number}")
        for move in _open_moves(node, value, total):
            child = node.child(*move)
            if child not in listed:
                states = " with ".join(brief(Fraction(state, total)) for state in move)
                what = f"the bound on the unlisted branch {states} of node {number}"
                require_at_least(child.bound(min(move), total), value, what)
    return IsOptimal(x)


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


def require_at_least(found: LogSum, value: LogSum, what: str) -> None:
    if (found - value).sign() < 0:
        raise Rejected(f"{what} is {found}, below the coupling's entropy {value}")
