"""From samples, a frame or a file to the joint table of two variables."""

from typing import Any

from ..core.errors import InputError
from ..core.limits import MAX_CAUSAL_STATES
from ..core.text import as_text
from ..reading.anatomy.headers import find_header
from ..reading.anatomy.indexes import count_variables
from ..reading.anatomy.layout import Wanted, decide_layout, size_of_an_array
from ..reading.anatomy.long import Long, gather_long
from ..reading.grids.grid import Grid, Sheet
from ..reading.grids.objects import native, unstacked
from ..reading.grids.sources import json_rows, named_columns
from ..reading.joints import as_joint, joint_in, joint_of_long, joint_of_wide
from ..reading.options import Options, Reading
from ..reading.pairs import as_series, pair_of_samples, read_series
from .binning import WHOLE_CATEGORIES, Binning
from .samples import Table, count_samples, joint_table

_NO_PAIR = "pass two arrays of samples, or a DataFrame with exactly two columns"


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
    if not isinstance(sheet, Sheet):
        raise InputError(_NO_PAIR)
    if isinstance(weights, str | int):
        return _of_sheet(sheet, "samples", rule, Reading(Options(weight=as_text(weights))))
    options = Options(counts=None if weights is None else False)
    return _of_sheet(sheet, "samples", rule, Reading(options), weights)


def as_table(data: Any, normalize: bool = False) -> Table:
    """From a Python object, which is a joint table unless it can only be samples."""
    if isinstance(data, Table):
        return data
    reading = Reading(Options(normalize))
    data = unstacked(native(data))
    if isinstance(data, Sheet):
        return _of_sheet(data, "joint or samples", Binning(), reading)
    if len(getattr(data, "shape", ())) == 2:
        size_of_an_array(*data.shape).tell(reading)
    return joint_table(as_joint(data, normalize))


def table_in(data: Any, binning: Binning, reading: Reading) -> Table:
    """From what `load` returned, which is samples unless it looks like a table."""
    options = reading.options
    if options.counts is False and (options.weight or options.wide):
        raise InputError("--weight and --wide are for a table of counts, not for --samples")
    is_table = options.counts or options.wide
    if is_table and not isinstance(data, Grid) and not (options.chooses_columns or binning.bins):
        _require_no_bins(binning, reading)
        return joint_table(joint_in(data, reading))
    if not isinstance(data, Grid | Sheet):
        data = named_columns(data) or json_rows(data)
    sheet = find_header(data, reading, not is_table) if isinstance(data, Grid) else data
    return _of_sheet(sheet, "joint or samples", binning, reading)


def _of_sheet(
    sheet: Sheet, wanted: Wanted, binning: Binning, reading: Reading, weights: Any = None
) -> Table:
    decision = decide_layout(sheet, wanted, reading)[-1]
    if decision.roles:
        return _of_long(gather_long(decision.roles, reading, only_two=True), binning, reading)
    if decision.layout == "wide":
        _require_no_bins(binning, reading)
        return joint_table(joint_of_wide(sheet, reading))
    if not reading.from_file and (width := count_variables(sheet, reading)) != 2:
        too_many = f"the frame has {width} variables: pass two of its columns"
        raise InputError(_NO_PAIR if wanted == "samples" else too_many)
    x, y = pair_of_samples(sheet, reading, may_have_total=weights is None)
    return count_samples(x, y, weights, binning, reading)


def _require_no_bins(binning: Binning, reading: Reading) -> None:
    """Of a wide table. If that layout was only worked out, the options cast doubt on it."""
    options = reading.options
    if (options.counts or options.wide) and (options.chooses_columns or binning.bins):
        raise InputError("--x, --y and --bins are for samples or one cell a row, not a wide table")
    if binning.bins or binning.kind != Binning().kind:
        reading.doubt("a wide table is never binned", "--samples if it is not")


def _of_long(table: Long, binning: Binning, reading: Reading) -> Table:
    """The variables keep their values as states, unless they have many or bins are asked for."""
    axes = list(zip(*table.cells, strict=True))
    most = WHOLE_CATEGORIES if table.is_asked_for else MAX_CAUSAL_STATES
    if len(axes) != 2 or not (binning.bins or any(len(set(axis)) > most for axis in axes)):
        return joint_table(joint_of_long(table, reading, MAX_CAUSAL_STATES))
    x, y = (read_series(axis, name, reading) for axis, name in zip(axes, table.names, strict=True))
    return count_samples(x, y, table.weights, binning, reading)
