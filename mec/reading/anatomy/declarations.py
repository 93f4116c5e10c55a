"""Fields that other tools write, and that are no data: sizes, types, roles and annotations."""

import re

from ...core.errors import InputError, quote
from ..fields import MISSING, is_number, is_word, never_repeats
from ..grids.grid import TOP, Grid
from ..options import Reading

_TYPE = re.compile(
    r"discrete|continuous|nominal|numeric|categorical|string|time|text|integer|real|double|"
    r"boolean|bool|varchar|character|factor|object|category|date(time.*)?|str|cat|"
    r"(u?int|float|[iuf])(8|16|32|64)|int|bigint|float|<\w{3,7}>|---",
    re.I,
)
_ROLE = re.compile(r'class|meta|ignore|\{"ImportId":.*')
_ANNOTATED = re.compile(r"[\d.,/]+ ?%?\s*(?:[(\[] *[-<n=\d][-\d.,;%=/ \u2013]*[)\]]|(?:±|\+/-).*)")


def without_sizes(grid: Grid, reading: Reading) -> Grid:
    """scikit-learn's files start with the numbers of samples and features, and the classes."""
    first = [column[0] for column in grid.columns]
    sizes = len(grid.columns[0]) - 1, sum(is_number(column[-1]) for column in grid.columns) - 1
    has_classes = min(sizes) > 0 and any(map(is_word, first))
    if first[:2] != list(map(str, sizes)) or not has_classes or reading.options.header:
        return grid
    reading.note("scikit-learn's line of sizes and classes skipped")
    return grid.below(1).without_margins()


def without_types(grid: Grid, reading: Reading) -> Grid | None:
    """Under the names, Orange declares types and roles, and printed frames show types. Or None."""
    columns = [column[:TOP] for column in grid.columns]
    is_settled = reading.options.header_rows is not None or reading.options.header is False
    if is_settled or len(columns[0]) < 4 or len(columns) < 2:
        return None
    letters = "cdstmi" if reading.separator == "\t" else ""
    filled = [column for column in columns if column[1]]
    has_types = len(filled) > max(1, len(columns) - 2) and _declare(filled, 1, letters)
    has_roles = all(_ROLE.fullmatch(c[2]) and c.count(c[2]) == 1 for c in columns if c[2])
    if not has_types and not (has_roles and all(is_word(column[1]) for column in columns)):
        return None
    count = 1 + (has_roles or _declare(columns, 2, letters))
    reading.note(f"lines of types and roles skipped: {count}")
    if count == 1 and all(len(column[1]) == 1 for column in columns):
        reading.doubt("the second row is read as Orange's types", "--header-rows 1 if it is data")
    kept = [column[:1] + column[1 + count :] for column in grid.columns]
    return Grid(kept, grid.widths[:1] + grid.widths[1 + count :])


def _declare(columns: list[list[str]], n: int, letters: str) -> bool:
    """Whether each field of that row names a type or a role, or lists the values below it."""
    for field, *below in (column[n:] for column in columns if column[n]):
        is_type = _TYPE.fullmatch(field) or _ROLE.fullmatch(field) or field in set(letters)
        is_list = " " in field and set(below[1:]) <= MISSING.union(field.split())
        if not (is_type or (is_list and len(set(below)) > 1)) or field in below[1:]:
            return False
    return True


def refuse_annotated(grid: Grid, reading: Reading) -> None:
    """A table for print has cells such as "41 (87.2%)", which would pass for labels."""
    if reading.options.counts is False or reading.options.chooses_columns:
        return
    first, *others = (column[1:TOP] for column in grid.columns)
    annotated = [c for c in others if 2 * sum(map(bool, map(_ANNOTATED.fullmatch, c))) > len(c)]
    plain = [column for column in others if column not in annotated] if annotated else []
    if not annotated or (len(annotated) == 1 and any(is_number(c[-1]) for c in plain)):
        return
    if never_repeats(list(zip(first, *plain, strict=True))):
        cell = next(filter(_ANNOTATED.fullmatch, annotated[0]))
        raise InputError(f"cells like {quote(cell)} hold several numbers; keep the counts alone")
