"""The checker's majorants again, in floats. Values are in bits, divided by the largest weight."""

from fractions import Fraction
from functools import cached_property
from math import gcd, log
from typing import Any

import numpy as np

from ...checker.geometry import GRID, Choice, Form, Patch, Polytope, divergences, minus, times

_TINY = 1e-300


def _divergence(w: Any, p: Any) -> Any:
    w = np.maximum(w, _TINY)
    return w * np.log(w / np.maximum(p, w))


class Estimate:
    """The combination on a patch, for one choice. A row of `points` is 1 and then the variables."""

    def __init__(self, patch: Patch, choice: Choice) -> None:
        terms = divergences(patch, choice)
        self.is_zero = not terms
        self._convex = [term for term, weight in terms.items() if weight > 0]
        order = self._convex + [term for term, weight in terms.items() if weight < 0]
        width = len(patch.region.vertices[0])
        self._w, self._p = np.array(order, float).reshape(-1, 2, width).transpose(1, 0, 2)
        unit = max(map(abs, patch.problem.weights.values()))
        self._weights = np.array([terms[term] / unit for term in order]) / (patch.scale * log(2))
        self._split = len(self._convex)

    def terms(self, points: Any) -> Any:
        """Each term at each point. The convex ones come first."""
        return _divergence(points @ self._w.T, points @ self._p.T) * self._weights

    def majorants(self, touching: Any, vertices: Any, at_vertices: Any) -> Any:
        """A row for each point of the grid. `at_vertices` are the terms there."""
        w, p, weights = (part[self._split :] for part in (self._w, self._p, self._weights))
        ratios = np.maximum(touching @ w.T, 1) / np.maximum(touching @ p.T, 1)
        lines = (weights * (np.log(ratios) + 1)) @ w - (weights * ratios) @ p
        return lines @ vertices.T + at_vertices[:, : self._split].sum(axis=1)

    def errors(self, shares: Any, vertices: Any, at_vertices: Any) -> Any:
        """What each convex term gains, at a mixture of vertices, by being taken at the vertices."""
        return (shares @ at_vertices - self.terms(shares @ vertices))[: self._split]

    def cut(self, number: int, point: Any, region: Polytope) -> Form | None:
        """Through the range of w / p for this convex term, between its middle and the point."""
        w, p = self._convex[number]
        pairs = zip(region.values(w), region.values(p), strict=True)
        ratios = [top / bottom for top, bottom in pairs if bottom]
        low, high = min(ratios), max(ratios)
        if high - low < 4 / GRID:
            return None
        own = (self._w[number] @ point) / max(self._p[number] @ point, _TINY)
        wanted = (min(max(own, low), high) + (low + high) / 2) / 2
        steps = 2 ** int(16 / (high - low)).bit_length()
        ratio = Fraction(round(wanted * steps), steps)
        form = minus(times(ratio.denominator, w), times(ratio.numerator, p))
        return tuple(c // gcd(*form) for c in form)


class Entropies:
    """Of several lists of forms at once, in nats."""

    def __init__(self, lists: list[list[Form]], scales: list[int]) -> None:
        self._lists = lists
        self._scales = scales

    @cached_property
    def forms(self) -> Any:
        longest = max(map(len, self._lists))
        zero = times(0, self._lists[0][0])
        padded = [forms + [zero] * (longest - len(forms)) for forms in self._lists]
        return np.array(padded, float) / np.array(self._scales)[:, None, None]

    def at(self, point: Any) -> Any:
        """Infinite where a mass is negative."""
        masses = self.forms @ point
        return np.where(masses.min(axis=1) > -1e-12, -_divergence(masses, 1).sum(axis=1), np.inf)
