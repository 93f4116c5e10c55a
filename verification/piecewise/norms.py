"""The majorants for Rényi's entropy, ln(S) / (1 - a), where S is the sum of mass**a.

Let y be the (a - 1)-th powers of the masses at a tangent's point, and T their S. Each entropy that
is added or subtracted lies below a convex function:

    a < 1, added        (ln T + a (<y, x> / T - 1)) / (1 - a), since S and ln are concave
    a < 1, subtracted   itself
    a > 1, added        ln T - a ln <y, x> / (a - 1), by Hölder's inequality
    a > 1, subtracted   (ln T + S / T - 1) / (a - 1)
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce

from ..forms import Form, plus, times
from ..logsum import QUICK_ONE, ln_above, ln_below
from ..roots import whole_root
from ..work import spend, words
from .majorants import Tangent
from .patches import Choice, Patch
from .polytopes import Point, Polytope, dot

Entropies = dict[tuple[Form, ...], int]
"""The weight of the entropy of each list of masses."""
LEAST_MASS = Fraction(1, 2**10)
"""At a tangent's point, above order 1. Its powers are then far from 0 in units of 1 / _ONE."""
_ONE = 2**128


def entropies(patch: Patch, choice: Choice) -> Entropies:
    """Two whose masses are equal throughout the patch cancel."""
    values = patch.region.values
    first: dict[tuple[tuple[int, ...], ...], tuple[Form, ...]] = {}
    total: Counter[tuple[Form, ...]] = Counter()
    for weight, masses, _ in patch.parts(choice):
        spend(len(masses) * (5 + len(patch.region.vertices) / 4))
        positive = tuple(mass for mass in masses if any(values(mass)))
        key = tuple(sorted(tuple(values(mass)) for mass in positive))
        total[first.setdefault(key, positive)] += weight * (len(positive) > 1)
    return {masses: weight for masses, weight in total.items() if weight}


class Norms:
    """Powers are in units of 1 / _ONE, and logarithms of 1 / QUICK_ONE."""

    def __init__(self, order: Fraction, scale: int, region: Polytope) -> None:
        self._order = order
        self._scale = scale
        self._region = region
        self._wholes = [scale * vertex[0] for vertex in region.vertices]
        self._sums: dict[tuple[Form, ...], list[int]] = {}

    def nats_above(self, mixture: Sequence[tuple[Tangent, Entropies]]) -> list[int]:
        """In the units of the majorants for Shannon's entropy."""
        p, q = self._order.as_integer_ratio()
        totals = [0] * len(self._wholes)
        for (share, _, point), terms in mixture:
            for masses, weight in terms.items():
                spend(len(totals) * (3 + self._region.length) * words(weight))
                above = self._added if weight > 0 else self._subtracted
                for at, nats in enumerate(above(masses, point)):
                    totals[at] += share * abs(weight) * nats
        return [
            -(-q * total // abs(q - p)) * w for total, w in zip(totals, self._wholes, strict=True)
        ]

    def _added(self, masses: tuple[Form, ...], point: Point) -> Iterator[int]:
        """|1 - a| times a majorant of the entropy. The y are rounded to its safe side."""
        p, q = self._order.as_integer_ratio()
        near = self._near(masses, point)
        slopes = [_power(mass, self._order - 1) + (p < q) for mass in near]
        line = self._region.values(reduce(plus, map(times, slopes, masses)))
        low = sum(_power(mass, self._order) for mass in near)
        high = low + len(near)
        for product, whole in zip(line, self._wholes, strict=True):
            if p < q:
                yield (
                    _ln_above(high, _ONE)
                    + p * (QUICK_ONE * product // (whole * low) + 1 - QUICK_ONE) // q
                    + 1
                )
            else:
                yield (
                    (p - q) * _ln_above(high, _ONE) + p * _ln_above(whole * _ONE, product)
                ) // q + 1

    def _subtracted(self, masses: tuple[Form, ...], point: Point) -> Iterator[int]:
        """|1 - a| times a majorant of minus the entropy. Any T will do."""
        if self._order < 1:
            return (_ln_above(_ONE, low) for low in self._sums_below(masses))
        near = sum(_power(mass, self._order) for mass in self._near(masses, point)) + 1
        start = _ln_above(near, _ONE) - QUICK_ONE + 1
        return (start + QUICK_ONE * (low + len(masses)) // near for low in self._sums_below(masses))

    def _near(self, masses: tuple[Form, ...], point: Point) -> list[Fraction]:
        """The masses at the point. Any positive numbers would give a majorant."""
        whole = self._scale * point[0]
        least = Fraction(1, point[0]) if self._order < 1 else LEAST_MASS
        return [min(max(Fraction(dot(mass, point), whole), least), Fraction(1)) for mass in masses]

    def _sums_below(self, masses: tuple[Form, ...]) -> list[int]:
        """S at each vertex. It is off by less than one for each mass."""
        if masses not in self._sums:
            rows = zip(self._wholes, *map(self._region.values, masses), strict=True)
            self._sums[masses] = [
                sum(_power(Fraction(x, whole), self._order) for x in row if x)
                for whole, *row in rows
            ]
        return self._sums[masses]


def _power(base: Fraction, exponent: Fraction) -> int:
    """Rounded down."""
    p, q = exponent.as_integer_ratio()
    above, below = base.as_integer_ratio()[:: 1 if p > 0 else -1]
    spend(4 + (abs(p) * words(above + below) + 2 * q) ** 2 / 20)
    return whole_root(above ** abs(p) * _ONE**q // below ** abs(p), q)


def _ln_above(above: int, below: int) -> int:
    return ln_above(above) - ln_below(below)
