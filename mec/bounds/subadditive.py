"""The subadditive bound: a linear program proposes tables, and exact arithmetic repairs them.

If each F_k is subadditive and sum(F_k) <= h on every possible cell, then every coupling has entropy
at least the sum of F_k over the states of marginal k. Each F_k is linear between the points of an
even grid from 0 to the largest state.
"""

import warnings
from collections.abc import Iterator
from fractions import Fraction
from math import floor, inf
from typing import Any

import numpy as np

from ..core.deadlines import seconds_left, until
from ..core.errors import InputError
from ..core.kernels import h
from ..core.limits import MAX_SUBADDITIVE_MARGINALS
from ..core.marginals import Marginals
from .tables import SCALE, Tables

_VIOLATION = 1e-5
_ROUNDS = 7


def best_tables(marginals: Marginals, deadline: float = inf) -> Tables | None:
    """The best that are found by the deadline, if any."""
    with until(deadline):
        return max(improving_tables(marginals), key=lambda tables: tables.value, default=None)


def improving_tables(marginals: Marginals) -> Iterator[Tables]:
    """Sound tables after each round of adding the violated conditions, until the deadline."""
    m = len(marginals)
    if m > MAX_SUBADDITIVE_MARGINALS:
        raise InputError(
            f"the subadditive bound has a limit of {MAX_SUBADDITIVE_MARGINALS} marginals"
        )
    steps = max(16, (2048 if m <= 2 else 1024) // max(2, m))
    top = max(map(max, marginals.weights))
    largest_cell = min(map(max, marginals.weights))
    points = range(-(-largest_cell * steps // top) + 1)
    # One unit less than the rounded float is below h by far more than the float's error.
    ceiling = [max(0, floor(h(j * top / (steps * marginals.total)) * SCALE) - 1) for j in points]
    gains = [_interpolation(row, top, steps) for row in marginals.weights]
    objective = np.array([[gain / top for gain in row] for row in gains])
    for proposal in _proposals(objective, np.array(ceiling) / SCALE):
        rows = _repair(proposal, ceiling)
        value = sum(g * f for k in range(m) for g, f in zip(gains[k], rows[k], strict=True))
        yield Tables(rows, Fraction(value, top * SCALE))


def _interpolation(row: tuple[int, ...], top: int, steps: int) -> list[int]:
    """How much each grid point counts in the sum of F over the states, times `top`."""
    gains = [0] * (steps + 2)
    for weight in row:
        j, part = divmod(weight * steps, top)
        gains[j] += top - part
        gains[j + 1] += part
    return gains[:-1]


def _proposals(objective: Any, ceiling: Any) -> Iterator[Any]:
    m, points = objective.shape
    a, b = np.triu_indices(points)
    a, b = (part[(a > 0) & (a + b < points)] for part in (a, b))
    active = np.tile((a == 1) | (b - a <= 1), (m, 1))
    for _ in range(_ROUNDS):
        k, pair = np.nonzero(active)
        f = _solve(objective, ceiling, k * points, a[pair], b[pair])
        if f is None:
            return
        yield f
        excess = f[:, a + b] - f[:, a] - f[:, b]
        if excess.max() < _VIOLATION:
            return
        for line in (a + b, a, b):  # The worst violation at each whole, and at each part.
            worst = np.full((m, points), _VIOLATION)
            np.maximum.at(worst.T, line, excess.T)
            active |= excess >= worst[:, line]


def _solve(objective: Any, ceiling: Any, offsets: Any, a: Any, b: Any) -> Any:
    if not seconds_left():
        return None
    import cvxpy

    f = cvxpy.Variable(objective.shape)
    flat = cvxpy.vec(f, order="C")
    conditions = [
        f[:, 0] == 0,
        cvxpy.sum(f, axis=0)[: len(ceiling)] <= ceiling,
        flat[offsets + a + b] <= flat[offsets + a] + flat[offsets + b],
        f <= 8,  # Adding opposite linear terms to two tables changes nothing, so bound them.
        f >= -8,
    ]
    problem = cvxpy.Problem(cvxpy.Maximize(objective.ravel() @ flat), conditions)
    # A point inside the optimal face violates far fewer of the omitted conditions than a vertex.
    options = {"solver": "ipm", "run_crossover": "off", "time_limit": min(seconds_left(), 1e6)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # An inaccurate answer is repaired like any other.
        try:
            problem.solve(cvxpy.HIGHS, canon_backend="SCIPY", highs_options=options)
        except (cvxpy.SolverError, ValueError):
            return None
    return f.value


def _repair(proposal: Any, ceiling: list[int]) -> list[list[int]]:
    """Round down, lower the sum under h, then lower each table until it is subadditive."""
    f = np.floor(np.clip(np.nan_to_num(proposal), -8, 8) * SCALE).astype(np.int64)
    f[:, 0] = 0
    f[0, : len(ceiling)] -= np.maximum(0, f[:, : len(ceiling)].sum(axis=0) - ceiling)
    for s in range(2, f.shape[1]):
        f[:, s] = np.minimum(f[:, s], (f[:, 1:s] + f[:, s - 1 : 0 : -1]).min(axis=1))
    return list(f.tolist())
