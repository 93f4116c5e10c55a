"""Polytopes of marginals, and what multipliers prove about them."""

from collections.abc import Iterable
from typing import NamedTuple

from ..forms import Form, minus
from ..logsum import QUICK_DIGITS, QUICK_ONE, ln_above, scaled_ln
from ..reading import Rejected, require
from .cases import Case, Sum

GRID = 2**30
"""Cuts, tangents and multipliers are whole multiples of 1 / GRID."""

Multipliers = list[tuple[int, int]]
"""The number of an inequality, and its weight."""


class Undecided(Rejected):
    """No cut has settled the sign of this form."""

    def __init__(self, form: Form) -> None:
        super().__init__(f"no cut decides the sign of {list(form)}")
        self.form = form


class Region(NamedTuple):
    case: Case
    system: list[Form]
    """Each is at least 0, and none is identically 0. They are in units of 1 / (GRID * scale)."""
    lows: dict[Form, int]
    """What the cuts say of a form's value,"""
    highs: dict[Form, int]
    """in units of 1 / GRID."""

    @staticmethod
    def of(case: Case) -> "Region":
        region = Region(case, [], {}, {})
        for form in case.assumptions():
            region = region.above(form, 0) if any(form[1:]) else region
        return region

    def above(self, form: Form, point: int) -> "Region":
        lows = self.lows | {form: max(point, self.lows.get(form, point))}
        return Region(self.case, [*self.system, self._excess(form, point)], lows, self.highs)

    def below(self, form: Form, point: int) -> "Region":
        highs = self.highs | {form: min(point, self.highs.get(form, point))}
        shortfall = tuple(-c for c in self._excess(form, point))
        return Region(self.case, [*self.system, shortfall], self.lows, highs)

    def _excess(self, form: Form, point: int) -> Form:
        require(any(form[1:]), "a cut needs a variable")
        return (GRID * form[0] - point * self.case.basis.scale, *(GRID * c for c in form[1:]))

    def path_children(self, a: int, b: int, c: int) -> list["Region"]:
        """An optimum has a - b >= c, or b - a >= c."""
        require(self.case.basis.is_path(a, b, c), "these cells are no path")
        x = self.case.basis.masses
        return [self.above(minus(minus(x[i], x[j]), x[c]), 0) for i, j in ((a, b), (b, a))]

    def at_least(self, a: Form, b: Form) -> bool:
        difference = minus(a, b)
        if not any(difference[1:]):
            return difference[0] >= 0
        if self.lows.get(difference, -1) >= 0:
            return True
        if self.highs.get(difference, 1) <= 0:
            return False
        raise Undecided(difference)

    def range_of(self, mass: Form) -> tuple[int, int]:
        low = min(max(self.lows.get(mass, 0), 0), GRID - 1)
        return low, max(min(self.highs.get(mass, GRID), GRID), low + 1)

    def is_flat(self, multipliers: Multipliers) -> bool:
        """Whether it has no interior, where every inequality would be strict."""
        return bool(multipliers) and _largest_value(self._combined(multipliers)) <= 0

    def most_nats(
        self, sums: Iterable[tuple[int, Sum]], tangents: dict[Form, int], multipliers: Multipliers
    ) -> int:
        """An upper bound on the mixture of the sums, in units of 1 / (GRID * QUICK_ONE).

        The shares add up to GRID. Each h is replaced by a line on the safe side of it.
        """
        scale = self.case.basis.scale
        total = [-(-c * QUICK_ONE // GRID) for c in self._combined(multipliers)]
        for share, terms in sums:
            for form, weight in terms.items() if share else ():
                height, slope = _tangent(tangents[form]) if weight > 0 else self._chord(form)
                factor = share * weight
                total[0] += factor * height * scale
                for at, c in enumerate(form):
                    total[at] += factor * slope * c
        return -(-_largest_value(total) // scale)

    def _chord(self, mass: Form) -> tuple[int, int]:
        """A line below h on the range of this mass."""
        low, high = self.range_of(mass)
        at_low, at_high = (end * (_LN_GRID - ln_above(end)) // GRID for end in (low, high))
        slope = (at_high - at_low) * GRID // (high - low)
        return at_low + -slope * low // GRID, slope

    def _combined(self, multipliers: Multipliers) -> list[int]:
        total = [0] * len(self.case.marginals[0][0])
        for number, weight in multipliers:
            for at, c in enumerate(self.system[number]):
                total[at] += weight * c
        return total


_LN_GRID = scaled_ln(GRID, QUICK_DIGITS) - 2


def _tangent(inverse: int) -> tuple[int, int]:
    """A line above h. In nats, h(a) <= a ln(1/q) + q - a, here for q = GRID / inverse."""
    return QUICK_ONE * GRID // inverse + 1, ln_above(inverse) - _LN_GRID - QUICK_ONE


def _largest_value(form: list[int]) -> int:
    """Every variable lies between 0 and 1."""
    return form[0] + sum(c for c in form[1:] if c > 0)
