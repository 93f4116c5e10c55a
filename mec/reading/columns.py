"""Two columns of samples from a file."""

from collections.abc import Mapping
from typing import Any

from ..core.errors import InputError, quote
from .delimited import DECIMAL_COMMA
from .frames import TOTALS
from .layout import MISSING, THOUSANDS, Row, is_number
from .numbers import looks_numeric, read_fraction
from .readers import lists_cells
from .sources import Grid, Options

_FEW_ROWS = 30


def sample_columns(
    data: Any, chosen: tuple[str | None, str | None], options: Options, notes: list[str]
) -> list[Any]:
    """Two pandas Series, by name or by position from 1; by default, the first two."""
    import pandas as pd

    rows = _rows(data)
    width = max(map(len, rows[-100:]))
    titles = next(
        n
        for n, row in enumerate(rows)
        if sum(map(bool, row)) > 1 or n + 1 == len(rows) or not _is_title(row, rows[-1])
    )
    rows = rows[titles:]
    has_header = _has_header(rows, chosen) if options.header is None else options.header
    header, body = (rows[0], rows[1:]) if has_header else ([], rows)
    if header and body and all(len(row) == len(header) + 1 and row[-1] for row in body[:100]):
        header = ["", *header]
    notes += [f"title lines skipped: {titles}"] * bool(titles) + [
        "a header" if header else "no header"
    ]
    _require_aligned(body, header)
    if body and _is_total(body[-1], body[:-1]):
        notes.append(f"the last row, {quote(body[-1][0])}, left out")
        body = body[:-1]
    skip = int(bool(header) and not header[0] and width > 2)
    positions = [_position(name, header, width, skip + k) for k, name in enumerate(chosen)]
    if positions[0] == positions[1]:
        raise InputError("the two variables are the same column")
    columns = []
    for at in positions:
        name = header[at] if at < len(header) and header[at] else f"column {at + 1}"
        fields = pd.Series([row[at] if at < len(row) else "" for row in body], dtype=object)
        columns.append(_values(fields, name, notes).rename(name))
    return columns


def holds_counts(data: Any) -> bool:
    """Whether the file is a joint table and not samples. What could be either is an error."""
    rows = [row for row in _rows(data) if sum(map(bool, row)) > 1] or [[""]]
    if isinstance(data, Grid) and len(rows[0]) == 3 and lists_cells(data):
        return True
    body = rows[1:]
    names = [row[0] for row in body[:1001]]
    crossed = (
        len(set(names)) == len(body) > 1
        and all(name and not is_number(name) for name in names)
        and all(is_number(field) for row in body for field in row[1:] if field)
        and any(body[0][2:])
    )
    if crossed and len(body) <= _FEW_ROWS:
        return True
    if crossed or len(rows) <= 4 or (len(rows) <= _FEW_ROWS and sum(map(is_number, rows[-1])) > 2):
        raise InputError(
            "this may be a joint table or samples: pass --counts, or --samples with --x and --y"
        )
    return False


def _rows(data: Any) -> list[Row]:
    if isinstance(data, Grid):
        rows = [row for row in data.rows if any(row)]
    else:
        listed = data.tolist() if hasattr(data, "tolist") else data
        if isinstance(listed, Mapping):  # pandas writes each column as an object.
            listed = {
                k: list(c.values()) if isinstance(c, Mapping) else c for k, c in listed.items()
            }
        elif isinstance(listed, list) and listed and all(isinstance(r, Mapping) for r in listed):
            listed = {name: [record.get(name) for record in listed] for name in listed[0]}
        if isinstance(listed, Mapping) and all(isinstance(c, list) for c in listed.values()):
            if len(set(map(len, listed.values()))) > 1:
                raise InputError("the columns differ in length")
            listed = [list(listed), *map(list, zip(*listed.values(), strict=True))]
        if not isinstance(listed, list) or not all(isinstance(row, list) for row in listed):
            raise InputError("expected a list of rows, or an object of columns")
        rows = [["" if value is None else str(value) for value in row] for row in listed if row]
    if not rows:
        raise InputError("the file holds no samples")
    margin = min(next((j for j, f in enumerate(row) if f), 0) for row in rows[:1000])
    return (
        [row[margin:] for row in rows]
        if margin and not any(any(r[:margin]) for r in rows)
        else rows
    )


def _is_title(row: Row, last: Row) -> bool:
    return bool(row[0]) and not is_number(row[0]) and sum(map(bool, last)) > 1


def _has_header(rows: list[Row], chosen: tuple[str | None, str | None]) -> bool:
    first, body = rows[0], rows[1:1000]
    if any(name in first for name in chosen if name and not name.isdigit()):
        return True
    if len(first) > 2 and not first[0] and all(row[0] for row in body):
        return True
    fresh = []
    for at, field in enumerate(first):
        if field.lower() not in MISSING and not is_number(field):
            below = [row[at] for row in body if at < len(row) and row[at].lower() not in MISSING]
            if below and all(map(is_number, below)):
                return True
            fresh.append(not any(at < len(row) and row[at] == field for row in rows[1:]))
    numbered = first == list(map(str, range(len(first)))) and first not in body
    if numbered and not all(field.isdigit() for row in body for field in row):
        return True
    if fresh and all(fresh) and len(fresh) > 1 and len(body) >= 20:
        return True
    if (fresh and all(fresh)) or (numbered and (len(first) > 2 or len(body) >= 20)):
        raise InputError(
            f"the first row, {quote(', '.join(first))}, may be a header or a sample: "
            "pass --header or --no-header"
        )
    return False


def _is_total(last: Row, above: list[Row]) -> bool:
    return last[0].lower().rstrip(":") in TOTALS and all(row[0] != last[0] for row in above)


def _require_aligned(body: list[Row], header: Row) -> None:
    """A row longer than the header has a stray separator, which would shift its values."""
    for number, row in enumerate(body if header else (), 1):
        if len(row) > len(header) and any(row[len(header) :]):
            raise InputError(
                f"sample {number} has more fields than the header: {quote(', '.join(row))}"
            )


def _position(name: str | None, header: Row, width: int, default: int) -> int:
    if name and name not in header:
        name = next((other for other in header if other.lower() == name.lower()), name)
    if name in header:
        if header.count(name) > 1:
            raise InputError(f"several columns are named {quote(name)}; give a position")
        return header.index(name)
    if name is not None and not (name.isascii() and name.isdigit() and len(name) < 9):
        raise InputError(f"no column is named {quote(name)}; the header is {quote(header)}")
    position = default if name is None else int(name) - 1
    if not 0 <= position < width:
        raise InputError(f"there is no column {position + 1}: the file has {width}, counted from 1")
    return position


def _values(fields: Any, name: str, notes: list[str]) -> Any:
    """Numbers if all are, and otherwise categories. Each distinct text is read once."""
    import numpy as np
    import pandas as pd

    codes, texts = pd.factorize(fields)
    present = [text for text in texts if text.lower() not in MISSING]
    try:
        numbers = {text: float(text) for text in present if "_" not in text}
    except ValueError:
        numbers = _read_numbers([text for text in present if is_number(text)], name, notes)
    if len(numbers) == len(present):
        return pd.Series(np.array([numbers.get(text, np.nan) for text in texts])[codes])
    if len(numbers) > max(20, len(present) // 2):
        stray = next(text for text in present if text not in numbers)
        raise InputError(
            f"{quote(name)} holds numbers, and also {quote(stray)}; leave a missing value empty"
        )
    return fields.where(fields.isin(present))


def _read_numbers(texts: list[str], name: str, notes: list[str]) -> dict[str, float]:
    marked = [text for text in texts if not looks_numeric(text)]
    if marked and (
        all(map(THOUSANDS.fullmatch, marked)) or not all(map(DECIMAL_COMMA.fullmatch, marked))
    ):
        raise InputError(
            f"{quote(marked[0])} may have a thousands separator: save {quote(name)} without any"
        )
    notes += ["decimal commas"] * bool(marked and "decimal commas" not in notes)
    try:
        return {text: float(read_fraction(text.replace(",", "."))) for text in texts}
    except OverflowError:
        raise InputError(f"{quote(name)} holds a number too large for a float") from None
