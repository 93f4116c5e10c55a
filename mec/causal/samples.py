"""Joint tables of two variables, and the counting of samples into one."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..api.certificates import write_numbers
from ..core.coupling import pieces
from ..core.errors import InputError
from ..core.limits import MAX_CAUSAL_STATES
from ..core.marginals import Labels
from ..core.text import as_text, counted
from ..reading.anatomy.labels import question_spellings
from ..reading.distributions import read_distribution
from ..reading.grids.objects import labelled_vector
from ..reading.joints import Joint
from ..reading.options import Reading
from .binning import Binning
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
        """With X and Y exchanged."""
        weights = tuple(zip(*self.weights, strict=True))
        return replace(self, weights=weights, labels=self.labels[::-1], names=self.names[::-1])

    def __repr__(self) -> str:
        return f"<Table of {' by '.join(self.names)}: {len(self.weights)}x{len(self.weights[0])}>"


def write_table(table: Table) -> list[list[str]]:
    total = sum(map(sum, table.weights))
    return [write_numbers(row, total) for row in table.weights]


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
    x_states, x_labels = binning.states(x, weights, reading)
    y_states, y_labels = binning.states(y, weights, reading)
    question_spellings(x_labels, x.name, reading)
    question_spellings(y_labels, y.name, reading)
    height, width = len(x_labels), len(y_labels)
    cells = x_states * width + y_states
    if weights is None:
        counts = np.bincount(cells, minlength=height * width)
    else:
        counts = np.zeros(height * width, object)
        np.add.at(counts, cells, weights)
    table = tuple(map(tuple, counts.reshape(height, width).tolist()))
    labels = (x_labels, y_labels)
    return Table(table, labels, (x.name, y.name), samples, missing, reading.finish(), outliers)


def _whole_weights(weights: Any, count: int) -> tuple[Any, bool]:
    """Python integers in proportion to the weights, and whether these were counts."""
    labels, values = labelled_vector(weights, "the weights")
    if len(values) != count:
        raise InputError(f"there are {count} samples and {len(values)} weights")
    distribution = read_distribution(values, labels.__getitem__, "the weights", normalize=True)
    return np.array(distribution.weights, object), distribution.counts
