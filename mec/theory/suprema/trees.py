"""How a case was cut up, and the same as the checker's hints."""

from itertools import chain
from typing import NamedTuple

from ...checker.geometry import BOUND, CUT, FLAT, PATH, Form, Multipliers


class FlatLeaf(NamedTuple):
    """A region with no interior."""

    multipliers: Multipliers


class BoundLeaf(NamedTuple):
    shares: list[int]
    """Of each sum."""
    inverses: list[int]
    """Of the mass at which each concave term has its tangent."""
    multipliers: Multipliers


class CutNode(NamedTuple):
    form: Form
    point: int
    above: "CutTree"
    below: "CutTree"


class PathNode(NamedTuple):
    cells: tuple[int, int, int]
    children: list["CutTree"]


CutTree = FlatLeaf | BoundLeaf | CutNode | PathNode


def hints_of(tree: CutTree) -> list[int]:
    hints: list[int] = []
    pending = [tree]
    while pending:
        match pending.pop():
            case FlatLeaf(multipliers):
                hints += [FLAT, len(multipliers), *chain(*multipliers)]
            case BoundLeaf(shares, inverses, multipliers):
                hints += [BOUND, *shares, *inverses, len(multipliers), *chain(*multipliers)]
            case CutNode(form, point, above, below):
                hints += [CUT, *form, point]
                pending += [below, above]
            case PathNode(cells, children):
                hints += [PATH, *cells]
                pending += reversed(children)
    return hints
