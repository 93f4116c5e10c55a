"""The kind `shape`: an algorithm is a decision tree, on all sorted marginals of a shape."""

import re
from collections.abc import Iterator
from contextlib import suppress
from math import lcm
from operator import mul, sub

from ..checker import by_scanning, choice, general_marginals, limits, parsing, require, within
from .script import Script
from .syntax import integer, integers, listed, natural

Form = tuple[int, ...]

_NUMBERS = {"greedy": 1, "two-phase": 2}
_LEGEND = "tree for the decision tree, and answers tree ps for the path that ps takes through it"
_ANSWERS = """\
Fixpoint answers (tree : decision_tree) (ps : marginals) : list bool :=
match tree with
| Places _ _ => []
| Asks question yes no =>
if Rleb 0 (linear_value question ps) then true :: answers yes ps else false :: answers no ps
end."""


def write_shape_tree(certificate: parsing.ShapeTree) -> Script:
    shape, algorithm, _ = certificate
    number = _NUMBERS[choice(algorithm, _NUMBERS, "algorithm")]
    method = algorithm.replace("-", "_")
    sizes = f"{integers(shape)}%nat"
    steps = sum(shape) - len(shape) + 1
    script = Script(legend=_LEGEND)
    tree = _WrittenTree(certificate, script)

    script.heading("The decision tree. A leaf that places nothing is never reached")
    script.define("tree", "decision_tree", tree.term(""))

    script.heading("The algorithm is the tree")
    script.place = "the leaves"
    script.define("refutations", "list (list (N * Z))", f"({listed(tree.refutations)})%Z")
    test = f"ClosedForms.check_tree Scanning.{method}_program {sizes} {steps} tree refutations"
    check = script.compute("leaves", test)
    everywhere = f"forall ps, sorted_of_shape {sizes} ps ->\n"
    script.prove(
        "closed_form",
        f"{everywhere}algorithm_{number} ps = placed_by tree ps",
        f"ClosedForms.{method}_sound {check}",
    )
    script.prove(
        "always_vertex",
        f"{everywhere}strict_local_minimum ps (output_{number} ps) /\\ "
        f"(length (algorithm_{number} ps) <= {steps})%nat",
        f"ClosedForms.{method}_vertex {check}",
    )

    script.heading("The regions")
    script.place = "the points"
    script.add(_ANSWERS)
    script.define("points", "list (positive * list (list Z))", f"({listed(tree.points)})%Z")
    count = f"{len(tree.points)}%N"
    reached = script.compute("points", f"RegionCounts.check_regions {sizes} tree {count} points")
    script.prove(
        "regions",
        f"exists paths, N.of_nat (length paths) = {count} /\\ NoDup paths /\\\nforall path, "
        f"In path paths <-> exists ps, sorted_of_shape {sizes} ps /\\ answers tree ps = path",
        f"RegionCounts.regions_sound (ClosedForms.always_places {check}) {reached}",
    )
    return script


class _WrittenTree:
    """Forms and placed masses recur in many leaves. Coq reads each once, under a name."""

    def __init__(self, certificate: parsing.ShapeTree, script: Script) -> None:
        self._script = script
        self._marginals = general_marginals(certificate.shape)
        self._names: dict[str, str] = {}
        self._leaves = {leaf.path: leaf for leaf in certificate.leaves}
        require(len(self._leaves) == len(certificate.leaves), "a path is listed twice")
        self._questions: dict[str, Form] = {}
        for number, path in enumerate(self._leaves):
            with within(f"leaf {number}"):
                self._learn_questions(path, certificate.algorithm == "two-phase")
        require(self._questions.keys().isdisjoint(self._leaves), "a path goes through a leaf")
        self.refutations: list[str] = []
        self.points: list[str] = []

    def _learn_questions(self, path: str, two_phases: bool) -> None:
        """A certificate has only the answers. Coq tests that the questions settle the output."""
        require(re.fullmatch("[01]*", path), "a path is 0s and 1s")
        if not path or path[:-1] in self._questions:
            return
        answers: dict[Form, bool] = {}

        def at_least(a: Form, b: Form) -> bool:
            difference: Form = tuple(map(sub, a, b))
            if not any(difference[1:]):
                return difference[0] >= 0
            if difference not in answers:
                if len(answers) == len(path):
                    raise _NoAnswer
                self._questions[path[: len(answers)]] = difference
                answers[difference] = path[len(answers)] == "1"
            return answers[difference]

        with suppress(_NoAnswer):
            by_scanning(self._marginals, two_phases, at_least)
        require(len(answers) == len(path), "the path is longer than the algorithm's questions")

    def term(self, path: str) -> str:
        """The subtree at the end of this path. Negative answers come first in the evidence."""
        if path in self._questions:
            no, yes = self.term(f"{path}0"), self.term(f"{path}1")
            return f"(Asks {self._form(self._questions[path])} {yes} {no})"
        leaf = self._leaves.get(path, parsing.EmptyLeaf(path, {}))
        if isinstance(leaf, parsing.EmptyLeaf):
            self.refutations.append(listed(self._multipliers(leaf)))
            return "(Places 1 [])"
        self.points.append(self._point(leaf.point))
        return f"(Places 1 {listed(self._mass(*placed) for placed in leaf.masses)})"

    def _multipliers(self, leaf: parsing.EmptyLeaf) -> Iterator[str]:
        inequalities = sum(map(len, self._marginals)) + len(leaf.path)
        scale = lcm(*(factor.denominator for factor in leaf.empty.values()))
        for position, factor in leaf.empty.items():
            require(position < inequalities, "a multiplier has no inequality")
            yield f"({natural(position)}%N, {integer(int(factor * scale))})"

    def _point(self, point: Form) -> str:
        rows = ([sum(map(mul, state, point)) for state in row] for row in self._marginals)
        return f"({integer(point[0])}%positive, {listed(map(integers, rows))})"

    def _form(self, form: Form) -> str:
        return self._named("f", "list Z", f"({integers(form)})%Z")

    def _mass(self, cell: tuple[int, ...], form: Form) -> str:
        require(max(cell, default=0) < limits.MAX_SHAPE_STATES, "a cell is outside the shape")
        states = listed(map(natural, cell))
        return self._named("m", "cell * list Z", f"(({states})%nat, {self._form(form)})")

    def _named(self, letter: str, kind: str, value: str) -> str:
        if value not in self._names:
            self._names[value] = self._script.define(f"{letter}{len(self._names)}", kind, value)
        return self._names[value]


class _NoAnswer(Exception):
    pass
