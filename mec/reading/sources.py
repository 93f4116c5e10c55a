"""Open any supported file, whatever its name."""

import os
from dataclasses import dataclass
from typing import Any

from ..core.errors import InputError
from . import binary
from .delimited import split_text
from .files import FilePath, decode, parse_json, read_bytes


@dataclass(frozen=True)
class Options:
    """What the user has settled about a file. None leaves it to be worked out."""

    header: bool | None = None
    labels: bool | None = None
    columns: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class Grid:
    """Fields of text, line by line."""

    rows: list[list[str]]


def load(path: FilePath, options: Options, notes: list[str]) -> Any:
    """A `Grid`, a numpy array, or parsed JSON. `notes` gains a word on how it was read."""
    return load_bytes(read_bytes(path), os.fspath(path), options, notes)


def load_bytes(raw: bytes, name: str, options: Options, notes: list[str]) -> Any:
    if raw.startswith(binary.XLSX):
        notes.append("a workbook")
        return Grid(binary.read_xlsx(raw, options.sheet))
    if raw.startswith(binary.NPY):
        notes.append("a numpy array")
        return binary.read_npy(raw)
    if raw.startswith(binary.XLS):
        raise InputError("this is an old or encrypted Excel file; save it as .xlsx or CSV")
    text = decode(raw, options.encoding, notes)
    if not text.strip():
        raise InputError("the file is empty")
    # A table may start with a label such as "[0, 5)", but it does not end with a bracket.
    if name.lower().endswith(".json") or (text.lstrip()[0] in "[{" and text.rstrip()[-1] in "[{}]"):
        notes.append("JSON")
        return parse_json(text)
    return Grid(split_text(text, options.delimiter, notes))
