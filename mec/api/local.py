"""What the KKT system says of one coupling."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..checker import statements
from ..core.coupling import Cell, Coupling, cells_of, total_of
from ..core.entropy import Entropy, terms_of
from ..core.errors import InputError
from ..core.limits import MAX_DENSE_CELLS, MAX_DIGITS_WITH_U, MAX_STATES_WITH_U
from ..core.marginals import Marginals
from ..kkt import witnesses
from ..kkt.system import System, Vector
from .certificates import (
    Certificate,
    Step,
    about,
    checked,
    merged,
    step,
    write_number,
    write_vector,
)


@dataclass(frozen=True, eq=False, repr=False)
class KKT:
    """Two separate facts about a coupling x, each with a checked witness for either answer.

    x is quasi-independent if G u = a has a solution, where G has a row for each cell and a column
    for each state, and a = log2(x) + 1. It is a local minimum exactly when G has full row rank.
    """

    quasi_independent: bool
    local_minimum: bool
    better: Coupling | None
    """A coupling of lower entropy, when x is not a local minimum."""
    cycle: dict[Cell, int] | None
    """A y with y G = 0 and prod(x**y) != 1, when x is not quasi-independent."""
    _marginals: Marginals
    _coupling: Coupling
    _name: str
    _system: System

    @cached_property
    def u(self) -> tuple[tuple[Any, ...], ...] | None:
        """u[k][i] as sympy expressions, with every free parameter at zero."""
        if self._values is None:
            return None
        return tuple(tuple(value.to_sympy() for value in row) for row in self._values)

    @cached_property
    def radius(self) -> Fraction | None:
        """Every other coupling within this total variation has strictly more entropy.

        Raises `InputError` if it has more digits than a certificate can hold.
        """
        return Fraction(self._radius_step["radius"]) if self.local_minimum else None

    @property
    def general_u(self) -> tuple[tuple[Any, ...], ...] | None:
        """Every solution of G u = a, in the symbols of `free_parameters`."""
        return self._general[0]

    @property
    def free_parameters(self) -> tuple[Any, ...]:
        return self._general[1]

    @property
    def G(self) -> Any:
        """A sympy matrix: rows in the coupling's order, columns marginal by marginal."""
        import sympy

        shape = self._marginals.shape
        if len(self._coupling) * len(shape) > MAX_DENSE_CELLS:
            raise InputError(f"G is past the limit of {MAX_DENSE_CELLS} nonzero entries")
        starts = [sum(shape[:k]) for k in range(len(shape))]
        cells = enumerate(self._coupling)
        ones = {(s, starts[k] + i): 1 for s, cell in cells for k, i in enumerate(cell)}
        return sympy.ImmutableSparseMatrix(len(self._coupling), sum(shape), ones)

    @property
    def a(self) -> Any:
        import sympy

        logs = (Entropy.log2(mass) + 1 for mass in self._coupling.values())
        return sympy.ImmutableMatrix([value.to_sympy() for value in logs])

    @cached_property
    def certificate(self) -> Certificate:
        """The facts above, with u written out, and the radius unless it is too long."""
        _, base = decide(self._marginals, self._coupling, self._name)
        steps = [_u_step(self._name, self._unchecked_u)] if self.local_minimum else []
        if writable_radius(self):
            steps.append(self._radius_step)
        return checked(merged(base, self._about(*steps)))

    def __repr__(self) -> str:
        return (
            f"KKT(quasi_independent={self.quasi_independent}, local_minimum={self.local_minimum})"
        )

    def _about(self, *steps: Step) -> Certificate:
        return about(self._marginals, {self._name: self._coupling}, *steps)

    @cached_property
    def _values(self) -> list[list[Entropy]] | None:
        if not self.quasi_independent:
            return None
        checked(self._about(_u_step(self._name, self._unchecked_u)))
        return self._unchecked_u

    @cached_property
    def _unchecked_u(self) -> list[list[Entropy]]:
        return witnesses.u_vectors(self._coupling, self._system, self._marginals.shape)

    @cached_property
    def _radius_step(self) -> Step:
        radius = witnesses.radius(self._coupling, self._system, self._marginals)
        inverse = _write_inverse(self._system, self._marginals)
        claim = step("radius", coupling=self._name, inverse=inverse, radius=write_number(radius))
        checked(self._about(claim))
        return claim

    @cached_property
    def _general(self) -> tuple[tuple[tuple[Any, ...], ...] | None, tuple[Any, ...]]:
        return witnesses.general_solution(self._system, self.u) if self.u else (None, ())


def decide(marginals: Marginals, x: Coupling, name: str) -> tuple[KKT, Certificate]:
    """The two facts, and a certificate for them that the caller must have checked."""
    system = System(cells_of(x))
    couplings = {name: x}
    better = unbalanced = None
    # Lemma 3: each step of the paper's algorithms exhausts a state.
    in_elimination_order = name in statements.ALGORITHMS
    if in_elimination_order or not system.core:
        order = list(range(len(x)) if in_elimination_order else system.peeled)
        steps = [step("elimination-order", coupling=name, order=order)]
    elif (y := next(system.cycles(), None)) is None:
        steps = [step("right-inverse", coupling=name, inverse=_write_inverse(system, marginals))]
    else:
        if unbalanced := witnesses.unbalanced_cycle(x, system):
            steps = [step("unbalanced-cycle", coupling=name, y=write_vector(unbalanced))]
        else:
            steps = [_u_step(name, witnesses.u_vectors(x, system, marginals.shape))]
        move, better = witnesses.descend(x, y)
        couplings[f"{name}-better"] = better
        steps.append(step("descent", coupling=name, y=write_vector(move), better=f"{name}-better"))
    facts = KKT(
        not unbalanced, not better, better, _by_cell(x, unbalanced), marginals, x, name, system
    )
    return facts, about(marginals, couplings, *steps)


def _by_cell(x: Coupling, y: Vector | None) -> dict[Cell, int] | None:
    return {cells_of(x)[position]: int(entry) for position, entry in y.items()} if y else None


def _u_step(name: str, u: list[list[Entropy]]) -> Step:
    def terms(value: Entropy) -> list[list[str]]:
        logs, scale = terms_of(value)
        return [[write_number(Fraction(c, scale)), write_number(n)] for n, c in logs.items()]

    return step("u-vectors", coupling=name, u=[[terms(value) for value in row] for row in u])


def _write_inverse(system: System, marginals: Marginals) -> list[list[Any]]:
    return [
        [write_vector(system.inverse.get((k, i), {})) for i in range(size)]
        for k, size in enumerate(marginals.shape)
    ]


def writable_radius(kkt: KKT) -> Fraction | None:
    """`kkt.radius`, or None if it is too long for a certificate."""
    try:
        return kkt.radius
    except InputError:
        return None


def u_values(kkt: KKT) -> list[list[Entropy]] | None:
    """`kkt.u` as exact numbers, which need no sympy."""
    return kkt._values


def u_steps(kkt: KKT) -> list[Step]:
    """u, written out, where that is quick. A vertex's other steps prove that it exists."""
    size = max(len(kkt._coupling), sum(kkt._marginals.shape))
    is_quick = size <= MAX_STATES_WITH_U and total_of(kkt._coupling) < 10**MAX_DIGITS_WITH_U
    return [_u_step(kkt._name, kkt._unchecked_u)] if kkt.local_minimum and is_quick else []
