"""Pictures. Each function draws on the matplotlib axes given, or on new ones, and returns them."""

import io
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from .algorithms import ALGORITHMS, TITLES
from .api.bounding import lower_bound
from .api.coupling import couple
from .api.optimising import optimum
from .api.result import Result, standing_of
from .api.vertex_list import vertices
from .bounds.formulas import FORMULAS, profile_steps
from .core.entropy import Entropy
from .core.errors import InputError
from .core.marginals import describe_shape
from .core.text import as_text
from .reading.marginals import as_marginals
from .report import tables
from .report.files import write_atomically
from .report.markup import printable
from .report.wording import rounded_down

if TYPE_CHECKING:
    from .hunt import Hunt, Record

__all__ = ["coupling", "ladder", "profile", "progress", "surface", "worst_gaps"]

_BLUE, _GREY, _RED = "#2b6cb0", "#718096", "#c53030"
_MOST_LABELS = 16


def coupling(result: Result, ax: Any = None) -> Any:
    """Two marginals: a table of masses, with the marginals beside it. More: a band for each."""
    if not isinstance(result, Result):
        raise InputError("pass a result of couple, optimum or certify")
    ax = ax or _new_axes()
    (_draw_matrix if len(result.marginals) == 2 else _draw_bands)(result, ax)
    height = 1.16 if len(result.marginals) == 2 else 1.0  # Above the margin that a table has.
    rung = f", {result.rung}" if result.method == "optimum" and result.optimal else ""
    ax.set_title(f"{standing_of(result).title}: {result.entropy:.4f} bits{rung}", y=height)
    return ax


def profile(marginals: Any, ax: Any = None) -> Any:
    """Each marginal's states as squares along a line, small to large, and their lowest edge."""
    instance = as_marginals(marginals)
    ax = ax or _new_axes()
    for name, row in zip(instance.names, instance.weights, strict=True):
        heights = np.array([weight / instance.total for weight in sorted(row) if weight])
        label = _plain(tables.name_of(name)) if len(instance) <= 8 else None
        ax.stairs(heights, [0, *heights.cumsum()], baseline=None, linewidth=1.5, label=label)
    heights, ends = np.array(
        [[w / instance.total for w in s] for s in profile_steps(instance.weights)]
    ).T
    ax.stairs(heights[1:], ends, fill=True, color=_GREY, alpha=0.3, label="profile")
    ax.set(xlabel="cumulative mass", ylabel="mass of the state", xlim=(0, 1), ylim=(0, None))
    ax.legend(frameon=False)
    return ax


def ladder(marginals: Any, ax: Any = None, time_limit: float = 2) -> Any:
    """The bounds, the optimum and the algorithms on one scale. It also takes `optimum`'s result."""
    best = marginals if isinstance(marginals, Result) else optimum(marginals, time_limit=time_limit)
    instance = best.marginals
    ax = ax or _new_axes()
    marks: list[tuple[str, Entropy, str]] = [
        (name, lower_bound(instance, name), _GREY) for name in FORMULAS
    ]
    title = f"optimum,\n{best.rung}" if best.optimal else "best found"
    marks.append((title, best.entropy, _RED))
    methods = [name for name in ALGORITHMS if name != "cgv" or len(instance) == 2]
    marks += [(TITLES[name], couple(instance, name).entropy, _BLUE) for name in methods]
    ax.axvspan(float(best.lower_bound), float(best.entropy), color=_RED, alpha=0.2, linewidth=1)
    for height, (_, bits, colour) in enumerate(marks):
        ax.plot(float(bits), height, "o", color=colour)
        ax.annotate(f"{bits:.4f}", (float(bits), height), (7, -3), textcoords="offset points")
    ax.set_yticks(range(len(marks)), [name for name, _, _ in marks])
    ax.set_xlabel("bits")
    ax.margins(x=0.25)
    return ax


def progress(hunt: "Hunt", ax: Any = None) -> Any:
    """The best estimate against the evaluations spent."""
    if not hasattr(hunt, "history"):
        raise InputError("pass the result of a hunt")
    ax = ax or _new_axes()
    points = [(spent, score) for spent, score in hunt.history if score > -1e6]
    ax.step(*zip(*points, strict=True), where="post", color=_BLUE, label="best estimate")
    exact = f"{rounded_down(hunt.best.value)}, {hunt.best.rung}"
    ax.axhline(float(hunt.best.value), color=_RED, linestyle=":", label=exact)
    ax.set(xlabel="evaluations", ylabel=f"{_plain(hunt.quantity)} (bits)")
    ax.ticklabel_format(axis="x", scilimits=(0, 4))
    ax.legend(frameon=False, loc="lower right")
    return ax


def worst_gaps(book: Sequence["Record"], ax: Any = None) -> Any:
    """The worst gap against the shape, from `records(shapes=True)`. A bar spans each bracket."""
    bounded = [(r, r.at_most.bits) for r in book if hasattr(r, "at_most") and r.at_most]
    if not bounded:
        raise InputError("pass records, such as those of mec.hunt.records(shapes=True)")
    ax = ax or _new_axes()
    scopes = list(dict.fromkeys(record.scope for record, _ in bounded))
    for quantity in dict.fromkeys(record.quantity for record, _ in bounded):
        own = [(r, high) for r, high in bounded if r.quantity == quantity]
        places = [scopes.index(r.scope) for r, _ in own]
        lows = np.array([float(r.value) for r, _ in own])
        widths = np.array([float(high) for _, high in own]) - lows
        rungs = " or ".join(sorted({r.rung for r, _ in own}))
        ax.errorbar(places, lows, [0 * widths, widths], fmt="o", label=f"{quantity}, {rungs}")
    ax.set_xticks(range(len(scopes)), scopes)
    ax.set(xlabel="shape", ylabel="worst gap (bits)")
    ax.legend(frameon=False)
    return ax


def surface(marginals: Any, ax: Any = None) -> Any:
    """Entropy over the polygon of couplings of a 2x3 instance, with its vertices marked."""
    instance = as_marginals(marginals)
    if instance.shape != (2, 3) or not all(map(all, instance.weights)):
        raise InputError(
            f"a surface needs 2x3 positive states, not {describe_shape(instance.shape)}"
        )
    ax = ax or _new_axes()
    (p, q) = (np.array(row, float) for row in instance)
    corners = {
        (float(x.get((0, 0), 0)), float(x.get((0, 1), 0))): x.entropy for x in vertices(instance)
    }
    ends = np.array(list(corners))
    shares = np.linspace(0, 1, 40)[:, None, None, None]
    edges = (shares * ends[:, None] + (1 - shares) * ends).reshape(-1, 2)
    inside = np.random.default_rng(0).dirichlet(np.ones(len(ends)) / 2, 4000) @ ends
    points = np.unique(np.vstack([edges, inside]).round(9), axis=0)
    top = np.column_stack([points, p[0] - points.sum(axis=1)])
    masses = np.clip(np.hstack([top, q - top]), 1e-300, 1)
    levels = ax.tricontourf(*points.T, -(masses * np.log2(masses)).sum(axis=1), 20, cmap="Blues")
    ax.figure.colorbar(levels, ax=ax, label="entropy (bits)")
    ax.plot(*ends.T, "o", color=_RED, label="vertices: the local minima")
    for corner, bits in corners.items():
        ax.annotate(f"{bits:.3f}", corner, (6, 6), textcoords="offset points")
    ax.plot(*(p[0] * q[:2]), "*", color="orange", markersize=13, label="the product: the maximum")
    ax.set(xlabel="mass of cell (0, 0)", ylabel="mass of cell (0, 1)")
    ax.use_sticky_edges = False
    ax.margins(0.14)
    ax.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, 1.1), ncols=2)
    return ax


def save_summary(result: Result, best: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 4.8), layout="constrained")
    stream = io.BytesIO()
    left, right = figure.subplots(1, 2)
    coupling(result, left)
    ladder(best, right)
    figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, stream.getvalue())


def _new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _plain(label: object) -> str:
    return printable(as_text(label))[:24].replace("$", r"\$")


def _draw_matrix(result: Result, ax: Any) -> None:
    (height, width) = result.marginals.shape
    (rows, columns) = zip(*result.coupling, strict=True)
    masses = list(map(float, result.coupling.values()))
    if max(height, width) <= _MOST_LABELS:
        table = result.to_numpy()
        ax.imshow(
            np.ma.masked_equal(table, 0), cmap="Blues", vmin=-0.15 * max(masses), aspect="auto"
        )
        for i, j, mass in zip(rows, columns, masses, strict=True):
            colour = "white" if mass > 0.55 * max(masses) else "black"
            ax.text(
                j,
                i,
                f"{mass:.3f}",
                ha="center",
                va="center",
                color=colour,
                size=min(10, 64 / width),
            )
        ax.set_yticks(range(height), map(_plain, result.labels[0]))
        ax.set_xticks(range(width), map(_plain, result.labels[1]))
    else:
        ax.scatter(columns, rows, 1 + 40 * np.array(masses) / max(masses), _BLUE, linewidths=0)
    ax.set(xlim=(-0.5, width - 0.5), ylim=(height - 0.5, -0.5))
    ax.set_ylabel(_plain(tables.name_of(result.marginals.names[0])))
    ax.set_xlabel(_plain(tables.name_of(result.marginals.names[1])))
    _draw_margin(ax.inset_axes((1.02, 0, 0.13, 1), sharey=ax), result.marginals[0], "horizontal")
    _draw_margin(ax.inset_axes((0, 1.02, 1, 0.13), sharex=ax), result.marginals[1], "vertical")


def _draw_margin(ax: Any, masses: Sequence[Fraction], orientation: str) -> None:
    edges = np.arange(len(masses) + 1) - 0.5
    ax.stairs(np.array(masses, float), edges, orientation=orientation, fill=True, color=_GREY)
    ax.set_axis_off()


def _draw_bands(result: Result, ax: Any) -> None:
    """The cells lie along [0, 1]. Each marginal's band colours them by its state."""
    from matplotlib import colormaps

    cells = sorted(result.coupling)
    names = result.marginals.names
    edges = np.cumsum([0, *(float(result.coupling[cell]) for cell in cells)])
    few = len(cells) <= 60 and len(names) <= _MOST_LABELS
    states = np.array(cells).T
    rows = np.arange(len(names) + 1) - 0.5
    ax.pcolormesh(
        edges,
        rows,
        states % 12,
        cmap=colormaps["Set3"],
        vmin=0,
        vmax=12,
        edgecolors="white" if few else "none",
    )
    for cell, left, right in zip(cells if few else (), edges, edges[1:], strict=False):
        for k, i in enumerate(cell if right - left > 0.035 else ()):
            ax.text((left + right) / 2, k, _plain(result.labels[k][i]), ha="center", va="center")
    if few:
        ax.set_yticks(range(len(names)), [_plain(tables.name_of(name)) for name in names])
    ax.set(xlabel="the cells, each as wide as its mass", ylim=(len(names) - 0.5, -0.5))
