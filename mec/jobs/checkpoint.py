"""The results of finished jobs, in a file that survives a kill."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from typing import Any

from ..core.errors import InputError, quote
from ..reading.files import FilePath, decode, parse_json, read_bytes
from ..report.files import require_writable, write_json
from .migration import renamed

FORMAT = "mec-checkpoint"
VERSION = 3
_FIRST_BY_SYNTAX = 3

Run = dict[str, Any]
Done = dict[int, Any]
Adapter = Callable[[Run, Done], Done | None]
"""From the finished jobs of another run, those of this one; None if the two are unrelated."""


class Checkpoint:
    """`run` says what work this is, and `code` what did it, in JSON. With no path, none is kept.

    `functions` are those whose fingerprints are in `run`.
    """

    def __init__(
        self,
        path: FilePath | None,
        run: Run,
        code: dict[str, str] | None = None,
        adapt: Adapter = lambda run, done: None,
        functions: Iterable[Callable[..., Any]] = (),
    ) -> None:
        self._path = path
        self._run = json.loads(json.dumps(run))
        self._code = code
        self.done: Done = {}
        self.stored_code: Any = None
        """None if the checkpoint has none that can be compared with `code`."""
        if path is not None:
            require_writable(path)
            if os.path.exists(path):
                data = _read(path)
                if data["version"] < _FIRST_BY_SYNTAX:
                    data |= {"run": renamed(data["run"], functions), "code": None}
                self.done = self._own_jobs(data, adapt)
                self.stored_code = data.get("code")

    def add(self, number: int, result: Any) -> None:
        self.done[number] = result
        if self._path is not None:
            done = [list(entry) for entry in sorted(self.done.items())]
            body = {"run": self._run, "code": self._code, "done": done, "digest": digest(done)}
            write_json(self._path, {"format": FORMAT, "version": VERSION, **body})

    def _own_jobs(self, data: dict[str, Any], adapt: Adapter) -> Done:
        done = dict(data["done"])
        differences = [key for key, value in self._run.items() if data["run"].get(key) != value]
        if not differences:
            return done
        if (adapted := adapt(data["run"], done)) is None:
            name = quote(str(self._path))
            raise InputError(f"{name} belongs to another run: it differs in its {differences[0]}")
        return adapted


def _read(path: FilePath) -> dict[str, Any]:
    name = quote(os.fspath(path))
    try:
        data = parse_json(decode(read_bytes(path), None, []), exact=False)
    except InputError as error:
        raise InputError(f"{name} is not a checkpoint: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f"{name} is not a checkpoint, and was left as it is")
    if data.get("version") not in range(1, VERSION + 1):
        version = quote(data.get("version"))
        raise InputError(
            f"{name} has format version {version}, and this release reads to {VERSION}"
        )
    is_whole = isinstance(data.get("run"), dict) and isinstance(data.get("code") or {}, dict)
    if not is_whole or data.get("digest") != digest(data.get("done")):
        raise InputError(f"the checkpoint {name} is damaged")
    return data


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
