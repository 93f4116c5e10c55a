"""The marginals and couplings that a certificate speaks of, and the facts proved about them."""

import re
from array import array as flat_array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice, repeat
from operator import add, mul
from typing import Any

from .logsum import LogSum, entropy
from .reading import (
    array,
    brief,
    choice,
    fields,
    indices,
    rationals,
    require,
    require_equal,
    weighted,
)

Cell = tuple[int, ...]
Vertex = frozenset[tuple[Cell, int, int]]
"""Each positive cell, with the numerator and denominator of its mass in lowest terms."""


@dataclass(frozen=True)
class Fact:
    """One thing proved. `value` is in bits, and is worked out only when the fact is shown."""

    rule: str
    text: str
    value: Callable[[], LogSum] | None = None

    def __str__(self) -> str:
        return self.text if self.value is None else f"{self.text} {self.value()} bits"


@dataclass(frozen=True)
class Coupling:
    name: str
    axes: list[Sequence[int]]
    """For each marginal, the state of each cell."""
    weights: list[int]
    total: int

    @cached_property
    def cells(self) -> list[Cell]:
        return list(zip(*self.axes, strict=True))

    @cached_property
    def entropy(self) -> LogSum:
        return entropy(self.weights, self.total)

    def mass(self, position: int) -> Fraction:
        return Fraction(self.weights[position], self.total)

    def __str__(self) -> str:
        return f'coupling "{self.name}"'


@dataclass(frozen=True)
class Tables:
    """Subadditive functions, in units of 1 / scale, on an even grid from 0 to the weight `top`."""

    functions: list[list[int]]
    scale: int
    top: int

    def bound(self, marginals: Sequence[Sequence[int]]) -> Fraction:
        """The sum of each function over the states of its marginal."""
        value = 0
        for f, marginal in zip(self.functions, marginals, strict=True):
            for weight in marginal:
                j, part = divmod(weight * (len(f) - 1), self.top)
                value += f[j] * (self.top - part) + (f[j + 1] * part if part else 0)
        return Fraction(value, self.top * self.scale)


@dataclass
class Instance:
    """Whole-number marginals that each sum to `total`, and what earlier steps established."""

    marginals: list[list[int]]
    total: int
    couplings: dict[str, Coupling] = field(default_factory=dict)
    bounds: dict[str, Callable[[], LogSum]] = field(default_factory=dict)
    vertices: set[Vertex] = field(default_factory=set)
    tables: Tables | None = None

    def coupling(self, name: Any) -> Coupling:
        return self.couplings[choice(name, self.couplings, "coupling")]


def show(rows: list[list[int]], total: int) -> str:
    """So that a reader can see what a certificate is about."""
    if sum(map(len, rows)) > 64 or total > 10**20:
        return f"{len(rows)} lists of up to {max(map(len, rows))} numbers, too long to show"
    return ", ".join(f"({', '.join(str(Fraction(w, total)) for w in row)})" for row in rows)


def read_marginals(data: Any) -> Instance:
    listed, over = fields(data, "weights", "total") if isinstance(data, dict) else (data, None)
    rows = [array(row, "a marginal") for row in array(listed, "the marginals")]
    require(rows and all(rows), "there must be a marginal, and each must have a state")
    flat = list(chain.from_iterable(rows))
    weights, total = weighted(flat, over) if isinstance(data, dict) else rationals(flat)
    stream = iter(weights)
    marginals = [list(islice(stream, len(row))) for row in rows]
    for k, marginal in enumerate(marginals):
        require(min(marginal) >= 0, f"marginal {k} has a negative state")
        if sum(marginal) != total:
            require_equal(Fraction(sum(marginal), total), 1, f"the sum of marginal {k}")
    return Instance(marginals, total)


def read_coupling(instance: Instance, name: Any, data: Any) -> Fact:
    """Admit a coupling: distinct positive cells that add up to every marginal."""
    require(
        isinstance(name, str) and re.fullmatch("[a-z0-9-]{1,40}", name),
        f"{brief(name)} is not a name of at most 40 small letters, digits and hyphens",
    )
    read = _read_packed if isinstance(data, dict) else _read_entries
    axes, weights, total = read(instance, data)
    require(weights, "a coupling needs a cell")
    require(min(weights) > 0, "a cell's mass is not positive")
    for k, states in enumerate(axes):
        _check_marginal(instance, k, states, weights, total)
    require(_count_cells(axes) == len(weights), "a cell is listed twice")
    x = instance.couplings[name] = Coupling(name, axes, weights, total)
    return Fact("coupling", f"{x} has these marginals, and entropy", lambda: x.entropy)


def _count_cells(axes: list[Sequence[int]]) -> int:
    """Of two marginals, each cell is coded as one number, which is quicker than a tuple."""
    if len(axes) != 2:
        return len(set(zip(*axes, strict=True)))
    rows, columns = axes
    return len(set(map(add, map(mul, rows, repeat(max(columns) + 1)), columns)))


def _read_entries(instance: Instance, data: Any) -> tuple[list[Any], list[int], int]:
    entries = [fields(entry, "cell", "mass") for entry in array(data, "a coupling")]
    cells = [array(cell, "a cell", len(instance.marginals)) for cell, _ in entries]
    return list(zip(*cells, strict=True)), *rationals([mass for _, mass in entries], instance.total)


def _read_packed(instance: Instance, data: Any) -> tuple[list[Any], list[int], int]:
    states, weights, total = fields(data, "states", "weights", "total")
    weights, total = weighted(array(weights, "the weights"), total, instance.total)
    axes = array(states, "the states", len(instance.marginals))
    return [array(axis, "a list of states", len(weights)) for axis in axes], weights, total


def _check_marginal(
    instance: Instance, k: int, states: Sequence[Any], weights: list[int], total: int
) -> None:
    marginal = instance.marginals[k]
    factor = total // instance.total
    indices(states, len(marginal), f"a state of marginal {k}")
    # A flat array spares a long instance most of its cache misses.
    sums = flat_array("q", [0]) * len(marginal) if sum(weights) < 2**63 else [0] * len(marginal)
    for state, weight in zip(states, weights, strict=True):
        sums[state] += weight
    if list(sums) == marginal and factor == 1:
        return
    for state, (found, wanted) in enumerate(zip(sums, marginal, strict=True)):
        if found != wanted * factor:
            what = f"the mass in state {state} of marginal {k}"
            require_equal(Fraction(found, total), Fraction(wanted, instance.total), what)
