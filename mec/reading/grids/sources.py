"""Open any supported file, whatever its name."""

import os
import re
from collections.abc import Mapping
from itertools import chain
from typing import Any
from unicodedata import normalize

from ...core.errors import InputError
from ..files import FilePath, decode, parse_json, read_bytes
from ..options import Reading
from . import binary, foreign
from .delimited import split_text
from .grid import Grid, Sheet
from .printed import parse_printed


def load(path: FilePath, reading: Reading) -> Any:
    """A `Grid`, a `Sheet` of numbers, an array of more axes, or parsed JSON."""
    return load_bytes(read_bytes(path), os.fspath(path), reading)


def load_bytes(raw: bytes, name: str, reading: Reading) -> Any:
    foreign.refuse_by_name(raw)
    if raw.startswith(binary.XLSX):
        reading.note("a workbook")
        return Grid.of(binary.read_xlsx(raw, reading.options.sheet))
    if raw.startswith(binary.NPY):
        reading.note("a numpy array")
        array = binary.read_npy(raw)
        return Sheet(array.T, bare=True) if array.ndim == 2 else array
    text = normalize("NFC", decode(raw, reading.options.encoding, reading.notes))
    text = foreign.without_fence(text, reading).strip("\r\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    not_json = None
    # A table may start with a label such as "[0, 5)", but it does not end with a bracket.
    if name.lower().endswith(".json") or (text.lstrip()[0] in "[{" and text.rstrip()[-1] in "[{}]"):
        try:
            data = _parse_json_or_lines(text)
        except InputError as error:
            not_json = error
        else:
            reading.note("JSON")
            return _frame_in(data) or data
    if not name.lower().endswith(".json") and (matrix := parse_printed(text)):
        reading.note("a printed matrix")
        return _of_matrix(matrix)
    if not_json:
        raise not_json
    return split_text(text, reading)


def _parse_json_or_lines(text: str) -> Any:
    """JSON Lines has one record a line, and no list around them."""
    if not re.match(r"\s*\{.*\}[ \t\r]*\n\s*\{", text):
        return parse_json(text)
    records = ",\n".join(filter(str.strip, text.split("\n")))
    return parse_json(f"[{records}]")


def _of_matrix(matrix: list[Any]) -> Any:
    rows = matrix if isinstance(matrix[0], list) else [matrix]
    is_flat = all(isinstance(row, list) and set(map(type, row)) == {str} for row in rows)
    if is_flat and len(set(map(len, rows))) == 1:
        return Sheet(list(zip(*rows, strict=True)), bare=True)
    return rows


def named_columns(data: Any) -> Sheet | None:
    """JSON that lists records, or holds an object of columns."""
    if isinstance(data, list) and data and all(isinstance(record, Mapping) for record in data):
        data = {name: [record.get(name) for record in data] for name in dict.fromkeys(chain(*data))}
    if not isinstance(data, Mapping) or not data:
        return None
    # pandas writes each column as an object.
    rows = dict.fromkeys(chain(*(c for c in data.values() if isinstance(c, Mapping))))
    columns = [list(map(c.get, rows)) if isinstance(c, Mapping) else c for c in data.values()]
    if not all(isinstance(column, list) and column for column in columns):
        return None
    if len(set(map(len, columns))) > 1:
        raise InputError("the columns differ in length")
    return Sheet([list(map(_text, column)) for column in columns], list(data))


def _frame_in(data: Any) -> Sheet | None:
    """One that pandas wrote with orient="table" or "split"."""
    if isinstance(data, dict) and data.keys() == {"schema", "data"}:
        return named_columns(data["data"])
    if not isinstance(data, dict) or not data.keys() >= {"columns", "data"}:
        return None
    import pandas as pd

    rows = json_rows(data["data"])
    names, index = data["columns"], data.get("index")
    if not isinstance(names, list) or len(names) != len(rows.columns):
        raise InputError("the columns and the data differ in width")
    is_labelled = isinstance(index, list) and len(index) == len(rows.columns[0])
    labels: Any = pd.Index(list(map(_text, data["index"]))) if is_labelled else None
    return Sheet(rows.columns, list(map(_text, names)), index=labels)


def json_rows(data: Any) -> Grid:
    if not isinstance(data, list) or not all(isinstance(row, list) for row in data):
        raise InputError("expected a list of rows, or an object of columns")
    return Grid.of(list(map(_text, row)) for row in data)


def _text(value: Any) -> str:
    return "" if value is None else str(value)
