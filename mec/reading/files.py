"""Bytes in: the size limit, text encodings, JSON, and the errors of other readers."""

import codecs
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..checker import limits
from ..checker import parse_json as parse
from ..core.errors import InputError, quote, reason

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if path == "-":
            raw = sys.stdin.buffer.read(limits.MAX_BYTES + 1)
        else:
            with open(path, "rb") as file:
                raw = file.read(limits.MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quote(os.fspath(path))}: {reason(error)}") from None
    if len(raw) > limits.MAX_BYTES:
        raise InputError(f"the file is past the limit of {limits.MAX_BYTES} bytes")
    return raw


@contextmanager
def errors_of(what: str) -> Iterator[None]:
    """Each library has its own, and a panic of polars is not even an `Exception`."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        cause = repr(" ".join(str(error).split())[:150])
        raise InputError(f"cannot read the {what}: {cause}") from None


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    """Unicode is recognised. Other text is taken as Windows-1252, which can only affect labels."""
    name = encoding or json.detect_encoding(raw)
    try:
        text = raw.decode(name)
    except LookupError:
        raise InputError(f"unknown encoding {quote(name)}") from None
    except UnicodeError:
        if encoding or name != "utf-8":
            raise InputError(
                f"the file is not valid {name}; name its encoding (--encoding)"
            ) from None
        text = raw.decode("cp1252", errors="replace")
        notes.append("text taken as Windows-1252 (--encoding)")
    if "\0" in text:
        raise InputError("the file is not text, .xlsx or .npy: it holds a zero byte")
    return text.replace(codecs.BOM_UTF8.decode(), "").removesuffix("\x1a")


def parse_json(text: str, exact: bool = True) -> Any:
    """With `exact`, a number with a point or an exponent stays text, so no digit is lost."""
    try:
        return parse(text, **({"parse_float": str, "parse_constant": str} if exact else {}))
    except ValueError as error:
        raise InputError(str(error)) from None
