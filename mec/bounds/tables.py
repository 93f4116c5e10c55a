"""The tables of the subadditive bound."""

from dataclasses import dataclass
from fractions import Fraction

SCALE = 10**12


@dataclass(frozen=True)
class Tables:
    """Each F_k at the grid points, in units of 1 / SCALE bits, and the bound that they prove."""

    rows: list[list[int]]
    value: Fraction
