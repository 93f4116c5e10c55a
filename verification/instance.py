"""The marginals and couplings that a certificate speaks of, and the facts proved about them."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain, islice
from typing import Any

from .logsum import LogSum, entropy
from .reading import array, brief, choice, fields, indices, rationals, require, require_equal

Cell = tuple[int, ...]
Vertex = frozenset[tuple[Cell, int, int]]
"""Each positive cell, with the numerator and denominator of its mass in lowest terms."""


@dataclass(frozen=True)
class Fact:
    """One thing proved. `value` is in bits, and is written out only when the fact is shown."""

    rule: str
    text: str
    value: LogSum | None = None

    def __str__(self) -> str:
        return self.text if self.value is None else f"{self.text} {self.value} bits"


@dataclass(frozen=True)
class Coupling:
    name: str
    cells: list[Cell]
    weights: list[int]
    total: int

    def mass(self, position: int) -> Fraction:
        return Fraction(self.weights[position], self.total)

    def __str__(self) -> str:
        return f'coupling "{self.name}"'


@dataclass
class Instance:
    """Whole-number marginals that each sum to `total`, and what earlier steps established."""

    marginals: list[list[int]]
    total: int
    couplings: dict[str, Coupling] = field(default_factory=dict)
    entropies: dict[str, LogSum] = field(default_factory=dict)
    bounds: dict[str, LogSum] = field(default_factory=dict)
    vertices: set[Vertex] = field(default_factory=set)

    def coupling(self, name: Any) -> Coupling:
        return self.couplings[choice(name, self.couplings, "coupling")]


def read_marginals(data: Any) -> Instance:
    rows = [array(row, "a marginal") for row in array(data, "the marginals")]
    require(rows and all(rows), "there must be a marginal, and each must have a state")
    weights, total = rationals(list(chain.from_iterable(rows)))
    stream = iter(weights)
    marginals = [list(islice(stream, len(row))) for row in rows]
    for k, marginal in enumerate(marginals):
        require(min(marginal) >= 0, f"marginal {k} has a negative state")
        require_equal(Fraction(sum(marginal), total), 1, f"the sum of marginal {k}")
    return Instance(marginals, total)


def read_coupling(instance: Instance, name: Any, data: Any) -> Fact:
    """Admit a coupling: distinct positive cells that add up to every marginal."""
    require(
        isinstance(name, str) and re.fullmatch("[a-z0-9-]{1,40}", name),
        f"{brief(name)} is not a name of at most 40 small letters, digits and hyphens",
    )
    entries = array(data, "a coupling")
    require(entries, "a coupling needs a cell")
    for entry in entries:
        if type(entry) is not dict or len(entry) != 2 or "cell" not in entry or "mass" not in entry:
            fields(entry, "cell", "mass")
        if type(entry["cell"]) is not list or len(entry["cell"]) != len(instance.marginals):
            array(entry["cell"], "a cell", len(instance.marginals))
    cells = [tuple(entry["cell"]) for entry in entries]
    weights, total = rationals([entry["mass"] for entry in entries], instance.total)
    require(min(weights) > 0, "a cell's mass is not positive")
    for k, states in enumerate(zip(*cells, strict=True)):
        _check_marginal(instance, k, states, weights, total)
    require(len(set(cells)) == len(cells), "a cell is listed twice")
    coupling = instance.couplings[name] = Coupling(name, cells, weights, total)
    instance.entropies[name] = entropy(weights, total)
    return Fact("coupling", f"{coupling} has these marginals, and entropy", instance.entropies[name])


def _check_marginal(
    instance: Instance, k: int, states: tuple[Any, ...], weights: list[int], total: int
) -> None:
    marginal, factor = instance.marginals[k], total // instance.total
    indices(states, len(marginal), f"a state of marginal {k}")
    sums = [0] * len(marginal)
    for state, weight in zip(states, weights, strict=True):
        sums[state] += weight
    for state, (found, wanted) in enumerate(zip(sums, marginal, strict=True)):
        if found != wanted * factor:
            what = f"the mass in state {state} of marginal {k}"
            require_equal(Fraction(found, total), Fraction(wanted, instance.total), what)
