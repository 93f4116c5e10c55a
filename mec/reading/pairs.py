"""Step 3, for two variables: a wide table, a long one, or samples."""

import re
from typing import Any

import numpy as np

from ..core.errors import InputError, quote
from ..core.limits import MAX_CAUSAL_STATES
from ..core.text import as_text
from .anatomy.headers import find_header
from .anatomy.indexes import count_index_columns, is_plainly_index, note_index, without_row_numbers
from .anatomy.long import Long, find_long
from .anatomy.totals import last_sample_is_total, says_total
from .binning import WHOLE_CATEGORIES, Binning
from .fields import (
    Fields,
    are_whole,
    is_blank,
    is_missing,
    is_number,
    is_word,
    never_repeats,
    rough_sum,
)
from .grids.grid import TOP, Grid, Sheet
from .grids.objects import is_series, native
from .grids.sources import json_rows, named_columns
from .joints import as_joint, joint_in, joint_of_long, joint_of_wide
from .notation import respelling
from .numbers import read_fraction
from .options import Options, Reading
from .samples import Table, as_series, count_samples, joint_table

_FEW_ROWS = 30
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[0-9:.]*(?:Z|[+-]\d\d:?\d\d)?)?")


def tabulate(
    x: Any,
    y: Any = None,
    *,
    bins: int | None = None,
    binning: str = "width",
    weights: Any = None,
) -> Table:
    """Count two arrays of samples, which pair by position, or a frame of two variables.

    Text is categories. So are numbers, dates and durations with no more distinct values than bins
    and, unless `bins` is given, whole numbers with at most 32. Others go into `bins` bins (10 by
    default) of equal "width" or "frequency". `weights` has one for each sample, or names a column
    of the frame. Raises `InputError`.

    >>> tabulate(["a", "b", "a", None], [1, 2, 2, 1]).weights
    ((1, 1), (0, 1))
    """
    return tabulate_by(Binning(bins, binning), x, y, weights)


def tabulate_by(rule: Binning, x: Any, y: Any, weights: Any = None) -> Table:
    if y is not None:
        return count_samples(as_series(x, "X"), as_series(y, "Y"), weights, rule, Reading())
    sheet = native(x)
    if isinstance(sheet, Sheet):
        is_named = isinstance(weights, str | int)
        reading = Reading(Options(weight=as_text(weights) if is_named else None))
        if weights is None or is_named:
            table = _find_long(sheet, reading)
            if table:
                return _of_long(table, rule, reading)
        if _variable_count(sheet, reading) == 2:
            return _of_samples(sheet, rule, reading, weights)
    raise InputError("pass two arrays of samples, or a DataFrame with exactly two columns")


def as_table(data: Any, normalize: bool = False) -> Table:
    """From a Python object, which is a joint table unless it can only be samples."""
    if isinstance(data, Table):
        return data
    reading = Reading(Options(normalize))
    data = native(data)
    if is_series(data) and data.index.nlevels > 1:
        data = native(data.to_frame("mass"))
    if not isinstance(data, Sheet):
        shape: Any = getattr(data, "shape", ())
        if len(shape) == 2 and _is_tall(*shape):
            raise _table_or_samples(reading)
        return joint_table(as_joint(data, normalize))
    if table := _find_long(data, reading):
        return _of_long(table, Binning(), reading)
    if _frame_is_wide(data, reading):
        return joint_table(joint_of_wide(data, reading))
    return _of_samples(data, Binning(), reading)


def table_in(data: Any, binning: Binning, reading: Reading) -> Table:
    """From what `load` returned, which is samples unless it looks like a table."""
    options = reading.options
    is_chosen = options.x is not None or options.y is not None
    if options.counts is False and (options.weight or options.wide):
        raise InputError("--weight and --wide are for a table of counts, not for --samples")
    is_table = options.counts or options.wide
    if is_table and not isinstance(data, Grid) and not (is_chosen or binning.bins):
        _doubt_bins(binning, reading)
        return joint_table(joint_in(data, reading))
    if not isinstance(data, Grid | Sheet):
        data = named_columns(data) or json_rows(data)
    sheet = find_header(data, reading, not is_table) if isinstance(data, Grid) else data
    if options.counts is not False and (table := _find_long(sheet, reading)):
        return _of_long(table, binning, reading)
    if is_table and (is_chosen or binning.bins):
        raise InputError("--x, --y and --bins are for samples or one cell a row, not a wide table")
    if is_table or (options.counts is None and not is_chosen and _file_is_wide(sheet, reading)):
        _doubt_bins(binning, reading)
        return joint_table(joint_of_wide(sheet, reading))
    if options.counts is None and not is_chosen and _may_be_untidy_table(sheet):
        reading.doubt("each row is read as one sample, though this may be a table", "--counts")
    return _of_samples(sheet, binning, reading)


def _doubt_bins(binning: Binning, reading: Reading) -> None:
    if binning.bins or binning.kind != Binning().kind:
        reading.doubt("a wide table is never binned", "--samples if it is not")


def _find_long(sheet: Sheet, reading: Reading) -> Long | None:
    is_narrow = len(sheet.columns) + getattr(sheet.index, "nlevels", 0) < 3
    if is_narrow and reading.options.weight is None:
        return None
    return find_long(sheet, reading, may_be_samples=True)


def _variable_count(sheet: Sheet, reading: Reading) -> int:
    return len(sheet.columns) - count_index_columns(sheet, reading, others_needed=2)


def _is_tall(height: int, width: int) -> bool:
    return height > max(_FEW_ROWS, 5 * width)


def _has_words(columns: Any) -> bool:
    return any(is_word(field) for column in columns for field in column[:100])


def _is_crossed(sheet: Sheet) -> bool:
    """Whether it has words down the side that never repeat, beside columns of numbers."""
    labels = sheet.columns[0]
    if len(sheet.columns) < 3 or sheet.height < 2 or _has_words(sheet.columns[1:]):
        return False
    if says_total(labels[-1]) and sheet.names and says_total(sheet.names[-1]):
        return True
    states = labels[:-1] if is_blank(labels[-1]) else labels
    return all(map(is_word, states[:TOP])) and never_repeats(labels)


def _may_be_untidy_table(sheet: Sheet) -> bool:
    """Labels beside counts, but with remarks, a spoilt count, or the labels not in front."""
    if sheet.height > _FEW_ROWS:
        return False
    has_labels = any(all(map(is_word, c)) and never_repeats(c) for c in sheet.columns)
    numbers = [list(filter(is_number, column)) for column in sheet.columns]
    counts = [found for found in numbers if 2 * len(found) > sheet.height and are_whole(found)]
    return has_labels and len(counts) > 1


def _table_or_samples(reading: Reading) -> InputError:
    return reading.refusal(
        "this may hold samples or a joint table",
        "--counts or --samples",
        "pass tabulate(x, y) for samples, or nested lists for a table",
    )


def _frame_is_wide(sheet: Sheet, reading: Reading) -> bool:
    if sheet.axes[1] is not None and not _has_words(sheet.columns[1:]):
        return True
    width = _variable_count(sheet, reading)
    index: Any = sheet.index
    is_numbered = index is None or (index.name is None and index.dtype.kind in "iu")
    if _is_crossed(sheet):
        if sheet.height <= _FEW_ROWS:
            return True
    elif _has_words(sheet.columns):
        if width == 2:
            return False
        raise InputError(f"the frame has {width} variables: pass two of its columns")
    elif width == 2 and is_numbered and sheet.height > 2:
        if sheet.height > _FEW_ROWS:
            return False
    elif not _is_tall(sheet.height, len(sheet.columns)):
        return True
    raise _table_or_samples(reading)


def _file_is_wide(sheet: Sheet, reading: Reading) -> bool:
    sheet = without_row_numbers(sheet, reading)
    if _has_words(sheet.columns[1:]):
        return False
    masses = [field for column in sheet.columns[1:] for field in column[:100]]
    may_be_masses = reading.options.normalize or _may_be_masses(masses)
    if not may_be_masses and is_plainly_index(sheet):
        return False
    if _is_crossed(sheet):
        if sheet.height > _FEW_ROWS or not may_be_masses:
            raise _table_or_samples(reading)
        if sheet.height > 2 * len(sheet.columns):
            reading.doubt("this is read as a joint table, though it may be samples", "--samples")
        return True
    rows = sheet.height + (sheet.names is not None)
    numbers = sum(is_number(column[-1]) for column in sheet.columns)
    if rows <= 4 or (rows <= _FEW_ROWS and numbers > 2):
        raise _table_or_samples(reading)
    has_numbers_as_names = sheet.names and all(map(is_number, sheet.names[1:]))
    if has_numbers_as_names and numbers > 3 and sheet.every_name(0) and is_word(sheet.name(0)):
        reading.doubt("each row is read as one sample, though this may be a table", "--counts")
    return False


def _may_be_masses(fields: Fields) -> bool:
    """Counts or shares. With a row of totals shares sum to 2, and with a column too, to 4."""
    total = rough_sum(fields)
    wholes = (unit * copies for unit in (1, 100) for copies in (1, 2, 4))
    return are_whole(fields) or any(abs(total / whole - 1) < 0.02 for whole in wholes)


def _of_long(table: Long, binning: Binning, reading: Reading) -> Table:
    """The variables keep their values as states, unless they have many or bins are asked for."""
    axes = list(zip(*table.cells, strict=True))
    most = WHOLE_CATEGORIES if table.is_asked_for else MAX_CAUSAL_STATES
    if len(axes) != 2 or not (binning.bins or any(len(set(axis)) > most for axis in axes)):
        return joint_table(joint_of_long(table, reading, MAX_CAUSAL_STATES))
    x, y = (
        _series(axis, as_text(name), reading) for axis, name in zip(axes, table.names, strict=True)
    )
    return count_samples(x, y, table.weights, binning, reading)


def _of_samples(sheet: Sheet, binning: Binning, reading: Reading, weights: Any = None) -> Table:
    """The chosen columns, or else the first two after any index."""
    wanted = (reading.options.x, reading.options.y)
    chosen = [None if name is None else sheet.position(name) for name in wanted]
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
    if weights is None and last_sample_is_total(columns, reading):
        sheet = sheet.first_rows(sheet.height - 1)
    x, y = (_series(sheet.columns[j], as_text(sheet.name(j)), reading) for j in (x_at, y_at))
    return count_samples(x, y, weights, binning, reading)


def _series(fields: Fields, name: str, reading: Reading) -> Any:
    is_text = reading.from_file and isinstance(fields[0], str)
    return as_series(_parsed(fields, name, reading) if is_text else fields, name)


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
