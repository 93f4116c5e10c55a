"""Each quantity, defined once. Every command finds it here by its name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from ..algorithms import paper, rivals
from ..bounds import formulas
from ..core.coupling import Coupling
from ..core.entropy import Entropy
from ..core.errors import choose
from ..core.marginals import Marginals


@dataclass(frozen=True)
class Quantity:
    """A number of bits that each instance has. The checker and the compiled hunt know some of
    them, by the same names. Any other is computed in Python, and is not the checker's word."""

    name: str

    @property
    def term(self) -> str:
        """Its name in the rule `inequality`."""
        return f'H("{self.name}")'


@dataclass(frozen=True)
class Algorithm(Quantity):
    """The entropy of the coupling that `run` returns."""

    title: str
    run: Callable[[Marginals], Coupling]


@dataclass(frozen=True)
class LowerBound(Quantity):
    formula: Callable[[Marginals], Entropy] | None
    """None if the bound needs a witness."""

    @property
    def term(self) -> str:
        return self.name


GREEDY = Algorithm("greedy", "Algorithm 1", paper.greedy)
OPTIMUM = Quantity("optimum")

QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        GREEDY,
        Algorithm("two-phase", "Algorithm 2", paper.two_phase),
        Algorithm("cgv", "CGV", rivals.cgv),
        Algorithm("li", "Li", rivals.li),
        LowerBound("max-marginal", formulas.max_marginal),
        LowerBound("meet", formulas.meet),
        LowerBound("profile", formulas.profile),
        LowerBound("major-profile", formulas.major_profile),
        LowerBound("subadditive", None),
        OPTIMUM,
    )
}

Kind = TypeVar("Kind", bound=Quantity)


def every(kind: type[Kind]) -> dict[str, Kind]:
    return {name: known for name, known in QUANTITIES.items() if isinstance(known, kind)}


def algorithm_named(name: object, what: str = "algorithm") -> Algorithm:
    return choose(name, every(Algorithm), what)


def bound_named(name: object) -> LowerBound:
    return choose(name, every(LowerBound), "lower bound")
