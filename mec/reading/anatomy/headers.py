"""The rows above and below the data: titles, headers, units and footnotes."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, chain, compress, groupby, takewhile, zip_longest
from operator import not_

from ...core.errors import InputError, quote, require_whole
from ..fields import (
    NO_NUMBER,
    are_names,
    are_whole,
    counts_up,
    is_missing,
    is_number,
    is_word,
    may_be_scores,
    never_repeats,
    rises,
    rough_sum,
)
from ..grids.grid import Grid, Sheet
from ..options import Options, Reading
from .declarations import refuse_annotated, without_sizes, without_types
from .indexes import is_index_name
from .reasons import ENOUGH_ROWS
from .totals import says_total

Row = list[str]
_Signs = Iterator[tuple[int, str]]
"""What speaks for a header: how strongly, and why."""
_FAINT, _AMBIGUOUS, _SURE = 1, 2, 3

_COLUMNS_SEEN = 200
_MOST_ROWS_ABOVE = 30
_UNIT = re.compile(
    r"[(\[].*[)\]]|in .*|%|-|[kcm\u00b5]?[gm]|[m\u00b5]?[ls]|\w+/\w+|\u00b0.?|units?|percent|"
    r"years?|days?|hours?|min|points|usd|eur",
    re.I,
)


class _Body:
    """What the columns hold, judged from the first rows."""

    def __init__(self, rows: list[Row]) -> None:
        start = next((n for n, row in enumerate(rows) if any(map(is_number, row))), 0)
        widths = list(map(len, rows[max(start, len(rows) // 2) :]))
        self.width = max(widths)
        self.least_width = min(widths)
        self.values = list(map(Counter, zip_longest(*rows)))
        self.numeric = []
        for j in range(len(self.values)):
            fields = [row[j] for row in rows[start:] if j < len(row) and row[j]]
            # The first of these rows may be a header with numbers among its names.
            fields = fields[1:] or fields
            numbers = sum(map(is_number, fields))
            self.numeric.append(numbers > 0 and numbers >= sum(map(is_word, fields)))

    def over_numbers(self, row: Row) -> Row:
        return [field for field in compress(row, self.numeric) if not NO_NUMBER.fullmatch(field)]

    def recurs(self, row: Row) -> bool:
        """Whether one of its words is a value of its column."""
        return any(
            is_word(field) and not numeric and values[field] > 1
            for field, numeric, values in zip(row, self.numeric, self.values, strict=False)
        )

    def is_heading(self, row: Row) -> bool:
        """Words stand where the data have numbers, and no number does."""
        names = self.over_numbers(row)
        return any(map(is_word, names)) and not any(map(is_number, names))

    def is_new(self, row: Row) -> bool:
        return len(row) == self.width and all(map(is_word, row)) and not self.recurs(row)


def find_header(grid: Grid, reading: Reading, may_be_samples: bool = False) -> Sheet:
    grid = without_sizes(grid, reading)
    if not (declared := without_types(grid, reading)):
        declared = without_types(grid := _without_titles(grid, reading), reading)
    if declared:
        reading = replace(reading, options=replace(reading.options, header_rows=1))
    grid = _without_footnotes(declared or grid, reading)
    refuse_annotated(grid, reading)
    rows = grid.top(_COLUMNS_SEEN)
    count = _count_header_rows(rows, reading, may_be_samples)
    if not count:
        if may_be_samples:
            reading.note("no header")
        return Sheet(grid.columns)
    if count >= len(grid.columns[0]):
        raise InputError("the table has a header and no numbers")
    reading.note("a header" if count == 1 else f"a header of {count} rows")
    header = [_aligned(grid, n, count) for n in range(count)]
    names = _names(header)
    columns = _without_repeated_header([column[count:] for column in grid.columns], names, reading)
    if may_be_samples:
        _require_no_stray_field(columns, names, max(grid.widths[:count]))
    return Sheet(columns, names, [row for row in header if _tells_apart(row)])


def _is_lone(row: Row) -> bool:
    return sum(map(bool, row)) == 1 and is_word(row[-1])


def _without_titles(grid: Grid, reading: Reading) -> Grid:
    """A title is text by itself, or a row of another length above a sure header."""
    rows = grid.top(_COLUMNS_SEEN)
    body = _Body(rows)

    def is_lone_title(n: int) -> bool:
        row = rows[n]
        if 1 < len(row) < min(body.least_width, len(rows[n + 1])) - 1 and all(map(is_word, row)):
            return not body.recurs(row)  # Too short for a header: a separator stands in its text.
        if not _is_lone(row) or (body.recurs(row) and body.values[len(row) - 1][row[-1]] > 2):
            return False
        if body.width == 1:
            return _is_lone(rows[n + 1])
        return len(row) == 1 or body.width > 2  # Else it names the one column beside the labels.

    def may_be_title(n: int) -> bool:
        return is_lone_title(n) or (is_word(rows[n][0]) and len(rows[n]) != body.width)

    above = range(min(len(rows) - 1, _MOST_ROWS_ABOVE))
    count = len(list(takewhile(is_lone_title, above)))
    for n in takewhile(may_be_title, above):
        below = rows[n + 1]
        is_header = body.is_heading(below) or body.is_new(below) or _has_blank_corner(below)
        if is_header and len(below) >= body.width - 1 and not _is_lone(below):
            count = max(count, n + 1)
            if len(below) == body.width:
                break
    if not count:
        return grid
    reading.note(f"title lines skipped: {count}")
    return grid.below(count).without_margins()


def _without_footnotes(grid: Grid, reading: Reading) -> Grid:
    """Text by itself, under rows that are longer."""
    first, *others = grid.columns
    end = len(first)
    while others and end > max(2, len(first) - _MOST_ROWS_ABOVE):
        text = first[end - 1]
        if any(column[end - 1] for column in others) or not is_word(text):
            break
        if not re.search(r"[\s:]", text) or first.count(text) > 1:  # It may be a label.
            break
        end -= 1
    if end == len(first):
        return grid
    reading.note(f"footnote lines skipped: {len(first) - end}")
    return Grid([column[:end] for column in grid.columns], grid.widths)


def _has_blank_corner(row: Row) -> bool:
    return len(row) > 1 and not row[0] and all(row[1:])


def _count_header_rows(rows: list[Row], reading: Reading, may_be_samples: bool) -> int:
    options = reading.options
    if options.header_rows is not None:
        require_whole(options.header_rows, "the number of header rows", 0, _MOST_ROWS_ABOVE)
        return options.header_rows
    body = _Body(rows)
    if options.header is False:
        return 0
    if levels := _count_levels(rows):
        return levels + 1
    if not options.header and not _starts_with_header(rows, body, reading, may_be_samples):
        return 0
    further = range(1, min(len(rows), _MOST_ROWS_ABOVE) - 1)
    return 1 + len(list(takewhile(lambda n: _header_goes_on(rows, n, body, reading), further)))


def _count_levels(rows: list[Row]) -> int:
    """pandas writes a row for each level of the columns, and then the name of the index alone."""
    count = next((n for n, row in enumerate(rows[:-1][:5]) if len(row) == 1), 0)
    if count < 2 or not is_word(rows[count][0]) or set(map(len, rows[:count])) != {len(rows[-1])}:
        return 0
    groups = [name for name, _ in groupby(rows[0][1:])]
    is_grouped = 1 < len(groups) == len(set(groups)) < len(rows[0]) - 1
    return count if is_grouped and never_repeats(list(zip(*rows[:count], strict=True))) else 0


def _starts_with_header(rows: list[Row], body: _Body, reading: Reading, of_samples: bool) -> bool:
    """The strongest sign counts. An ambiguous one is a question, and a faint one a warning."""
    strength, cause = 0, ""
    for sign in _FirstRow(rows, body, of_samples).signs(reading.options):
        strength, cause = max(sign, (strength, cause))
        if strength == _SURE:
            _question_header(rows, body, reading)
            return True
    doubt = f"the first row, {quote(', '.join(rows[0]))}, may be a header"
    if strength == _AMBIGUOUS:
        raise reading.refusal(f"{cause}, so {doubt} or hold data", "--header or --no-header")
    if strength == _FAINT:
        reading.doubt(doubt, "--header")
    return False


def _question_header(rows: list[Row], body: _Body, reading: Reading) -> None:
    """Numbers among the names: it may be a row of data, with a word or a gap in it."""
    row, labels = rows[0], [row[0] for row in rows[1:]]
    numbers = list(filter(is_number, body.over_numbers(row)))
    has_word = any(map(is_word, body.over_numbers(row)))
    is_spoilt = has_word and (is_number(row[0]) or (len(row) == 2 and numbers != ["0"]))
    is_ordered = rises(row[1:]) or rises(labels) or any(map(is_word, row + labels))
    if numbers and (is_spoilt or (not row[0] and len(row) > 2 and not is_ordered)):
        cause = f"the first row, {quote(', '.join(row))}, is read as a header"
        reading.doubt(cause, "--no-header if it is data")


class _FirstRow:
    """The evidence for a header. What the row stands over tells which pieces apply."""

    def __init__(self, rows: list[Row], body: _Body, may_be_samples: bool) -> None:
        self.row, *self.below = rows
        self.body = body
        self.may_be_samples = may_be_samples
        self.labels = [row[0] for row in self.below]
        self.over_numbers = body.over_numbers(self.row)
        over_words = compress(self.row, map(not_, body.numeric))
        self.over_words = [field for field in over_words if not is_missing(field)]
        self.has_new_words = any(map(is_word, self.over_words)) and not body.recurs(self.row)

    def signs(self, options: Options) -> _Signs:
        yield from self.chosen_name(options)
        if not self.below:
            yield from self.mostly_words()
        elif any(map(is_word, self.over_numbers)):
            yield from chain(self.corner(), self.words_over_numbers())
        elif self._stands_over_masses():
            yield from chain(self.corner(), self.values_of_a_variable(options))
        else:
            yield from chain(self.corner(), self.words_over_words(), self.column_numbers())

    def _stands_over_masses(self) -> bool:
        numeric = self.body.numeric
        has_corner = is_word(self.row[0])
        is_crossed = len(numeric) > 1 and all(numeric[1:]) and never_repeats(self.labels)
        if self.may_be_samples:
            return is_crossed and has_corner and self.body.width > 2
        has_one_label = has_corner and self.has_new_words and len(self.over_words) == 1
        return is_crossed or all(numeric) or has_one_label

    def chosen_name(self, options: Options) -> _Signs:
        chosen = [name.casefold() for name in (options.x, options.y, options.weight) if name]
        if any(is_word(field) and field.casefold() in chosen for field in self.row):
            yield _SURE, "an option names one of its words"

    def mostly_words(self) -> _Signs:
        if sum(map(is_word, self.row[1:] or self.row)) > sum(map(is_number, self.row[1:])):
            yield _SURE, "the only row is mostly words"

    def corner(self) -> _Signs:
        row, body, labels = self.row, self.body, self.labels
        if not row[0] and all(labels[1:]) and (body.width > 2 or not self.may_be_samples):
            if all(row[1:]) or all(map(is_word, filter(None, row))):
                yield _SURE, "the corner above the labels is blank"
        if len(row) + 1 == body.width and all(map(is_word, row)) and not body.recurs(row):
            if any(body.numeric) or never_repeats(labels):
                yield _SURE, "its words lack a corner, as R writes them"
        if len(row) + 1 == body.least_width and all(map(is_number, row)):
            if len(labels) > 1 and are_names(labels):
                yield _SURE, "its numbers alone have no label"

    def words_over_numbers(self) -> _Signs:
        words = list(filter(is_word, self.over_numbers))
        is_mostly_words = len(words) > sum(map(is_number, self.over_numbers))
        is_framed = says_total(self.row[-1]) or is_index_name(self.row[0])
        is_sure = is_mostly_words or self.may_be_samples or is_framed
        yield _SURE if is_sure else _AMBIGUOUS, f"{quote(words[0])} stands over numbers"

    def words_over_words(self) -> _Signs:
        are_several = len(self.over_words) > 1
        has_sizes = self.over_numbers == ["0"]  # As pandas calls such a column.
        is_sure = are_several and (has_sizes or len(self.below) >= ENOUGH_ROWS)
        if self.has_new_words and (are_several or self.may_be_samples):
            yield _SURE if is_sure else _AMBIGUOUS, "the top words never come again"

    def column_numbers(self) -> _Signs:
        if not counts_up(self.row, (0,)):
            return
        is_new = all(self.body.numeric) and self.row not in self.below
        if self.over_words or (is_new and not all(map(are_whole, self.below))):
            yield _SURE, "it numbers columns of words or fractions, as pandas does"
        if is_new and (len(self.row) > 2 or len(self.below) >= ENOUGH_ROWS):
            yield _AMBIGUOUS, "the top numbers count up from 0"

    def values_of_a_variable(self, options: Options) -> _Signs:
        corner = int(is_word(self.row[0]))
        names, *rows = (row[corner:] for row in (self.row, *self.below))
        if rises(names) and may_be_scores(names) and all(map(are_whole, rows)):
            yield _FAINT if options.normalize else _AMBIGUOUS, "fractions rise over counts"
        if not are_whole(names) or len(names) < max(map(len, rows)):
            return
        fractional = not all(are_whole(filter(is_number, row)) for row in rows)
        if fractional and counts_up(names, (0,)):
            yield _SURE, "it numbers columns of fractions"
        if all(rough_sum(row) == rough_sum(names) for row in rows):
            return
        numbered = counts_up(names, (0,)) or (corner and len(names) > 2 and counts_up(names))
        years = all(1800 < rough_sum([name]) < 2200 for name in names)
        if numbered or (rises(names) and (fractional or years)):
            yield _AMBIGUOUS, "the top numbers rise as a variable's values do"
        if counts_up(names, (1,)) or (corner and rises(names) and not any(map(rises, rows))):
            yield _FAINT, "the top numbers rise"


def _header_goes_on(rows: list[Row], n: int, body: _Body, reading: Reading) -> bool:
    above, row, below = rows[n - 1 : n + 2]
    if body.recurs(row):
        return False
    if body.is_heading(row) or all(re.fullmatch(r"[(\[].*[)\]]|", field) for field in row):
        return True
    if body.width < 3 or not all(body.numeric[1:]):
        if n == 1 and body.is_new(row) and body.recurs(below):
            is_only = not any(map(body.is_new, rows[2:]))
            shown = f"the row {quote(', '.join(row))}"
            if is_only and len(rows) > ENOUGH_ROWS:
                if not any(map(_UNIT.fullmatch, row)):
                    reading.doubt(f"{shown} is read as a header", "--header-rows 1 if it is data")
                return True
            if is_only or len(rows) > ENOUGH_ROWS:
                reading.doubt(f"{shown} may belong to the header", "--header-rows 2")
        return False
    if len(row) == 1 and is_word(row[0]):  # pandas gives the name of the index its own row.
        return True
    spans = len(above) < body.width or not all(above[1:]) or len(set(above[1:])) == 1
    if _has_blank_corner(row) and below[0] and (spans or not above[0]):
        return True
    is_named = any(len(upper) == body.width and _tells_apart(upper) for upper in rows[:n])
    if not spans or len(above) == 1 or is_named:
        return False
    if len(below) == 1 and is_word(below[0]):
        return True
    if not above[0] and is_word(row[0]) and rises([f for f in row[1:] if not says_total(f)]):
        cause = f"the row {quote(', '.join(row))} may belong to the header or hold data"
        raise reading.refusal(cause, f"--header-rows {n + 1} or --header-rows {n}")
    return False


def _aligned(grid: Grid, n: int, count: int) -> Row:
    """A row of the header. R writes nothing above its row names, not even a separator."""
    row = [column[n] for column in grid.columns]
    if row[-1] or not row[0] or len(row) < 2 or not all(row[:-1]):
        return row
    labels = grid.columns[0][count:]
    is_short = len(set(grid.widths[count:])) == 1 and grid.widths[n] < grid.widths[count]
    is_labelled = counts_up(labels, (0, 1)) or are_names(labels)
    is_filled = all(grid.columns[-1][count:])
    return ["", *row[:-1]] if (is_short and is_filled) or (is_labelled and count == 1) else row


def _tells_apart(row: Row) -> bool:
    return len(row) > 1 and all(row[1:]) and never_repeats(row[1:])


def _names(header: list[Row]) -> Row:
    """The lowest row that tells the columns apart and is not units, or else all rows joined."""
    if len(header) == 1:
        return header[0]
    telling = list(filter(_tells_apart, header))
    named = [row for row in telling if not any(map(_UNIT.fullmatch, row))] or telling[:1]
    if named:
        return named[-1]
    return [" ".join(filter(None, parts)) for parts in zip(*map(_spread, header), strict=True)]


def _spread(row: Row) -> Row:
    """A merged cell names each column under it."""
    spread: Iterator[str] = accumulate(row[1:], lambda left, field: field or left)
    return [row[0], *spread]


def _without_repeated_header(columns: list[Row], names: Row, reading: Reading) -> list[Row]:
    """Files that were joined end to end have it again further down."""
    if len(columns) < 2 or not is_word(names[-1]) or names[-1] not in columns[-1]:
        return columns
    header = tuple(names)
    kept = [row != header for row in zip(*columns, strict=True)]
    if all(kept) or not any(kept):
        return columns
    reading.note(f"repeats of the header skipped: {kept.count(False)}")
    return [list(compress(column, kept)) for column in columns]


def _require_no_stray_field(columns: list[Row], names: Row, header_width: int) -> None:
    """A row longer than the header has a stray separator, which would shift its values."""
    for j in range(header_width, len(columns)):
        if not names[j] and any(columns[j]) and not all(columns[j]):
            n = next(n for n, field in enumerate(columns[j]) if field)
            row = ", ".join(column[n] for column in columns)
            raise InputError(f"sample {n + 1} has more fields than the header: {quote(row)}")
