"""Pictures of hunts and records."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.brackets import rounded_down
from ..core.errors import InputError
from ..core.orders import of_order
from .axes import BLUE, GREY, RED, new_axes, plain

if TYPE_CHECKING:
    from ..hunt import Hunt, Record


def progress(hunt: "Hunt", ax: Any = None) -> Any:
    """The best estimate against the evaluations spent.

    >>> import mec
    >>> found = mec.hunt.hunt("greedy-gap", "2x3", evaluations=320, workers=1)
    >>> ax = mec.plots.progress(found)
    """
    if not hasattr(hunt, "history"):
        raise InputError("pass the result of a hunt")
    ax = ax or new_axes()
    points = [(spent, score) for spent, score in hunt.history if score > -1e6]
    ax.step(*zip(*points, strict=True), where="post", color=BLUE, label="best estimate")
    exact = f"{rounded_down(hunt.best.value)}, {hunt.best.rung}"
    ax.axhline(float(hunt.best.value), color=RED, linestyle=":", label=exact)
    ax.set(xlabel="evaluations", ylabel=f"{plain(hunt.quantity)} (bits{of_order(hunt.best.order)})")
    ax.ticklabel_format(axis="x", scilimits=(0, 4))
    ax.legend(frameon=False, loc="lower right")
    return ax


def worst_gaps(book: Sequence["Record"], ax: Any = None) -> Any:
    """The worst gap against the shape, from `records(shapes=True)`. A bar spans each bracket.

    >>> import mec
    >>> ax = mec.plots.worst_gaps(mec.hunt.records(shapes=True))
    """
    bounded = [(r, r.at_most.bits) for r in book if hasattr(r, "at_most") and r.at_most]
    if not bounded:
        raise InputError("pass records, such as those of mec.hunt.records(shapes=True)")
    ax = ax or new_axes()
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


def gaps_by_order(book: Sequence["Record"], ax: Any = None) -> Any:
    """Algorithm 1's guarantee against the order, over its gaps in `records(orders=True)`.

    >>> import mec
    >>> ax = mec.plots.gaps_by_order(mec.hunt.records(orders=True))
    """
    from ..theory.claims.renyi import guarantee_above

    gaps = [r for r in book if getattr(r, "quantity", None) == "greedy-gap"]
    if not gaps:
        raise InputError("pass records, such as those of mec.hunt.records(orders=True)")
    ax = ax or new_axes()
    orders = [Fraction(n, 40) for n in range(4, 121)]
    highs = [float(guarantee_above(order)) for order in orders]
    ax.plot(np.array(orders, float), highs, color=GREY, label="at most, for any m")
    for scope in dict.fromkeys(record.scope for record in gaps):
        points = sorted((float(r.order), float(r.value)) for r in gaps if r.scope == scope)
        ax.plot(*zip(*points, strict=True), "o", label=f"worst found, {plain(scope)}")
    ax.set(xlabel="order", ylabel="Algorithm 1 - OPT (bits)", ylim=(0, None))
    ax.legend(frameon=False)
    return ax
