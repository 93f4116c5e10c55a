"""Spreadsheets and numpy files."""

import io
import re
import warnings
import zipfile
from collections import defaultdict
from math import prod
from typing import Any
from unicodedata import normalize

from ...checker import limits
from ...core.errors import InputError, quote
from ...core.limits import MAX_DENSE_CELLS
from ..files import errors_of

XLSX, NPY = b"PK\x03\x04", b"\x93NUMPY"
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z])([1-9][0-9]{0,6}):\1([1-9][0-9]{0,6})"')


def read_npy(raw: bytes) -> Any:
    """The header is checked first, since it can claim any size. Pickles are refused."""
    import numpy as np
    from numpy.lib import format

    stream = io.BytesIO(raw)
    with errors_of(".npy file"), warnings.catch_warnings(action="ignore"):
        old = format.read_magic(stream) == (1, 0)
        header = format.read_array_header_1_0 if old else format.read_array_header_2_0
        shape, _, kind = header(stream)
        if kind.kind not in "iuf" or not 0 < prod(shape) <= MAX_DENSE_CELLS or not shape:
            raise InputError(f"a .npy file must hold from 1 to {MAX_DENSE_CELLS} real numbers")
        return np.load(io.BytesIO(raw), allow_pickle=False)


def read_xlsx(raw: bytes, sheet: str | None) -> list[list[str]]:
    with errors_of("file as .xlsx"), warnings.catch_warnings(action="ignore"):
        sheets = _filled_sheets(raw, sheet)
    if len(sheets) > 1:
        raise InputError(f"the workbook has sheets {quote(list(sheets))}; choose one with --sheet")
    return next(iter(sheets.values()), [])


def _filled_sheets(raw: bytes, wanted: str | None) -> dict[str, list[list[str]]]:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(raw))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_BYTES:
        raise InputError(f"unpacked, the file is past the limit of {limits.MAX_BYTES} bytes")
    values, formulas = (
        load_workbook(io.BytesIO(raw), read_only=True, data_only=flag) for flag in (True, False)
    )
    if wanted is not None and wanted not in values.sheetnames:
        raise InputError(f"there is no sheet {quote(wanted)}, only {quote(values.sheetnames)}")
    sheets = {}
    cells = 0
    for name in [wanted] if wanted else [sheet.title for sheet in values.worksheets]:
        values[name].reset_dimensions()  # The stated size is often wrong, and would cut rows off.
        formulas[name].reset_dimensions()
        rows = []
        for row, typed in zip(values[name].rows, formulas[name].values, strict=True):
            if (cells := cells + len(row) + 1) > MAX_DENSE_CELLS:
                raise InputError(f"the workbook is past the limit of {MAX_DENSE_CELLS} cells")
            rows.append([_text(*pair) for pair in zip(row, typed, strict=True)])
        if any(map(any, rows)):
            # In read-only mode openpyxl does not tell which cells are merged.
            _repeat_merged_labels(rows, archive.read(values[name]._worksheet_path))
            sheets[name] = rows
    return sheets


def _repeat_merged_labels(rows: list[list[str]], markup: bytes) -> None:
    """A label that is merged down a leading column belongs to each row beside it."""
    spans: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for letter, first, last in _MERGED_DOWN.findall(markup):
        spans[ord(letter) - ord("A")].append((int(first) - 1, int(last)))
    if not spans:
        return
    header = next((n for n, row in enumerate(rows) if sum(map(bool, row)) > 1), len(rows))
    j = min(next(k for k, field in enumerate(row) if field) for row in rows if any(row))
    while j in spans:
        done = header + 1
        for start, end in sorted(spans[j]):
            if not done <= start < len(rows) or len(rows[start]) <= j:
                continue
            for row in rows[start + 1 : end]:
                if any(row[j + 1 :]):
                    row[j] = rows[start][j]
            done = end
        j += 1


def _text(cell: Any, typed: Any) -> str:
    is_saved = cell.value is not None or cell.data_type == "str"  # The type of a saved "".
    if typed is not None and not is_saved:
        raise InputError(f"the formula {quote(typed)} has no saved value; open and save the file")
    return "" if cell.value is None else normalize("NFC", str(cell.value))
