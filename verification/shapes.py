"""Certificates about every sorted instance of a shape: the algorithm's decision tree."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from operator import mul
from typing import Any

from .comparisons import ALGORITHMS
from .forms import Form, general_marginals, minus, read_shape
from .instance import Cell, Fact
from .local import require_triangular
from .reading import array, choice, fields, rationals, require, require_equal, sparse
from .steps import within

System = list[tuple[Form, bool]]
"""Each form is at least 0, and above 0 if its flag is set."""


class _PathEnds(Exception):
    pass


def replay(body: Any) -> tuple[list[Fact], None]:
    shape, algorithm, leaves = fields(body, "shape", "algorithm", "leaves")
    shape = read_shape(shape)
    name = choice(algorithm, ALGORITHMS, "algorithm")
    steps = sum(shape) - len(shape) + 1
    regions, expected = 0, ""
    for number, leaf in enumerate(array(leaves, "the leaves")):
        with within(f"leaf {number}"):
            path = leaf.get("path") if isinstance(leaf, dict) else None
            require(isinstance(path, str) and re.fullmatch("[01]*", path), "a path is 0s and 1s")
            # In this order the paths are the leaves of a full binary tree, so none is missing.
            require(expected != "end", "the tree is already complete")
            require_equal(str(path).rstrip("0"), expected, "the path, less its final 0s,")
            expected = str(path).rstrip("1")[:-1] + "1" if "0" in str(path) else "end"
            regions += _check_leaf(shape, name == "two-phase", leaf, steps)
    require(expected == "end", "the leaves do not cover the tree")
    text = (
        f"on all sorted marginals of shape {'x'.join(map(str, shape))}, in {regions} regions, "
        f"{ALGORITHMS[name]} gives a strict local minimum in at most {steps} steps"
    )
    return [Fact("decision-tree", text)], None


def _check_leaf(shape: list[int], two_phases: bool, leaf: Any, width: int) -> bool:
    """Whether the leaf is a region. Otherwise it is proved empty."""
    left = general_marginals(shape)
    zero = (0,) * width
    system: System = [(minus(a, b), False) for row in left for a, b in pairwise([*row, zero])]
    answers: dict[Form, bool] = {}

    def at_least(a: Form, b: Form) -> bool:
        difference = minus(a, b)
        if not any(difference[1:]):
            return difference[0] >= 0
        if difference not in answers:
            if len(answers) == len(leaf["path"]):
                raise _PathEnds
            yes = answers[difference] = leaf["path"][len(answers)] == "1"
            system.append((difference, False) if yes else (minus(b, a), True))
        return answers[difference]

    masses = None
    with suppress(_PathEnds):
        masses = _run(left, two_phases, at_least)
    require_equal(len(answers), len(leaf["path"]), "the number of questions on this path")
    if "empty" in leaf:
        _require_empty(system, fields(leaf, "path", "empty")[1])
        return False
    _, point, claimed = fields(leaf, "path", "point", "masses")
    require(masses, "the path stops before the algorithm does")
    values, denominator = rationals(array(point, "the point", width - 1))
    for form, strict in system:
        require(sum(map(mul, form, (denominator, *values))) >= strict, "the point is outside")
    listed = [[list(cell), list(form)] for cell, form in masses or ()]
    require(listed == claimed, "the algorithm places other masses")
    require(len(listed) <= width, f"the algorithm takes {len(listed)} steps, not at most {width}")
    cells = [cell for cell, _ in masses or ()]
    require_triangular(list(zip(*cells, strict=True)), range(len(cells)))
    return True


def _require_empty(system: System, data: Any) -> None:
    """A positive combination of the forms is a constant that it cannot be."""
    multipliers = sparse(data, len(system), "the multipliers")
    require(multipliers and min(multipliers.values()) > 0, "the multipliers must be positive")
    scaled = ([c * factor for c in system[at][0]] for at, factor in multipliers.items())
    constant, *coefficients = map(sum, zip(*scaled, strict=True))
    require(not any(coefficients), "the variables do not cancel")
    strict = any(system[at][1] for at in multipliers)
    require(constant < 0 or (strict and constant == 0), "the sum is no contradiction")


def _run(
    left: list[list[Form]], two_phases: bool, at_least: Callable[[Form, Form], bool]
) -> list[tuple[Cell, Form]]:
    masses: list[tuple[Cell, Form]] = []
    unranked = [list(range(len(row))) if two_phases else [] for row in left]
    while True:
        first_phase = all(unranked)
        choices = (
            unranked if first_phase else [[i for i, f in enumerate(r) if any(f)] for r in left]
        )
        if not all(choices):
            return masses
        cell = []
        for row, (best, *others) in zip(left, choices, strict=True):
            for state in others:
                best = best if at_least(row[best], row[state]) else state
            cell.append(best)
        mass = left[0][cell[0]]
        for row, state in zip(left[1:], cell[1:], strict=True):
            mass = mass if at_least(row[state], mass) else row[state]
        if not at_least((0,) * len(mass), mass):
            masses.append((tuple(cell), mass))
            for row, states, state in zip(left, choices, cell, strict=True):
                row[state] = minus(row[state], mass)
                states.remove(state)
        elif first_phase:
            unranked = [[]]
        else:
            return masses
