"""An algorithm on marginals that are linear forms, split wherever a comparison is open."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import lcm
from typing import Any

from ...checker.geometry import by_scanning
from ...core.coupling import Cell
from ...core.errors import InputError
from ...core.marginals import Marginals
from ...quantities.registry import Algorithm, as_algorithm
from .inequalities import Form, Inequality, Point, solve, subtract, value_at
from .tracing import Crashed, require_same, trace, watched

Forms = Sequence[Sequence[Form]]
AtLeast = Callable[[Form, Form], bool]
_TWO_PHASES = {"greedy": False, "two-phase": True}


@dataclass(frozen=True)
class Leaf:
    """The end of one path of answers: a region with a point in it, or multipliers that empty it."""

    path: str
    system: list[Inequality]
    witness: Point | dict[int, Fraction]
    masses: dict[Cell, Form]


def explore(
    marginals: Forms, method: object, assumptions: list[Inequality], start: Point
) -> Iterator[Leaf]:
    """Every leaf of the decision tree. `start` meets the assumptions."""
    algorithm = watched(as_algorithm(method))
    if algorithm.name not in _TWO_PHASES and not algorithm.function:
        raise InputError(f"the method {algorithm.name} cannot run on linear forms")
    width = len(start) + 1
    pending = [(0, start)]
    while pending:
        settled, point = pending.pop()
        path, system, masses = _follow(marginals, algorithm, point)
        yield Leaf(path, assumptions + system, point, masses)
        for at in range(settled, len(path)):
            other = [*assumptions, *system[:at], system[at].opposite]
            witness = solve(other, width)
            if isinstance(witness, dict):
                answer = "1" if path[at] == "0" else "0"
                yield Leaf(path[:at] + answer, other, witness, {})
            else:
                pending.append((at + 1, witness))


def _follow(
    marginals: Forms, algorithm: Algorithm, point: Point
) -> tuple[str, list[Inequality], dict[Cell, Form]]:
    """Run at one point. The path has a 1 for each yes, and skips constant or repeated questions."""
    answers: dict[Form, bool] = {}

    def at_least(a: Form, b: Form) -> bool:
        difference = subtract(a, b)
        if not any(difference[1:]):
            return difference[0] >= 0
        if difference not in answers:
            answers[difference] = Inequality(difference, False).holds_at(point)
        return answers[difference]

    masses: Any
    if algorithm.function:
        masses = _traced(algorithm, marginals, at_least, point)
    else:
        masses = by_scanning(marginals, _TWO_PHASES[algorithm.name], at_least)
    asked = ((Inequality(form, False), yes) for form, yes in answers.items())
    system = [question if yes else question.opposite for question, yes in asked]
    return "".join(str(int(yes)) for yes in answers.values()), system, masses


def _traced(
    algorithm: Algorithm, marginals: Forms, at_least: AtLeast, point: Point
) -> dict[Cell, Form]:
    """The positive cells. The questions leave a region on all of which they are a coupling."""
    zero = (0,) * len(marginals[0][0])
    orders = [_ranking(row, at_least) for row in marginals]
    ranked = [[row[i] for i in order] for row, order in zip(marginals, orders, strict=True)]
    instance = _instance(ranked, point)
    try:
        output = trace(algorithm, ranked, lambda form: at_least(form, zero))
    except Crashed as crash:
        algorithm.run(instance)
        raise crash.args[0] from None
    require_same(algorithm, instance, {cell: value_at(x, point) for cell, x in output.items()})
    # It is a coupling at the point, so these answers keep the region to where it is one.
    positive = {c: x for c, x in output.items() if at_least(x, zero) and not at_least(zero, x)}
    for k, row in enumerate(ranked):
        for i, state in enumerate(row):
            rest = reduce(subtract, (x for cell, x in output.items() if cell[k] == i), state)
            at_least(rest, zero)
            at_least(zero, rest)
    return {tuple(map(list.__getitem__, orders, cell)): x for cell, x in positive.items()}


def _ranking(row: Sequence[Form], at_least: AtLeast) -> list[int]:
    """From large to small, with ties to the lowest index."""
    order: list[int] = []
    for state, form in enumerate(row):
        smaller = (at for at, other in enumerate(order) if not at_least(row[other], form))
        order.insert(next(smaller, len(order)), state)
    return order


def _instance(marginals: Forms, point: Point) -> Marginals:
    rows = [[value_at(form, point) for form in row] for row in marginals]
    total = lcm(*(mass.denominator for row in rows for mass in row))
    return Marginals.of([[int(mass * total) for mass in row] for row in rows])
