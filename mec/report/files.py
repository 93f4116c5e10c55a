"""Writing files, atomically."""

import json
import os
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..core.errors import InputError, quote, reason
from ..reading.files import FilePath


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
            f"cannot make the folder {quote(os.fspath(path))}: {reason(error)}"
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
        raise InputError(f"cannot write {quote(os.fspath(path))}: {reason(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_json(path: FilePath, data: Any) -> None:
    write_atomically(path, json.dumps(data, separators=(",", ":")) + "\n")
