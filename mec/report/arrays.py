"""A result as a numpy, pandas or sympy object."""

from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Any

from ..core.errors import MAX_DENSE_CELLS, InputError

if TYPE_CHECKING:
    from ..api.result import Result


def to_numpy(result: "Result", exact: bool) -> Any:
    import numpy as np

    shape = result.marginals.shape
    if prod(shape) > MAX_DENSE_CELLS or len(shape) > 64:
        raise InputError(f"the dense table is past the limit of {MAX_DENSE_CELLS} cells or 64 axes")
    table = np.full(shape, Fraction(0), object if exact else float)
    for cell, mass in result.coupling.items():
        table[cell] = mass
    return table


def to_pandas(result: "Result", exact: bool) -> Any:
    import pandas as pd

    names, labels = result.marginals.names, result.labels
    if len(names) == 2:
        rows, columns = (
            pd.Index(list(labels[k]), name=names[k], tupleize_cols=False) for k in (0, 1)
        )
        return pd.DataFrame(to_numpy(result, exact), rows, columns)
    cells = [
        [*(labels[k][i] for k, i in enumerate(cell)), mass if exact else float(mass)]
        for cell, mass in result.coupling.items()
    ]
    return pd.DataFrame(cells, columns=[*names, "mass"])


def to_sympy(result: "Result") -> Any:
    import sympy

    masses = {cell: sympy.Rational(mass) for cell, mass in result.coupling.items()}
    if len(shape := result.marginals.shape) == 2:
        return sympy.ImmutableSparseMatrix(*shape, masses)
    return sympy.ImmutableSparseNDimArray(masses, shape)
