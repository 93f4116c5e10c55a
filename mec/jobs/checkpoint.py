"""The results of finished jobs, in a file that survives a kill."""

import hashlib
import inspect
import json
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..core.errors import InputError, quote
from ..io.files import FilePath, decode, parse_json, read_bytes, require_writable, write_json

FORMAT, VERSION = "mec-checkpoint", 1


class Checkpoint:
    """`run` says what work this is, in JSON. Without a path, nothing is stored."""

    def __init__(self, path: FilePath | None, run: dict[str, Any]) -> None:
        self._path, self._run = path, json.loads(json.dumps(run))
        self.done: dict[int, Any] = {}
        if path is not None:
            require_writable(path)
            if os.path.exists(path):
                self.done = self._read(path)

    def add(self, number: int, result: Any) -> None:
        self.done[number] = result
        if self._path is not None:
            done = [list(entry) for entry in sorted(self.done.items())]
            body = {"run": self._run, "done": done, "digest": digest(done)}
            write_json(self._path, {"format": FORMAT, "version": VERSION, **body})

    def _read(self, path: FilePath) -> dict[int, Any]:
        name = quote(os.fspath(path))
        try:
            data = parse_json(decode(read_bytes(path), None, []), exact=False)
        except InputError as error:
            raise InputError(f"{name} is not a checkpoint: {error}") from None
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise InputError(f"{name} is not a checkpoint, and was left as it is")
        if data.get("version") != VERSION:
            raise InputError(
                f"{name} has format version {quote(data.get('version'))}, not {VERSION}"
            )
        if not isinstance(data.get("run"), dict) or data.get("digest") != digest(data.get("done")):
            raise InputError(f"the checkpoint {name} is damaged")
        for key, value in self._run.items():
            if data["run"].get(key) != value:
                raise InputError(f"{name} belongs to another run: it differs in its {key}")
        return dict(data["done"])


def digest(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


def fingerprint(function: Callable[..., Any]) -> str:
    """Tell a user's function from an edited one, by its source and the values that it uses."""
    parts = [getattr(function, "__qualname__", type(function).__name__)]
    with suppress(TypeError, ValueError):
        used = inspect.getclosurevars(function)
        values = {**used.globals, **used.nonlocals, "defaults": function.__defaults__}
        parts += [f"{k}={v!r}" for k, v in sorted(values.items()) if " at 0x" not in repr(v)]
        try:
            parts.append(inspect.getsource(function))
        except OSError:
            constants = [c for c in function.__code__.co_consts if not inspect.iscode(c)]
            parts += [
                function.__code__.co_code.hex(),
                repr((constants, function.__code__.co_names)),
            ]
    return digest(parts)
