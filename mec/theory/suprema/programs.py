"""The linear programs of one region. They work in floats, and only propose."""

from functools import cache
from threading import get_ident
from typing import Any, NamedTuple

import highspy
import numpy as np

from ...checker.geometry import GRID, Form, Region, Sum

_SMALLEST_MASS = 1e-9
_SPREAD = np.array([0.1, 0.5, 0.8, 0.95, 1.05, 1.25, 2, 5])
"""Tangents are laid at these multiples of a mass."""


class Solution(NamedTuple):
    value: float
    point: Any
    """1, and then each variable."""
    duals: Any
    """For each inequality."""


class Relaxation(NamedTuple):
    """The most that the sums can be, in nats, with a tangent or a chord in place of each h."""

    value: float
    point: Any
    duals: Any
    shares: Any
    tangents: Any
    """For each concave form, the mass at which its tangent touches."""


def nats(masses: Any) -> Any:
    masses = np.maximum(masses, 1e-300)
    return -masses * np.log(masses)


def system_of(region: Region) -> Any:
    return np.array(region.system, float).reshape(-1, _width(region)) / _unit(region)


def forms_of(region: Region, forms: list[Form]) -> Any:
    return np.array(forms, float).reshape(-1, _width(region)) / region.case.basis.scale


def deepest_point(system: Any) -> Solution | None:
    """Maximise the least slack of the inequalities."""
    rows = np.column_stack([system, -np.ones(len(system))])
    objective = np.zeros(rows.shape[1])
    objective[-1] = 1
    found = maximise(objective, rows)
    return found and found._replace(point=found.point[:-1])


def chord(region: Region, form: Form) -> tuple[float, float]:
    """The height and the slope of the line below h on the form's range."""
    low, high = (end / GRID for end in region.range_of(form))
    at_low, at_high = nats(np.array([low, high]))
    slope = (at_high - at_low) / (high - low)
    return at_low - slope * low, slope


def relax(
    region: Region, system: Any, sums: list[Sum], concave: list[Form], near: list[Any]
) -> Relaxation | None:
    """Variables: those of the shape, h of each concave form, and the least sum.

    Tangents are laid around the masses at the last point of `near`, and at each of its points.
    """
    width = system.shape[1]
    count = len(concave)
    forms = forms_of(region, concave)
    masses = np.maximum(forms @ np.array(near).T, _SMALLEST_MASS)
    touching = np.column_stack([masses, np.maximum(masses[:, -1:], 1e-4) * _SPREAD])
    slopes = -np.log(touching) - 1
    tangent_rows = np.zeros((*touching.shape, width + count + 1))
    tangent_rows[:, :, :width] = slopes[:, :, None] * forms[:, None, :]
    tangent_rows[:, :, 0] += touching
    tangent_rows[np.arange(count), :, width + np.arange(count)] = -1

    sum_rows = np.zeros((len(sums), width + count + 1))
    sum_rows[:, -1] = -1
    unit = largest_weight(region)
    for row, terms in zip(sum_rows, sums, strict=True):
        for form, weight in terms.items():
            if weight > 0:
                row[width + concave.index(form)] = weight / unit
            else:
                height, slope = chord(region, form)
                row[:width] += np.array(form) * (weight / unit * slope / region.case.basis.scale)
                row[0] += weight / unit * height

    own_rows = np.zeros((len(system), width + count + 1))
    own_rows[:, :width] = system
    rows = np.concatenate([own_rows, sum_rows, tangent_rows.reshape(-1, width + count + 1)])
    objective = np.zeros(width + count + 1)
    objective[-1] = 1
    found = maximise(objective, rows)
    if found is None:
        return None
    duals, shares, mixture = np.split(found.duals, [len(system), len(system) + len(sums)])
    # One tangent with the slope of the mixture lies below the mixture.
    mixture = mixture.reshape(touching.shape) + 1e-15
    tangents = np.exp((mixture * np.log(touching)).sum(axis=1) / mixture.sum(axis=1))
    return Relaxation(found.value, found.point[:width], duals, shares, tangents)


def largest_weight(region: Region) -> int:
    """Values are divided by it, so that one tolerance serves every inequality."""
    return max(map(abs, region.case.weights.values()))


def maximise(objective: Any, rows: Any) -> Solution | None:
    """Over free variables, with each row at least 0. The first column holds the constants."""
    height, width = rows.shape[0], rows.shape[1] - 1
    where, columns = np.nonzero(rows[:, 1:])
    highs = _solver()
    highs.passModel(
        *(width, height, len(columns), highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMaximize),
        *(objective[0], objective[1:], np.full(width, -np.inf), np.full(width, np.inf)),
        *(-rows[:, 0], np.full(height, np.inf)),
        *(np.searchsorted(where, np.arange(height)), columns, rows[where, columns + 1]),
        np.zeros(width, np.int32),
    )
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = highs.getSolution()
    point = np.array([1, *solution.col_value])
    return Solution(float(objective @ point), point, np.maximum(-np.array(solution.row_dual), 0))


def play(matrix: Any, enough: float) -> tuple[Any, Any]:
    """The mixture of rows whose largest entry is least, and the columns' best reply to it.

    One row is returned at once if it stays below `enough`.
    """
    height, width = matrix.shape
    lowest = int(matrix.max(axis=1).argmin())
    pure = np.eye(1, height, lowest)[0], np.eye(1, width, int(matrix[lowest].argmax()))[0]
    if height == 1 or matrix[lowest].max() < enough:
        return pure
    rows = np.block([[matrix, -np.ones((height, 1))], [np.ones(width), 0]])
    last = np.eye(1, width + 1, width)[0]
    highs = _solver()
    highs.passModel(
        *(width + 1, height + 1, rows.size, highspy.MatrixFormat.kRowwise),
        *(highspy.ObjSense.kMaximize, 0, last),
        *(np.append(np.zeros(width), -np.inf), np.full(width + 1, np.inf)),
        *(np.append(np.zeros(height), 1), np.append(np.full(height, np.inf), 1)),
        *(np.arange(height + 1) * (width + 1), np.tile(np.arange(width + 1), height + 1)),
        *(rows.ravel(), np.zeros(width + 1, np.int32)),
    )
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return pure
    solution = highs.getSolution()
    mixture = np.abs(solution.row_dual[:height])
    reply = np.maximum(solution.col_value[:width], 0)
    return mixture / mixture.sum(), reply / reply.sum()


def _solver() -> Any:
    """One for each thread, since a Dask worker may run several jobs at once."""
    return _solver_of(get_ident())


@cache
def _solver_of(thread: int) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_scale_strategy", 0)
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
    return highs


def _width(region: Region) -> int:
    return len(region.case.marginals[0][0])


def _unit(region: Region) -> int:
    return GRID * region.case.basis.scale
