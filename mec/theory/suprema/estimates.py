"""The checker's majorants again, in floats. Values are in bits, divided by the largest weight."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from math import gcd, log
from typing import Any

import numpy as np

from ...checker.geometry import GRID, Choice, Form, Patch, Polytope, divergences, minus, times
from ...core.orders import SHANNON, Order

_TINY = 1e-300


def _divergence(w: Any, p: Any) -> Any:
    w = np.maximum(w, _TINY)
    return w * np.log(w / np.maximum(p, w))


class Estimate(ABC):
    """The combination on a patch, for one choice. A point is 1 and then the variables."""

    is_zero: bool

    @abstractmethod
    def value(self, point: Any) -> float: ...

    @abstractmethod
    def at(self, vertices: Any) -> Any:
        """What the other methods need to know of a region."""

    @abstractmethod
    def majorants(self, touching: Any, vertices: Any, at_vertices: Any) -> Any:
        """A row for each point of the grid, with its majorant at each vertex."""

    @abstractmethod
    def errors(self, shares: Any, vertices: Any, at_vertices: Any) -> Any:
        """What each term gains, at a mixture of the vertices, by being taken at the vertices."""

    @abstractmethod
    def cut(self, number: int, point: Any, region: Polytope) -> Form | None:
        """A cut that lessens this error, unless the region is too thin."""


class ShannonEstimate(Estimate):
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

    def value(self, point: Any) -> float:
        return float(self.at(point).sum())

    def at(self, vertices: Any) -> Any:
        """Each term. The convex ones come first."""
        return _divergence(vertices @ self._w.T, vertices @ self._p.T) * self._weights

    def majorants(self, touching: Any, vertices: Any, at_vertices: Any) -> Any:
        w, p, weights = (part[self._split :] for part in (self._w, self._p, self._weights))
        ratios = np.maximum(touching @ w.T, 1) / np.maximum(touching @ p.T, 1)
        lines = (weights * (np.log(ratios) + 1)) @ w - (weights * ratios) @ p
        return lines @ vertices.T + at_vertices[:, : self._split].sum(axis=1)

    def errors(self, shares: Any, vertices: Any, at_vertices: Any) -> Any:
        return (shares @ at_vertices - self.at(shares @ vertices))[: self._split]

    def cut(self, number: int, point: Any, region: Polytope) -> Form | None:
        return cut_along(*self._convex[number], point, region)


def cut_along(w: Form, p: Form, point: Any, region: Polytope) -> Form | None:
    """Through the range of w / p, between its middle and the point."""
    pairs = zip(region.values(w), region.values(p), strict=True)
    ratios = [top / bottom for top, bottom in pairs if bottom]
    low, high = min(ratios), max(ratios)
    if high - low < 4 / GRID:
        return None
    own = (np.array(w, float) @ point) / max(np.array(p, float) @ point, _TINY)
    wanted = (min(max(own, low), high) + (low + high) / 2) / 2
    steps = 2 ** int(16 / (high - low)).bit_length()
    ratio = Fraction(round(wanted * steps), steps)
    form = minus(times(ratio.denominator, w), times(ratio.numerator, p))
    return tuple(c // gcd(*form) for c in form)


class Entropies:
    """Of several lists of forms at once, in nats."""

    def __init__(self, lists: list[list[Form]], scales: list[int], order: Order) -> None:
        self._order = order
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
        if self._order == SHANNON:
            nats = -_divergence(masses, 1).sum(axis=1)
        else:
            order = float(self._order)
            nats = np.log((np.maximum(masses, 0) ** order).sum(axis=1)) / (1 - order)
        return np.where(masses.min(axis=1) > -1e-12, nats, np.inf)
