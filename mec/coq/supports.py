"""What Coq needs beside a `shape-bound`: why its cases are all the bases, and a point in general
position. Coq tests both, so neither is trusted."""

import random
from collections.abc import Iterator
from itertools import accumulate, product
from operator import mul

from ..checker.geometry import Equations, Row, States, general_marginals, marginal_equations
from ..core.coupling import Cell
from .syntax import integers, listed

_SAMPLE_TOTAL = 2**62


class Supports:
    """Writes the tree of Shapes/Supports.v. It meets the bases in the certificate's order."""

    def __init__(self, shape: list[int], trees: Iterator[str]) -> None:
        """`trees` gives the term for the hints of each basis in turn."""
        starts = [0, *accumulate(shape)]
        unknown = [0] * sum(shape)
        self._states = States(list(map(range, starts, starts[1:])), unknown, unknown, unknown)
        forms = [form for row in general_marginals(shape) for form in row]
        self._columns = list(zip(*forms, strict=True))
        self._trees = trees

    def term(self) -> str:
        cells = list(product(*self._states.marginals))
        return self._decide(marginal_equations(self._states), cells)

    def _decide(self, equations: Equations, undecided: list[Cell]) -> str:
        """The equations are reduced by the positive cells."""
        if not equations.free:
            masses = listed(integers(self._form(row)) for row in equations.named)
            return f"Supports.Solved {equations.scale} ({masses}) ({next(self._trees)})"
        if row := self._row_out_of_reach(equations, undecided):
            parts = (
                row.multipliers[states.start : states.stop] for states in self._states.marginals
            )
            return f"Supports.Deficient {listed(map(integers, parts))}"

        cell, *later = undecided
        if reduced := equations.with_cell(cell, self._states):
            positive = self._decide(reduced, later)
        else:
            amounts = [*(row.worth(cell) for row in equations.named), -equations.scale]
            positive = f"Supports.Dependent {integers(amounts)}"
        return f"Supports.Next ({positive}) ({self._decide(equations, later)})"

    def _row_out_of_reach(self, equations: Equations, cells: list[Cell]) -> Row | None:
        """One that is worth 0 on these cells too, if they cannot complete a basis."""
        for cell in cells:
            equations = equations.with_cell(cell, self._states) or equations
            if not equations.free:
                return None
        return equations.free[0]

    def _form(self, row: Row) -> list[int]:
        return [sum(map(mul, row.multipliers, column)) for column in self._columns]


def sample(shape: list[int]) -> str:
    """Marginals arranged as the cases assume. A hyperplane meets them only by a rare accident."""
    dice = random.Random(0)
    rows = sorted((_descending_weights(size, dice) for size in shape), reverse=True)
    variables = []
    for size in shape:
        row = next(row for row in rows if len(row) == size)
        rows.remove(row)
        variables += row[:-1]
    return f"General.Sample {_SAMPLE_TOTAL} {integers(variables)}%Z"


def _descending_weights(size: int, dice: random.Random) -> list[int]:
    cuts = sorted(dice.randrange(_SAMPLE_TOTAL) for _ in range(size - 1))
    ends = zip([0, *cuts], [*cuts, _SAMPLE_TOTAL], strict=True)
    return sorted((end - start for start, end in ends), reverse=True)
