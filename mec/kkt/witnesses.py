"""Witnesses for and against quasi-independence and local optimality."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, lcm
from typing import Any

from ..core.coupling import Coupling, cells_of
from ..core.entropy import Entropy
from ..core.errors import InputError
from ..core.limits import MAX_DENOMINATOR_DIGITS
from ..core.marginals import Marginals, positive_states
from .system import System, Vector


def unbalanced_cycle(x: Coupling, system: System) -> Vector | None:
    """A whole y with y G = 0 and y . log x != 0, or None if x is quasi-independent."""
    logs = [Entropy.log2(mass) for mass in x.values()]
    for y in system.cycles():
        if _dot(y, logs):
            scale = lcm(*(entry.denominator for entry in y.values()))
            return {position: entry * scale for position, entry in y.items()}
    return None


def descend(x: Coupling, y: Vector) -> tuple[Vector, Coupling]:
    """The better end of the segment through x along y, and the step to it.

    Entropy is strictly concave, so one end is strictly below x.
    """

    def ends() -> Iterator[tuple[Vector, Coupling]]:
        for sign in (1, -1):
            length = min(x[cells_of(x)[s]] / abs(c) for s, c in y.items() if sign * c < 0)
            step = {s: sign * length * c for s, c in y.items()}
            moved = {cell: mass + step.get(s, 0) for s, (cell, mass) in enumerate(x.items())}
            yield step, Coupling.of_masses(moved)

    return min(ends(), key=lambda end: end[1].entropy)


def u_vectors(x: Coupling, system: System, shape: Sequence[int]) -> list[list[Entropy]]:
    """u = W (log x + 1), which sets every free parameter to zero."""
    a = [Entropy.log2(mass) + 1 for mass in x.values()]
    return [
        [_dot(system.inverse.get((k, i), {}), a) for i in range(size)]
        for k, size in enumerate(shape)
    ]


def general_solution(system: System, u: Sequence[Sequence[Any]]) -> tuple[Any, tuple[Any, ...]]:
    """Every solution, as u plus a multiple of a null vector of G for each free state."""
    import sympy

    states = [(k, i) for k, row in enumerate(u) for i in range(len(row))]
    free = {s: sympy.Symbol("t_{}_{}".format(*s)) for s in states if s not in system.inverse}
    shifts = [sum(free.get(state, 0) for state in enumerate(cell)) for cell in system.cells]

    def entry(k: int, i: int) -> Any:
        row = system.inverse.get((k, i), {})
        moved = sympy.Add(*(sympy.Rational(w) * shifts[s] for s, w in row.items()))
        return u[k][i] + free.get((k, i), 0) - moved

    general = tuple(tuple(entry(k, i) for i in range(len(row))) for k, row in enumerate(u))
    return general, tuple(free.values())


def radius(x: Coupling, system: System, marginals: Marginals) -> Fraction:
    """A unit fraction below min(min q, 1 / sum(C**2 / x)); see docs/mathematics.md."""
    u = u_vectors(x, system, marginals.shape)
    log_min_q = Entropy({}) - 1
    movement = [Fraction(0)] * len(x)
    for k, states in enumerate(positive_states(marginals)):
        log_min_q += min(u[k][i] for i in states)
        largest: Vector = {}
        for i in states:
            for s, entry in system.inverse.get((k, i), {}).items():
                largest[s] = max(abs(entry), largest.get(s, Fraction(0)))
        for s, entry in largest.items():
            movement[s] += entry
    curvature = sum(c * c / mass for c, mass in zip(movement, x.values(), strict=True))
    bits = ceil(1e-6 - float(log_min_q))
    if bits > 10 * MAX_DENOMINATOR_DIGITS:  # Its denominator alone could fill the memory.
        raise InputError("the radius is past the limit of the digits that can be written")
    return Fraction(1, max(ceil(curvature) + 1, 2**bits))


def _dot(vector: Vector, values: Sequence[Entropy]) -> Entropy:
    return Entropy.combine((entry, values[position]) for position, entry in vector.items())
