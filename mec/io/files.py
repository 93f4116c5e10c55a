"""Bytes in and out: size limits, text encodings, JSON, and atomic writes."""

import codecs
import json
import os
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from verification.reading import MAX_BYTES, parse

from ..core.errors import InputError, quote

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of standard input for "-"."""
    try:
        if path == "-":
            raw = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(path, "rb") as file:
                raw = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quote(os.fspath(path))}: {_reason(error)}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"the file is past the limit of {MAX_BYTES} bytes")
    return raw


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
        raise InputError("the file is not text, .xlsx or .npy")
    return text.replace(codecs.BOM_UTF8.decode(), "").removesuffix("\x1a")


def parse_json(text: str, exact: bool = True) -> Any:
    """With `exact`, a number with a point or an exponent stays text, so no digit is lost."""
    try:
        return parse(text, **({"parse_float": str, "parse_constant": str} if exact else {}))
    except ValueError as error:
        raise InputError(str(error).partition("; use sys.")[0]) from None


def require_writable(path: FilePath) -> None:
    """Fail before long work, rather than after it."""
    target = Path(path)
    if os.path.isdir(target) or not os.access(target.parent, os.W_OK) or target.parent.is_file():
        raise InputError(
            f"cannot write {quote(str(target))}: it is not a file in a writable folder"
        )


def make_folder(path: FilePath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {quote(os.fspath(path))}: {_reason(error)}"
        ) from None


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """A reader sees the old file or the new one, whenever this is stopped."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
            Path(path).write_bytes(data)
            return
        with open(draft, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {quote(os.fspath(path))}: {_reason(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_json(path: FilePath, data: Any) -> None:
    write_atomically(path, json.dumps(data, separators=(",", ":")) + "\n")


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
