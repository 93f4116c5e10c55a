"""The search for the heights at which each size of cell is used.

With the heights fixed, the best marginal is a linear program. With the marginal fixed, Algorithm 1
gives the heights. The search alternates, and lets the ranges overlap, less and less, so that they
can move.
"""

from heapq import heapify, heappop, heappush
from math import log2

import numpy as np

from .descents import TIE, Floats, descents, sizes_above
from .program import Kind, Program

LAST_CELL = 4.05
"""A cell up to this size is its state's last. Near 4, such cells are as many as the states."""

OVERLAPS = (1, 1, 1, 1, 1 / 2, 1 / 2, 1 / 2, 1 / 4, 1 / 4, 1 / 8, 1 / 8, 1 / 16, 1 / 32)


def atom_sizes(steps: int, cell_sizes: int) -> int:
    """The tallest states are about twice the largest cell, so the atoms run further."""
    return cell_sizes + 3 * steps // 2


def find_heights(steps: int, reach: int, margin: float) -> tuple[Floats, float]:
    """The heights for cells up to `reach`, and the gap in bits of an endless ladder with them."""
    sizes = sizes_above(steps, round(steps * log2(reach)))
    heights = _settled(_first_guess(sizes), sizes, margin)
    kinds: list[Kind] = []
    found = []
    for overlap in OVERLAPS:
        _, kinds = _solve(steps, heights, margin, overlap, kinds)
        heights = _settled(_heights_of(kinds, sizes), sizes, margin)
        if overlap < 1:
            found.append((heights, _solve(steps, heights, margin, 0, kinds)[0]))
    return max(found, key=lambda each: each[1])


def _solve(
    steps: int, heights: Floats, margin: float, overlap: float, start: list[Kind]
) -> tuple[float, list[Kind]]:
    atoms, cells = atom_sizes(steps, len(heights)), len(heights)
    program = Program(steps, atoms, cells, descents(steps, heights, margin, overlap))
    program.supply(np.ones(atoms), np.ones(cells))
    program.start_from(start)
    return program.solve() / steps, program.kinds()


def _first_guess(sizes: Floats) -> Floats:
    """A tall state keeps a quarter of its height, and the tallest half. None lands below 2."""
    nearness_to_top = np.maximum(0, 1 + np.log(sizes / sizes[-1]) / np.log(3))
    kept: Floats = np.maximum(1.7 + sizes / 10, sizes * (0.32 + 0.78 * nearness_to_top))
    return sizes + kept


def _settled(heights: Floats, sizes: Floats, margin: float) -> Floats:
    return np.maximum.accumulate(np.where(sizes <= LAST_CELL, sizes + 1 - margin, heights))


def _heights_of(kinds: list[Kind], sizes: Floats) -> Floats:
    """Deal the cells, largest first, to the heights that these states visit, tallest first."""
    visits = []
    for kind in kinds:
        height = kind.height
        for cell in kind.cells:
            visits.append((-height, kind.number))
            height -= sizes[cell]
    heapify(visits)
    heights = [-visits[0][0]]
    # The largest cell may be left over, so the deal starts with as many of it as were taken.
    taken = sum(kind.number for kind in kinds if kind.cells[0] == len(sizes) - 1)
    for wanted in (taken, *(1 / sizes[-2:0:-1])):
        depth = -heights[-1]
        while visits and wanted > TIE:
            depth, number = heappop(visits)
            if number > wanted + TIE:
                heappush(visits, (depth, number - wanted))
            wanted -= number
        heights.append(-(depth + visits[0][0]) / 2 if visits else -depth)
    return np.array(heights[::-1])
