"""Lines that start with #: comments, or rows whose first field does."""

import csv
import re
from collections import Counter
from itertools import islice, zip_longest

from ...core.errors import InputError, quote
from ..fields import is_number, is_spreadsheet_error, is_word
from ..options import Reading
from .grid import TOP

_OPENS_QUOTE = re.compile(r'(?:^|[,;\t|]) *"(?:[^"]|"")*$')
_ADVICE = "put the name in quotes, or a space after the #"


def take_marked(lines: list[str]) -> dict[int, str]:
    """Those lines, by position, leaving blanks. A line within a quoted field is none of them."""
    marked = {}
    is_quoted = False
    for n, line in enumerate(lines):
        if not is_quoted and line.lstrip().startswith("#"):
            marked[n], lines[n] = line, ""
        if line.count('"') % 2:
            is_quoted = not is_quoted and bool(_OPENS_QUOTE.search(lines[n]))
    return marked


def restore_rows(marked: dict[int, str], lines: list[str], reading: Reading) -> None:
    """Put back those that are no comments."""
    rows = list(filter(_Unmarked(lines, marked, reading).has_row_at, marked))
    for n in rows:
        lines[n] = marked[n]
    if len(rows) < len(marked):
        reading.note(f"comment lines skipped: {len(marked) - len(rows)}")


class _Unmarked:
    """The other lines, which show what a row looks like."""

    def __init__(self, lines: list[str], marked: dict[int, str], reading: Reading) -> None:
        self.marked, self.reading, self.separator = marked, reading, reading.separator or ","
        filled = list(islice((n for n, line in enumerate(lines) if line.strip()), TOP))
        self.start = filled[0] if filled else 0
        self.rows = [self._split(lines[n]) for n in filled] or [self._split(marked[max(marked)])]
        self.widths = set(map(len, self.rows[len(self.rows) // 2 :]))
        self.columns = dict(enumerate(map(Counter, zip_longest(*self.rows))))
        self.labels = Counter(self._split(line)[0] for line in marked.values())
        self.is_bare = is_number(self.rows[-1][0])
        self.is_spacious = any(f"{self.separator} " in lines[n] for n in filled[-3:])

    def _split(self, line: str) -> list[str]:
        line = " ".join(line.split()) if self.separator == " " else line
        cut = line[: csv.field_size_limit()]
        fields = next(csv.reader([cut], delimiter=self.separator, skipinitialspace=True))
        return list(map(str.strip, fields))

    def has_row_at(self, n: int) -> bool:
        line = self.marked[n].strip()
        label, *others = row = self._split(self.marked[n])
        if is_spreadsheet_error(label) and label.strip("#"):
            return bool(others) or self.widths == {1}
        if n <= self.start and re.match(r"#[,;\t|]", line) and n == min(self.marked):
            return True  # The name of a column that numbers the rows.
        is_prose = f"{self.separator} " in line and not self.is_spacious
        is_spaced = bool(re.match(r"#+ ", line))
        if not others or (is_spaced and (is_prose or self.separator == " ")):
            return False
        is_full = len(row) in self.widths
        if is_full and self._is_header(n, row):
            return True
        name = label.lstrip("# ")
        is_struck_out = name in self.columns[0] or (self.is_bare and is_number(name))
        recurs = is_full and self.labels[label] > 1 and not is_struck_out
        if is_spaced:
            return is_full and n > self.start and (label.startswith("# of ") or recurs)
        are_numbers = any(others) and all(map(is_number, filter(None, others)))
        are_known = is_full and all(f in self.columns[j] for j, f in enumerate(others, 1))
        fits = is_full and any(others) and (are_numbers or are_known)
        if is_spreadsheet_error(label) or (self.is_bare and (recurs or not fits)):
            return fits
        may_be_row = is_full and n >= self.start and not is_prose
        is_new = (fits and not are_numbers) or (may_be_row and len(self.rows) == 1)
        if (recurs and (fits or may_be_row)) or (is_new and not (is_struck_out or self.is_bare)):
            return True
        cause = f"line {n + 1} may be a comment or a row named {quote(label)}"
        if are_numbers and not self.is_bare:
            raise InputError(f"{cause}: {_ADVICE}")
        if may_be_row and any(others) and _ADVICE not in self.reading.notes[-1]:
            self.reading.doubt(f"{cause}, and is skipped: {_ADVICE}")
        return False

    def _is_header(self, n: int, row: list[str]) -> bool:
        """Names, right above a row that is no header itself."""
        is_above = n + 1 == self.start and all(map(is_word, row)) and self.labels[row[0]] == 1
        if not (is_above or (n < self.start and row[0].startswith("# of "))):
            return False
        first = self.rows[0]
        recurs = any(self.columns[j][field] > 1 for j, field in enumerate(first) if is_word(field))
        is_data = recurs or (all(first) and any(map(is_number, first)))
        return is_data and self.reading.options.header is not False
