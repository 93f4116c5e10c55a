"""Tell code from an edited version of it."""

import hashlib
import inspect
import re
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from dataclasses import is_dataclass
from functools import cache, cached_property, partial
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from ..core.reach import names_in
from .checkpoint import digest

_ROOT = Path(__file__).parents[2]
_RELEASED_HOMES = {
    "'mec.theory.claims.instances.": "'mec.theory.sources.",
    "'mec.theory.claims.": "'mec.theory.",
    "'mec.theory.shapes.": "'mec.theory.",
    "'mec.reading.samples.": "'mec.causal.samples.",
}
_MOST_PARTS = 10**6


@cache
def own_source() -> str:
    """A digest of this package and its checker."""
    files = (path for name in ("mec", "verification") for path in (_ROOT / name).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:16]


def fingerprint(function: Callable[..., Any]) -> str:
    """A user's function, by its code and the plain values and functions that it refers to.

    Stored checkpoints name their run by this, so it must never change.
    """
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
        names = sorted(names_in(value.__code__) & value.__globals__.keys())
        closed = [cell.cell_contents for cell in value.__closure__ or ()]
        used = [
            value.__defaults__,
            value.__kwdefaults__,
            *closed,
            *map(value.__globals__.get, names),
        ]
        return [_describe(part, above) for part in (value.__code__, *used)]
    text = _without_addresses(repr(value))
    for home, released in _RELEASED_HOMES.items() if inspect.isclass(value) else ():
        text = text.replace(home, released)
    return text


def _without_addresses(text: str) -> str:
    return re.sub(r" at 0x\w+", "", text)


def _is_installed(function: Any) -> bool:
    return (
        str(function.__module__).startswith("mec.")
        or "site-packages" in function.__code__.co_filename
    )


def deep_fingerprint(*values: Any) -> str:
    """The same through classes, objects, arrays and modules, and by the versions of packages."""
    hashed = hashlib.sha256()
    seen: dict[int, Any] = {}  # Holding each value keeps its id from being used again.
    pending = list(values)
    while pending and len(seen) < _MOST_PARTS:
        value = pending.pop()
        if value is None or isinstance(value, int | float | complex | str | bytes):
            text = hex(value) if isinstance(value, int) else ascii(value)
            hashed.update(text.encode() + b",")
        elif id(value) not in seen:
            seen[id(value)] = value
            pending += _parts(value)
    return hashed.hexdigest()[:16]


def _parts(value: Any) -> Iterator[Any]:
    if inspect.iscode(value):
        yield from (value.co_code, *value.co_names, *value.co_consts)
    elif isinstance(value, ModuleType):
        yield from _module_parts(value)
    elif inspect.isfunction(value) or inspect.isclass(value):
        yield value.__qualname__
        home = sys.modules.get(value.__module__)
        if home and _is_package(home):
            yield from (home, getattr(value, "__wrapped__", None))
        elif inspect.isclass(value):
            yield from value.__bases__
            yield {name: part for name, part in vars(value).items() if name not in _BOOKKEEPING}
        else:
            yield from _function_parts(value)
    else:
        yield type(value)
        yield from _contents(value)


_BOOKKEEPING = ("__dict__", "__weakref__", "__firstlineno__", "_abc_impl", "__slotnames__")


def _is_package(module: ModuleType) -> bool:
    """Whether it is installed, or is this package, and so not the user's own."""
    if module.__name__.partition(".")[0] in ("mec", "verification", *sys.stdlib_module_names):
        return True
    file = str(vars(module).get("__file__"))
    return "site-packages" in file or file.startswith(sysconfig.get_path("purelib"))


def _module_parts(module: ModuleType) -> Iterator[Any]:
    yield module.__name__
    package = module.__name__.partition(".")[0]
    if not _is_package(module):
        yield {name: part for name, part in vars(module).items() if not name.startswith("__")}
    elif package != "mec":  # A checkpoint knows that one by its source.
        yield str(vars(sys.modules.get(package, module)).get("__version__"))


def _function_parts(function: Any) -> Iterator[Any]:
    yield from (function.__code__, function.__defaults__, function.__kwdefaults__)
    yield from (cell.cell_contents for cell in function.__closure__ or ())
    for name in sorted(names_in(function.__code__)):
        yield function.__globals__.get(name)
        yield _imported_inside(name) if name not in function.__globals__ else None


def _imported_inside(name: str) -> bytes | None:
    """The text of a module of the user's that a function may import when it runs."""
    spec = PathFinder.find_spec(name)
    if spec and spec.origin and spec.origin.endswith(".py") and "site-packages" not in spec.origin:
        return None if name in ("mec", *sys.stdlib_module_names) else Path(spec.origin).read_bytes()
    return None


def _contents(value: Any) -> Iterator[Any]:
    if isinstance(value, set | frozenset):
        yield from sorted(_without_addresses(repr(member)) for member in value)
    elif isinstance(value, Mapping):
        yield from (part for entry in value.items() for part in entry)
    elif isinstance(value, list | tuple):
        yield from (len(value), *value)
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif inspect.ismethod(value):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, property | cached_property):
        yield value.fget if isinstance(value, property) else value.func
    elif hasattr(type(value), "__array__"):  # Its repr leaves numbers out.
        yield value.__array__().tolist()
    elif hasattr(value, "__wrapped__"):
        yield value.__wrapped__
    elif _is_package(sys.modules.get(type(value).__module__, sys)) and not _is_record(value):
        yield _without_addresses(repr(value))
    else:
        yield object.__getstate__(value)


def _is_record(value: Any) -> bool:
    return is_dataclass(value) or isinstance(value, SimpleNamespace)
