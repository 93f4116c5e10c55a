"""Write an inner loop once, and run it either interpreted or compiled.

A kernel is a plain function of lists and numbers. Interpreted, it starts at once and takes integers
of any size. Compiled by numba, it takes 64-bit arrays. Kernels allocate nothing.
"""

import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from math import log2
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from .limits import MAX_COMPILED_TOTAL

Array = Any
"""A list when interpreted, and a numpy array when compiled."""
Function = TypeVar("Function", bound=Callable[..., Any])
State = TypeVar("State", bound=tuple[Any, ...])

_unregistered: list[Callable[..., Any]] = []
_compiling: dict[Callable[..., Any], Future[Any]] = {}


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code, without importing numba."""
    _unregistered.append(function)
    return function


@kernel
def h(mass: float) -> float:
    return -mass * log2(mass) if mass > 0 else 0.0


@cache
def compiled(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        # Reference counting would cost more than the work of most kernels.
        register_jitable(_nrt=False, error_model="numpy")(_unregistered.pop())
    # numba watches one file, but names its cache after the function. So the name holds the rest.
    keyed = FunctionType(function.__code__, function.__globals__, function.__name__)
    keyed.__qualname__ = _cache_name(function)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(keyed)
    except RuntimeError:  # No folder for the cache can be written.
        return numba.njit(nogil=True, error_model="numpy")(keyed)


@cache
def _cache_name(function: Callable[..., Any]) -> str:
    from .fingerprints import fingerprint, package_of

    package = package_of(function.__globals__)
    return f"{function.__name__}_{fingerprint(function, compiled_in=package)}"


def is_cached(function: Callable[..., Any]) -> bool:
    dispatcher = compiled(function)
    folder = dispatcher.stats.cache_path
    is_stored = folder and any(Path(folder).glob(f"*.{_cache_name(function)}-*.nbc"))
    return bool(dispatcher.signatures or is_stored)


def say_waiting() -> None:
    logging.getLogger("mec").warning(
        "Waiting for the compiler. This happens once, and is outside the time limit."
    )


def say_if_compiling() -> None:
    """The process cannot end before the compiler does. Loading from the cache takes no time."""
    if any(not job.done() and not is_cached(function) for function, job in _compiling.items()):
        say_waiting()


def packed(state: State) -> State:
    """A named tuple of lists, as the arrays that compiled code takes."""
    import numpy

    def pack(part: Any) -> Any:
        if isinstance(part, tuple):
            return type(part)(*map(pack, part))
        return numpy.asarray(part) if isinstance(part, list | memoryview) else part

    return cast(State, pack(state))


def zeros(count: int, total: int) -> Array:
    """A large table for weights up to `total`, which `packed` need not copy."""
    return [0] * count if total > MAX_COMPILED_TOTAL else memoryview(bytearray(8 * count)).cast("q")


def compiled_if_ready(function: Callable[..., Any], state: State, start: bool) -> Any:
    """`function(state, steps)` compiled, or None. With `start`, compile it in the background."""
    if start and function not in _compiling:
        dispatcher = compiled(function)
        example = packed(state)
        _compiling[function] = _background().submit(_compile, dispatcher, example)
    future = _compiling.get(function)
    return future.result() if future and future.done() else None


def make_way_for_compiler(function: Callable[..., Any], seconds: float) -> None:
    """The compiler needs the interpreter's lock too, and starves beside a busy loop."""
    if function in _compiling:
        wait([_compiling[function]], seconds)


def _compile(dispatcher: Any, example: Any) -> Any:
    import numba

    dispatcher.compile((numba.typeof(example), numba.int64))
    return dispatcher


@cache
def _background() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1)
