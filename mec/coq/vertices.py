"""The rules `vertex-list` and `least-vertex`.

A certificate lists only the cells of its bases. Their masses are solved for here, and Coq tests
them. So a basis that is dependent or infeasible is written as it comes, and fails there.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import lcm, prod

from ..checker import limits, require, steps
from ..core.coupling import Cell
from ..core.limits import MAX_BASIS_CELLS
from .instance import Instance, ProvedVertices
from .omissions import Unchecked
from .script import Script
from .syntax import integer, integers, listed, natural, naturals

_PART = 100

_Rows = list[list[int]]
_Masses = tuple[tuple[int, Fraction], ...]
"""Weights, each after the position of its cell."""


class _Equations:
    """The cells on positive states, and independent equations for their marginals.

    After the first marginal, each one's first positive state is implied by the other equations.
    """

    def __init__(self, rows: _Rows) -> None:
        self.rows = rows
        self.supports = [[i for i, weight in enumerate(row) if weight] for row in rows]
        self.states = [(k, i) for k, own in enumerate(self.supports) for i in own[k > 0 :]]
        require(
            max(len(self.states), len(rows)) * prod(map(len, self.supports))
            <= limits.MAX_VERTEX_TABLEAU,
            f"the polytope is past the limit of {limits.MAX_VERTEX_TABLEAU} "
            "for equations times cells",
        )
        self.cells: list[Cell] = list(product(*self.supports))
        require(rows and self.cells, "the polytope has no cell")

    def marginals_with(self, sides: list[int]) -> _Rows:
        require(len(sides) == len(self.states), "the perturbed side has the wrong length")
        rows = [[0] * len(row) for row in self.rows]
        for (k, i), side in zip(self.states, sides, strict=True):
            rows[k][i] = side
        for row, support in zip(rows[1:], self.supports[1:], strict=True):
            row[support[0]] = sum(rows[0]) - sum(row)
        return rows

    def solve(self, basis: list[int], *marginals: _Rows) -> list[_Masses]:
        """The weights for each of these marginals. There are none if the cells are dependent."""
        cells = [self.cells[position] for position in basis]
        tableau = [
            [*(int(cell[k] == i) for cell in cells), *(rows[k][i] for rows in marginals)]
            for k, i in self.states
        ]
        if not (scale := _diagonalise(tableau)):
            return [()] * len(marginals)
        solved = list(zip(basis, tableau, strict=True))
        return [
            tuple((position, Fraction(row[side], scale)) for position, row in solved if row[side])
            for side in range(-len(marginals), 0)
        ]


def _diagonalise(rows: _Rows) -> int:
    """Makes the square at the left a multiple of the identity, and returns it, or 0 if singular.

    Every division is exact (Bareiss).
    """
    old = 1
    for column in range(len(rows)):
        at = next((r for r in range(column, len(rows)) if rows[r][column]), None)
        if at is None:
            return 0
        lead = rows[at] if rows[at][column] > 0 else [-entry for entry in rows[at]]
        new = lead[column]
        rows[at], rows[column] = rows[column], lead
        for r, row in enumerate(rows):
            if r != column and ((factor := row[column]) or new != old):
                rows[r] = [(a * new - factor * b) // old for a, b in zip(row, lead, strict=True)]
        old = new
    return old


def vertex_list(instance: Instance, name: str, step: steps.VertexList) -> None:
    equations = _Equations(instance.marginals.rows)
    perturbed = equations.marginals_with(step.perturbed)
    bases_of: dict[_Masses, list[_Masses]] = defaultdict(list)
    try:
        bases = _distinct_bases(equations, step.bases)
    except Unchecked as reason:
        instance.vertices = reason
        raise
    for basis in bases:
        vertex, moved = equations.solve(basis, equations.rows, perturbed)
        bases_of[vertex].append(moved)

    script = instance.script
    scale, cells = _write_vertices(instance, name, equations.cells, list(bases_of))
    witnesses = _write_bases(instance, name, perturbed, list(bases_of.values()))
    count = natural(step.count)
    test = f"VertexLists.check_vertices denominator weights {scale} {count} {cells} {witnesses}"
    check = script.compute(name, test)
    statement = _all_local_minima(f"{name}_vertices", count)
    script.prove(name, statement, f"VertexLists.vertex_list_sound {check} ps_valid")
    proof = f"(VertexLists.vertices_span {check})"
    instance.vertices = ProvedVertices(f"({scale} * denominator) {cells}", proof)


def _distinct_bases(equations: _Equations, bases: _Rows) -> _Rows:
    rank, cells = len(equations.states), len(equations.cells)
    require(
        len(bases) * rank * cells <= limits.MAX_VERTEX_WORK,
        f"bases times equations times cells is past the limit of {limits.MAX_VERTEX_WORK}",
    )
    for basis in bases:
        require(len(basis) == rank, "a basis has the wrong length")
        require(min(basis) >= 0 and max(basis) < cells, "a basis names an absent cell")
    if len(bases) * rank > MAX_BASIS_CELLS:
        raise Unchecked(f"its bases have more than {MAX_BASIS_CELLS} cells in all")
    return list(map(list, dict.fromkeys(tuple(sorted(basis)) for basis in bases)))


def _common_denominator(listings: Sequence[_Masses]) -> int:
    return lcm(*{weight.denominator for masses in listings for _, weight in masses})


def _write_vertices(
    instance: Instance, name: str, cells: list[Cell], vertices: list[_Masses]
) -> tuple[str, str]:
    """Returns how many times finer their denominator is, and the name of their listings."""
    script = instance.script
    scale = _common_denominator(vertices)
    listings = [
        listed(f"({naturals(cells[at])}, {integer(int(weight * scale))})" for at, weight in masses)
        for masses in vertices
    ]
    written = _define_in_parts(script, f"{name}_cells", "list (list (list N * Z))", listings)
    atom = f"(map N.to_nat c, IZR w / IZR (Zpos ({integer(scale)} * denominator)))"
    tensors = f"map (fun listed => tensor_of (map (fun '(c, w) =>\n{atom}) listed)) {written}"
    script.define(f"{name}_vertices", "list tensor", tensors)
    return integer(scale), written


def _write_bases(instance: Instance, name: str, perturbed: _Rows, own: list[list[_Masses]]) -> str:
    """Returns two arguments of the test: the perturbed marginals, and the bases of each vertex."""
    scale = _common_denominator([masses for bases in own for masses in bases])

    def basis(masses: _Masses) -> str:
        return listed(f"({natural(at)}%N, {integer(int(w * scale))})" for at, w in masses)

    rows = listed(integers(weight * scale for weight in row) for row in perturbed)
    groups = [listed(map(basis, bases)) for bases in own]
    instance.script.define(f"{name}_perturbed", "list (list Z)", f"({rows})%Z")
    _define_in_parts(instance.script, f"{name}_bases", "list (list Bases.basis)", groups)
    return f"{name}_perturbed {name}_bases"


def _define_in_parts(script: Script, name: str, kind: str, items: list[str]) -> str:
    """Coq's memory grows with the longest sentence."""
    if len(items) <= _PART:
        return script.define(name, kind, f"({listed(items)})%Z")
    parts = [
        _define_in_parts(script, f"{name}_{number}", kind, items[start : start + _PART])
        for number, start in enumerate(range(0, len(items), _PART))
    ]
    return script.define(name, kind, f"concat ({listed(parts)})")


def _all_local_minima(vertices: str, count: str) -> str:
    return " /\\\n".join(
        [
            f"N.of_nat (length {vertices}) = {count}%N",
            f"NoDup (map (fun x => map x (cells ps)) {vertices})",
            f"(forall x, In x {vertices} -> independent_rows ps x /\\ strict_local_minimum ps x)",
            "(forall y, local_minimum ps y ->\n"
            f"exists x, In x {vertices} /\\ forall c, In c (cells ps) -> x c = y c)",
        ]
    )


def least_vertex(instance: Instance, name: str, step: steps.LeastVertex) -> None:
    x, measure = instance.tensor(step.coupling), instance.measure
    arguments, span = instance.listed_vertices()
    test = f"VertexLists.check_least {measure.n} {x.entropy.form} {arguments}"
    check = instance.script.compute(name, test)
    premises = f"ps_valid {span} {x.name}_couples {x.entropy.proof} {check}"
    proof = f"VertexLists.least_vertex_sound {measure.n} {premises}"
    instance.script.prove(name, measure.optimality(x.name), proof)
