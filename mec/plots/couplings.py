"""Pictures of one coupling."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..api.result import Result, standing_of
from ..core.coupling import counts_of, total_of
from ..core.errors import InputError
from ..core.orders import of_order
from ..core.runs import RunMarginals
from ..report import tables
from .axes import BLUE, GREY, new_axes, plain
from .runs import draw_marginals, draw_runs

_MOST_LABELS = 16


def coupling(result: Result, ax: Any = None) -> Any:
    """Two marginals: a table of masses, with the marginals beside it. More: a band for each.

    Runs: the masses of the marginals and of the coupling, along a line.

    >>> import mec
    >>> ax = mec.plots.coupling(mec.couple([[4, 3], [3, 2, 2]]))
    """
    if not isinstance(result, Result):
        raise InputError("pass a result of couple, optimum or certify")
    ax = ax or new_axes()
    draw = _draw_matrix if len(result.marginals) == 2 else _draw_bands
    if isinstance(result.marginals, RunMarginals):
        draw = _draw_in_runs
    draw(result, ax)
    height = 1.16 if draw is _draw_matrix else 1.0  # Above the margin that a table has.
    rung = f", {result.rung}" if result.method == "optimum" and result.optimal else ""
    bits = f"{result.entropy:.4f} bits{of_order(result.order)}"
    if not result.finished:
        bits = f"in {result.entropy_bracket} bits{of_order(result.order)}"
    ax.set_title(f"{standing_of(result).title}: {bits}{rung}", y=height)
    return ax


def _draw_in_runs(result: Any, ax: Any) -> None:
    draw_marginals(ax, result.marginals)
    x = result.coupling
    draw_runs(ax, counts_of(x), total_of(x), color="black", label="the coupling")
    ax.legend(frameon=False)


def _draw_matrix(result: Result, ax: Any) -> None:
    (height, width) = result.marginals.shape
    (rows, columns) = zip(*result.coupling, strict=True)
    masses = list(map(float, result.coupling.values()))
    if max(height, width) <= _MOST_LABELS:
        table = result.to_numpy()
        ax.imshow(
            np.ma.masked_equal(table, 0), cmap="Blues", vmin=-0.15 * max(masses), aspect="auto"
        )
        size = min(10, 64 / width)
        for i, j, mass in zip(rows, columns, masses, strict=True):
            colour = "white" if mass > 0.55 * max(masses) else "black"
            ax.text(j, i, f"{mass:.3f}", ha="center", va="center", color=colour, size=size)
        ax.set_yticks(range(height), map(plain, result.labels[0]))
        ax.set_xticks(range(width), map(plain, result.labels[1]))
    else:
        ax.scatter(columns, rows, 1 + 40 * np.array(masses) / max(masses), BLUE, linewidths=0)
    ax.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))
    ax.set_ylabel(plain(tables.name_of(result.marginals.names[0])))
    ax.set_xlabel(plain(tables.name_of(result.marginals.names[1])))
    _draw_margin(ax.inset_axes((1.02, 0, 0.13, 1), sharey=ax), result.marginals[0], "horizontal")
    _draw_margin(ax.inset_axes((0, 1.02, 1, 0.13), sharex=ax), result.marginals[1], "vertical")


def _draw_margin(ax: Any, masses: Sequence[Fraction], orientation: str) -> None:
    edges = np.arange(len(masses) + 1) - 0.5
    ax.stairs(np.array(masses, float), edges, orientation=orientation, fill=True, color=GREY)
    ax.set_axis_off()


def _draw_bands(result: Result, ax: Any) -> None:
    """The cells lie along [0, 1]. Each marginal's band colours them by its state."""
    cells = sorted(result.coupling)
    names = result.marginals.names
    edges = np.cumsum([0, *(float(result.coupling[cell]) for cell in cells)])
    few = len(cells) <= 60 and len(names) <= _MOST_LABELS
    states = np.array(cells).T
    rows = np.arange(len(names) + 1) - 0.5
    border = "white" if few else "none"
    ax.pcolormesh(edges, rows, states % 12, cmap="Set3", vmin=0, vmax=12, edgecolors=border)
    for cell, left, right in zip(cells if few else (), edges, edges[1:], strict=False):
        for k, i in enumerate(cell if right - left > 0.035 else ()):
            ax.text((left + right) / 2, k, plain(result.labels[k][i]), ha="center", va="center")
    if few:
        ax.set_yticks(range(len(names)), [plain(tables.name_of(name)) for name in names])
    ax.set(xlabel="the cells, each as wide as its mass", ylim=(len(names) - 0.5, -0.5))
