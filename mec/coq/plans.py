"""The tree of a `piecewise-bound`, as the terms of Piecewise/Patches.v and as decision trees.

Only the syntax is read here. Coq finds the regions and the patches for itself.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ..checker import limits, parsing, require, within
from ..checker.geometry import BOUND, CUT
from .syntax import integer, integers, listed, natural


class _Node(NamedTuple):
    text: str
    is_fork: bool


class PiecewisePlan:
    def __init__(self, certificate: parsing.PiecewiseBound, basis_scale: int) -> None:
        """`basis_scale` is a common multiple of the scales of the bases."""
        self._nodes = certificate.tree or []
        self._sides = len(certificate.shape)
        self._width = sum(certificate.shape) - self._sides + 1
        self._chooses_basis = certificate.terms.get("optimum", 0) > 0
        self._chooses_marginal = certificate.terms.get("max-marginal", 0) < 0
        self._basis_scale = basis_scale
        for leaf in self._nodes:
            if isinstance(leaf, parsing.Outputs):
                require(leaf.scale > 0, "a scale is not positive")
                is_complete = len(leaf.couplings) == len(certificate.algorithms)
                require(is_complete, "a leaf has the wrong number of couplings")

    def decision_tree(self, algorithm: int) -> str:
        def written(node: parsing.Outputs | list[int]) -> _Node:
            if isinstance(node, list):
                return _Node(f"Asks {self._form(node)}", True)
            masses = listed(map(self._placed, node.couplings[algorithm]))
            return _Node(f"Places {integer(node.scale)} ({masses})", False)

        return _only(_trees(map(written, self._nodes), "Places 1 []"), "Places 1 []")

    def term(self) -> str:
        nodes = (self._node(number, node) for number, node in enumerate(self._nodes))
        return _only(_trees(nodes, "Patches.Leaf 1 []"), "Patches.Leaf 1 []")

    def _placed(self, entry: list[int]) -> str:
        cell, mass = entry[: self._sides], self._form(entry[self._sides :])
        require(max(cell) < limits.MAX_SHAPE_STATES, "a cell is outside the shape")
        return f"({listed(map(natural, cell))}%nat, {mass})"

    def _form(self, numbers: list[int]) -> str:
        require(len(numbers) == self._width, "a form has the wrong length")
        return integers(numbers)

    def _node(self, number: int, node: parsing.Outputs | list[int]) -> _Node:
        with within(f"node {number}"):
            if isinstance(node, list):
                return _Node(f"Patches.Question {self._form(node)}", True)
            patches = listed(_trees(self._cuts(iter(node.hints)), "Mixtures.Bound []"))
            common = integer(node.scale * self._basis_scale)
            return _Node(f"Patches.Leaf {common} ({patches})", False)

    def _cuts(self, hints: Iterator[int]) -> Iterator[_Node]:
        for hint in hints:
            require(hint in (BOUND, CUT), "unknown hint")
            if hint == CUT:
                yield _Node(f"Mixtures.Cut {integers(_taken(hints, self._width))}", True)
            else:
                (count,) = _taken(hints, 1)
                tangents = listed(self._tangent(hints) for _ in range(count))
                yield _Node(f"Mixtures.Bound ({tangents})", False)

    def _tangent(self, hints: Iterator[int]) -> str:
        (share,) = _taken(hints, 1)
        (basis,) = _taken(hints, 1) if self._chooses_basis else [0]
        (marginal,) = _taken(hints, 1) if self._chooses_marginal else [0]
        require(max(basis, marginal) < limits.MAX_SHAPE_SUPPORTS, "a choice is outside the shape")
        numbers = " ".join(map(natural, (share, basis, marginal)))
        return f"Mixtures.Tangent {numbers} {integers(_taken(hints, self._width - 1))}"


def _taken(hints: Iterator[int], count: int) -> list[int]:
    taken = list(islice(hints, count))
    require(len(taken) == count, "the hints end before the tree does")
    return taken


def _trees(nodes: Iterable[_Node], empty: str) -> Iterator[str]:
    """Of nodes listed depth first. A branch that is missing is `empty`, for Coq to reject."""
    words: list[str] = []
    branches_left: list[int] = []

    def write(node: _Node) -> None:
        words.append(f" ({node.text}" if branches_left else node.text)
        if node.is_fork:
            branches_left.append(2)
            require(len(branches_left) <= limits.MAX_CUTS, "a tree is past the limit of its depth")
            return
        while branches_left:
            words.append(")")
            branches_left[-1] -= 1
            if branches_left[-1]:
                return
            branches_left.pop()

    for node in nodes:
        write(node)
        if not branches_left:
            yield "".join(words)
            words.clear()
    while branches_left:
        write(_Node(empty, False))
    if words:
        yield "".join(words)


def _only(trees: Iterator[str], empty: str) -> str:
    tree = next(trees, empty)
    require(next(trees, None) is None, "there are nodes after the end of the tree")
    return tree
