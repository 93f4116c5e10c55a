"""The rule `branch-tree`, as a pair tree that opens just the listed branches.

A pair tree has fewer children, and its bound is no weaker. So each child that is not listed can be
closed by that bound, and Coq tests that it is.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from ..checker import LogSum, entropy, limits, major_profile_pieces, pairs, parsing, require, steps
from ..core.limits import MAX_BRANCH_HINTS
from . import bounds, trees
from .instance import Instance, require_shannon
from .omissions import Unchecked

_Masses = tuple[int, ...]
_Branch = tuple[_Masses, _Masses, _Masses]
"""The cells placed, in order, and what they leave of the rows and of the columns, downward."""


def branch_tree(instance: Instance, name: str, step: steps.BranchTree) -> None:
    require_shannon(instance.order)
    x = instance.tensor(step.coupling).listing
    marginals = list(range(len(instance.marginals.rows)))
    hints = _hints(instance.marginals, step, entropy([w for w in x.weights if w > 0], x.total))
    tree = steps.PairTree(marginals, f'H("{step.coupling}")', hints)
    apart = replace(instance, bounds={})  # The rule gives later steps no bound named `tree`.
    trees.tree(apart, f"{name}_floor", tree)
    bounds.meets_bound(apart, name, steps.MeetsBound(step.coupling, "tree"))


def _hints(marginals: parsing.Weights, step: steps.BranchTree, floor: LogSum) -> list[int]:
    """There are none unless there are two marginals, so that it is Coq that refuses."""
    if len(marginals.rows) != 2:
        return []
    rows, columns = map(_downward, marginals.rows)
    require(
        len(rows) + len(columns) <= limits.MAX_TREE_STATES,
        f"the instance is past the limit of {limits.MAX_TREE_STATES} states for this rule",
    )
    branches: list[_Branch] = [((), rows, columns)]
    for parent, row, column in step.branches:
        require(0 <= parent < len(branches), "a branch's parent is not listed before it")
        branches.append(_child(branches[parent], row * marginals.total, column * marginals.total))
    walk = _BranchWalk(set(branches), marginals.total, floor)
    walk.visit(pairs.root([list(rows), list(columns)], None))
    return walk.hints


def _downward(weights: Iterable[int]) -> _Masses:
    return tuple(sorted((weight for weight in weights if weight > 0), reverse=True))


def _child(parent: _Branch, row: Fraction, column: Fraction) -> _Branch:
    placed, rows, columns = parent
    require(row in rows and column in columns, "a branch names an absent state")
    mass = int(min(row, column))

    def taken(states: _Masses, state: Fraction) -> _Masses:
        at = states.index(state)
        return _downward([*states[:at], states[at] - mass, *states[at + 1 :]])

    return (*placed, mass), taken(rows, row), taken(columns, column)


class _BranchWalk:
    def __init__(self, listed: set[_Branch], total: int, floor: LogSum) -> None:
        self.hints: list[int] = []
        self._listed = listed
        self._total = total
        self._floor = floor
        self._opened_at: dict[_Branch, int] = {}

    def visit(self, node: pairs.Node) -> None:
        if not (choices := list(pairs.choices_at(node))):
            return
        if len(self.hints) >= MAX_BRANCH_HINTS:
            raise Unchecked(f"as a pair tree, it has more than {MAX_BRANCH_HINTS} hints")
        rows, columns = map(tuple, node.remainder())
        branch = tuple(mass for mass, _ in node.placed), rows, columns
        if branch not in self._listed:
            self.hints.append(pairs.BOUND)
        elif branch in self._opened_at:  # Equal cells were placed in another order.
            self.hints.append(-1 - self._opened_at[branch])
        else:
            self._opened_at[branch] = len(self.hints)
            for mass, side, own, partners in choices:
                if self._is_closed(branch, mass):
                    self.hints.append(pairs.BOUND)
                    break
                self.hints.append(pairs.OPEN)
                children = (pairs.child_of(node, side, own, at, None) for at in partners)
                for child in filter(None, children):
                    self.visit(child)

    def _is_closed(self, branch: _Branch, cap: int) -> bool:
        """Whether the rule's own bound ends the branch here. Coq tests the guess."""
        placed, *sides = branch
        pieces = Counter(placed) + Counter(major_profile_pieces(sides, cap))
        return not entropy(pieces, self._total) < self._floor
