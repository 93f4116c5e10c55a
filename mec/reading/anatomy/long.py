"""A table with one cell a row: some columns are variables, and one holds the weights."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple
from unicodedata import normalize

from ...core.errors import InputError, quote
from ..fields import Fields, is_blank, is_missing, never_repeats, sum_to_one
from ..grids.grid import Sheet
from ..grids.objects import listed
from ..notation import respelling
from ..options import Reading
from .indexes import note_index
from .labels import question_spellings
from .reasons import Roles
from .totals import Point, total_cells


class Long(NamedTuple):
    names: Sequence[Hashable]
    cells: list[Point]
    weights: Fields
    is_asked_for: bool = False
    """Whether the user named the weights. They may then have any sum, and a cell several rows."""


def as_records(sheet: Sheet) -> Sheet:
    """With each variable in a column: an index of several levels, or a named one that repeats."""
    index: Any = sheet.index
    if index is None or (index.nlevels == 1 and (index.name is None or index.is_unique)):
        return _filled_down(sheet)
    levels = [index.get_level_values(k).array for k in range(index.nlevels)]
    names = [k if name is None else name for k, name in enumerate(index.names)]
    return Sheet([*levels, *sheet.columns], [*names, *(sheet.names or ())])


def _filled_down(sheet: Sheet) -> Sheet:
    """A spreadsheet merges the cells of a group, which leaves its label in the first row alone."""
    first = sheet.columns[0]
    if not isinstance(first, list) or len(sheet.columns) < 3 or not first[0]:
        return sheet
    if 3 * first[:1000].count("") < len(first[:1000]) or not never_repeats([*filter(None, first)]):
        return sheet
    columns = list(map(list, sheet.columns))
    for n in range(1, sheet.height):
        row = [column[n] for column in columns]
        blanks = next(j for j, field in enumerate(row) if field)
        if blanks < len(row) - 1:  # Otherwise it is a bare total.
            for column in columns[:blanks]:
                column[n] = column[n - 1]
    return replace(sheet, columns=columns)


def gather_long(roles: Roles, reading: Reading, only_two: bool = False) -> Long:
    sheet = roles.sheet
    note_index(sheet, roles.skipped, reading)
    reading.note(f"one cell a row, weighted by {quote(sheet.name(roles.weight))}")
    for j in range(roles.skipped, len(sheet.columns)):
        if j != roles.weight and j not in roles.variables:
            reading.note(f"the column {quote(sheet.name(j))} left out")
    names = tuple(map(sheet.name, roles.variables))
    axes = [map(_label, listed(sheet.columns[j])) for j in roles.variables]
    cells = list(zip(*axes, strict=True))
    weights = listed(sheet.columns[roles.weight])
    changes = respelling(weights, reading, lambda c: sum_to_one([[c.get(w, w) for w in weights]]))
    if changes:
        weights = [changes.get(weight, weight) for weight in weights]
    if totals := total_cells(cells, weights, reading):
        kept = [n not in totals for n in range(len(cells))]
        cells, weights = list(compress(cells, kept)), list(compress(weights, kept))
    if not cells:
        raise InputError("the table holds nothing but totals")
    for cell, weight in zip(cells, weights, strict=True):
        if is_blank(weight):
            raise InputError(f"the weight of {quote(cell)} is empty; write 0 for none")
    if reading.options.weight is None and not never_repeats(cells):
        option = f"--weight {roles.weight + 1} to add its rows up"
        raise reading.refusal("a cell is listed twice", option, "add its rows up")
    for name, axis in zip(names, zip(*cells, strict=True), strict=True):
        if any(map(is_missing, set(axis))):
            reading.doubt(f"a missing value of {quote(name)} is read as a state")
        question_spellings(dict.fromkeys(axis), name, reading)
    table = Long(names, cells, weights, is_asked_for=reading.options.weight is not None)
    is_pair = len(names) > 1 and (only_two or any(roles.chosen))
    return _of_two(table, roles, reading) if is_pair else table


def _of_two(table: Long, roles: Roles, reading: Reading) -> Long:
    """The chosen variables, or else the first ones."""
    unchosen = (j for j in roles.variables if j not in roles.chosen)
    x, y = (roles.variables.index(next(unchosen) if j is None else j) for j in roles.chosen)
    if x == y:
        raise InputError("the two variables are the same column")
    if others := [name for k, name in enumerate(table.names) if k not in (x, y)]:
        reading.note(f"summed over {', '.join(map(quote, others))}")
    cells: list[Point] = [(cell[x], cell[y]) for cell in table.cells]
    return table._replace(names=(table.names[x], table.names[y]), cells=cells)


def _label(value: Any) -> Any:
    """One label in two Unicode forms is one state, and so is every NaN."""
    if isinstance(value, str):
        return normalize("NFC", value)
    return None if is_missing(value) else value
