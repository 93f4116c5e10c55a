"""Whether a table is long (one cell a row), wide (one cell a field) or samples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, Literal

from ...core.errors import quote
from ..fields import (
    Fields,
    are_names,
    are_whole,
    is_blank,
    is_number,
    is_spreadsheet_error,
    is_word,
    never_repeats,
    rough_sum,
)
from ..grids.grid import TOP, Sheet
from ..options import Options, Reading
from .indexes import count_variables, is_plainly_index, without_row_numbers
from .long import as_records, gather_long
from .reasons import ENOUGH_ROWS, FEW_ROWS, Reason, Roles
from .totals import says_total
from .weights import SURE, find_weights, naming_of
from .wide import Wide

Wanted = Literal["marginals", "joint", "joint or samples", "samples"]

_MAY_BE_TABLE = "each row is read as one sample, though this may be a table"


def decide_layout(sheet: Sheet, wanted: Wanted, reading: Reading) -> list[Reason]:
    """The reasons, up to the first that names a layout. So the last of them is the decision."""
    body = without_row_numbers(sheet, reading) if reading.from_file else sheet
    strongest_first = chain(
        _column_of_weights(sheet, wanted, reading),
        _request(wanted, reading.options),
        _named_header(sheet),
        _labels_beside_numbers(body, reading),
        _untidy_table(sheet, reading),
        _fields_that_are_no_masses(body, reading),
        _size_of_a_file(body) if reading.from_file else _size_of_a_frame(sheet, reading),
    )
    reasons = []
    for reason in strongest_first:
        reason.tell(reading)
        reasons.append(reason)
        if reason.layout:
            break
    return reasons


def _column_of_weights(sheet: Sheet, wanted: Wanted, reading: Reading) -> Iterator[Reason]:
    options = reading.options
    is_cross_table = sheet.bare or options.wide or sheet.axes[1] is not None
    if options.weight is None and (is_cross_table or options.counts is False):
        return
    if wanted != "marginals":
        yield from find_weights(as_records(sheet), reading, may_be_samples=wanted != "joint")
    elif options.weight or _may_list_marginals(sheet):
        for reason in find_weights(as_records(sheet), reading, may_be_samples=False):
            if reason.layout == "unclear" or (reason.roles and _has_groups(reason.roles, reading)):
                yield reason


def _request(wanted: Wanted, options: Options) -> Iterator[Reason]:
    if options.counts or options.wide or wanted in ("marginals", "joint"):
        yield Reason("wide", "a table is asked for, and no column holds weights")
    elif options.counts is False or options.chooses_columns or wanted == "samples":
        yield Reason("samples", "samples are asked for")


def _named_header(sheet: Sheet) -> Iterator[Reason]:
    if sheet.axes[1] is not None and not _has_words(sheet.columns[1:]):
        yield Reason("wide", "the header has a variable's name, as a cross table's has")


def _labels_beside_numbers(sheet: Sheet, reading: Reading) -> Iterator[Reason]:
    if len(sheet.columns) < 3 or sheet.height < 2 or _has_words(sheet.columns[1:]):
        return
    labels = sheet.columns[0]
    states = labels[:-1] if is_blank(labels[-1]) else labels
    has_totals = says_total(labels[-1]) and says_total(sheet.name(-1))
    if not (has_totals or (all(map(is_word, states[:TOP])) and never_repeats(labels))):
        return
    if measurement := _measurement(sheet, reading):
        if not is_plainly_index(sheet):
            yield _unclear(f"values like {measurement} beside the labels are no counts or shares")
    elif sheet.height > FEW_ROWS:
        yield _unclear(f"over {FEW_ROWS} rows each have a label of their own")
    elif reading.from_file and sheet.height > 2 * len(sheet.columns):
        yield Reason("wide", "this is read as a joint table, though it may be samples", "--samples")
    else:
        yield Reason("wide", "labels that never repeat stand beside numbers")


def _untidy_table(sheet: Sheet, reading: Reading) -> Iterator[Reason]:
    """Labels beside counts, but with remarks, a spoilt count, or the labels not in front."""
    if reading.from_file and sheet.height <= FEW_ROWS and any(map(are_names, sheet.columns)):
        numbers = [list(filter(is_number, column)) for column in sheet.columns]
        if sum(2 * len(found) > sheet.height and are_whole(found) for found in numbers) > 1:
            yield Reason(None, _MAY_BE_TABLE, "--counts")


def _fields_that_are_no_masses(sheet: Sheet, reading: Reading) -> Iterator[Reason]:
    # A file may have its labels in the first column, where a frame has an index.
    if _has_words(sheet.columns[1:] if reading.from_file else sheet.columns):
        yield Reason("samples", "words stand where masses would")
    elif _measurement(sheet, reading) and is_plainly_index(sheet):
        yield Reason("samples", "the numbers beside the index are no counts or shares")


def _size_of_a_file(sheet: Sheet) -> Iterator[Reason]:
    rows = sheet.height + (sheet.names is not None)
    numbers = sum(is_number(column[-1]) for column in sheet.columns)
    has_numbers_as_names = sheet.names and all(map(is_number, sheet.names[1:]))
    has_corner = sheet.every_name(0) and is_word(sheet.name(0))
    is_crossed = has_numbers_as_names and numbers > 3 and has_corner
    if rows <= 4 or (rows <= FEW_ROWS and numbers > 2):
        yield _unclear("there are few rows")
    elif is_crossed or (numbers > 2 and not sheet.names and rows <= 5 * numbers):
        yield Reason("samples", _MAY_BE_TABLE, "--counts")
    else:
        yield Reason("samples", "there are many rows")


def _size_of_a_frame(sheet: Sheet, reading: Reading) -> Iterator[Reason]:
    index: Any = sheet.index
    is_numbered = index is None or (index.name is None and index.dtype.kind in "iu")
    if count_variables(sheet, reading) != 2 or not is_numbered or sheet.height <= 2:
        yield size_of_an_array(sheet.height, len(sheet.columns))
    elif sheet.height > FEW_ROWS:
        yield Reason("samples", "two columns of numbers have many rows")
    else:
        yield _unclear("two columns of numbers have few rows")


def size_of_an_array(height: int, width: int) -> Reason:
    """All that there is to go by, where numbers come without names."""
    if height > max(FEW_ROWS, 5 * width):
        return _unclear("there are far more rows than columns")
    return Reason("wide", "the rows are few for samples")


def _unclear(cause: str) -> Reason:
    sentence = f"{cause}, so this may hold samples or a joint table"
    in_python = "pass tabulate(x, y) for samples, or nested lists for a table"
    return Reason("unclear", sentence, "--counts or --samples", in_python)


def _has_words(columns: Sequence[Fields]) -> bool:
    fields = (field for column in columns for field in column[:100])
    return any(is_word(field) or is_spreadsheet_error(field) for field in fields)


def _measurement(sheet: Sheet, reading: Reading) -> str | None:
    """One that is no count or share. With totals on one side shares sum to 2, and on both, to 4."""
    if reading.options.normalize or not reading.from_file:
        return None
    fields = [field for column in sheet.columns[1:] for field in column[:100]]
    total = rough_sum(fields)
    wholes = (unit * copies for unit in (1, 100) for copies in (1, 2, 4))
    are_shares = any(abs(total / whole - 1) < 0.02 for whole in wholes)
    return next((quote(f) for f in fields if not (are_shares or are_whole([f]))), None)


def _may_list_marginals(sheet: Sheet) -> bool:
    """Marginals side by side are easily taken for variables and weights, unless a label repeats."""
    is_counted = len(sheet.columns) in (3, 4) and naming_of([sheet.name(-1)]).is_exported
    first = (column[:TOP] for column in sheet.columns[:4])
    return is_counted or any(is_word(column[0]) and not never_repeats(column) for column in first)


def _has_groups(roles: Roles, reading: Reading) -> bool:
    """Whether the first variable can name marginals, and another their states."""
    table = gather_long(roles, replace(reading, notes=[]))
    return len(table.names) > 1 and not never_repeats([cell[0] for cell in table.cells])


def holds_variables(sheet: Sheet) -> bool:
    """Whether named columns in JSON have a layout to decide, and are not just nested masses."""
    naming = naming_of([sheet.name(-1)])
    is_counted = naming.is_exported and naming.rank == SURE
    return is_counted or any(is_word(column[0]) for column in sheet.columns)


def question_joint(table: Wide, reading: Reading) -> None:
    """Once the labels are known: most of them may repeat or, in two columns, most rows."""
    height = len(table.rows)
    is_pairs = len(table.column_labels) == 2 and height >= ENOUGH_ROWS
    rows_repeat = is_pairs and 2 * len(set(map(tuple, table.rows))) <= height
    most_labels = height - 1 if len(table.column_labels) == 1 else height // 2
    is_settled = reading.options.counts or reading.options.wide
    if (rows_repeat or len(set(table.row_labels)) <= most_labels) and not is_settled:
        reading.doubt(
            "rows repeat as samples do, yet each is read as a state; samples must be counted first"
        )
