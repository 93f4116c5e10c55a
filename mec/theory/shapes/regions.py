"""Theorem 1 and the step bound, proved for all sorted marginals of one shape."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from ...api.certificates import Certificate, envelope, write_vector
from ...api.evidence import Evidence
from ...checker import limits
from ...checker.geometry import general_marginals
from ...core.errors import InputError
from ...core.limits import MAX_SHAPE_LEAVES
from ...core.rungs import SOLVER_ALONE, Rung
from ...quantities.meanings import meanings_in
from ...quantities.registry import algorithm_named
from ...reading.shapes import Shape, read_shape
from ...report.exhibits import Exhibit, Exhibited, evidence_for, shape_words
from .branching import Leaf, explore
from .inequalities import Inequality, subtract
from .symbolic import SymbolicCase


@dataclass(frozen=True, eq=False, repr=False)
class ShapeProof(Exhibited):
    """On every region of a shape, the output is a strict local minimum within the step bound."""

    shape: tuple[int, ...]
    method: str
    certificate: Certificate
    _leaves: list[Leaf]
    rung: Rung = field(default=SOLVER_ALONE, kw_only=True)

    @cached_property
    def regions(self) -> tuple[SymbolicCase, ...]:
        """In symbols p{k}_{i} for state i of marginal k. The last state is 1 less the others."""
        import sympy

        names = (f"p{k}_{i}" for k, n in enumerate(self.shape) for i in range(n - 1))
        symbols = tuple(map(sympy.Symbol, names))
        return tuple(
            SymbolicCase(leaf, symbols, self.shape) for leaf in self._leaves if leaf.masses
        )

    def _exhibit(self) -> Exhibit:
        title = algorithm_named(self.method).title
        steps = sum(self.shape) - len(self.shape) + 1
        finding = (
            f"On {shape_words(self.shape)}, each sorted, {title} reaches a strict local minimum "
            f"of the entropy in at most {steps} steps."
        )
        return Exhibit(finding, None, [*meanings_in(title), evidence_for("This", self.rung)])

    def __repr__(self) -> str:
        return f"<ShapeProof {self.method} on {self.shape}: {len(self.regions)} regions>"


def read_small_shape(shape: Shape) -> tuple[int, ...]:
    sizes = read_shape(shape)
    if sum(sizes) > limits.MAX_SHAPE_STATES:
        raise InputError(f"the shape is past the limit of {limits.MAX_SHAPE_STATES} states in all")
    return sizes


def prove_theorem_1(
    shape: Shape, method: str, progress: Callable[[int], None] | None
) -> ShapeProof:
    """Split the sorted marginals of a shape by the choices of "greedy" or "two-phase"."""
    sizes = read_small_shape(shape)
    marginals = general_marginals(list(sizes))
    zero = (0,) * len(marginals[0][0])
    descending = [
        Inequality(subtract(a, b), False) for row in marginals for a, b in pairwise([*row, zero])
    ]
    uniform = tuple(Fraction(1, n) for n in sizes for _ in range(n - 1))
    leaves = []
    for leaf in explore(marginals, method, descending, uniform):
        leaves.append(leaf)
        if len(leaves) > MAX_SHAPE_LEAVES:
            raise InputError(f"the proof is past the limit of {MAX_SHAPE_LEAVES} leaves")
        if progress:
            progress(len(leaves))
    leaves.sort(key=lambda leaf: leaf.path)
    certificate = envelope(
        "shape", shape=list(sizes), algorithm=method, leaves=list(map(_write, leaves))
    )
    rung = Evidence(certificate).always_vertex(sizes, method)
    return ShapeProof(sizes, method, certificate, leaves, rung=rung)


def _write(leaf: Leaf) -> dict[str, Any]:
    if isinstance(leaf.witness, dict):
        return {"path": leaf.path, "empty": write_vector(leaf.witness)}
    masses = [[list(cell), list(form)] for cell, form in leaf.masses.items()]
    return {"path": leaf.path, "point": list(map(str, leaf.witness)), "masses": masses}
