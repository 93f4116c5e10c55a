"""Step 3, for marginals: lists, arrays, mappings, frames, files and typed text."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ..core.errors import InputError, quote
from ..core.limits import MAX_STATES
from ..core.marginals import Marginals
from ..core.runs import RunMarginals, Runs, expanded
from ..core.text import as_text
from .anatomy.headers import find_header
from .anatomy.layout import decide_layout
from .anatomy.long import gather_long
from .anatomy.reasons import Roles
from .anatomy.wide import Wide, find_wide
from .distributions import read_distribution, settle
from .fields import (
    DECIMAL_COMMA,
    SUM_TOLERANCES,
    Fields,
    is_blank,
    is_number,
    never_repeats,
    rough_sum,
    sum_to_one,
)
from .grids.grid import Grid, Sheet
from .grids.objects import labelled, labelled_vector, native
from .grids.printed import parse_printed
from .options import Options, Reading
from .runs import in_runs, is_runs, read_runs

Listed = tuple[Hashable, Sequence[Hashable], list[Any]]
"""One marginal's name, the labels of its states, and their masses."""


def as_marginals(data: Any, normalize: bool = False) -> Marginals:
    """From a Python object. Runs are expanded, if their states are few."""
    return expanded(as_instance(data, normalize))


def as_runs(data: Any) -> RunMarginals:
    return in_runs(as_instance(data))


def as_instance(data: Any, normalize: bool = False) -> Marginals:
    """From a Python object. If any marginal is runs, all are held so."""
    if isinstance(data, Runs):
        raise InputError("runs are one marginal; marginals go in one list, as in [p, q]")
    if isinstance(data, Marginals):
        return data
    return marginals_in(native(data), Reading(Options(normalize)))


def marginals_in(data: Any, reading: Reading) -> Marginals:
    """From what `load` or `native` returned."""
    if isinstance(data, Grid):
        _refuse_lone_decimal_commas(data, reading)
        data = find_header(data, reading)
    if isinstance(data, Sheet):
        roles = decide_layout(data, "marginals", reading)[-1].roles
        named = _of_long(roles, reading) if roles else _of_wide(data, reading)
    else:
        names, rows = labelled(_unwrapped(data) if reading.from_file else data, "the marginals")
        if any(map(is_runs, rows)):
            return _with_runs(names, rows, reading)
        if reading.from_file and any(isinstance(row, Mapping) for row in rows):
            reading.note("one marginal for each outer key or record")
        listed = zip(names, rows, strict=True)
        named = [(name, *labelled_vector(row, f"marginal {quote(name)}")) for name, row in listed]
    return replace(_exact(named, reading.options.normalize), notes=reading.finish())


def typed_marginals(arguments: list[str], normalize: bool) -> Marginals:
    """One argument a marginal, with commas, semicolons or spaces between its states."""
    matrix = parse_printed(arguments[0]) if len(arguments) == 1 else None
    if matrix and all(isinstance(row, list) and len(row) > 1 for row in matrix):
        return as_marginals(matrix, normalize)
    rows = []
    for argument in arguments:
        text = argument.strip(" []()").replace(";", ",").rstrip(",")
        rows.append(text.split("," if "," in text else None))
    if len(arguments) > 1 and all(len(row) == 1 for row in rows):
        raise InputError("join each marginal's states with commas, as in: 0.5,0.5 1/3,2/3")
    if any(";" in argument and "," in argument for argument in arguments):
        raise InputError("give each marginal as its own argument, with points as decimal marks")
    return as_marginals(rows, normalize)


def _exact(named: list[Listed], normalize: bool) -> Marginals:
    if not named:
        raise InputError("there are no marginals")
    if sum(len(masses) for _, _, masses in named) > MAX_STATES:
        raise InputError(f"the marginals are past the limit of {MAX_STATES} states")
    distributions = [
        read_distribution(masses, labels.__getitem__, f"marginal {quote(name)}", normalize)
        for name, labels, masses in named
    ]
    weights, total, repair = settle(distributions)
    names, labels, _ = zip(*named, strict=True)
    return Marginals(weights, total, names, labels, repair)


def _with_runs(names: Sequence[Hashable], rows: list[Any], reading: Reading) -> RunMarginals:
    normalize = reading.options.normalize
    listed, read = {}, []
    for k, (name, row) in enumerate(zip(names, rows, strict=True)):
        if is_runs(row):
            read.append(read_runs(row, name, normalize))
        else:
            named = name, *labelled_vector(row, f"marginal {quote(name)}")
            own = listed[k] = _exact([named], normalize)
            read.append((in_runs(own).counts[0], own.repair))
    counts, repairs = zip(*read, strict=True)
    return RunMarginals(counts, names, listed, max(repairs), reading.finish())


def _unwrapped(data: Any) -> Any:
    """The marginals within a file's JSON or array."""
    if hasattr(data, "ndim"):
        if data.ndim > 2:
            raise InputError(f"the array has {data.ndim} axes; for a joint one, pass --margins")
        return [data]
    if isinstance(data, Mapping):
        data = data.get("marginals", data.get("weights", data))
    if isinstance(data, Mapping) and data.keys() == {"weights", "total"}:
        return data["weights"]
    return data


def _refuse_lone_decimal_commas(grid: Grid, reading: Reading) -> None:
    if reading.separator != "," or reading.options.delimiter or len(grid.columns) != 2:
        return
    joined = [",".join(row) for row in zip(*grid.columns, strict=True) if is_number(row[0])]
    if len(joined) > 1 and all(map(DECIMAL_COMMA.fullmatch, joined)):
        if abs(rough_sum(text.replace(",", ".") for text in joined) - 1) < 1e-6:
            raise reading.refusal(
                "the commas may be decimal marks or separators",
                "--delimiter semicolon or --delimiter comma",
            )


def _of_long(roles: Roles, reading: Reading) -> list[Listed]:
    """A row for each state of each marginal. Counts like that are rather a joint table."""
    table = gather_long(roles, reading)
    groups: dict[Hashable, dict[Hashable, Any]] = defaultdict(dict)
    for cell, weight in zip(table.cells, table.weights, strict=True):
        groups[cell[0]][cell[-1]] = weight
    masses = [list(states.values()) for states in groups.values()]
    is_listed_once = len(table.names) == 2 and sum(map(len, masses)) == len(table.cells)
    if not is_listed_once or not (reading.options.columns is False or sum_to_one(masses)):
        by_rows = " or --rows" if is_listed_once else ""
        raise reading.refusal(
            "this is a joint table, with one cell a row",
            f"--margins{by_rows}",
            "its margins are certify(table).marginals",
        )
    reading.note(f"one marginal for each {quote(table.names[0])}")
    return [(name, tuple(states), [*states.values()]) for name, states in groups.items()]


def _of_wide(sheet: Sheet, reading: Reading) -> list[Listed]:
    table = find_wide(sheet, reading)
    down = _runs_down(table, reading)
    reading.note(f"one marginal a {'column' if down else 'row'}")
    if down:
        table = table.transposed()
    names = table.row_labels
    if not never_repeats(names):
        names = tuple(f"{as_text(name)} ({k})" for k, name in enumerate(names))
    named: list[Listed] = []
    for name, row in zip(names, table.rows, strict=True):
        length = _length(row)
        if _has_gap(row):
            state = quote(table.column_labels[length])
            raise InputError(f"marginal {quote(name)}, state {state} is empty; write 0 for none")
        named.append((name, table.column_labels[:length], list(row[:length])))
    return named


def _runs_down(table: Wide, reading: Reading) -> bool:
    """Whether the columns are the marginals."""
    if reading.options.columns is not None:
        return reading.options.columns
    rows = table.rows
    if len(rows) == 1:
        return False
    rows_have_gaps = any(map(_has_gap, rows))
    for tolerance in SUM_TOLERANCES:
        if not rows_have_gaps and sum_to_one(rows, tolerance):
            return False
        if sum_to_one(table.columns, tolerance):
            return True
    if rows_have_gaps and not any(map(_has_gap, table.columns)):
        return True
    is_joint = len(table.column_labels) > 1 and sum_to_one([list(chain.from_iterable(rows))])
    if is_joint and not reading.options.normalize:
        raise reading.refusal(
            "the whole table sums to 1 or 100",
            "--margins to couple its margins",
            "its margins are certify(table).marginals",
        )
    return len(table.column_labels) == 1


def _length(row: Fields) -> int:
    return next((j for j, field in enumerate(row) if is_blank(field)), len(row))


def _has_gap(row: Fields) -> bool:
    return not all(map(is_blank, row[_length(row) :]))
