"""The linear algebra of G, which has a row for each positive cell and a column for each state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from ..core.coupling import Cell
from ..core.errors import InputError
from ..core.limits import MAX_CYCLE_STATES, MAX_U_TERMS

_DENSE = 10**6

State = tuple[int, int]
"""A marginal and one of its states."""
Vector = dict[int, Fraction]
"""Nonzero entries, by the position of a cell."""


class System:
    """Cells with a state of their own are peeled off, as in Lemma 3. The rest is the core."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells

    @cached_property
    def peeled(self) -> dict[int, State]:
        """In order, the position of each cell with a state that no remaining cell uses."""
        users: dict[State, set[int]] = defaultdict(set)
        for position, cell in enumerate(self.cells):
            for state in enumerate(cell):
                users[state].add(position)
        order = {}
        private = [state for state, positions in users.items() if len(positions) == 1]
        for state in private:
            for position in list(users[state]):
                order[position] = state
                for other in enumerate(self.cells[position]):
                    users[other].remove(position)
                    if len(users[other]) == 1:
                        private.append(other)
        return order

    @cached_property
    def core(self) -> list[int]:
        return [position for position in range(len(self.cells)) if position not in self.peeled]

    def cycles(self) -> Iterator[Vector]:
        """A basis of the y with y G = 0. There is none exactly when the cells form a vertex."""
        rows, basis = self._reduced_core
        columns: dict[int, Vector] = defaultdict(dict)
        for pivot, row in zip(basis, rows, strict=True):
            for position, entry in row.items():
                if position != pivot:
                    columns[position][pivot] = -entry
        for position in sorted(columns):
            yield {position: Fraction(1)} | columns[position]

    @cached_property
    def inverse(self) -> dict[State, Vector]:
        """W, so that u = W a solves G u = a if anything does. The absent states are free."""
        inverse = self._core_inverse()
        entries = 0
        for position, private in reversed(self.peeled.items()):
            row = {position: Fraction(1)}
            for state in enumerate(self.cells[position]):
                for other, entry in inverse.get(state, {}).items():
                    row[other] = row.get(other, 0) - entry
            inverse[private] = {other: entry for other, entry in row.items() if entry}
            if (entries := entries + len(row)) > MAX_U_TERMS:
                raise InputError(f"written out, u is past the limit of {MAX_U_TERMS} terms")
        return inverse

    @cached_property
    def _core_states(self) -> dict[State, int]:
        states = sorted({state for s in self.core for state in enumerate(self.cells[s])})
        if len(states) > MAX_CYCLE_STATES:
            raise InputError(
                f"the coupling's cycles are past the limit of {MAX_CYCLE_STATES} states"
            )
        return {state: number for number, state in enumerate(states)}

    @cached_property
    def _reduced_core(self) -> tuple[list[Vector], list[int]]:
        """The echelon form of the core's transpose, and the independent cells that it picks."""
        rows: list[list[int]] = [[] for _ in self._core_states]
        for position in self.core:
            for state in enumerate(self.cells[position]):
                rows[self._core_states[state]].append(position)
        return _echelon(rows, len(self.cells))

    def _core_inverse(self) -> dict[State, Vector]:
        """Reduce [G | I] on the independent cells."""
        states = list(self._core_states)
        width = len(self._core_states)
        ones = [
            [*(self._core_states[state] for state in enumerate(self.cells[s])), width + s]
            for s in self._reduced_core[1]
        ]
        rows, pivots = _echelon(ones, width + len(self.cells))
        return {
            states[pivot]: {j - width: entry for j, entry in row.items() if j >= width}
            for pivot, row in zip(pivots, rows, strict=True)
        }


def _echelon(ones: list[list[int]], width: int) -> tuple[list[Vector], list[int]]:
    """The reduced row echelon form of a 0/1 matrix, and its pivot columns."""
    if not ones:
        return [], []
    rows = (_reduce_dense if len(ones) * width <= _DENSE else _reduce_sparse)(ones, width)
    return rows, [min(row) for row in rows]


def _reduce_dense(ones: list[list[int]], width: int) -> list[Vector]:
    from flint import fmpz_mat

    matrix = fmpz_mat(len(ones), width)
    for i, row in enumerate(ones):
        for j in row:
            matrix[i, j] = 1
    reduced, scale, rank = matrix.rref()
    rows = reduced.tolist()[:rank]
    return [{j: Fraction(int(q), int(scale)) for j, q in enumerate(row) if q} for row in rows]


def _reduce_sparse(ones: list[list[int]], width: int) -> list[Vector]:
    from sympy import QQ
    from sympy.polys.matrices import DomainMatrix

    entries = {i: dict.fromkeys(row, QQ(1)) for i, row in enumerate(ones)}
    reduced, pivots = DomainMatrix(entries, (len(ones), width), QQ).rref(method="GJ")
    rows = reduced.to_dod()
    return [
        {j: Fraction(int(q.numerator), int(q.denominator)) for j, q in rows[i].items()}
        for i in range(len(pivots))
    ]
