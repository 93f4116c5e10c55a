"""The floors of order 0: every coupling has at least so many cells."""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd, isqrt
from operator import mul
from typing import NamedTuple

from ..checker import LogSum, limits, require, steps
from ..core.limits import MAX_MINOR_BITS
from .instance import Instance
from .omissions import Unchecked
from .reals import Real
from .syntax import integer, integers, listed, natural

_PRECISION = 2**64
"""Rounding the multiples adds next to nothing to a length."""


def balanced_parts(instance: Instance, name: str, step: steps.BalancedParts) -> None:
    """Coq does the search again."""
    rows = instance.marginals.rows
    _require_a_count(instance, step)
    require(len(step.of) == 2, "it needs two distinct marginals")
    require(all(0 <= k < len(rows) for k in step.of), "a marginal's number is out of range")
    states = sum(len(list(filter(None, rows[k]))) for k in step.of)
    require(states <= limits.MAX_BALANCED_STATES, "the states are past the limit")
    first, second = map(natural, step.of)
    test = f"CellFloors.check_parts weights {first} {second} {integer(step.cells)}"
    _add_floor(instance, name, step, "parts", instance.script.compute(name, test))


def few_relations(instance: Instance, name: str, step: steps.FewRelations) -> None:
    """Coq needs no determinant. It is given a vector that completes the relations to a basis,
    and the multiples by which Gram and Schmidt shorten each."""
    _require_a_count(instance, step)
    positive = ([weight for weight in row if weight > 0] for row in instance.marginals.rows)
    sides = [weight for k, row in enumerate(positive) for weight in row[min(k, 1) :]]
    require(len(sides) <= limits.MAX_RELATION_LENGTH, "the equations are past the limit")
    require(len(step.basis) == len(sides) - 1, "the number of relations is wrong")
    require(all(len(row) == len(sides) for row in step.basis), "a relation has the wrong length")
    instance.bounds["few-relations"] = None  # In case the numbers are too long.
    basis = list(_shortened([*step.basis, _giving_gcd(sides)]))

    # Each cell but one takes a relation off, and at most so many are longer than this.
    lengths = sorted((vector.squared_length for vector in basis[:-1]), reverse=True)
    rate = max([Fraction(1), *lengths[max(step.cells - 2, 0) :]])
    written = f"(QArith_base.Qmake {integer(int(rate * _PRECISION))} {_PRECISION})"
    script = instance.script
    given = script.define(f"{name}_basis", "list CellFloors.relation", listed(map(str, basis)))
    test = f"CellFloors.check_relations weights {integer(step.cells)} {written} {given}"
    _add_floor(instance, name, step, "relations", script.compute(name, test))


def _require_a_count(instance: Instance, step: steps.BalancedParts | steps.FewRelations) -> None:
    rule, states = steps.rule_of(step), sum(map(len, instance.marginals.rows))
    require(instance.order == 0, "this rule is for order 0")
    require(rule not in instance.bounds, f"the {rule} bound is given twice")
    require(0 < step.cells <= states, "the number of cells is out of range")


def _add_floor(
    instance: Instance,
    name: str,
    step: steps.BalancedParts | steps.FewRelations,
    argument: str,
    check: str,
) -> None:
    cells = integer(step.cells)
    form, is_denoted = f"(CellFloors.count_form {cells})", f"(CellFloors.denotes_count {cells})"
    value = Real(f"log2 {cells}", form, is_denoted)
    proof = f"CellFloors.{argument}_sound marginals_check {check}"
    instance.bounds[steps.rule_of(step)] = instance.floor(name, value, proof)
    instance.script.enclose(f"{name}_value", value, LogSum({step.cells: 1}))


def _giving_gcd(weights: list[int]) -> list[int]:
    """Whole coefficients whose combination of the weights is their greatest common divisor."""
    first, *later = weights
    common, coefficients = first, list[int]()
    for weight in later:
        lesser = gcd(common, weight)
        own = pow(weight // lesser, -1, common // lesser)
        factor = (lesser - own * weight) // common
        coefficients = [*(c * factor % first for c in coefficients), own]
        common = lesser
    return [(common - sum(map(mul, coefficients, later))) // first, *coefficients]


class _Shortened(NamedTuple):
    """A vector plus these multiples of the earlier ones is orthogonal to them."""

    entries: list[int]
    multiples: list[Fraction]
    squared_length: Fraction
    precision: int

    def __str__(self) -> str:
        rounded = integers(round(c * self.precision) for c in reversed(self.multiples))
        fields = f"({integers(self.entries)})%Z {integer(self.precision)} ({rounded})%Z"
        return f"CellFloors.Relation {fields}"


def _shortened(basis: list[list[int]]) -> Iterator[_Shortened]:
    """Fraction-free elimination on the Gram matrix, which keeps track of its own steps."""
    size = len(basis)
    _require_short(max(abs(entry) for vector in basis for entry in vector))
    rows = [
        [sum(map(mul, vector, other)) for other in basis] + [int(i == j) for j in range(size)]
        for i, vector in enumerate(basis)
    ]
    previous = longest = 1
    for i, vector in enumerate(basis):
        lead, pivot = rows[i], rows[i][i]
        require(pivot, "the relations are dependent")
        _require_short(pivot)
        multiples = [Fraction(c, previous) for c in lead[size : size + i]]
        precision = _PRECISION * longest * (isqrt(previous // pivot) + 1)
        yield _Shortened(vector, multiples, Fraction(pivot, previous), precision)
        rows[i + 1 :] = [
            [(a * pivot - row[i] * b) // previous for a, b in zip(row, lead, strict=True)]
            for row in rows[i + 1 :]
        ]
        previous, longest = pivot, max(longest, *map(abs, vector))


def _require_short(number: int) -> None:
    if number.bit_length() > MAX_MINOR_BITS:
        raise Unchecked(f"its determinants have more than {MAX_MINOR_BITS} bits")
