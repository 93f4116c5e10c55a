"""Certificates about every sorted instance of a shape: the algorithm's decision tree."""

import re
from contextlib import suppress
from itertools import pairwise
from operator import mul

from .algorithms import by_scanning
from .forms import Form, general_marginals, minus
from .local import require_triangular
from .parsing import EmptyLeaf, RegionLeaf, ShapeTree
from .reading import Vector, choice, indices, require, require_equal, within
from .statements import ALGORITHMS, AlwaysVertex, Derivation

System = list[tuple[Form, bool]]
"""Each form is at least 0, and above 0 if its flag is set."""


class _PathEnds(Exception):
    pass


def replay(certificate: ShapeTree) -> Derivation:
    shape, algorithm, leaves = certificate
    choice(algorithm, ALGORITHMS, "algorithm")
    steps = sum(shape) - len(shape) + 1
    expected = ""
    for number, leaf in enumerate(leaves):
        with within(f"leaf {number}"):
            path = leaf.path
            require(re.fullmatch("[01]*", path), "a path is 0s and 1s")
            # In this order the paths are the leaves of a full binary tree, so none is missing.
            require(expected != "end", "the tree is already complete")
            require_equal(path.rstrip("0"), expected, "the path, less its final 0s,")
            expected = path.rstrip("1")[:-1] + "1" if "0" in path else "end"
            _check_leaf(shape, algorithm == "two-phase", leaf, steps)
    require(expected == "end", "the leaves do not cover the tree")
    regions = sum(isinstance(leaf, RegionLeaf) for leaf in leaves)
    return [("decision-tree", AlwaysVertex(shape, algorithm, regions, steps))]


def _check_leaf(
    shape: list[int], two_phases: bool, leaf: RegionLeaf | EmptyLeaf, width: int
) -> None:
    left = general_marginals(shape)
    zero = (0,) * width
    system: System = [(minus(a, b), False) for row in left for a, b in pairwise([*row, zero])]
    answers: dict[Form, bool] = {}

    def at_least(a: Form, b: Form) -> bool:
        difference = minus(a, b)
        if not any(difference[1:]):
            return difference[0] >= 0
        if difference not in answers:
            if len(answers) == len(leaf.path):
                raise _PathEnds
            yes = answers[difference] = leaf.path[len(answers)] == "1"
            system.append((difference, False) if yes else (minus(b, a), True))
        return answers[difference]

    masses = {}
    with suppress(_PathEnds):
        masses = by_scanning(left, two_phases, at_least)
    require_equal(len(answers), len(leaf.path), "the number of questions on this path")
    if isinstance(leaf, EmptyLeaf):
        return _require_empty(system, leaf.empty)
    require(masses, "the path stops before the algorithm does")
    require_equal(len(leaf.point) - 1, width - 1, "the length of the point")
    for form, strict in system:
        require(sum(map(mul, form, leaf.point)) >= strict, "the point is outside")
    require(list(masses.items()) == leaf.masses, "the algorithm places other masses")
    require(len(masses) <= width, f"the algorithm takes {len(masses)} steps, not at most {width}")
    return require_triangular(list(zip(*masses, strict=True)), range(len(masses)))


def _require_empty(system: System, multipliers: Vector) -> None:
    """A positive combination of the forms is a constant that it cannot be."""
    indices(multipliers, len(system), "a position in the multipliers")
    require(multipliers and min(multipliers.values()) > 0, "the multipliers must be positive")
    scaled = ([c * factor for c in system[at][0]] for at, factor in multipliers.items())
    constant, *coefficients = map(sum, zip(*scaled, strict=True))
    require(not any(coefficients), "the variables do not cancel")
    strict = any(system[at][1] for at in multipliers)
    require(constant < 0 or (strict and constant == 0), "the sum is no contradiction")
