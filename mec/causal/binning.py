"""From samples of one variable to its states: categories, or bins."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Context
from fractions import Fraction
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np

from ..core.errors import InputError, choose, quote, require_whole
from ..core.limits import MAX_CAUSAL_STATES
from ..core.text import counted
from ..reading.fields import is_number
from ..reading.options import Reading
from ..reading.pairs import as_numbers

DEFAULT_BINS = 10
WHOLE_CATEGORIES = 32
"""By default, a column of at most this many distinct whole numbers is taken as categories."""
_GLIMPSE = 5000

States = tuple[Any, Sequence[Hashable]]
"""The state of each sample, and the labels of the states."""


class Scale(NamedTuple):
    """Values on a line: an array of floats, integers or exact objects, and how to write a time."""

    numbers: Any
    write_time: Callable[[Any], str] | None = None

    def written(self, ends: list[Any]) -> list[str]:
        """With six digits, or as many as tell the ends apart."""
        if self.write_time:
            return list(map(self.write_time, ends))
        texts = [f"{float(end):.6g}" for end in ends]
        exact = [Fraction(str(end)) for end in ends]
        rounding = Context(prec=6)
        while len(set(texts)) < len(set(exact)):
            rounding.prec += 3
            texts = [f"{rounding.divide(*end.as_integer_ratio()):g}" for end in exact]
        return texts


@dataclass(frozen=True)
class Binning:
    bins: int | None = None
    kind: str = "width"
    forest_seed: int | None = None
    """Set for the authors' protocol, which drops outliers and then chooses the bins."""

    @staticmethod
    def of_protocol(name: str, seed: int) -> "Binning":
        choose(name, {"authors": None}, "protocol")
        return Binning(forest_seed=seed)

    def __post_init__(self) -> None:
        choose(self.kind, dict.fromkeys(("width", "frequency")), "binning")
        if self.bins is not None:
            require_whole(self.bins, "the number of bins", 2, MAX_CAUSAL_STATES)

    def states(self, column: Any, weights: Any, reading: Reading) -> States:
        """`column` is a pandas Series with no missing value."""
        scale = scale_of(column)
        if scale is None or (self.forest_seed is None and not self._has_many_values(scale)):
            return _categories(column, scale, reading)
        numbers = scale.numbers
        bins = self.bins or DEFAULT_BINS
        if self.kind == "width":
            cuts = _equal_widths(numbers, bins)
        else:
            cuts = _equal_counts(numbers, weights, bins)
        ends = scale.written([numbers.min(), *cuts, numbers.max()])
        labels = tuple(f"{low} to {high}" for low, high in pairwise(ends))
        reading.note(f"{column.name}: {len(labels)} bins of equal {self.kind}")
        return np.searchsorted(_on_scale(cuts, numbers.dtype), numbers, "right"), labels

    def _has_many_values(self, scale: Scale) -> bool:
        import pandas as pd

        for numbers in (scale.numbers[:_GLIMPSE], scale.numbers):
            values = pd.unique(numbers.astype(float) if numbers.dtype == np.float16 else numbers)
            if len(values) > (self.bins or WHOLE_CATEGORIES):
                return True
        are_whole = not scale.write_time and bool((values % 1 == 0).all())
        return self.bins is None and not are_whole and len(values) > DEFAULT_BINS


def scale_of(column: Any) -> Scale | None:
    """None for categories."""
    import pandas as pd

    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    elif column.dtype.kind == "O" and not isinstance(column.dtype, pd.CategoricalDtype):
        if (numbers := _numbers(column)) is not None:
            return _number_scale(numbers, column.name)
        column = _typed(column)
    if column.dtype.kind in "mM":
        return _time_scale(column)
    if column.dtype.kind not in "iuf":
        return None
    return _number_scale(column.to_numpy(getattr(column.dtype, "numpy_dtype", None)), column.name)


def _number_scale(numbers: Any, name: Hashable) -> Scale:
    if numbers.dtype != object and not np.isfinite(numbers).all():
        raise InputError(f"{quote(name)} holds an infinite value")
    return Scale(numbers)


def _numbers(column: Any) -> Any:
    """Of a column of objects, such as decimals and fractions. None unless all are numbers."""
    if isinstance(column.iloc[0], str):
        return None
    codes, values = column.astype(object).factorize()
    if all(is_number(value) and not isinstance(value, str) for value in values):
        return as_numbers(list(values), column.name)[codes]
    return None


def _typed(column: Any) -> Any:
    """Dates, times and durations, as numpy holds such values."""
    import pandas as pd

    if isinstance(column.iloc[0], str):
        return column
    values = column.unique()
    if all(isinstance(value, date) for value in values):
        return pd.to_datetime(column.astype(object), utc=True).dt.tz_localize(None)
    if all(isinstance(value, time) for value in values):
        column = column.map(lambda t: datetime.combine(date.min, t, None) - datetime.min)
        return pd.to_timedelta(column)
    if all(isinstance(value, timedelta) for value in values):
        return pd.to_timedelta(column)
    return column


def _time_scale(column: Any) -> Scale:
    import pandas as pd

    if getattr(column.dt, "tz", None) is not None:
        column = column.dt.tz_convert(None)
    times = np.asarray(column.to_numpy())
    kind = pd.Timestamp if times.dtype.kind == "M" else pd.Timedelta

    def write(ticks: Any) -> str:
        moment = kind(np.int64(ceil(ticks)).view(times.dtype))
        return str(moment).removesuffix(" 00:00:00")

    return Scale(times.view(np.int64), write)


def _categories(column: Any, scale: Scale | None, reading: Reading) -> States:
    import pandas as pd

    codes, values = pd.factorize(column, sort=scale is not None or column.dtype != object)
    labels = values.tolist()
    if scale and column.dtype.kind == "f":  # A float32 means its shortest decimal.
        labels = [float(str(value)) for value in np.asarray(values, scale.numbers.dtype)]
    if len(labels) <= 2 * MAX_CAUSAL_STATES:
        forms = [normalize("NFC", label) if isinstance(label, str) else label for label in labels]
        merged = {form: state for state, form in enumerate(dict.fromkeys(forms))}
        if len(merged) < len(labels):
            codes = np.array([merged[form] for form in forms])[codes]
            labels = list(merged)
    if len(labels) > MAX_CAUSAL_STATES:
        raise InputError(
            f"{quote(column.name)} is past the limit of {MAX_CAUSAL_STATES} categories"
        )
    reading.note(f"{column.name}: {counted(len(labels), 'category', 'categories')}")
    if scale is None and len(labels) > max(WHOLE_CATEGORIES, 0.9 * len(column)):
        reading.doubt(f"nearly every sample of {quote(column.name)} is a category of its own")
    return codes, tuple(labels)


def _equal_widths(numbers: Any, bins: int) -> list[Any]:
    """Cuts are worked out in decimals, so a value on one is not moved across it by rounding."""
    low, high = (Fraction(str(end)) for end in (numbers.min(), numbers.max()))
    cuts = [low + (high - low) * i / bins for i in range(1, bins)]
    if numbers.dtype == object and not (numbers % 1 == 0).all():
        return cuts
    is_exact_as_float = numbers.dtype.kind == "f" or max(abs(low), abs(high)) < 2**40
    return list(map(float if is_exact_as_float else ceil, cuts))


def _equal_counts(numbers: Any, weights: Any, bins: int) -> list[Any]:
    if weights is None:
        cuts = np.sort(numbers)[len(numbers) * np.arange(1, bins) // bins]
    else:
        order = np.argsort(numbers)
        reached = np.cumsum(weights[order])
        shares = [reached[-1] * i // bins for i in range(1, bins)]
        cuts = numbers[order[np.searchsorted(reached, shares, "right")]]
    above = np.unique(cuts[cuts > numbers.min()])
    chosen = above if len(above) else np.unique(numbers)[1:2]
    return [float(str(cut)) for cut in chosen] if numbers.dtype.kind == "f" else chosen.tolist()


def _on_scale(cuts: list[Any], dtype: Any) -> Any:
    """The least values of this type whose shortest decimals reach the cuts."""
    if dtype.kind == "O":
        return np.array(cuts, object)
    if dtype.kind != "f":
        return np.array(list(map(ceil, cuts)), dtype)
    nearest = np.array(cuts, dtype)
    is_below = np.array([float(str(value)) for value in nearest]) < cuts
    return np.where(is_below, np.nextafter(nearest, dtype.type(np.inf)), nearest)
