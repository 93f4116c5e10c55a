"""Where on the simplex a quantity is large."""

from functools import cache
from itertools import combinations_with_replacement
from math import sqrt
from typing import Any

import numpy as np

from ..core.errors import InputError, require_whole
from ..core.marginals import Marginals
from ..quantities.expressions import read_quantity
from ..quantities.registry import Functions, with_own
from ..reading.marginals import as_marginals
from ..theory.claims.case import Case, value_of
from .axes import RED, new_axes

_CORNERS = np.array([[0, 0], [1, 0], [1 / 2, sqrt(3) / 2]])


def simplex(
    quantity: str,
    others: Any,
    ax: Any = None,
    *,
    algorithms: Functions | None = None,
    steps: int = 60,
) -> Any:
    """A quantity such as "mine - optimum", as a last marginal of three states joins the `others`.

    Each dot is an exact instance, whose masses are multiples of 1 / steps. The worst are ringed.

    >>> import mec
    >>> ax = mec.plots.simplex("greedy - optimum", [[4, 3]], steps=14)
    """
    combination = read_quantity(quantity, with_own(algorithms))
    require_whole(steps, "the number of steps", 1, 300)
    fixed = as_marginals(others).weights
    if sum(map(len, fixed)) > 16:
        raise InputError("a simplex takes at most 16 states in the other marginals")

    @cache
    def bits(*ranked: int) -> float:
        return float(value_of(combination, Case(Marginals.of([*fixed, ranked]))))

    cuts = combinations_with_replacement(range(steps + 1), 2)
    grid = np.array([(low, high - low, steps - high) for low, high in cuts])
    values = np.array([bits(*sorted(row, reverse=True)) for row in grid.tolist()])
    places = grid @ _CORNERS / steps
    ax = ax or new_axes()
    dots = ax.scatter(*places.T, c=values, s=(330 / steps) ** 2, marker="h", cmap="Blues", lw=0)
    ax.figure.colorbar(dots, ax=ax, label=f"{combination} (bits)")
    worst = sorted(grid[values.argmax()].tolist(), reverse=True)
    ring = {"facecolors": "none", "edgecolors": RED, "s": 90}
    ax.scatter(*places[values == values.max()].T, **ring)
    ax.fill(*_CORNERS.T, fill=False, linewidth=0.5)
    for corner, name in zip(_CORNERS, ("(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)"), strict=True):
        offset = (0, 8 if corner[1] else -14)
        ax.annotate(name, corner, offset, textcoords="offset points", ha="center")
    ax.set(aspect="equal")
    ax.set_axis_off()
    ax.set_title(f"Ringed: {values.max():.4f} bits, at {worst}", pad=16)
    return ax
