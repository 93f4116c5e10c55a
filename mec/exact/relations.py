"""Whole relations between the states' weights. A coupling of few cells makes short ones."""

from fractions import Fraction
from math import prod
from typing import Any

import numpy as np
from flint import fmpz_mat

from ..core.marginals import Marginals
from .incumbent import CellFloor, Incumbent, Work
from .polytope import tableaux

_SHORT = 2**20


def reduced_basis(marginals: Marginals) -> list[list[int]]:
    """Its entries are for the positive states, but the first of each marginal after the first."""
    first, *later = (list(filter(None, row)) for row in marginals.weights)
    weights = first + [weight for row in later for weight in row[1:]]
    # So heavy a first column leaves it 0 in all rows but the last.
    heavy = 2 ** len(weights) * sum(weights)
    units = np.eye(len(weights), dtype=int).tolist()
    rows = [[heavy * weight, *unit] for weight, unit in zip(weights, units, strict=True)]
    return [list(map(int, row[1:])) for row in fmpz_mat(rows).lll().tolist()[:-1]]


def floor_of(basis: list[list[int]], m: int) -> CellFloor | None:
    """The most cells that the checker's rule `few-relations` proves from this basis."""
    minors = [1]
    for size in range(1, len(basis) + 1):
        some = fmpz_mat(basis[:size])
        minors.append(int((some * some.transpose()).det()))
    lengths = sorted(map(Fraction, minors[1:], minors))
    rank = len(basis) + 1
    too_few = [cells for cells in range(1, rank) if prod(lengths[: rank - cells]) > m**cells]
    return CellFloor("few-relations", max(too_few) + 1, {"basis": basis}) if too_few else None


def couple_within(incumbent: Incumbent, basis: list[list[int]]) -> Work:
    """Look for a coupling among the cells that obey the shortest relations by themselves."""
    from scipy.optimize import nnls

    if not tableaux.fits(incumbent.marginals):
        return
    polytope = tableaux.Polytope(incumbent.marginals)
    shares = np.array([side / polytope.total for side in polytope.sides])
    allowed: Any = np.arange(len(polytope.cells))
    for relation in sorted(basis, key=lambda row: sum(entry**2 for entry in row)):
        if max(map(abs, relation)) > _SHORT:
            return
        obeying = allowed[np.array(relation) @ polytope.matrix[:, allowed] == 0]
        if len(obeying):
            masses, miss = nnls(polytope.matrix[:, obeying].astype(float), shares)
            support = obeying[masses > 1e-14].tolist()
            if miss < 1e-12 and ((solved := polytope.tableau(support)).masses >= 0).all():
                incumbent.offer(polytope.vertex(solved, 0))
                allowed = obeying
        yield None
