"""The decision tree of a combination's algorithms, one leaf at a time."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any, NamedTuple

import verification

from ...checker.geometry import (
    Form,
    Point,
    Polytope,
    Problem,
    Undecided,
    dot,
    general_marginals,
    masses_of,
    plus,
    times,
)
from ...core.deadlines import require_time
from ...core.errors import InputError
from ...core.limits import MAX_TRACED_QUESTIONS
from ...quantities.registry import Algorithm
from ..shapes.tracing import DIFFERS, Crashed, Endless, Untraceable, require_same, trace
from .instances import marginals_at

_LARGEST_COEFFICIENT = 2**190


class Branch(NamedTuple):
    region: Polytope
    answers: Sequence[tuple[Any, bool]] = ()
    """What the functions asked on the way here, and what they were told."""


class Ending(NamedTuple):
    """Where a run ends that hears "yes" to every open question."""

    questions: list[Form]
    leaf: Branch
    others: list[Branch]
    """Where each question's "no" leads."""
    scale: int
    couplings: list[list[list[int]]]
    masses: dict[str, list[Form]]


class _Walk:
    def __init__(self, branch: Branch) -> None:
        self.region = branch.region
        self.answers = list(branch.answers)
        self.asked = 0
        self.questions: list[Form] = []
        self.others: list[Branch] = []

    def holds(self, form: Any) -> bool:
        if not any(form[1:]):
            return bool(form[0] >= 0)
        if self.asked == len(self.answers):
            self.answers.append((form, self._decide(form)))
        earlier, answer = self.answers[self.asked]
        if earlier != form:
            raise Untraceable(DIFFERS)
        self.asked += 1
        return answer

    def _decide(self, form: Any) -> bool:
        question = _whole(form)
        yes, no = self.region.split(question)
        if yes and no:
            if yes.walls > MAX_TRACED_QUESTIONS:
                limit = f"the limit of {MAX_TRACED_QUESTIONS} open comparisons"
                raise Endless(f"a run does not end within {limit}")
            if max(map(abs, question)) > _LARGEST_COEFFICIENT:
                raise Untraceable("it compares numbers whose factors are too far apart")
            self.take(question, yes, Branch(no, [*self.answers, (form, False)]))
        return yes is not None

    def take(self, question: Form, yes: Polytope, no: Branch) -> None:
        self.questions.append(question)
        self.others.append(no)
        self.region = yes


def follow(problem: Problem, algorithms: Sequence[Algorithm], branch: Branch) -> Ending:
    require_time()
    marginals = general_marginals(problem.shape)
    walk = _Walk(branch)
    outputs = []
    for algorithm in algorithms:
        try:
            outputs.append(trace(algorithm, marginals, walk.holds))
        except Crashed as crash:
            algorithm.run(marginals_at(problem.shape, centre_of(walk.region)))
            raise crash.args[0] from None
    while question := _open_question(problem, walk.region):
        yes, no = walk.region.split(question)
        assert yes and no
        walk.take(question, yes, Branch(no, walk.answers))
    scale = lcm(*(c.denominator for output in outputs for form in output.values() for c in form))
    couplings = [
        [[*cell, *(int(c * scale) for c in form)] for cell, form in output.items()]
        for output in outputs
    ]
    masses = {
        algorithm.name: _checked(problem.shape, walk.region, algorithm, entries, scale)
        for algorithm, entries in zip(algorithms, couplings, strict=True)
    }
    leaf = Branch(walk.region, walk.answers)
    return Ending(walk.questions, leaf, walk.others, scale, couplings, masses)


def outline(
    problem: Problem, algorithms: Sequence[Algorithm], size: int
) -> list[list[int] | Branch]:
    """The top of the tree, in the certificate's order, down to about `size` branches."""
    root = Branch(problem.whole)
    nodes: list[list[int] | Branch] = [root]
    unexplored = [root]
    while unexplored and len(nodes) < 2 * size:
        unexplored.sort(key=lambda branch: -branch.region.walls)
        branch = unexplored.pop()
        ending = follow(problem, algorithms, branch)
        at = next(at for at, node in enumerate(nodes) if node is branch)
        nodes[at : at + 1] = [*map(list, ending.questions), ending.leaf, *reversed(ending.others)]
        unexplored += ending.others
    return nodes


def centre_of(region: Polytope) -> Point:
    """A point inside, so that no wall that is left out passes through it."""
    return tuple(map(sum, zip(*region.vertices, strict=True)))


def _open_question(problem: Problem, region: Polytope) -> Form | None:
    try:
        problem.built_in_parts(general_marginals(problem.shape), region.at_least)
    except Undecided as undecided:
        return undecided.form
    return None


def _whole(form: Any) -> Form:
    if all(type(c) is int for c in form):
        return tuple(form)
    scale = Fraction(lcm(*(c.denominator for c in form)), gcd(*(c.numerator for c in form)))
    return tuple(int(c * scale) for c in form)


def _checked(
    shape: list[int], region: Polytope, algorithm: Algorithm, entries: list[list[int]], scale: int
) -> list[Form]:
    """The masses, if they are a coupling on all of the leaf, and the real function's inside it."""

    def compare_at(point: Point) -> None:
        traced = {
            tuple(entry[: len(shape)]): Fraction(dot(entry[len(shape) :], point), scale * point[0])
            for entry in entries
        }
        require_same(algorithm, marginals_at(shape, point), traced)

    compare_at(centre_of(region))
    try:
        return masses_of(shape, region, entries, scale)
    except verification.Rejected as rejection:
        for point in _towards_the_vertices(region):
            compare_at(point)  # The real function's error shows the instance.
        raise InputError(f"{algorithm.name} cannot be traced: {rejection}") from None


def _towards_the_vertices(region: Polytope) -> Iterator[Point]:
    centre = centre_of(region)
    for bits in range(300):
        yield from (plus(centre, times(2**bits, vertex)) for vertex in region.vertices)
