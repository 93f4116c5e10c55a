"""Two algorithms that split the meet z of the marginals, which are sorted downward.

Both are reconstructions, not their authors' code. Their outputs need not be vertices.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..bounds.formulas import meet_pieces
from ..core.coupling import Cell, Coupling
from ..core.errors import InputError
from ..core.kernels import Array, kernel
from ..core.marginals import Marginals
from .paper import ranking, require_room


class Split(NamedTuple):
    cells: Array  # The output, by marginal,
    masses: Array
    alias: Array  # and scratch, by marginal and state.
    excess: Array


def empty_split(m: int, n: int) -> Split:
    most = (m + 1) * n
    require_room(m, most)
    cells, alias, excess = ([[0] * size for _ in range(m)] for size in (most, n, n))
    return Split(cells, [0] * most, alias, excess)


@kernel
def place_cgv(rows: Array, z: Array, out: Split) -> int:
    """Put z on the diagonal, and carry what a line cannot hold to a larger line of its side."""
    count = 0
    for side in range(2):
        _build_aliases(rows[side], z, out.alias[side], out.excess[side])
    for i in range(len(z)):
        diagonal = z[i]
        for side in range(2):
            carried = out.excess[side][i]
            if carried:
                out.cells[side][count] = out.alias[side][i]
                out.cells[1 - side][count] = i
                out.masses[count] = carried
                diagonal = diagonal - carried
                count = count + 1
        out.cells[0][count] = i
        out.cells[1][count] = i
        out.masses[count] = diagonal
        count += 1
    return count


@kernel
def place_li(rows: Array, z: Array, out: Split) -> int:
    """Cut each z[x] into the largest cells that each marginal can send whole to x or its alias."""
    count = 0
    for k in range(len(rows)):
        _build_aliases(rows[k], z, out.alias[k], out.excess[k])
    for x in range(len(z)):
        rest = z[x]
        while rest:
            mass = rest
            for k in range(len(rows)):
                mass = min(mass, max(out.excess[k][x], rest - out.excess[k][x]))
            for k in range(len(rows)):
                moved = out.excess[k][x] >= mass
                out.cells[k][count] = out.alias[k][x] if moved else x
                out.excess[k][x] -= mass if moved else 0
            out.masses[count] = mass
            rest = rest - mass
            count = count + 1
    return count


@kernel
def _build_aliases(p: Array, z: Array, alias: Array, excess: Array) -> None:
    """Turn z into p by sending excess[y] of each z[y] to one larger state, first in, first out."""
    y = len(z) - 1
    for x in range(len(z) - 1, -1, -1):
        need = p[x] - z[x]
        while need > 0:
            alias[y] = x
            need = need - excess[y]
            y = y - 1
        excess[x] = -need


def cgv_cells(rows: list[list[Any]]) -> dict[Cell, Any]:
    """Cicalese, Gargano and Vaccaro (arXiv 1901.07530): at most the meet's entropy plus 1."""
    if len(rows) != 2:
        raise InputError(f"the cgv method takes two marginals, not {len(rows)}")
    return _cells(place_cgv, rows)


def li_cells(rows: list[list[Any]]) -> dict[Cell, Any]:
    """Li (arXiv 2006.07955): at most the meet's entropy plus 2 - 2**(2 - m)."""
    return _cells(place_li, rows)


def cgv(marginals: Marginals) -> Coupling:
    return _run(cgv_cells, marginals)


def li(marginals: Marginals) -> Coupling:
    return _run(li_cells, marginals)


def _cells(place: Callable[[Array, Array, Split], int], rows: list[list[Any]]) -> dict[Cell, Any]:
    n = max(map(len, rows))
    out = empty_split(len(rows), n)
    count = place([row + [0] * (n - len(row)) for row in rows], meet_pieces(rows), out)
    cells: dict[Cell, Any] = {}
    for cell, mass in zip(zip(*out.cells, strict=True), out.masses[:count], strict=False):
        if mass:
            cells[cell] = cells.get(cell, 0) + mass
    return cells


def _run(cells_of: Callable[[list[list[int]]], dict[Cell, int]], marginals: Marginals) -> Coupling:
    cells = cells_of([sorted(row, reverse=True) for row in marginals.weights])
    orders = [ranking(row) for row in marginals.weights]
    placed = ((tuple(map(list.__getitem__, orders, cell)), mass) for cell, mass in cells.items())
    return Coupling.of(placed, marginals.total)
