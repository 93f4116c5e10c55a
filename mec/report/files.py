"""Writing files, atomically."""

import json
import os
import stat
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from ..core.errors import InputError, quote, reason
from ..reading.files import FilePath


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "mec-testbed"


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
    """A reader sees the old file or the new one, whenever this is stopped.

    A file that is replaced keeps its permissions, and a link to it stays a link.
    """
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe.
            Path(path).write_bytes(data)
            return
        old = target.stat() if target.exists() else None
        with open(draft, "xb", opener=_open_privately if old else None) as file:
            file.write(data)
            file.flush()
            if old:
                _copy_access(old, draft)
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {quote(os.fspath(path))}: {reason(error)}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _open_privately(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _copy_access(old: os.stat_result, draft: Path) -> None:
    """The group, owner and mode, as far as this user and this file system allow."""
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    if draft.stat().st_gid != old.st_gid:  # Another group gets no more than everyone has.
        everyones = mode & stat.S_IRWXO
        mode &= ~stat.S_IRWXG | (everyones << 3)
    with suppress(OSError):
        draft.chmod(mode)


def write_json(target: FilePath | TextIO, data: Any) -> None:
    text = json.dumps(data, separators=(",", ":")) + "\n"
    if isinstance(target, str | os.PathLike):
        write_atomically(target, text)
    else:
        target.write(text)
