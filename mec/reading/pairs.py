"""Step 3, for two variables: which columns they are, and the values of their samples."""

import re
from collections.abc import Hashable
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from ..core.errors import InputError, quote
from ..core.numbers import FLOAT_WHOLES, read_fraction
from ..core.text import as_text, counted
from .anatomy.indexes import count_index_columns, note_index
from .anatomy.totals import last_sample_is_total
from .fields import MISTYPED, NO_NUMBER, Fields, is_missing, is_number, is_word
from .grids.grid import Sheet
from .grids.objects import may_be_rounded, native
from .notation import respelling
from .options import Reading

_MOST_NAMED = 30
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[0-9:.]*(?:Z|[+-]\d\d:?\d\d)?)?")
_DAY = re.compile(r"\w{1,9}[-/. ]+\w{1,9}[-/., ]+\d{1,4}")
_DAY_FORMATS = "d b Y", "d B Y", "b d Y", "B d Y", "d b y", "Y m d", "d m Y", "m d Y"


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
    if unused := [j for j in range(skipped, len(sheet.columns)) if j not in (x_at, y_at)]:
        names = ", ".join(quote(sheet.name(j)) for j in unused[:_MOST_NAMED])
        rest = f" and {len(unused) - _MOST_NAMED} more" if len(unused) > _MOST_NAMED else ""
        reading.note(f"{counted(len(unused), 'column')} not used: {names}{rest}")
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
        series = pd.Series(values, copy=False)
        with suppress(OverflowError):  # pandas 2 fails on a whole number that no float holds.
            series = series.infer_objects()
        if str(getattr(values, "dtype", "")) != "float64" and may_be_rounded(series):
            series = pd.Series(values.tolist() if np.ma.isMA(values) else values, dtype=object)
        if series.dtype.kind == "f" and series.dtype.itemsize > 8:  # pandas would narrow them.
            series = pd.Series([Decimal(str(value)) for value in series.to_numpy()])
        if series.dtype == object:
            series.unique()
    except (TypeError, ValueError):
        raise InputError(f"{default_name} must hold single numbers or labels") from None
    name = default_name if name is None or name == "" else as_text(name)
    return series.reset_index(drop=True).rename(name)


def _parsed(fields: Fields, name: str, reading: Reading) -> Any:
    """Numbers if all are, dates if all are, and otherwise categories. Each text is read once."""
    import pandas as pd

    codes, texts = pd.factorize(np.array(fields, object))
    is_present = np.array([not is_missing(text) for text in texts])
    marks = list(filter(NO_NUMBER.fullmatch, texts[is_present]))
    if marks and sum(map(is_number, texts)) == is_present.sum() - len(marks) > 0:
        reading.note(f"{quote(marks[0])} in {quote(name)} taken as a missing value")
        is_present &= ~np.isin(texts, marks)
    present = texts[is_present].tolist()
    if (numbers := _numbers(present, name, reading)) is not None:
        values = np.full(len(texts), np.nan, float if numbers.dtype == float else object)
        values[is_present] = numbers
        return values[codes]
    if (dates := _dates(pd.Series(texts, dtype=object)[is_present])) is not None:
        return dates.reindex(range(len(texts))).to_numpy()[codes]
    states = np.where(is_present, is_present.cumsum() - 1, -1)
    return pd.Categorical.from_codes(states[codes], present)


def _dates(texts: Any) -> Any:
    """None unless all are dates, in one order of day and month only."""
    import pandas as pd

    if all(map(_ISO_DATE.fullmatch, texts)):
        formats = ["ISO8601"]
    elif all(map(_DAY.fullmatch, texts)):
        texts = texts.str.replace(r"\W+", " ", regex=True)
        formats = [re.sub(r"(\w)", r"%\1", letters) for letters in _DAY_FORMATS]
    else:
        return None
    tried = (pd.to_datetime(texts, format=form, utc=True, errors="coerce") for form in formats)
    found = [dates for dates in tried if dates.notna().all()]
    return found[0].dt.tz_localize(None) if found and all(map(found[0].equals, found)) else None


def _numbers(texts: list[str], name: str, reading: Reading) -> Any:
    may_be_grouped = reading.options.decimal is not None or reading.separator == ";"
    if not may_be_grouped and "_" not in "".join(texts):
        with suppress(ValueError):
            return as_numbers(texts, name)
    words = list(filter(is_word, texts))
    if len(texts) - len(words) > max(20, len(texts) // 2) and words:
        raise InputError(
            f"{quote(name)} holds numbers, and also {quote(words[0])}; mend it or, if it stands "
            "for a missing value, leave it empty"
        )
    if words:
        is_stray = len(words) == 1 and (
            MISTYPED.fullmatch(words[0]) or not re.search(r"\d", words[0])
        )
        if len(texts) > 2 and (is_stray or len(texts) > 5 * len(words)):
            reading.doubt(f"{quote(name)} is read as categories, for the sake of {quote(words[0])}")
        return None
    changes = respelling(texts, reading)
    return as_numbers([changes.get(text, text) for text in texts], name)


def as_numbers(values: Fields, name: Hashable) -> Any:
    """Floats, unless they would round a whole number or merge two values: then exact numbers."""
    import pandas as pd

    try:
        array = np.array(list(map(_float, values)), float)
    except OverflowError:
        raise InputError(f"{quote(name)} holds a number too large for a float") from None
    if not np.isfinite(array).all():
        return array
    large = (values[n] for n in np.flatnonzero(abs(array) >= FLOAT_WHOLES).tolist())
    if all(isinstance(value, float) or "e" in str(value).lower() for value in large):
        twins = np.flatnonzero(pd.Series(array).duplicated(keep=False)).tolist()
        if len({read_fraction(values[n]) for n in twins}) == len(set(array[twins])):
            return array
    exact = map(read_fraction, values)
    return np.array([n.numerator if n.denominator == 1 else n for n in exact], object)


def _float(value: Any) -> float:
    try:
        return float(value)
    except ValueError:
        return float(read_fraction(value))
