"""All that compiled code depends on: the functions that a kernel can reach, and their constants."""

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any


def digest_of_reach(function: Callable[..., Any]) -> str:
    """Of the code as it was loaded, since a file may have been edited since."""
    # A module that is run as a script is named "__main__", but still knows its package.
    home = function.__globals__.get("__package__") or function.__module__
    package = home.partition(".")[0]
    parts = _describe(function, package, set())
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


def names_in(code: CodeType) -> set[str]:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*map(names_in, inner))


def _describe(value: Any, package: str, seen: set[int]) -> Iterator[str]:
    if isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_names}"
        for constant in value.co_consts:
            yield from _describe(constant, package, seen)
    elif isinstance(value, int | float | str | tuple):
        yield repr(value)
    elif id(value) not in seen and _is_followed(value, package):
        seen.add(id(value))
        for part in _parts(value, package):
            yield from _describe(part, package, seen)
    else:
        yield str(getattr(value, "__name__", None))


def _parts(value: Any, package: str) -> Iterator[Any]:
    """Of a function, or of the named tuple that it takes."""
    yield getattr(value, "_fields", None)
    for hint in getattr(value, "__annotations__", {}).values():
        yield hint if isinstance(hint, type) else None
    if isinstance(value, FunctionType):
        yield from (value.__code__, value.__defaults__)
        names = sorted(names_in(value.__code__))
        for used in map(value.__globals__.get, names):
            yield used
            is_ours = isinstance(used, ModuleType) and used.__name__.startswith(package)
            if is_ours:
                yield from map(vars(used).get, names)


def _is_followed(value: Any, package: str) -> bool:
    is_ours = str(getattr(value, "__module__", "")).startswith((package, "__main__"))
    return is_ours and callable(value)
