"""Systems of linear inequalities over the rationals, with a witness for either answer."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

Form = tuple[int | Fraction, ...]
"""A constant, then a coefficient for each variable."""
Point = tuple[Fraction, ...]


class Inequality(NamedTuple):
    """form >= 0, or form > 0 if strict."""

    form: Form
    strict: bool

    @property
    def opposite(self) -> "Inequality":
        return Inequality(tuple(-c for c in self.form), not self.strict)

    def holds_at(self, point: Point) -> bool:
        value = value_at(self.form, point)
        return value > 0 if self.strict else value >= 0


def value_at(form: Form, point: Point) -> Fraction:
    return Fraction(form[0]) + sum(c * x for c, x in zip(form[1:], point, strict=True) if c)


def subtract(a: Form, b: Form) -> Form:
    return tuple(x - y for x, y in zip(a, b, strict=True))


def solve(system: Sequence[Inequality], width: int) -> Point | dict[int, Fraction]:
    """A point that meets the system, or multipliers that add it up to a contradiction.

    By Motzkin's theorem there is no point exactly when a nonnegative combination of the forms and
    of 1 > 0 vanishes and uses a strict one. This is the simplex method's first phase on that
    problem; if it fails, its dual solution is the point.
    """
    listed = [*system, Inequality((1, *[0] * (width - 1)), True)]
    scales = [lcm(*(c.denominator for c in form)) for form, _ in listed]
    columns = [
        [*(int(c * k) for c in form), int(strict)]
        for (form, strict), k in zip(listed, scales, strict=True)
    ]
    height = width + 1
    count = len(listed)
    rows = [
        [*row, *(int(r == j) for j in range(height)), int(r == width)]
        for r, row in enumerate(zip(*columns, strict=True))
    ]
    gains = [sum(column) for column in zip(*rows, strict=True)]
    basis = list(range(count, count + height))
    scale = 1
    while (entering := next((j for j in range(count) if gains[j] > 0), None)) is not None:
        ratios = (
            (Fraction(row[-1], row[entering]), basis[r], r)
            for r, row in enumerate(rows)
            if row[entering] > 0
        )
        leaving = min(ratios)[2]  # Bland's rule, which cannot cycle.
        lead, pivot = rows[leaving], rows[leaving][entering]
        *rows, gains = (
            row
            if row is lead
            else [(a * pivot - row[entering] * b) // scale for a, b in zip(row, lead, strict=True)]
            for row in (*rows, gains)
        )
        basis[leaving], scale = entering, pivot
    if gains[-1]:
        return tuple(Fraction(gains[count + j], gains[count]) for j in range(1, width))
    used = ((j, row[-1]) for j, row in zip(basis, rows, strict=True) if j < len(system))
    return {j: Fraction(value * scales[j], scale) for j, value in used if value}
