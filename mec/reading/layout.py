"""Find the title, header, labels and numbers of a table. What could be either is an error."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..core.errors import InputError, quote
from ..core.limits import MAX_DENSE_CELLS
from .delimited import DECIMAL_COMMA
from .frames import SUM_TOLERANCES, TOTALS
from .numbers import looks_numeric, read_fraction
from .sources import Options

MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "<na>", "nat", "?", "."])
_NOT_FINITE = (MISSING - {""}) | {"inf", "-inf", "+inf", "infinity"}
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:[ ,'\u00a0\u202f\u2019][0-9]{3})+")
_SAVETXT = re.compile(r"[0-9]\.[0-9]{18}e[+-][0-9]{2,3}")

Row = list[str]


@dataclass(frozen=True)
class Table:
    """Numbers as text, in rows of one length. An absent number is ""."""

    body: list[Row]
    row_labels: Sequence[Hashable]
    column_labels: Sequence[Hashable]

    def transposed(self) -> "Table":
        return Table(_columns(self.body), self.column_labels, self.row_labels)


def is_number(field: str) -> bool:
    return bool(
        looks_numeric(field) or DECIMAL_COMMA.fullmatch(field) or THOUSANDS.fullmatch(field)
    )


def find_table(grid: list[Row], options: Options, notes: list[str]) -> Table:
    rows = _without_titles(_trimmed(grid), notes)
    rows = _with_words_first(rows, notes)
    has_header = _has_header(rows) if options.header is None else options.header
    header, rows = (rows[0], rows[1:]) if has_header else ([], rows)
    if not rows:
        raise InputError("the table has a header and no numbers")
    labelled = _has_labels(rows, header) if options.labels is None else options.labels
    body = _with_points([list(map(_shortest, row[labelled:])) for row in rows], notes)
    width = max(map(len, body))
    if not width:
        raise InputError("the table holds no numbers; is its delimiter another (--delimiter)?")
    if labelled and not header and len(body[0]) == 1 < width and row_sum(body[0]) not in (1, 100):
        raise InputError(f"{quote(' '.join(rows[0]))} may be a title: put a # before it")
    names = header[labelled and (len(header) > width or not header[0]) :] if header else []
    if names and len(names) < width:
        raise InputError(f"the header names {len(names)} columns, but a row has {width} numbers")
    notes += ["a header"] * has_header + ["a label column"] * labelled
    table = Table(
        [row + [""] * (max(width, len(names)) - len(row)) for row in body],
        [row[0] for row in rows] if labelled else range(len(rows)),
        names or range(width),
    )
    return _without_totals(_without_totals(table, notes).transposed(), notes).transposed()


def row_sum(row: Iterable[str]) -> float:
    """Roughly: it serves only to choose a layout. NaN if a field is not a number."""
    try:
        return sum(_estimate(field.replace(",", ".")) for field in row if field)
    except (InputError, OverflowError):
        return float("nan")


def sum_to_one(rows: Iterable[Row], tolerance: float = SUM_TOLERANCES[-1]) -> bool:
    """Whether each row is probabilities, or percentages with decimals somewhere."""
    rows = list(rows)
    targets = (1,) if _all_whole(rows) else (1, 100)
    return all(
        any(abs(row_sum(row) / target - 1) < tolerance for target in targets) for row in rows
    )


def _estimate(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        return float(read_fraction(field))


def _columns(rows: list[Row]) -> list[Row]:
    return [[row[j] if j < len(row) else "" for row in rows] for j in range(max(map(len, rows)))]


def _all_whole(rows: Iterable[Row]) -> bool:
    return all("%" not in f and row_sum([f]).is_integer() for row in rows for f in row if f)


def _is_text(field: str) -> bool:
    return bool(field) and not is_number(field) and field.lower() not in _NOT_FINITE


def _trimmed(grid: list[Row]) -> list[Row]:
    """Without empty rows, an empty left margin and trailing separators."""
    rows = [row for row in grid if any(row)]
    if not rows:
        raise InputError("the file holds no table")
    used = {j for row in rows for j, field in enumerate(row) if field}
    if len(rows) * len(used) > MAX_DENSE_CELLS:
        raise InputError(f"the table is past the limit of {MAX_DENSE_CELLS} cells")
    first = min(used)
    return [row[first : max(j for j, field in enumerate(row) if field) + 1] for row in rows]


def _without_titles(rows: list[Row], notes: list[str]) -> list[Row]:
    """A title is text above the header, or text too short to be a header."""
    wide = sum(map(is_number, rows[-1])) > 1
    start = 0
    while start + 1 < len(rows) and _is_text(rows[start][0]):
        row, below = rows[start], rows[start + 1]
        worded = not any(map(is_number, row))
        over_header = not any(map(is_number, below))
        if not ((len(row) == 1 and (wide or len(below) > 1)) or (over_header and worded)):
            break
        start += 1
    if start:
        notes.append(f"title lines skipped: {start}")
    return rows[start:]


def _with_words_first(rows: list[Row], notes: list[str]) -> list[Row]:
    """A column of words alone is the labels, wherever it stands. Any further one is remarks."""
    if len(rows) < 3 or len(set(map(len, rows))) > 1:
        return rows
    columns = _columns(rows)
    worded = [column for column in columns if all(map(_is_text, column[1:])) and column[0]]
    if not worded or worded == columns[:1] or len(worded) == len(columns):
        return rows
    numeric = [column for column in columns if column not in worded]
    notes += [f"the text column {quote(column[0])} left out" for column in worded[1:]]
    return _columns([worded[0], *numeric])


def _counts_up(fields: Row, starts: tuple[int, ...] | None = None) -> bool:
    if len(fields) < 2 or not all(f.isascii() and f.isdigit() and len(f) < 9 for f in fields):
        return False
    first = int(fields[0])
    return (not starts or first in starts) and [*map(int, fields)] == [
        *range(first, first + len(fields))
    ]


def _rises(fields: Row) -> bool:
    return len(fields) > 1 and all(row_sum([a]) < row_sum([b]) for a, b in pairwise(fields))


def _is_even(fields: Row) -> bool:
    """Whether they rise in equal steps, as the values of a variable do."""
    steps = {row_sum([b]) - row_sum([a]) for a, b in pairwise(fields)}
    return len(fields) > 2 and _rises(fields) and len(steps) == 1


def _has_header(rows: list[Row]) -> bool:
    first, rest = rows[0], rows[1:]
    words, numbers = sum(map(_is_text, first[1:])), sum(map(is_number, first[1:]))
    if not first[0] and all(first[1:]) and rest and all(row[0] for row in rest):
        return True
    if words > numbers or (len(first) == 1 and _is_text(first[0])):
        return True
    cornered = _is_text(first[0])
    if cornered and rest and not any(_is_text(row[0]) for row in rest):
        words += 1
    if not rest or not (words or _all_whole([first[cornered:]])):
        return False
    names = first[cornered:]
    body = [row[cornered:] for row in rest]
    fractional = not _all_whole([[f for f in row if is_number(f)] for row in body])
    full = len(names) >= max(map(len, body))
    if not words and _counts_up(names, (0,)) and fractional and full:
        return True
    in_step = all(row_sum(row) == row_sum(names) for row in body)
    numbered = _counts_up(names, (0,)) or (cornered and len(names) > 2 and _counts_up(names))
    years = all(1800 < row_sum([name]) < 2200 for name in names)
    if words or (full and not in_step and (numbered or (_rises(names) and (fractional or years)))):
        raise InputError(
            f"the first row, {quote(', '.join(first))}, may be a header or hold data: "
            "pass --header or --no-header"
        )
    return False


def _has_labels(rows: list[Row], header: Row) -> bool:
    first, rest = [row[0] for row in rows], [row[1:] for row in rows]
    if not any(rest):
        return False
    words = sum(map(_is_text, first))
    if header and (not header[0] or all(len(row) == len(header) + 1 for row in rows)):
        return True
    if words and not any(map(is_number, first)):
        return True
    if header[1:] and _is_text(header[0]) and all(map(is_number, header[1:])):
        return True
    fits = sum_to_one(rest) or sum_to_one(_columns(rest))
    in_step = len({row_sum(row) for row in rows}) == 1
    keys = _all_whole([[f for f in first if is_number(f)]]) and (
        words or len(set(first)) == len(first) > 1
    )
    if keys and fits and not _all_whole(rest) and not sum_to_one(rows):
        return True
    numbered = _counts_up(first, (0,)) or (header and (_counts_up(first, (1,)) or _is_even(first)))
    if words or (numbered and not in_step):
        raise InputError(
            f"the first column, {quote(', '.join(first))}, may be labels or hold data: "
            "pass --labels or --no-labels"
        )
    return False


def _shortest(field: str) -> str:
    """`numpy.savetxt` writes a float to 19 digits, and a float means its shortest decimal."""
    return (
        repr(float(field))
        if _SAVETXT.fullmatch(field) and f"{float(field):.18e}" == field
        else field
    )


def _with_points(body: list[Row], notes: list[str]) -> list[Row]:
    """Turn decimal commas into points, once it is clear that they do not part thousands."""
    marked = [f for row in body for f in row if not looks_numeric(f) and is_number(f)]
    if not marked:
        return body
    pointed = [
        [f.replace(",", ".") if DECIMAL_COMMA.fullmatch(f) else f for f in row] for row in body
    ]
    if all(map(THOUSANDS.fullmatch, marked)) and not (
        sum_to_one(pointed) or sum_to_one(_columns(pointed))
    ):
        raise InputError(
            f"{quote(marked[0])} may have a thousands separator: save the numbers without any"
        )
    notes.append("decimal commas")
    return pointed


def _without_totals(table: Table, notes: list[str]) -> Table:
    """Drop a last row that is named as a total, and is one."""
    name, (*rows, last) = table.row_labels[-1], table.body
    if not rows or str(name).lower().rstrip(":") not in TOTALS:
        return table
    for column, total in zip(_columns(rows), last, strict=True):
        if total and not abs(row_sum(column) - row_sum([total])) <= 1e-6 * row_sum([total]):
            return table
    notes.append(f"the sums under {quote(name)} left out")
    return Table(rows, table.row_labels[:-1], table.column_labels)
