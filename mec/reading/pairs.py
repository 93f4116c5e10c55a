"""Step 3, for two variables: which columns they are, and the values of their samples."""

import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import numpy as np

from ..core.errors import InputError, quote
from ..core.text import as_text
from .anatomy.indexes import count_index_columns, note_index
from .anatomy.totals import last_sample_is_total
from .fields import Fields, is_missing, is_word
from .grids.grid import Sheet
from .grids.objects import native
from .notation import respelling
from .numbers import read_fraction
from .options import Reading

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[0-9:.]*(?:Z|[+-]\d\d:?\d\d)?)?")


def pair_of_samples(sheet: Sheet, reading: Reading, may_have_total: bool) -> list[Any]:
    """The chosen columns, or else the first two after any index."""
    chosen = sheet.positions(reading.options.x, reading.options.y)
    skipped = count_index_columns(sheet, reading, others_needed=2) if None in chosen else 0
    note_index(sheet, skipped, reading)
    x_at, y_at = (skipped + k if j is None else j for k, j in enumerate(chosen))
    if x_at == y_at and None in chosen:
        x_at, y_at = (2 * skipped + 1 - x_at if j is None else j for j in chosen)
    if x_at == y_at:
        raise InputError("the two variables are the same column")
    if max(x_at, y_at) >= len(sheet.columns):
        raise InputError(f"two columns are needed, and the table has {len(sheet.columns)}")
    columns = [sheet.columns[j] for j in dict.fromkeys((0, skipped, x_at, y_at))]
    end = -1 if may_have_total and last_sample_is_total(columns, reading) else None
    return [read_series(sheet.columns[j][:end], sheet.name(j), reading) for j in (x_at, y_at)]


def read_series(fields: Fields, name: Hashable, reading: Reading) -> Any:
    name = as_text(name)
    is_text = reading.from_file and isinstance(fields[0], str)
    return as_series(_parsed(fields, name, reading) if is_text else fields, name)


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


def _parsed(fields: Fields, name: str, reading: Reading) -> Any:
    """Numbers if all are, dates if all are, and otherwise categories. Each text is read once."""
    import pandas as pd

    codes, texts = pd.factorize(np.array(fields, object))
    is_present = np.array([not is_missing(text) for text in texts])
    present = texts[is_present].tolist()
    values: Any = np.full(len(texts), np.nan)
    if (numbers := _numbers(present, name, reading)) is not None:
        values[is_present] = numbers
        return values[codes]
    values = pd.Series(texts, dtype=object).where(is_present)
    if all(map(_ISO_DATE.fullmatch, present)):
        dates = pd.to_datetime(values, format="ISO8601", utc=True, errors="coerce")
        if dates.count() == len(present):
            values = dates.dt.tz_localize(None)
            return values.to_numpy()[codes]
    states = np.where(is_present, is_present.cumsum() - 1, -1)
    return pd.Categorical.from_codes(states[codes], present)


def _numbers(texts: list[str], name: str, reading: Reading) -> list[float] | None:
    may_be_grouped = reading.options.decimal is not None or reading.separator == ";"
    if not may_be_grouped and "_" not in "".join(texts):
        try:
            return list(map(float, texts))
        except ValueError:
            pass
    words = list(filter(is_word, texts))
    if len(texts) - len(words) > max(20, len(texts) // 2) and words:
        raise InputError(
            f"{quote(name)} holds numbers, and also {quote(words[0])}; leave a missing value empty"
        )
    if words:
        if len(words) == 1 and len(texts) > 2 and not re.search(r"\d", words[0]):
            reading.doubt(f"{quote(name)} is read as categories, for the sake of {quote(words[0])}")
        return None
    changes = respelling(texts, reading)
    try:
        return [_float(changes.get(text, text)) for text in texts]
    except OverflowError:
        raise InputError(f"{quote(name)} holds a number too large for a float") from None


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return float(read_fraction(text))
