"""Pictures of one instance: its bounds and its polytope."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ..algorithms.on_runs import ON_RUNS, place
from ..api.bounding import lower_bound
from ..api.coupling import couple
from ..api.optimising import optimum
from ..api.result import Result
from ..api.vertex_list import vertices
from ..bounds.formulas import profile_steps
from ..core.deadlines import deadline_after, until
from ..core.entropy import Entropy
from ..core.errors import InputError
from ..core.marginals import describe_shape
from ..core.orders import entropy_at, of_order
from ..core.runs import RunMarginals
from ..quantities.registry import Algorithm, LowerBound, every
from ..reading.marginals import as_instance, as_marginals
from ..report import tables
from .axes import BLUE, GREY, RED, new_axes, plain
from .runs import draw_marginals, visible


def profile(marginals: Any, ax: Any = None) -> Any:
    """Each marginal's states as squares along a line, small to large, and their lowest edge.

    >>> import mec
    >>> ax = mec.plots.profile([[4, 3], [3, 2, 2]])
    """
    instance = as_instance(marginals)
    ax = ax or new_axes()
    if isinstance(instance, RunMarginals):
        return _profile_of_runs(instance, ax)
    for name, row in zip(instance.names, instance.weights, strict=True):
        heights = np.array([weight / instance.total for weight in sorted(row) if weight])
        label = plain(tables.name_of(name)) if len(instance) <= 8 else None
        ax.stairs(heights, [0, *heights.cumsum()], baseline=None, linewidth=1.5, label=label)
    heights, ends = np.array(
        [[w / instance.total for w in s] for s in profile_steps(instance.weights)]
    ).T
    ax.stairs(heights[1:], ends, fill=True, color=GREY, alpha=0.3, label="profile")
    ax.set(xlabel="cumulative mass", ylabel="mass of the state", xlim=(0, 1), ylim=(0, None))
    ax.legend(frameon=False)
    return ax


def _profile_of_runs(instance: RunMarginals, ax: Any) -> Any:
    draw_marginals(ax, instance)
    sizes, ends = zip(*profile_steps(instance.counts), strict=True)
    heights, edges = visible(sizes[1:], [end / instance.total for end in ends], instance.total)
    bottom = ax.get_ylim()[0]
    ax.stairs(heights, edges, baseline=bottom, fill=True, color=GREY, alpha=0.3, label="profile")
    ax.legend(frameon=False)
    return ax


def _algorithms(best: Result, time_limit: float) -> Iterator[tuple[str, Entropy]]:
    """On runs, only those that work on them, and finish in time."""
    instance = best.marginals
    for name, algorithm in every(Algorithm).items():
        if not isinstance(instance, RunMarginals):
            with suppress(InputError):  # It may not take so many marginals.
                yield algorithm.title, couple(instance, name, order=best.order).entropy
        elif name in ON_RUNS:
            with suppress(InputError):
                with until(deadline_after(time_limit)):
                    placement = place(instance, name)
                if placement.is_finished:
                    yield algorithm.title, entropy_at(best.order, placement.masses, instance.total)


def ladder(marginals: Any, ax: Any = None, time_limit: float = 2) -> Any:
    """The bounds, the optimum and the algorithms on one scale. It also takes `optimum`'s result.

    >>> import mec
    >>> ax = mec.plots.ladder([[4, 3], [3, 2, 2]], time_limit=1)
    """
    best = marginals if isinstance(marginals, Result) else optimum(marginals, time_limit=time_limit)
    instance = best.marginals
    ax = ax or new_axes()
    marks: list[tuple[str, Entropy, str]] = [
        (name, lower_bound(instance, name, order=best.order), GREY)
        for name, bound in every(LowerBound).items()
        if bound.formula
    ]
    title = f"optimum,\n{best.rung}" if best.optimal else "best found"
    marks.append((title, best.entropy, RED))
    marks += [(title, bits, BLUE) for title, bits in _algorithms(best, time_limit)]
    ax.axvspan(float(best.lower_bound), float(best.entropy), color=RED, alpha=0.2, linewidth=1)
    for height, (_, bits, colour) in enumerate(marks):
        ax.plot(float(bits), height, "o", color=colour)
        ax.annotate(f"{bits:.4f}", (float(bits), height), (7, -3), textcoords="offset points")
    ax.set_yticks(range(len(marks)), [name for name, _, _ in marks])
    ax.set_xlabel(f"bits{of_order(best.order)}")
    ax.margins(x=0.25)
    return ax


def surface(marginals: Any, ax: Any = None) -> Any:
    """Entropy over the polygon of couplings of a 2x3 instance, with its vertices marked.

    >>> import mec
    >>> ax = mec.plots.surface([[4, 3], [3, 2, 2]])
    """
    instance = as_marginals(marginals)
    if instance.shape != (2, 3) or not all(map(all, instance.weights)):
        raise InputError(
            f"a surface needs 2x3 positive states, not {describe_shape(instance.shape)}"
        )
    ax = ax or new_axes()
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
    ax.plot(*ends.T, "o", color=RED, label="vertices: the local minima")
    for corner, bits in corners.items():
        ax.annotate(f"{bits:.3f}", corner, (6, 6), textcoords="offset points")
    ax.plot(*(p[0] * q[:2]), "*", color="orange", markersize=13, label="the product: the maximum")
    ax.set(xlabel="mass of cell (0, 0)", ylabel="mass of cell (0, 1)")
    ax.use_sticky_edges = False
    ax.margins(0.14)
    ax.legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, 1.1), ncols=2)
    return ax
