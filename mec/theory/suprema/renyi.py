"""The checker's majorants for Rényi's entropy again, in floats."""

from math import log
from typing import Any

import numpy as np

from ...checker.geometry import GRID, LEAST_MASS, Choice, Form, Patch, Polytope, entropies
from .estimates import Estimate, cut_along


class RenyiEstimate(Estimate):
    def __init__(self, patch: Patch, choice: Choice) -> None:
        terms = entropies(patch, choice)
        self.is_zero = not terms
        self._order = float(patch.problem.order)
        self._least = 1 / GRID if self._order < 1 else float(LEAST_MASS)
        unit = max(map(abs, patch.problem.weights.values())) * log(2) * abs(1 - self._order)
        self._parts = [
            (weight / unit, np.array(masses, float) / patch.scale)
            for masses, weight in terms.items()
        ]
        self._forms = [mass for masses in terms for mass in masses]
        self._one = (patch.scale, *[0] * (len(patch.region.vertices[0]) - 1))

    def value(self, point: Any) -> float:
        sums = [(weight, self._powers(point, forms).sum()) for weight, forms in self._parts]
        return float(np.sign(1 - self._order) * sum(weight * log(each) for weight, each in sums))

    def at(self, vertices: Any) -> Any:
        return [self._powers(vertices, forms) for _, forms in self._parts]

    def majorants(self, touching: Any, vertices: Any, at_vertices: Any) -> Any:
        rows = np.zeros((len(touching), len(vertices)))
        for (weight, forms), powers in zip(self._parts, at_vertices, strict=True):
            rows += self._majorants(weight, forms, touching / GRID, vertices, powers)
        return rows

    def errors(self, shares: Any, vertices: Any, at_vertices: Any) -> Any:
        """What an entropy gains is shared among its masses, by how far each one bends it."""
        a, point = self._order, shares @ vertices
        errors = [np.zeros(0)]
        for (weight, forms), powers in zip(self._parts, at_vertices, strict=True):
            here = self._powers(point, forms)
            (row,) = self._majorants(weight, forms, point[None], vertices, powers)
            gain = max(row @ shares - np.sign(1 - a) * weight * log(here.sum()), 0)
            if weight < 0:
                blame = np.abs(shares @ powers - here)
            else:
                spread = shares @ ((vertices - point) @ forms.T) ** 2
                blame = spread * np.maximum(forms @ point, self._least) ** (2 * a - 2) * (a > 1)
            errors.append(gain * blame / max(blame.sum(), 1e-300))
        return np.concatenate(errors)

    def cut(self, number: int, point: Any, region: Polytope) -> Form | None:
        return cut_along(self._forms[number], self._one, point, region)

    def _powers(self, points: Any, forms: Any) -> Any:
        return np.maximum(points @ forms.T, 0) ** self._order

    def _majorants(self, weight: float, forms: Any, points: Any, vertices: Any, powers: Any) -> Any:
        a = self._order
        near = np.clip(points @ forms.T, self._least, 1)
        sums = (near**a).sum(axis=1, keepdims=True)
        if weight < 0:
            own = powers.sum(axis=1)[None]
            return -weight * (-np.log(own) if a < 1 else np.log(sums) + own / sums - 1)
        products = near ** (a - 1) @ np.maximum(forms @ vertices.T, 0)
        if a < 1:
            return weight * (np.log(sums) + a * (products / sums - 1))
        return weight * ((a - 1) * np.log(sums) - a * np.log(products))
