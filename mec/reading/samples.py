"""Joint tables of two variables, given as they are or counted from samples."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ..core.coupling import pieces
from ..core.errors import InputError, choose, quote, require_whole
from ..core.limits import MAX_CAUSAL_STATES
from ..core.marginals import Labels
from .frames import is_frame, listed_cells
from .joints import Joint, as_joint
from .numbers import looks_numeric

_FEW_ROWS = 30
DEFAULT_BINS = 10
_WHOLE_CATEGORIES = 32
"""By default, a column of at most this many distinct whole numbers is taken as categories."""


@dataclass(frozen=True, repr=False)
class Table:
    """A joint distribution with X down the rows, and how it was obtained."""

    weights: tuple[tuple[int, ...], ...]
    labels: Labels
    names: tuple[str, str] = ("X", "Y")
    samples: int | None = None
    """How many observations were counted; None for a table of probabilities."""
    missing: int = 0
    """How many more were left out, for lack of a value."""
    notes: tuple[str, ...] = ()

    def transposed(self) -> "Table":
        weights = tuple(zip(*self.weights, strict=True))
        return replace(self, weights=weights, labels=self.labels[::-1], names=self.names[::-1])

    def __repr__(self) -> str:
        return f"<Table of {' by '.join(self.names)}: {len(self.weights)}x{len(self.weights[0])}>"


def as_table(data: Any, normalize: bool = False) -> Table:
    if isinstance(data, Table):
        return data
    if is_frame(data) and len(data.columns) == 2 and _holds_samples(data):
        return tabulate(data)
    shape: Any = getattr(data, "shape", ())
    crossed = is_frame(data) and (data.columns.name is not None or listed_cells(data))
    if (
        len(shape) == 2
        and not crossed
        and (shape[0] > max(_FEW_ROWS, 5 * shape[1]) or _is_numbered(data))
    ):
        raise InputError(
            "this may hold samples or a joint table: pass tabulate(x, y) for samples, "
            "or nested lists for a table"
        )
    return joint_table(as_joint(data, normalize))


def _is_numbered(data: Any) -> bool:
    """A cross table has labels down its side, where samples are only numbered."""
    pairs = is_frame(data) and len(data.columns) == 2 < len(data)
    return pairs and data.index.name is None and data.index.dtype.kind in "iu"


def _holds_samples(frame: Any) -> bool:
    worded = any(isinstance(v, str) and not looks_numeric(v) for v in frame[:100].to_numpy().flat)
    return worded or (_is_numbered(frame) and len(frame) > _FEW_ROWS)


def joint_table(joint: Joint) -> Table:
    marginals = joint.marginals
    if len(marginals) != 2:
        raise InputError(f"the table must have two axes, not {len(marginals)}")
    if max(marginals.shape) > MAX_CAUSAL_STATES:
        raise InputError(f"the table is past the limit of {MAX_CAUSAL_STATES} states a variable")
    weights = [[0] * marginals.shape[1] for _ in range(marginals.shape[0])]
    for (x, y), weight in pieces(joint.coupling):
        weights[x][y] = weight
    names = ("X", "Y") if marginals.names == (0, 1) else tuple(map(str, marginals.names))
    notes = (f"rounding repaired, by at most {float(marginals.repair):.1e}",) * bool(
        marginals.repair
    )
    return Table(
        tuple(map(tuple, weights)),
        marginals.labels,
        (names[0], names[1]),
        joint.observations,
        0,
        notes,
    )


def tabulate(x: Any, y: Any = None, *, bins: int | None = None, binning: str = "width") -> Table:
    """Count two arrays of samples, or a DataFrame of two columns. They pair by position.

    Text is categories. So are numbers with no more distinct values than bins and, unless `bins` is
    given, whole numbers with at most 32. Other numbers go into `bins` bins (10 by default) of equal
    "width" or "frequency". Raises `InputError`.

    >>> tabulate(["a", "b", "a", None], [1, 2, 2, 1]).weights
    ((1, 1), (0, 1))
    """
    import pandas as pd

    edges = choose(binning, {"width": _equal_widths, "frequency": _equal_counts}, "binning")
    if bins is not None:
        require_whole(bins, "the number of bins", 2, MAX_CAUSAL_STATES)
    if y is None:
        if len(getattr(x, "columns", ())) != 2:
            raise InputError("pass two arrays of samples, or a DataFrame with exactly two columns")
        x, y = x.iloc[:, 0], x.iloc[:, 1]
    columns = [_series(x, "X"), _series(y, "Y")]
    if len(columns[0]) != len(columns[1]):
        raise InputError(f"the samples differ in number: {len(columns[0])} and {len(columns[1])}")
    complete = (pd.notna(columns[0]) & pd.notna(columns[1])).to_numpy()
    if not complete.any():
        raise InputError("no sample has both of its values")
    codes, labels, notes = zip(*(_states(c[complete], bins, edges) for c in columns), strict=True)
    shape = len(labels[0]), len(labels[1])
    counts = np.bincount(codes[0] * shape[1] + codes[1], minlength=math.prod(shape)).reshape(shape)
    weights = tuple(map(tuple, counts.tolist()))
    names = (columns[0].name, columns[1].name)
    return Table(weights, labels, names, int(complete.sum()), int((~complete).sum()), notes)


def _series(values: Any, default_name: str) -> Any:
    import pandas as pd

    if (
        isinstance(values, str | bytes)
        or not hasattr(values, "__len__")
        or getattr(values, "ndim", 1) != 1
    ):
        raise InputError(f"{default_name} must be a one-dimensional array, not {quote(values)}")
    name = getattr(values, "name", None)
    try:
        series = pd.Series(values).reset_index(drop=True).infer_objects()
        series.unique()
    except (TypeError, ValueError):
        raise InputError(f"{default_name} must hold single numbers or labels") from None
    return series.rename(default_name if name is None else str(name))


def _states(column: Any, bins: int | None, edges: Any) -> tuple[Any, Sequence[Hashable], str]:
    """Each sample's state, the states' labels, and a note on how they were made."""
    import pandas as pd

    codes, values = pd.factorize(column, sort=column.dtype != object)
    if column.dtype.kind in "iuf":
        numbers = np.asarray(values, float)
        if not np.isfinite(numbers).all():
            raise InputError(f"{quote(column.name)} holds an infinite value")
        whole = bins is None and bool((numbers % 1 == 0).all())
        if len(values) > (_WHOLE_CATEGORIES if whole else bins or DEFAULT_BINS):
            cuts, kind = edges(numbers[codes], bins or DEFAULT_BINS)
            bounds = [numbers[0], *cuts, numbers[-1]]
            labels = [f"{low:.6g} to {high:.6g}" for low, high in pairwise(bounds)]
            note = f"{column.name}: {len(labels)} bins of equal {kind}"
            return np.searchsorted(cuts, numbers, "right")[codes], tuple(labels), note
    if len(values) > MAX_CAUSAL_STATES:
        raise InputError(
            f"{quote(column.name)} is past the limit of {MAX_CAUSAL_STATES} categories"
        )
    return codes, tuple(values.tolist()), f"{column.name}: {len(values)} categories"


def _equal_widths(numbers: Any, bins: int) -> tuple[Any, str]:
    """Cuts are worked out in decimals, so a value on one is not moved across it by rounding."""
    low, high = (Fraction(str(end)) for end in (numbers.min(), numbers.max()))
    return np.array([float(low + (high - low) * i / bins) for i in range(1, bins)]), "width"


def _equal_counts(numbers: Any, bins: int) -> tuple[Any, str]:
    cuts = np.unique(np.sort(numbers)[len(numbers) * np.arange(1, bins) // bins])
    above = cuts[cuts > numbers.min()]
    return above if len(above) else np.unique(numbers)[1:2], "frequency"
