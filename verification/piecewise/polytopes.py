"""Convex sets of marginals, each kept as the exact list of its closure's vertices."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise, product
from math import gcd, lcm
from operator import and_, mul

from ..forms import Form, general_marginals, minus
from ..limits import MAX_CUTS
from ..reading import require
from ..work import spend, words
from ..worst.regions import Undecided

Point = tuple[int, ...]
"""A denominator, and then the numerator of each variable. None is negative."""


def dot(form: Sequence[int], point: Point) -> int:
    """The form's value, times the point's denominator."""
    return sum(map(mul, form, point))


class Polytope:
    """Never empty. A wall is a bit: `tight` has those of each vertex, `strict` those left out."""

    def __init__(self, vertices: list[Point], tight: list[int], walls: int, strict: int) -> None:
        require(walls <= MAX_CUTS, f"past the limit of {MAX_CUTS} inequalities")
        self.vertices = vertices
        self.tight = tight
        self.walls = walls
        self.strict = strict
        self.length = words(max(vertex[0] for vertex in vertices))
        self._values: dict[Form, list[int]] = {}

    @staticmethod
    def of_shape(shape: list[int]) -> "Polytope":
        """All sorted marginals. At a vertex, each is uniform on its first few states."""
        marginals = general_marginals(shape)
        zero = (0,) * len(marginals[0][0])
        walls = [minus(a, b) for row in marginals for a, b in pairwise([*row, zero])]
        vertices = []
        for counts in product(*(range(1, n + 1) for n in shape)):
            total = lcm(*counts)
            rows = zip(shape, counts, strict=True)
            vertices.append((total, *(total // k * (i < k) for n, k in rows for i in range(n - 1))))
        tight = [sum(1 << n for n, wall in enumerate(walls) if not dot(wall, v)) for v in vertices]
        return Polytope(vertices, tight, len(walls), 0)

    def values(self, form: Form) -> list[int]:
        """At each vertex, times its denominator."""
        if form not in self._values:
            spend(len(self.vertices) * self.length * words(max(map(abs, form))))
            self._values[form] = [sum(map(mul, form, vertex)) for vertex in self.vertices]
        return self._values[form]

    def at_least(self, a: Form, b: Form) -> bool:
        """For quantities that are continuous, so that a tie may count either way."""
        spend(2 + len(self.vertices) / 20)
        values = self.values(difference := minus(a, b))
        if min(values) < 0 < max(values):
            raise Undecided(difference)
        return min(values) >= 0

    def split(self, form: Form) -> tuple["Polytope | None", "Polytope | None"]:
        """Where the form is at least 0, and where it is less. None stands for nowhere."""
        values = self.values(form)
        spend(5 + len(values))
        if min(values) >= 0:
            return self, None
        wall = 1 << self.walls
        corners = list(zip(self.vertices, self.tight, values, strict=True))
        above = [(vertex, tight) for vertex, tight, value in corners if value > 0]
        below = [(vertex, tight) for vertex, tight, value in corners if value < 0]
        on = [(vertex, tight | wall) for vertex, tight, value in corners if value == 0]
        # The centre of a face is on no wall but those that all its vertices are on.
        is_face_left_out = not on or reduce(and_, (tight for _, tight in on)) & self.strict
        if not above and is_face_left_out:
            return None, self
        on += ((vertex, tight | wall) for vertex, tight in self._crossings(values))
        return self._part(above + on, self.strict), self._part(below + on, self.strict | wall)

    def clipped(self, walls: list[Form]) -> "Polytope | None":
        """The part where every form is at least 0, unless it has a lower dimension."""
        if any(map(self._shuts_out, walls)):
            return None
        region = self
        for wall in walls:
            if min(self.values(wall)) < 0:
                if region._shuts_out(wall):
                    return None
                region = region.split(wall)[0] or region
        return region

    def _shuts_out(self, wall: Form) -> bool:
        spend(0.5 + len(self.vertices) / 30)
        values = self.values(wall)
        return max(values) <= 0 and min(values) < 0

    def _part(self, corners: list[tuple[Point, int]], strict: int) -> "Polytope":
        vertices, tight = map(list, zip(*corners, strict=True))
        return Polytope(vertices, tight, self.walls + 1, strict)

    def _crossings(self, values: list[int]) -> Iterator[tuple[Point, int]]:
        """Where an edge crosses the form's zero.

        Two vertices share an edge when no third is on all the walls that they have in common.
        """
        corners = list(zip(self.vertices, self.tight, values, strict=True))
        above = [corner for corner in corners if corner[2] > 0]
        below = [corner for corner in corners if corner[2] < 0]
        fewest_walls = len(self.vertices[0]) - 2
        cost = len(values) / 20 + 3 * words(max(map(abs, values))) ** 2
        spend(len(above) * len(below) / 8)
        for (u, u_walls, rise), (v, v_walls, fall) in product(above, below):
            common = u_walls & v_walls
            if common.bit_count() < fewest_walls:
                continue
            spend(cost)
            if [tight & common for tight in self.tight].count(common) == 2:
                crossing = [rise * b - fall * a for a, b in zip(u, v, strict=True)]
                divisor = gcd(*crossing)
                yield tuple([number // divisor for number in crossing]), common
