"""Joint tables of two variables, and the counting of samples into one."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.coupling import pieces
from ..core.errors import InputError, quote
from ..core.limits import MAX_CAUSAL_STATES
from ..core.marginals import Labels
from ..core.text import as_text, counted
from .anatomy.labels import question_spellings
from .binning import Binning
from .distributions import read_distribution
from .grids.grid import Sheet
from .grids.objects import labelled_vector, native
from .joints import Joint
from .options import Reading
from .protocol import prepare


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
    """How the input was read."""
    outliers: int | None = None
    """How many more the authors' protocol dropped; None without it."""

    def transposed(self) -> "Table":
        weights = tuple(zip(*self.weights, strict=True))
        return replace(self, weights=weights, labels=self.labels[::-1], names=self.names[::-1])

    def __repr__(self) -> str:
        return f"<Table of {' by '.join(self.names)}: {len(self.weights)}x{len(self.weights[0])}>"


def joint_table(joint: Joint) -> Table:
    marginals = joint.marginals
    if len(marginals) != 2:
        raise InputError(f"the table must have two axes, not {len(marginals)}")
    height, width = marginals.shape
    if max(height, width) > MAX_CAUSAL_STATES:
        raise InputError(f"the table is past the limit of {MAX_CAUSAL_STATES} states a variable")
    weights = [[0] * width for _ in range(height)]
    factor = (joint.observations or 0) // sum(weight for _, weight in pieces(joint.coupling)) or 1
    for (x, y), weight in pieces(joint.coupling):
        weights[x][y] = weight * factor
    x_name, y_name = ("X", "Y") if marginals.names == (0, 1) else map(as_text, marginals.names)
    notes = marginals.notes
    if marginals.repair:
        notes += (f"rounding repaired, by at most {float(marginals.repair):.1e}",)
    rows = tuple(map(tuple, weights))
    return Table(rows, marginals.labels, (x_name, y_name), joint.observations, notes=notes)


def count_samples(x: Any, y: Any, weights: Any, binning: Binning, reading: Reading) -> Table:
    """x and y are what `as_series` returned. The weights may be None."""
    if len(x) != len(y):
        raise InputError(f"the samples differ in number: {len(x)} and {len(y)}")
    complete = (x.notna() & y.notna()).to_numpy()
    samples: int | None = int(complete.sum())
    missing = len(x) - int(complete.sum())
    if weights is not None:
        weights, are_counts = _whole_weights(weights, len(x))
        if are_counts:
            missing = sum(weights[~complete])
        weights = weights[complete]
        samples = sum(weights) if are_counts else None
    if not complete.any() or (weights is not None and not any(weights)):
        raise InputError("no sample has both of its values")
    if not complete.all():
        x, y = x[complete], y[complete]
    outliers = None
    if binning.forest_seed is not None:
        if weights is not None:
            raise InputError("the authors' protocol needs samples, not weighted rows")
        kept, binning = prepare(x, y, binning)
        x, y = x[kept], y[kept]
        samples = len(x)
        outliers = len(kept) - samples
        reading.note(f"{counted(outliers, 'outlier')} dropped by an isolation forest")
    rows, columns = (binning.states(column, weights, reading) for column in (x, y))
    question_spellings(rows.labels, x.name, reading)
    question_spellings(columns.labels, y.name, reading)
    height, width = len(rows.labels), len(columns.labels)
    cells = rows.codes * width + columns.codes
    if weights is None:
        counts = np.bincount(cells, minlength=height * width)
    else:
        counts = np.zeros(height * width, object)
        np.add.at(counts, cells, weights)
    table = tuple(map(tuple, counts.reshape(height, width).tolist()))
    labels = (rows.labels, columns.labels)
    return Table(table, labels, (x.name, y.name), samples, missing, reading.finish(), outliers)


def _whole_weights(weights: Any, count: int) -> tuple[Any, bool]:
    """Python integers in proportion to the weights, and whether these were counts."""
    labels, values = labelled_vector(weights, "the weights")
    if len(values) != count:
        raise InputError(f"there are {count} samples and {len(values)} weights")
    distribution = read_distribution(values, labels, "the weights", normalize=True)
    return np.array(distribution.weights, object), distribution.counts


def as_series(values: Any, default_name: str) -> Any:
    """Samples of one variable, as a pandas Series with a name."""
    import pandas as pd

    name = getattr(values, "name", None)
    values = native(values)
    if isinstance(values, Sheet) and len(values.columns) == 1:
        name = values.name(0)
        values = values.columns[0]
    if getattr(values, "ndim", 1) == 2 and 1 in values.shape:
        values = np.asarray(values).ravel()
    is_array = hasattr(values, "__len__") and not isinstance(values, str | bytes)
    if not is_array or getattr(values, "ndim", 1) != 1:
        shown = "a table" if isinstance(values, Sheet) else quote(values)
        raise InputError(f"{default_name} must be a one-dimensional array, not {shown}")
    try:
        series = pd.Series(values, copy=False).reset_index(drop=True)
        with suppress(OverflowError):  # pandas 2 fails on a whole number that no float holds.
            series = series.infer_objects()
        if series.dtype == object:
            series.unique()
    except (TypeError, ValueError):
        raise InputError(f"{default_name} must hold single numbers or labels") from None
    return series.rename(default_name if name is None or name == "" else as_text(name))
