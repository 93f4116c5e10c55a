"""A coupling as a numpy, pandas or sympy object."""

from fractions import Fraction
from math import prod
from typing import Any

from ..core.coupling import Coupling
from ..core.errors import InputError
from ..core.limits import MAX_AXES, MAX_DENSE_CELLS
from ..core.marginals import Marginals
from ..core.run_couplings import RunCoupling


def to_numpy(marginals: Marginals, coupling: Coupling, exact: bool) -> Any:
    import numpy as np

    shape = marginals.shape
    if prod(shape) > MAX_DENSE_CELLS or len(shape) > MAX_AXES:
        raise InputError(
            f"the dense table is past the limit of {MAX_DENSE_CELLS} cells or {MAX_AXES} axes"
        )
    table = np.full(shape, Fraction(0), object if exact else float)
    for cell, mass in coupling.items():
        table[cell] = mass
    return table


def to_pandas(marginals: Marginals, coupling: Coupling, exact: bool) -> Any:
    import pandas as pd

    if isinstance(coupling, RunCoupling):
        masses = [mass if exact else float(mass) for mass in coupling.runs]
        counts = pd.Series(list(coupling.runs.values()), dtype=object)  # They may pass 64 bits.
        return pd.DataFrame({"mass": masses, "count": counts})
    names, labels = marginals.names, marginals.labels
    if len(names) == 2:
        rows, columns = (
            pd.Index(list(labels[k]), name=names[k], tupleize_cols=False) for k in (0, 1)
        )
        return pd.DataFrame(to_numpy(marginals, coupling, exact), rows, columns)
    cells = [
        [*(labels[k][i] for k, i in enumerate(cell)), mass if exact else float(mass)]
        for cell, mass in coupling.items()
    ]
    return pd.DataFrame(cells, columns=[*names, "mass"])


def to_sympy(marginals: Marginals, coupling: Coupling) -> Any:
    import sympy

    masses = {cell: sympy.Rational(mass) for cell, mass in coupling.items()}
    if len(shape := marginals.shape) == 2:
        return sympy.ImmutableSparseMatrix(*shape, masses)
    return sympy.ImmutableSparseNDimArray(masses, shape)
