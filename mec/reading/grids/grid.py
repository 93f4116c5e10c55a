"""Fields in columns: a `Grid` as a file has them, and a `Sheet` once its header is known."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from ...core.errors import InputError, quote
from ...core.limits import MAX_FIELDS
from ...core.text import as_text
from ..fields import Fields, is_blank

TOP = 1000
"""A header is told from so many rows."""
_CHUNK = 500


@dataclass(frozen=True)
class Grid:
    """Text, without empty rows. A short row is filled up with ""."""

    columns: list[list[str]]
    widths: list[int]
    """How many fields each of the top rows had."""

    @staticmethod
    def of(rows: Iterable[Sequence[str]]) -> "Grid":
        columns: list[list[str]] = []
        widths: list[int] = []
        height = 0
        filled = (row for row in rows if any(row) and "".join(row).strip())
        while chunk := list(islice(filled, _CHUNK)):
            width = max(len(columns), *map(len, chunk))
            if width * (height + len(chunk)) > MAX_FIELDS:
                raise InputError(f"the table is past the limit of {MAX_FIELDS} fields")
            columns += ([""] * height for _ in range(width - len(columns)))
            blank = [""] * len(chunk)
            for column, fields in zip_longest(columns, zip_longest(*chunk, fillvalue="")):
                column.extend(map(str.strip, fields or blank))
            widths += map(len, chunk[: TOP - len(widths)])
            height += len(chunk)
        if not columns:
            raise InputError("the file holds no table")
        return Grid(columns, widths).without_margins()

    def without_margins(self) -> "Grid":
        used = [j for j, column in enumerate(self.columns) if any(column)]
        return Grid(self.columns[used[0] : used[-1] + 1], [w - used[0] for w in self.widths])

    def below(self, count: int) -> "Grid":
        return Grid([column[count:] for column in self.columns], self.widths[count:])

    def top(self, width: int | None = None) -> list[list[str]]:
        """The first rows, without their trailing empty fields."""
        rows = list(map(list, zip(*(c[:TOP] for c in self.columns[:width]), strict=True)))
        for row in rows:
            while len(row) > 1 and not row[-1]:
                row.pop()
        return rows


@dataclass(frozen=True)
class Sheet:
    columns: Sequence[Fields]
    names: Sequence[Hashable] | None = None
    """None without a header."""
    other_names: Sequence[Fields] = ()
    """Each row of the header that tells the columns apart."""
    index: Fields | None = None
    """The labels of the rows, where the object itself holds them apart."""
    axes: tuple[Hashable, Hashable] = (None, None)
    """The names of the index and of the header."""
    bare: bool = False
    """Whether it is known to be numbers alone, as an array is."""

    def __post_init__(self) -> None:
        if not len(self.columns) or not self.height:
            raise InputError("the frame is empty")

    @property
    def height(self) -> int:
        return len(self.columns[0])

    def name(self, j: int) -> Hashable:
        name = self.names[j] if self.names else None
        return f"column {j + 1}" if is_blank(name) else name

    def every_name(self, j: int) -> list[Any]:
        names = (row[j] for row in (self.names, *self.other_names) if row)
        return [name for name in dict.fromkeys(names) if not is_blank(name)]

    def position(self, wanted: str) -> int:
        """Of a column, by its name or by its position from 1."""
        for spelt in (str, str.casefold):
            found = [
                j
                for j in range(len(self.columns))
                if any(spelt(as_text(name)) == spelt(wanted) for name in self.every_name(j))
            ]
            if len(found) > 1:
                raise InputError(f"several columns are named {quote(wanted)}; give a position")
            if found:
                return found[0]
        if not (wanted.isascii() and wanted.isdigit() and len(wanted) < 9):
            header = quote(list(self.names or ()))
            raise InputError(f"no column is named {quote(wanted)}; the header is {header}")
        if not 1 <= int(wanted) <= len(self.columns):
            width = len(self.columns)
            raise InputError(f"there is no column {wanted}: the table has {width}, counted from 1")
        return int(wanted) - 1

    def positions(self, *wanted: str | None) -> list[int | None]:
        return [None if name is None else self.position(name) for name in wanted]
