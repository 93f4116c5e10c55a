"""The ways in which a state can come down to the threshold, cell by cell.

The threshold is 1. Size j, of an atom or of a cell, is 2^((j + 1)/steps). Algorithm 1 gives the
largest cell to the tallest state, so each size of cell serves one range of heights.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

NOTHING = -1  # Pads a list of sizes. Arrays that it indexes end in a zero.
TIE = 1e-9


def sizes_above(steps: int, count: int) -> Floats:
    return 2.0 ** (np.arange(1, count + 1) / steps)


@dataclass(frozen=True)
class Descents:
    """A state from `low[i]` to `high[i]` can take `cells[i]`, and end below 1. Sorted by `high`."""

    low: Floats
    high: Floats
    cells: Indices


def descents(steps: int, heights: Floats, margin: float, overlap: float = 0.0) -> Descents:
    """Every descent, when cell j serves the heights from `heights[j - 1]` to `heights[j]`.

    Descents keep `margin` clear of the threshold, so that rounding the sizes cannot carry a state
    across it. An `overlap` widens each range by that share of a step. No real run can use it: it
    shows where to move the heights.
    """
    sizes = sizes_above(steps, len(heights))
    widening = overlap * sizes * np.log(2) / steps
    floors = np.maximum(np.append(0, heights[:-1]) - widening, sizes + margin)
    low, high = np.array([0.0]), np.array([1 - margin])
    paths: list[tuple[int, ...]] = [()]
    for cell, (size, floor, ceiling) in enumerate(
        zip(sizes, floors, heights + widening, strict=True)
    ):
        lowest, highest = np.maximum(low + size, floor), np.minimum(high + size, ceiling)
        landings = np.flatnonzero(lowest <= highest + TIE)
        low, high = np.append(low, lowest[landings]), np.append(high, highest[landings])
        paths += [(cell, *paths[landing]) for landing in landings.tolist()]
    depth = max(map(len, paths))
    cells = np.array([path + (NOTHING,) * (depth - len(path)) for path in paths])
    order = np.argsort(high[1:], kind="stable") + 1
    return Descents(low[order], high[order], cells[order])
