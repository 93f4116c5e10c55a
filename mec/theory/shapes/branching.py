"""Algorithms 1 and 2 on marginals that are linear forms, split wherever a comparison is open."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...checker.geometry import by_scanning
from ...core.coupling import Cell
from ...core.errors import choose
from .inequalities import Form, Inequality, Point, solve, subtract

Forms = Sequence[Sequence[Form]]
_TWO_PHASES = {"greedy": False, "two-phase": True}


@dataclass(frozen=True)
class Leaf:
    """The end of one path of answers: a region with a point in it, or multipliers that empty it."""

    path: str
    system: list[Inequality]
    witness: Point | dict[int, Fraction]
    masses: dict[Cell, Form]


def explore(
    marginals: Forms, method: str, assumptions: list[Inequality], start: Point
) -> Iterator[Leaf]:
    """Every leaf of the decision tree. `start` meets the assumptions."""
    two_phases = choose(method, _TWO_PHASES, "method")
    width = len(start) + 1
    pending = [(0, start)]
    while pending:
        settled, point = pending.pop()
        path, system, masses = _follow(marginals, two_phases, point)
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
    marginals: Forms, two_phases: bool, point: Point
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

    masses: dict[Cell, Any] = by_scanning(marginals, two_phases, at_least)
    asked = ((Inequality(form, False), yes) for form, yes in answers.items())
    system = [question if yes else question.opposite for question, yes in asked]
    return "".join(str(int(yes)) for yes in answers.values()), system, masses
