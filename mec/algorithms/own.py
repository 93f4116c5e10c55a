"""A plain Python function as an algorithm: what it is given, and what it must return."""

import linecache
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from numbers import Integral, Rational, Real
from pathlib import Path
from types import FrameType
from typing import Any

from ..core.coupling import Cell, Coupling, marginal_weights, total_of
from ..core.errors import InputError, quote
from ..core.fingerprints import is_installed
from ..core.marginals import Marginals
from ..core.text import as_text
from .paper import ranking

Function = Callable[[list[list[Any]]], Any]
"""From marginals that are sorted, largest first, to {cell: mass} or a dense table."""

_FLOAT_ERROR = Fraction(1, 10**13)
_SHORT_FLOAT = 2**30


class NoCoupling(Exception):
    """The message says what is wrong with an output."""


def run(
    name: str, function: Function, marginals: Marginals, call: Function | None = None
) -> Coupling:
    """The function's coupling, with its cells mapped back. Raises `InputError` if it gives none.

    `call` is a way to call the function.
    """
    ranked = Marginals.of([sorted(row, reverse=True) for row in marginals.weights])
    try:
        output = (call or function)(list(map(list, ranked)))
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        place = place_in(traceback.walk_tb(error.__traceback__), function)
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"on {_shown(ranked)}, {name} raised {cause}, {place}") from error
    try:
        masses = _masses(output, ranked)
    except NoCoupling as fault:
        raise InputError(f"on {_shown(ranked)}, {name} returns no coupling: {fault}") from None
    orders = list(map(ranking, marginals.weights))
    return Coupling.of_masses({tuple(map(list.__getitem__, orders, c)): x for c, x in masses})


def entries_of(output: Any, shape: Sequence[int]) -> Iterator[tuple[Cell, Any]]:
    """Each cell of an output, with whatever stands there."""
    for cell, mass in output.items() if isinstance(output, Mapping) else _dense(output, shape):
        is_tuple = isinstance(cell, tuple) and len(cell) == len(shape)
        if not is_tuple or not all(isinstance(state, int | Integral) for state in cell):
            raise NoCoupling(f"{quote(cell)} is not a tuple of {len(shape)} states' positions")
        if not all(0 <= state < size for state, size in zip(cell, shape, strict=True)):
            raise NoCoupling(f"the cell {quote(cell)} is outside the shape")
        yield tuple(map(int, cell)), mass


def exact(mass: Any) -> Fraction:
    if isinstance(mass, Rational):
        return Fraction(int(mass.numerator), int(mass.denominator))
    if isinstance(mass, Real) and isfinite(mass):
        return Fraction(float(mass))
    raise NoCoupling(f"the mass {quote(mass)} is not a number")


def place_in(frames: Iterator[tuple[FrameType, int]], function: Function) -> str:
    """The innermost line that the user wrote. The frames run from the outermost."""
    code = getattr(getattr(function, "func", function), "__code__", None)
    place = (code.co_filename, code.co_firstlineno) if code else None
    for frame, number in frames:
        is_inside = code and frame.f_code.co_filename == code.co_filename
        if is_inside or not is_installed(frame.f_globals):
            place = frame.f_code.co_filename, number
    if place is None:
        return "in code that has no lines"
    line = linecache.getline(*place).strip()
    return f"at line {place[1]} of {Path(place[0]).name}" + (f": `{line}`" if line else "")


def _dense(table: Any, shape: Sequence[int], cell: Cell = ()) -> Iterator[tuple[Cell, Any]]:
    if len(cell) == len(shape):
        yield cell, table
        return
    is_listed = isinstance(table, list | tuple) or getattr(table, "ndim", 0) > 0
    if not is_listed or len(table) != shape[len(cell)]:
        raise NoCoupling(f"expected {{cell: mass}} or a table of the shape, not {quote(table)}")
    for state, part in enumerate(table):
        yield from _dense(part, shape, (*cell, state))


def _masses(output: Any, marginals: Marginals) -> list[tuple[Cell, Fraction]]:
    entries = entries_of(output, marginals.shape)
    masses = {cell: _without_rounding(mass, marginals.total) for cell, mass in entries}
    for cell, mass in masses.items():
        if mass.numerator < 0:
            raise NoCoupling(f"the cell {cell} has the mass {as_text(mass)}")
    coupling = Coupling.of_masses(masses)
    total = total_of(coupling)
    sums = marginal_weights(coupling, marginals.shape)
    for k, (found, wanted) in enumerate(zip(sums, marginals.weights, strict=True)):
        for i, weight in enumerate(found):
            if weight * marginals.total != wanted[i] * total:
                got, needed = Fraction(weight, total), marginals[k][i]
                raise NoCoupling(
                    f"state {i} of marginal {k} gets {as_text(got)}, not {as_text(needed)}"
                )
    return list(masses.items())


def _without_rounding(mass: Any, total: int) -> Fraction:
    """A float stands for the multiple of 1 / total that it all but equals."""
    value = exact(mass)
    if isinstance(mass, Rational):
        return value
    nearest = Fraction(round(value * total), total)
    if abs(nearest - value) < _FLOAT_ERROR:
        return nearest
    if value.denominator > _SHORT_FLOAT:
        raise NoCoupling(f"the mass {mass} is a rounded float; compute in Fractions")
    return value


def _shown(marginals: Marginals) -> str:
    if sum(marginals.shape) > 40:
        return repr(marginals)
    return as_text(list(map(list, marginals.weights)))
