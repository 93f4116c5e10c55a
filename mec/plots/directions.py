"""Pictures of causal verdicts."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.errors import InputError
from ..core.orders import of_order
from .axes import BLUE, GREY, RED, new_axes, plain

if TYPE_CHECKING:
    from ..causal import Direction


def brackets(found: "Direction", ax: Any = None) -> Any:
    """The interval of each direction's score. The lower one wins.

    >>> import mec
    >>> ax = mec.plots.brackets(mec.causal.direction([[8, 1, 1], [1, 1, 3]]))
    """
    if not hasattr(found, "scores"):
        raise InputError("pass the result of direction")
    ax = ax or new_axes()
    x, y = map(plain, found.table.names)
    arrows = {"X->Y": f"{x} → {y}", "Y->X": f"{y} → {x}"}
    for height, (name, ends) in enumerate(found.scores.items()):
        colour = RED if name == found.verdict else BLUE
        ax.plot(
            list(map(float, ends)), [height] * 2, "|-", color=colour, linewidth=4, markersize=16
        )
        text = f"{ends}, {ends.rung}"
        middle = float(ends[0] + ends[1]) / 2
        ax.annotate(
            text, (middle, height), (0, 12), textcoords="offset points", ha="center", size=9
        )
    ax.set_yticks(range(2), arrows.values())
    certainty = f"certain, {found.rung}" if found.certain else "not certain"
    undecided = "The protocol abstains" if found.abstained else "No verdict"
    ax.set_title(f"{arrows[found.verdict]}\n{certainty}" if found.verdict else undecided)
    score = "H(cause) + H(E)" if found.criterion == "total" else "H(E)"
    ax.set_xlabel(f"{score}, bits{of_order(found.order)}")
    ax.set_ylim(1.6, -0.8)
    ax.margins(x=0.4)
    return ax


def accuracy(
    found: Sequence["Direction"],
    truth: str | Sequence[str] = "X->Y",
    weights: Sequence[float] | None = None,
    ax: Any = None,
    label: str | None = None,
) -> Any:
    """Accuracy against the share of pairs decided, taking the widest margins first.

    The grey band holds 95% of what guessing would give.

    >>> import mec
    >>> tables = [[8, 1, 1], [1, 1, 3]], [[9, 1], [2, 5]]
    >>> ax = mec.plots.accuracy([mec.causal.direction(table) for table in tables], "X->Y")
    """
    found = list(found) if isinstance(found, Iterable) else [found]
    if not all(hasattr(pair, "margin") for pair in found):
        raise InputError("pass a list of results of direction")
    truths = [truth] * len(found) if isinstance(truth, str) else list(truth)
    shares = np.ones(len(found)) if weights is None else _read_weights(weights)
    if not len(found) == len(truths) == len(shares) or not set(truths) <= {"X->Y", "Y->X"}:
        raise InputError('each result needs one weight, and a truth of "X->Y" or "Y->X"')
    decided = [n for n, pair in enumerate(found) if pair.verdict and shares[n] > 0]
    if not decided:
        raise InputError("no pair has a verdict")
    decided.sort(key=lambda n: found[n].margin, reverse=True)
    taken = shares[decided]
    is_right = np.array([found[n].verdict == truths[n] for n in decided])
    rate = taken.cumsum() / shares.sum()
    ax = ax or new_axes()
    if not ax.lines:
        spread = 0.98 * np.sqrt((taken**2).cumsum()) / taken.cumsum()
        ax.fill_between(rate, 0.5 - spread, 0.5 + spread, color=GREY, alpha=0.2, label="chance")
    right = (taken * is_right).cumsum() / taken.cumsum()
    ax.plot(rate, right, ".-", markevery=[-1], clip_on=False, label=label and plain(label))
    ax.set(xlabel="share of pairs decided", ylabel="accuracy", xlim=(0, 1), ylim=(0, 1.02))
    ax.legend(frameon=False)
    return ax


def _read_weights(weights: Any) -> Any:
    with suppress(TypeError, ValueError):
        shares = np.array(weights, float)
        if shares.ndim == 1 and np.isfinite(shares).all() and (shares >= 0).all():
            return shares
    raise InputError("the weights must be finite numbers, and none negative")
