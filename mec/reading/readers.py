"""Marginals and joint distributions from files."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from ..core.errors import InputError, quote
from ..core.marginals import Marginals
from .delimited import DECIMAL_COMMA
from .frames import MASS_COLUMNS, SUM_TOLERANCES
from .joints import Joint, as_joint
from .layout import Row, Table, find_table, is_number, row_sum, sum_to_one
from .marginals import as_marginals
from .sources import Grid, Options


def marginals_in(data: Any, options: Options, normalize: bool, notes: list[str]) -> Marginals:
    """From what `load` returned."""
    if isinstance(data, Grid):
        _refuse_lone_decimal_commas(data, options, notes)
        return _table_marginals(find_table(data.rows, options, notes), options, normalize, notes)
    if hasattr(data, "ndim"):
        if data.ndim > 2:
            raise InputError(f"the array has {data.ndim} axes; for a joint one, pass --margins")
        rows = data.reshape(-1, data.shape[-1])
        down = _runs_down(rows.astype(str).tolist(), rows.T.astype(str).tolist(), options)
        notes.append(f"one marginal a {'column' if down else 'row'}")
        return as_marginals(rows.T if down else rows, normalize)
    if isinstance(data, Mapping):
        data = data.get("marginals", data.get("weights", data))
    if isinstance(data, Mapping) and data.keys() == {"weights", "total"}:
        data = data["weights"]
    return as_marginals(data, normalize)


def joint_in(data: Any, options: Options, normalize: bool, notes: list[str]) -> Joint:
    """From what `load` returned: a table, an array, or a list of cells with their masses."""
    if isinstance(data, Mapping) and data.get("format") == "mec-certificate":
        raise InputError("this is a certificate, not a joint distribution; mec check reads it")
    for key in ("coupling", "witness"):
        if isinstance(data, Mapping) and key in data:
            data = data[key]
    if isinstance(data, list) and data and isinstance(data[0], Mapping) and "cell" in data[0]:
        return as_joint(_listed_cells(data), normalize)
    if not isinstance(data, Grid):
        return as_joint(data, normalize)
    if lists_cells(data) and options.header is not False:
        _, *rows = filter(any, data.rows)
        notes.append("one cell a row")
        cells = [{"cell": row[:-1], "mass": row[-1]} for row in rows]
        return as_joint(_listed_cells(cells), normalize)
    table = find_table(data.rows, options, notes)
    for label, row in zip(table.row_labels, table.body, strict=True):
        if "" in row:
            column = table.column_labels[row.index("")]
            raise InputError(
                f"row {quote(label)}, column {quote(column)} is empty; write 0 for none"
            )
    coupling, marginals, observations = as_joint(table.body, normalize)
    labels = (table.row_labels, table.column_labels)
    return Joint(coupling, replace(marginals, labels=labels), observations)


def lists_cells(grid: Grid) -> bool:
    header = next(filter(any, grid.rows), [])
    return len(header) > 1 and header[-1].lower() in MASS_COLUMNS


def typed_marginals(arguments: list[str], normalize: bool) -> Marginals:
    """One argument a marginal, with commas, semicolons or spaces between its states."""
    rows = []
    for argument in arguments:
        text = argument.strip(" []()").replace(";", ",").rstrip(",")
        rows.append(text.split("," if "," in text else None))
    if len(arguments) > 1 and all(len(row) == 1 for row in rows):
        raise InputError("join each marginal's states with commas, as in: 0.5,0.5 1/3,2/3")
    if any(";" in argument and "," in argument for argument in arguments):
        raise InputError("give each marginal as its own argument, with points as decimal marks")
    return as_marginals(rows, normalize)


def _listed_cells(entries: list[Any]) -> dict[tuple[Hashable, ...], Any]:
    cells: dict[tuple[Hashable, ...], Any] = {}
    for entry in entries:
        cell = entry.get("cell") if isinstance(entry, Mapping) and "mass" in entry else None
        if not isinstance(cell, list) or not all(type(state) in (int, str) for state in cell):
            raise InputError(f'{quote(entry)} is not like {{"cell": [0, 1], "mass": "1/4"}}')
        if tuple(cell) in cells:
            raise InputError(f"the cell {quote(cell)} is listed twice")
        cells[tuple(cell)] = entry["mass"]
    return cells


def _refuse_lone_decimal_commas(grid: Grid, options: Options, notes: list[str]) -> None:
    rows = [row for row in grid.rows if row and is_number(row[0])]
    joined = [",".join(row) for row in rows]
    doubtful = "comma-separated" in notes and not options.delimiter and len(rows) > 1
    if doubtful and all(map(DECIMAL_COMMA.fullmatch, joined)) and abs(row_sum(joined) - 1) < 1e-6:
        raise InputError(
            "the commas may be decimal marks or separators: pass --delimiter semicolon or comma"
        )


def _runs_down(rows: list[Row], columns: list[Row], options: Options) -> bool:
    """Whether the columns are the marginals."""
    if options.columns is not None:
        return options.columns
    for tolerance in SUM_TOLERANCES:
        if sum_to_one(rows, tolerance) and not any(map(_has_gap, rows)):
            return False
        if len(rows) > 1 and sum_to_one(columns, tolerance):
            return True
    return any(map(_has_gap, rows)) and not any(map(_has_gap, columns))


def _has_gap(row: Row) -> bool:
    return "" in row and any(row[row.index("") :])


def _table_marginals(
    table: Table, options: Options, normalize: bool, notes: list[str]
) -> Marginals:
    turned = table.transposed()
    down = _runs_down(table.body, turned.body, options)
    if options.columns is None and not down and len(table.body) > 1:
        if abs(row_sum(map(str, map(row_sum, table.body))) - 1) < 1e-6 and not normalize:
            raise InputError("the whole table sums to 1; to couple its margins, pass --margins")
        down = len(table.column_labels) == 1
    table = turned if down else table
    notes.append(f"one marginal a {'column' if down else 'row'}")
    if len(set(table.row_labels)) < len(table.body):
        names: Any = [f"{name} ({k})" for k, name in enumerate(table.row_labels)]
        table = replace(table, row_labels=names)
    rows: dict[Hashable, Any] = {}
    for name, row in zip(table.row_labels, table.body, strict=True):
        if _has_gap(row):
            state = table.column_labels[row.index("")]
            raise InputError(
                f"marginal {quote(name)}, state {quote(state)} is empty; write 0 for none"
            )
        rows[name] = row[: row.index("")] if "" in row else row
        if len(set(table.column_labels)) == len(row):  # So that an error can name the state.
            rows[name] = dict(zip(table.column_labels, rows[name], strict=False))
    marginals = as_marginals(rows, normalize)
    return replace(marginals, labels=tuple(table.column_labels[:size] for size in marginals.shape))
