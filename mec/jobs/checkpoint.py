"""The results of finished jobs, in a file that survives a kill."""

import hashlib
import inspect
import json
import os
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..core.errors import InputError, quote
from ..reading.files import FilePath, decode, parse_json, read_bytes
from ..report.files import require_writable, write_json

FORMAT, VERSION = "mec-checkpoint", 1


class Checkpoint:
    """`run` says what work this is, in JSON. Without a path, nothing is stored."""

    def __init__(self, path: FilePath | None, run: dict[str, Any]) -> None:
        self._path = path
        self._run = json.loads(json.dumps(run))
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
    """Tell a user's function from an edited one, by its code and that of all it refers to."""
    return digest(_describe(function, ()))


def _describe(value: Any, above: tuple[int, ...]) -> Any:
    if id(value) in above:
        return "itself"
    above = (*above, id(value))
    if inspect.iscode(value):
        constants = [_describe(constant, above) for constant in value.co_consts]
        return [value.co_code.hex(), value.co_names, constants]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, list | tuple | dict):
        parts = value.items() if isinstance(value, dict) else value
        return [_describe(part, above) for part in parts]
    if isinstance(value, partial):
        return _describe((value.func, value.args, value.keywords), above)
    if inspect.isfunction(value) and not _is_installed(value):
        names = sorted(_names_in(value.__code__) & value.__globals__.keys())
        closed = [cell.cell_contents for cell in value.__closure__ or ()]
        used = [
            value.__defaults__,
            value.__kwdefaults__,
            *closed,
            *map(value.__globals__.get, names),
        ]
        return [_describe(part, above) for part in (value.__code__, *used)]
    return re.sub(r" at 0x\w+", "", repr(value))


def _is_installed(function: Any) -> bool:
    return (
        str(function.__module__).startswith("mec.")
        or "site-packages" in function.__code__.co_filename
    )


def _names_in(code: Any) -> set[str]:
    return set(code.co_names).union(*map(_names_in, filter(inspect.iscode, code.co_consts)))
