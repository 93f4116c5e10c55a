"""How the paper's authors prepare a pair of samples, in their code of 2017."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..core.errors import InputError, quote
from .binning import Binning, scale_of

_OUTLIERS = 0.005
_MOST_BINS = 256


def prepare(x: Any, y: Any, binning: Binning) -> tuple[Any, Binning]:
    """Which samples to keep, and their bins. No value is missing."""
    try:
        from sklearn.ensemble import IsolationForest
    except ImportError:
        raise InputError(
            "the authors' protocol needs scikit-learn: install this package's [protocol] extra"
        ) from None
    columns = [_scaled(column) for column in (x, y)]
    seed = (binning.forest_seed or 0) % 2**32
    forest = IsolationForest(contamination=_OUTLIERS, random_state=seed)
    kept = forest.fit_predict(np.column_stack(columns)) == 1
    count = int(kept.sum())
    distinct = (column[kept].nunique() for column in (x, y))
    bins = max(values if 5 * values < count else count // 10 for values in distinct)
    return kept, replace(binning, bins=min(max(bins, 2), _MOST_BINS))


def _scaled(column: Any) -> Any:
    """From 0 to 1. The forest works in single precision, and does not depend on the scale."""
    scale = scale_of(column)
    if scale is None:
        raise InputError(f"the authors' protocol needs numbers, and {quote(column.name)} is text")
    halves = scale.numbers.astype(float) / 2
    return (halves - halves.min()) / (np.ptp(halves) or 1)
