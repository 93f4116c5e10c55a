"""Float values of a quantity that has the user's own algorithms in it. None is reported."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import inf, log2

from ..algorithms import own
from ..core.coupling import Coupling, total_of, weights_of
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order
from ..quantities.registry import OPTIMUM, Algorithm, LowerBound, Quantity
from ..theory import Case
from .finds import case_of
from .floats import masses_in_floats
from .targets import Target


def estimate(target: Target, atoms: list[int], groups: list[list[int]]) -> float | None:
    """None where a claim's hypothesis is not met."""
    assert target.shape
    if target.combination is None:
        cells = zip(*groups, strict=True)
        witness = Coupling.of(zip(cells, atoms, strict=True), sum(atoms))
        value = target.value(case_of(target, witness))
        return None if value is None else float(value)
    rows = [sorted(row, reverse=True) for row in rows_of(atoms, groups, target.shape)]
    bits = 0.0
    for quantity, weight in target.combination.weights.items():
        if quantity == OPTIMUM and target.by_witness:
            bits += weight * entropy(target.order, atoms, sum(atoms))
        else:
            bits += weight * _bits(target.order, quantity, rows)
    return bits


def rows_of(atoms: list[int], groups: list[list[int]], shape: Sequence[int]) -> list[list[int]]:
    rows = [[0] * size for size in shape]
    for row, states in zip(rows, groups, strict=True):
        for state, atom in zip(states, atoms, strict=True):
            row[state] += atom
    return rows


def entropy(order: Order, weights: Iterable[float], total: float = 1) -> float:
    masses = [weight / total for weight in weights if weight > 0]
    if order == SHANNON:
        return -sum(mass * log2(mass) for mass in masses)
    if order == inf:
        return -log2(max(masses))
    alpha = float(order)
    return log2(sum(mass**alpha for mass in masses)) / (1 - alpha)


def _bits(order: Order, quantity: Quantity, rows: list[list[int]]) -> float:
    if isinstance(quantity, LowerBound):
        return float(Case(Marginals.of(rows), order=order).bound(quantity.name))
    if not isinstance(quantity, Algorithm):
        return float(Case(Marginals.of(rows), order=order).optimum)
    if quantity.function:
        # The exact run below meets the same fault, and puts it into words.
        with suppress(Exception, SystemExit):
            return _of_function(order, quantity.function, rows)
    coupling = quantity.run(Marginals.of(rows))
    return entropy(order, weights_of(coupling), total_of(coupling))


def _of_function(order: Order, function: own.Function, rows: list[list[int]]) -> float:
    total = sum(rows[0])
    output = function([[Fraction(weight, total) for weight in row] for row in rows])
    return entropy(order, masses_in_floats(output, rows).values())
