"""Write an inner loop once, and run it either interpreted or compiled.

A kernel is a plain function of lists and numbers. Interpreted, it starts at once and takes integers
of any size. Compiled by numba, it takes 64-bit arrays. Kernels allocate nothing.
"""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from math import log2
from threading import Thread
from types import FunctionType
from typing import Any, TypeVar, cast

from .deadlines import seconds_left
from .limits import MAX_COMPILED_TOTAL, MAX_COMPILER_SECONDS

Array = Any
"""A list when interpreted, and a numpy array when compiled."""
Function = TypeVar("Function", bound=Callable[..., Any])
State = TypeVar("State", bound=tuple[Any, ...])

_SECONDS_TO_COMPILE = 60

_unregistered: list[Callable[..., Any]] = []
_compilers: dict[Callable[..., Any], Thread | None] = {}


def kernel(function: Function) -> Function:
    """Mark a function as callable from compiled code, without importing numba."""
    _unregistered.append(function)
    return function


@kernel
def h(mass: float) -> float:
    return -mass * log2(mass) if mass > 0 else 0.0


@cache
def compiled(function: Callable[..., Any]) -> Any:
    """Its first call waits for the compiler, unless the cache has it."""
    import numba
    from numba.extending import register_jitable

    from .fingerprints import fingerprint, package_of
    from .kernel_cache import KernelCache

    if numba.config.DISABLE_JIT:
        return function
    while _unregistered:
        # Reference counting would cost more than the work of most kernels.
        register_jitable(_nrt=False, error_model="numpy")(_unregistered.pop())
    # numba watches one file, but names its cache after the function. So the name holds the rest.
    keyed = FunctionType(function.__code__, function.__globals__, function.__name__)
    package = package_of(function.__globals__)
    keyed.__qualname__ = f"{function.__name__}_{fingerprint(function, compiled_in=package)}"
    dispatcher = numba.njit(nogil=True, error_model="numpy")(keyed)
    with suppress(RuntimeError):  # No folder for the cache can be written.
        dispatcher._cache = KernelCache(keyed)
    return dispatcher


def compiled_if_ready(function: Callable[..., Any], example: Callable[[], tuple[Any, ...]]) -> Any:
    """Compiled for arguments like `example()`, or None while another process is compiling it."""
    import numba

    dispatcher = compiled(function)
    if dispatcher is function:
        return None
    if dispatcher.signatures:
        return dispatcher
    if (compiler := _compilers.get(function)) and compiler.is_alive():
        return None
    is_first = function not in _compilers
    has_time = seconds_left() > _SECONDS_TO_COMPILE
    if not (is_first or compiler or has_time):
        return None
    signature = tuple(map(numba.typeof, example()))
    if dispatcher.stats.cache_path and dispatcher._cache.holds(signature, dispatcher.targetctx):
        return dispatcher
    _compilers[function] = _start_compiler(function, signature) if is_first else None
    if _compilers[function]:
        return None
    _say_uncached()
    if not has_time:
        return None
    _compile(function, signature)
    return dispatcher


def wait_for_compilers() -> None:
    """Until the deadline, at most."""
    for compiler in filter(None, list(_compilers.values())):
        compiler.join(min(seconds_left(), MAX_COMPILER_SECONDS))


def _start_compiler(function: Callable[..., Any], signature: Any) -> Thread | None:
    from .compiler import start

    if folder := compiled(function).stats.cache_path:
        lock = os.path.join(folder, f"{function.__name__}.lock")
        with suppress(OSError):
            return start(partial(_compile, function, signature), lock)
    return None


def _compile(function: Callable[..., Any], signature: Any) -> None:
    compiled(function).compile(signature)


@cache
def _say_uncached() -> None:
    logging.getLogger("mec").warning(
        "Compiled code cannot be cached, so a search of under a minute runs interpreted. "
        "NUMBA_CACHE_DIR chooses another place."
    )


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
