"""A table with a mass in every field, apart from its labels and its totals."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from ...core.errors import InputError, quote
from ...core.limits import MAX_DENSE_CELLS
from ..fields import Fields, are_whole, is_blank, is_word, never_repeats, rough_sum, sum_to_one
from ..grids.grid import Sheet
from ..grids.objects import listed, row_labels
from ..notation import Respelling, respelling
from ..options import Reading
from . import totals
from .indexes import label_columns, without_row_numbers


@dataclass(frozen=True)
class Wide:
    rows: Sequence[Fields]
    row_labels: tuple[Hashable, ...]
    column_labels: tuple[Hashable, ...]
    axes: tuple[Hashable, Hashable] = (None, None)

    @cached_property
    def columns(self) -> Sequence[Fields]:
        return list(zip(*self.rows, strict=True))

    def transposed(self) -> "Wide":
        return Wide(self.columns, self.column_labels, self.row_labels, self.axes[::-1])

    def without(self, rows: set[int], columns: set[int]) -> "Wide":
        if not rows and not columns:
            return self
        body = [_without(row, columns) for row in _without(self.rows, rows)]
        labels = _without(self.row_labels, rows), _without(self.column_labels, columns)
        return Wide(body, *labels, self.axes)

    def respelt(self, changes: Respelling) -> "Wide":
        if not changes:
            return self
        return replace(self, rows=[[changes.get(f, f) for f in row] for row in self.rows])

    def is_distribution(self) -> bool:
        """As a whole, by rows or by columns."""
        whole = [list(chain.from_iterable(self.rows))]
        return sum_to_one(whole) or sum_to_one(self.rows) or sum_to_one(self.columns)


def _without(line: Sequence[Any], positions: set[int]) -> tuple[Any, ...]:
    return tuple(entry for n, entry in enumerate(line) if n not in positions)


def find_wide(sheet: Sheet, reading: Reading) -> Wide:
    if sheet.height * len(sheet.columns) > MAX_DENSE_CELLS:
        raise InputError(f"the table is past the limit of {MAX_DENSE_CELLS} cells")
    table = _without_labels(without_row_numbers(sheet, reading), reading)
    fields = chain.from_iterable(table.rows)
    table = table.respelt(respelling(fields, reading, lambda c: table.respelt(c).is_distribution()))
    if reading.options.totals is not False:
        table = _without_totals(table, reading)
    if sheet.names and reading.from_file and is_blank(table.column_labels[-1]):
        named = sum(not is_blank(label) for label in table.column_labels)
        width = len(table.column_labels)
        raise InputError(f"the header names {named} columns, but a row has {width} numbers")
    return table


def _without_labels(sheet: Sheet, reading: Reading) -> Wide:
    labelling = label_columns(sheet, reading)
    labels = row_labels(sheet)
    axes = sheet.axes
    if labelling:
        reading.note("a label column")
        labels = tuple(listed(sheet.columns[labelling[0]]))
        others = labelling[1:]
        if others and not never_repeats(labels):
            labels = tuple(zip(*(listed(sheet.columns[j]) for j in labelling), strict=True))
        else:
            for j in others:
                reading.note(f"the column {quote(sheet.name(j))} left out")
    columns: Any = sheet.columns
    if hasattr(columns, "T") and not labelling:  # One array, which may have a million columns.
        rows = list(map(listed, columns.T))
        return Wide(rows, labels, tuple(sheet.names or range(len(columns))), axes)

    def is_spacer(j: int) -> bool:
        return (
            sheet.names is not None and not sheet.every_name(j) and all(map(is_blank, columns[j]))
        )

    kept = [j for j in range(len(columns)) if j not in labelling and not is_spacer(j)]
    if not kept or (len(columns) == 1 and reading.from_file and all(map(is_word, columns[0]))):
        raise InputError("the table holds no numbers; is its delimiter another (--delimiter)?")
    masses = (columns[j] if reading.from_file else listed(columns[j]) for j in kept)
    body: list[Fields] = list(zip(*masses, strict=True))
    names = tuple(sheet.names[j] for j in kept) if sheet.names else tuple(range(len(kept)))
    if labelling and not sheet.names:
        _refuse_title(labels[0], body[0])
    return Wide(body, labels, names, axes)


def _refuse_title(label: Hashable, row: Fields) -> None:
    """Such as "Table 2", which looks like a label and one mass."""
    if len(row) > 1 and all(map(is_blank, row[1:])) and rough_sum(row) not in (1, 100):
        raise InputError(f"{quote(f'{label} {row[0]}')} may be a title: put a # before it")


def _without_totals(table: Wide, reading: Reading) -> Wide:
    rows = totals.named_totals(table.rows, table.row_labels, reading)
    table = table.without(rows, set())
    columns = totals.named_totals(table.columns, table.column_labels, reading)
    table = table.without(set(), columns)

    row_label, column_label = table.row_labels[-1], table.column_labels[-1]
    has_row = not rows and totals.last_adds_up(table.rows)
    has_column = not columns and totals.last_adds_up(table.columns)
    if not (has_row or has_column):
        return table
    if table.is_distribution() and not all(map(are_whole, table.rows)):
        return table
    if has_row and has_column and row_label == column_label and _stands_apart(table):
        reading.note(f"the sums under {quote(row_label)} left out")
    else:
        has_row = has_row and totals.is_unnamed_total(table.rows, row_label, "row", reading)
        has_column = has_column and totals.is_unnamed_total(
            table.columns, column_label, "column", reading
        )
    last_row = {len(table.rows) - 1} if has_row else set()
    last_column = {len(table.columns) - 1} if has_column else set()
    return table.without(last_row, last_column)


def _stands_apart(table: Wide) -> bool:
    """Whether the last label is a word that alone serves on both sides, as a total's does."""
    shared = set(table.row_labels) & set(table.column_labels)
    return len(shared) == 1 and is_word(table.row_labels[-1])
