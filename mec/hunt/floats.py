"""Outputs that are couplings but for the rounding of floats. A hunt takes those too."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from numbers import Rational
from typing import Any

from ..algorithms import own
from ..algorithms.paper import run_greedy
from ..core.coupling import Cell, Coupling
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..quantities.registry import Algorithm

_ROUNDING = 1e-12
_GRID = 2**50


def masses_in_floats(output: Any, rows: list[list[int]]) -> dict[Cell, float]:
    """Raises `NoCoupling` unless it is one, up to rounding."""
    total = sum(rows[0])
    masses = {cell: float(mass) for cell, mass in own.entries_of(output, list(map(len, rows)))}
    for k, row in enumerate(rows):
        errors = [weight / total for weight in row]
        for cell, mass in masses.items():
            errors[cell[k]] -= mass
        if not sum(map(abs, errors)) < _ROUNDING or min(masses.values()) < -_ROUNDING:
            raise own.NoCoupling
    return masses


def forgiving(algorithm: Algorithm) -> Algorithm:
    assert algorithm.function
    title = f"{algorithm.title}, with any rounding repaired"
    return replace(algorithm, title=title, run=partial(_run, algorithm.name, algorithm.function))


def _run(name: str, function: own.Function, marginals: Marginals) -> Coupling:
    try:
        return own.run(name, function, marginals)
    except InputError as fault:
        try:
            return own.run(name, partial(_repaired, function, marginals.total), marginals)
        except InputError:
            raise fault from fault.__cause__


def _repaired(function: own.Function, total: int, marginals: list[list[Fraction]]) -> Any:
    """Each mass is rounded down to what fits, and Algorithm 1 places the dust that is left."""
    total *= _GRID
    left = [[int(mass * total) for mass in row] for row in marginals]
    output = function(marginals)
    if all(isinstance(x, Rational) for _, x in own.entries_of(output, list(map(len, left)))):
        raise own.NoCoupling
    weights = {}
    for cell, mass in masses_in_floats(output, left).items():
        weight = min(int(Fraction(max(mass, 0)) * total), *map(list.__getitem__, left, cell))
        weights[cell] = weight
        for row, state in zip(left, cell, strict=True):
            row[state] -= weight
    for cell, weight in zip(*run_greedy(left), strict=True):
        weights[cell] = weights.get(cell, 0) + weight
    return {cell: Fraction(weight, total) for cell, weight in weights.items()}
