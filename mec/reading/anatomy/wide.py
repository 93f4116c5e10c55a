"""A table with a mass in every field, apart from its labels and its totals."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from ...core.errors import InputError, quote
from ...core.limits import MAX_DENSE_CELLS
from ..fields import Fields, are_whole, is_blank, is_distribution, is_word, never_repeats, rough_sum
from ..grids.grid import Sheet
from ..grids.objects import listed, row_labels
from ..notation import Respelling, respelling
from ..options import Reading
from .indexes import label_columns, without_row_numbers
from .totals import last_adds_up, leave_nothing_over, named_totals, question_last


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

    def without(self, rows: set[int]) -> "Wide":
        kept = [n for n in range(len(self.rows)) if n not in rows]
        labels = tuple(self.row_labels[n] for n in kept)
        return replace(self, rows=[self.rows[n] for n in kept], row_labels=labels)

    def respelt(self, changes: Respelling) -> "Wide":
        if not changes:
            return self
        return replace(self, rows=[[changes.get(f, f) for f in row] for row in self.rows])


def find_wide(sheet: Sheet, reading: Reading, is_joint: bool = False) -> Wide:
    if sheet.height * len(sheet.columns) > MAX_DENSE_CELLS:
        raise InputError(f"the table is past the limit of {MAX_DENSE_CELLS} cells")
    table = _without_labels(without_row_numbers(sheet, reading), reading)
    fields = chain.from_iterable(table.rows)
    changes = respelling(fields, reading, lambda c: is_distribution(table.respelt(c).rows))
    table = table.respelt(changes)
    if reading.options.totals is not False:
        table = _without_totals(table, reading, is_joint)
    if sheet.names and reading.from_file and is_blank(table.column_labels[-1]):
        named = sum(not is_blank(label) for label in table.column_labels)
        cause = f"the header names {named} columns, but a row has {len(table.rows[0])} numbers"
        raise InputError(f"{cause}: the last column label is empty. Name it, or drop the column")
    return table


def _without_labels(sheet: Sheet, reading: Reading) -> Wide:
    labelling = label_columns(sheet, reading)
    labels = row_labels(sheet)
    if labelling:
        reading.note("a label column")
        labels = tuple(listed(sheet.columns[labelling[0]]))
        if len(labelling) > 1 and not never_repeats(labels):
            labels = tuple(zip(*(listed(sheet.columns[j]) for j in labelling), strict=True))
        else:
            for j in labelling[1:]:
                reading.note(f"the column {quote(sheet.name(j))} left out")
    columns: Any = sheet.columns
    if hasattr(columns, "T") and not labelling:  # One array, which may have a million columns.
        rows = list(map(listed, columns.T))
        return Wide(rows, labels, tuple(sheet.names or range(len(columns))), sheet.axes)
    unnamed = (j for j in range(len(columns)) if sheet.names and not sheet.every_name(j))
    spacers = {j for j in unnamed if all(map(is_blank, columns[j]))}
    kept = [j for j in range(len(columns)) if j not in labelling and j not in spacers]
    if not kept or (len(columns) == 1 and reading.from_file and all(map(is_word, columns[0]))):
        raise InputError("the table holds no numbers; is its delimiter another (--delimiter)?")
    masses = (columns[j] if reading.from_file else listed(columns[j]) for j in kept)
    body: list[Fields] = list(zip(*masses, strict=True))
    names = tuple(sheet.names[j] for j in kept) if sheet.names else tuple(range(len(kept)))
    if labelling and not sheet.names:
        _refuse_title(labels[0], body[0])
    return Wide(body, labels, names, sheet.axes)


def _refuse_title(label: Hashable, row: Fields) -> None:
    """Such as "Table 2", which looks like a label and one mass."""
    if len(row) > 1 and all(map(is_blank, row[1:])) and rough_sum(row) not in (1, 100):
        raise InputError(f"{quote(f'{label} {row[0]}')} may be a title: put '# ' before it")


def _without_totals(table: Wide, reading: Reading, is_joint: bool) -> Wide:
    rows = named_totals(table.rows, table.row_labels, reading)
    is_complete = leave_nothing_over(table.rows, rows)
    table = table.without(rows) if rows else table
    if columns := named_totals(table.columns, table.column_labels, reading):
        is_complete = is_complete or leave_nothing_over(table.columns, columns)
        table = table.transposed().without(columns).transposed()
    if is_joint and is_complete and any(map(is_blank, chain.from_iterable(table.rows))):
        reading.note("empty cells taken as 0, as the totals show")
        table = table.respelt({"": "0"})

    last_row = not rows and last_adds_up(table.rows)
    last_column = not columns and last_adds_up(table.columns)
    if not (last_row or last_column):
        return table
    if is_distribution(table.rows) and not all(map(are_whole, table.rows)):
        return table
    row_label, column_label = table.row_labels[-1], table.column_labels[-1]
    # A total's label is the one word that serves on both sides.
    is_shared = set(table.row_labels) & set(table.column_labels) == {row_label} == {column_label}
    if last_row and last_column and is_shared and is_word(row_label):
        reading.note(f"the sums under {quote(row_label)} left out")
    else:
        last_row = last_row and question_last(table.rows, row_label, "row", reading)
        last_column = last_column and question_last(table.columns, column_label, "column", reading)
    if last_column:
        table = table.transposed().without({len(table.columns) - 1}).transposed()
    return table.without({len(table.rows) - 1}) if last_row else table
