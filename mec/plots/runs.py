"""Runs along the line of cumulative mass. Their masses may be far below the least float."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from math import log2
from typing import Any, NamedTuple

from ..core.runs import Counts, RunMarginals
from ..report import tables
from .axes import plain

_MOST_LABELS = 8
_SLIVER = 1e-4


def draw_runs(ax: Any, counts: Counts, total: int, **style: Any) -> None:
    """Small to large, and so that they end at 1."""
    rising = sorted(counts)
    widths = [weight * counts[weight] for weight in rising]
    edges = [held / total for held in accumulate(widths, initial=total - sum(widths))]
    seen = visible(rising, edges, total)
    ax.plot(seen.edges, [*seen.heights, seen.heights[-1]], drawstyle="steps-post", **style)


class Stairs(NamedTuple):
    heights: list[float]
    edges: list[float]


def visible(weights: Sequence[int], edges: list[float], total: int) -> Stairs:
    """Without the slivers at either end, whose heights would flatten all else."""
    last = min(bisect_left(edges, 1 - _SLIVER, lo=1), len(weights))
    first = min(bisect_right(edges, edges[0] + _SLIVER), last) - 1
    heights = [log2(weight) - log2(total) for weight in weights[first:last]]
    return Stairs(heights, edges[first : last + 1])


def draw_marginals(ax: Any, marginals: RunMarginals) -> None:
    is_few = len(marginals) <= _MOST_LABELS
    for name, row in zip(marginals.names, marginals.counts, strict=True):
        label = plain(tables.name_of(name)) if is_few else None
        draw_runs(ax, row, marginals.total, linewidth=1.5 if is_few else 0.5, label=label)
    ax.set(xlabel="cumulative mass", ylabel="log2 of the mass", xlim=(0, 1))
