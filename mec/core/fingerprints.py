"""Tell code from an edited version of it."""

import hashlib
import inspect
import os
import re
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cached_property, partial
from importlib.machinery import PathFinder
from pathlib import Path
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from .syntax import names_in, syntax_of

_MOST_OBJECTS = 10**6
_UNVERSIONED = {"mec", "verification", *sys.stdlib_module_names}
_ROOT = Path(__file__).parents[2]
_OURS_AND_PYTHONS = tuple(
    f"{folder}{os.sep}"
    for folder in (_ROOT / "mec", _ROOT / "verification", Path(os.__file__).parent)
)


def fingerprint(*values: Any, deep: bool = False, compiled_in: str | None = None) -> str:
    """The user's functions, by their code and the plain values and functions that they refer to.

    Checkpoints store this, so a change to it needs a new version of their format.
    `deep` also looks into classes, objects and modules, and at the versions of packages. It gives
    the same answer if there are none. `compiled_in` is the package whose kernels these are.
    """
    reader = _Reader(deep, compiled_in)
    hashed = hashlib.sha256()
    seen: dict[int, tuple[int, Any]] = {}  # Holding each value keeps its id from being used again.
    pending = deque(values)
    while pending and not (deep and len(seen) > _MOST_OBJECTS):
        value = pending.popleft()
        if value is None or isinstance(value, int | float | complex | str | bytes):
            text = hex(value) if type(value) is int else ascii(value)
        elif id(value) in seen:
            text = f"#{seen[id(value)][0]}"
        else:
            if type(value) not in (tuple, frozenset):  # Compilers differ in which they share.
                seen[id(value)] = len(seen), value
            parts = list(reader.parts(value))
            pending += parts
            text = f"({len(parts)})"
        hashed.update(f"{text},".encode())
    return hashed.hexdigest()[:16]


def plain_repr(value: Any) -> str:
    return re.sub(r" at 0x\w+", "", repr(value))


class _Reader(NamedTuple):
    deep: bool
    compiled_in: str | None

    def parts(self, value: Any) -> Iterator[Any]:
        if isinstance(value, CodeType):
            yield from (value.co_code, value.co_exceptiontable, value.co_consts)
            yield from (value.co_names, value.co_varnames)
        elif isinstance(value, FunctionType) and self._is_read(value.__globals__):
            yield from self._function(value)
        elif isinstance(value, ModuleType):
            yield value.__name__
            yield from _module(value) if self.deep else ()
        elif isinstance(value, FunctionType | type):
            yield from (value.__qualname__, getattr(value, "_fields", None))
            yield from self._hints(value)
            yield from _definition(value) if self.deep else ()
        else:
            yield type(value)
            yield from self._contents(value)

    def _is_read(self, namespace: Mapping[str, Any]) -> bool:
        return package_of(namespace) == self.compiled_in or not is_installed(namespace)

    def _function(self, function: FunctionType) -> Iterator[Any]:
        code, namespace = function.__code__, function.__globals__
        # Machine code serves one version of Python anyway, and reading the source takes time.
        yield code if self.compiled_in else syntax_of(code) or code
        yield from (function.__defaults__, function.__kwdefaults__, *self._hints(function))
        yield from (cell.cell_contents for cell in function.__closure__ or ())
        names = sorted(
            name for name in names_in(code) if not name.startswith("__") or name[-1] != "_"
        )
        for name in names:
            used = namespace.get(name)
            yield used
            if self.compiled_in and isinstance(used, ModuleType) and self._is_read(vars(used)):
                yield from map(vars(used).get, names)
            if self.deep and name not in namespace:
                yield from _imported_inside(name)
        if self.deep:
            yield from vars(function).items()

    def _hints(self, value: Any) -> list[type]:
        """Machine code depends on the layout of the named tuples that it takes."""
        hints = getattr(value, "__annotations__", {}).values() if self.compiled_in else ()
        return [hint for hint in hints if isinstance(hint, type)]

    def _contents(self, value: Any) -> Iterator[Any]:
        if isinstance(value, set | frozenset):
            yield from sorted(value, key=lambda part: plain_repr(getattr(part, "__code__", part)))
        elif isinstance(value, list | tuple | dict):
            yield from value.items() if isinstance(value, dict) else value
        elif isinstance(value, partial):
            yield from (value.func, value.args, value.keywords)
        else:
            yield from _state(value) if self.deep else [plain_repr(value)]


def package_of(namespace: Mapping[str, Any]) -> str:
    """A module that is run as a script is named "__main__", but still knows its package."""
    return str(namespace.get("__package__") or namespace.get("__name__")).partition(".")[0]


def is_installed(namespace: Mapping[str, Any]) -> bool:
    """Whether a module is not the user's own."""
    if not (file := namespace.get("__file__")):
        return package_of(namespace) in _UNVERSIONED
    return "site-packages" in file or "dist-packages" in file or file.startswith(_OURS_AND_PYTHONS)


def _home(definition: Any) -> Mapping[str, Any]:
    module = sys.modules.get(definition.__module__)
    return getattr(definition, "__globals__", vars(module) if module else {})


def _version(namespace: Mapping[str, Any]) -> Iterator[str]:
    if (package := package_of(namespace)) not in _UNVERSIONED:
        yield str(getattr(sys.modules.get(package), "__version__", None))


def _module(module: ModuleType) -> Iterator[Any]:
    if is_installed(vars(module)):
        yield from _version(vars(module))
    else:
        yield {name: part for name, part in vars(module).items() if not name.startswith("__")}


def _definition(value: Any) -> Iterator[Any]:
    """Of a class, or of an installed function."""
    if is_installed(_home(value)):
        yield from _version(_home(value))
        yield from [value.__wrapped__] if "__wrapped__" in vars(value) else ()
        return
    yield from (value.__bases__, getattr(value, "__members__", None))
    yield sorted(member for member in vars(value).items() if _is_written(*member))
    if is_dataclass(value):
        yield [(field.name, field.default, field.default_factory) for field in fields(value)]


def _is_written(name: str, member: Any) -> bool:
    """Whether the user wrote this member of a class. What Python adds varies with its version."""
    if not name.endswith("_") or not name.startswith("_"):
        return name != "_abc_impl"
    function = inspect.unwrap(member) if callable(member) else getattr(member, "__func__", None)
    if not isinstance(function, FunctionType) or is_installed(function.__globals__):
        return False
    is_generated = function.__code__.co_qualname.startswith("__create_fn__")
    return not is_generated and not package_of(function.__globals__).startswith("namedtuple_")


def _imported_inside(name: str) -> Iterator[bytes]:
    """The text of a module of the user's that a function may import when it runs."""
    file = str(getattr(PathFinder.find_spec(name), "origin", None))
    if file.endswith(".py") and not is_installed({"__file__": file}):
        yield Path(file).read_bytes()


def _state(value: Any) -> Iterator[Any]:
    if isinstance(value, Mapping | deque):
        yield from value.items() if isinstance(value, Mapping) else value
    elif inspect.ismethod(value):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, property | cached_property):
        yield value.fget if isinstance(value, property) else value.func
    elif hasattr(type(value), "__array__"):  # Its repr leaves numbers out.
        yield value.__array__().tolist()
    elif hasattr(value, "__wrapped__"):
        yield value.__wrapped__
    elif is_dataclass(value) or isinstance(value, SimpleNamespace):
        yield object.__getstate__(value)
    else:
        yield plain_repr(value) if is_installed(_home(type(value))) else object.__getstate__(value)
