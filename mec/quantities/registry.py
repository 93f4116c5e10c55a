"""Each quantity, defined once. Every command finds it here by its name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from ..algorithms import own, paper, rivals
from ..bounds import formulas
from ..core.coupling import Coupling
from ..core.entropy import Entropy
from ..core.errors import InputError, choose, quote
from ..core.marginals import Marginals
from ..core.orders import Order


@dataclass(frozen=True)
class Quantity:
    """A number of bits that each instance has. The checker and the compiled hunt know some of
    them, by the same names. Any other is computed in Python, and is not the checker's word."""

    name: str

    @property
    def term(self) -> str:
        """Its name in the rule `inequality`."""
        return f'H("{self.name}")'

    @property
    def meaning(self) -> str:
        """In words, for a reader who does not know mec."""
        return "the least entropy of any coupling of the marginals"


@dataclass(frozen=True)
class Algorithm(Quantity):
    """The entropy of the coupling that `run` returns."""

    title: str
    run: Callable[[Marginals], Coupling]
    function: own.Function | None = field(default=None, hash=False)
    """The same on sorted lists of masses, if it has such a form. That is what gets traced."""

    @property
    def meaning(self) -> str:
        return f"the entropy of the output of {self.title}"

    @staticmethod
    def of(name: str, function: own.Function) -> "Algorithm":
        return Algorithm(name, f"the function {name}", partial(own.run, name, function), function)


@dataclass(frozen=True)
class LowerBound(Quantity):
    formula: Callable[[Marginals, Order], Entropy] | None
    """None if the bound needs a witness."""
    title: str = "a lower bound on the least entropy of a coupling"

    @property
    def meaning(self) -> str:
        return self.title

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
        Algorithm("cgv", "CGV", rivals.cgv, rivals.cgv_cells),
        Algorithm("li", "Li", rivals.li, rivals.li_cells),
        LowerBound("max-marginal", formulas.max_marginal, "the largest entropy of a marginal"),
        LowerBound("meet", formulas.meet, "the lower bound of Cicalese, Gargano and Vaccaro"),
        LowerBound("profile", formulas.profile, "the profile bound of Compton et al."),
        LowerBound("major-profile", formulas.major_profile, "the sharper bound of Compton et al."),
        LowerBound("subadditive", None),
        OPTIMUM,
    )
}

Known = Mapping[str, Quantity]
Functions = Mapping[str, own.Function]
"""The user's own algorithms, by name."""

_NAME = re.compile(r"(?=.{1,30}$)[a-z][a-z0-9]*(-[a-z0-9]+)*")
_RESERVED = re.compile(r"opt|given|witness|custom-[0-9]+|.*-gap|.*-better")

Kind = TypeVar("Kind", bound=Quantity)


def every(kind: type[Kind]) -> dict[str, Kind]:
    return {name: known for name, known in QUANTITIES.items() if isinstance(known, kind)}


def algorithm_named(name: object, what: str = "algorithm") -> Algorithm:
    return choose(name, every(Algorithm), what)


def bound_named(name: object) -> LowerBound:
    return choose(name, every(LowerBound), "lower bound")


def spelt(text: str) -> str:
    """Case does not matter in a name, and an underscore is a hyphen."""
    return text.lower().strip().replace("_", "-").replace("\N{MINUS SIGN}", "-")


def with_own(algorithms: Functions | None) -> Known:
    """Every quantity, and the user's own algorithms."""
    if not isinstance(algorithms, Mapping | None):
        raise InputError("algorithms must map names to functions, as in {'mine': mine}")
    known = dict(QUANTITIES)
    for given, function in (algorithms or {}).items():
        name = spelt(given) if isinstance(given, str) else ""
        if not _NAME.fullmatch(name):
            raise InputError(
                f"{quote(given)} cannot name an algorithm: begin with a letter, and use at most 30 "
                "letters, digits and single hyphens or underscores"
            )
        if name in known or _RESERVED.fullmatch(name):
            raise InputError(f"the name {quote(given)} is taken; give your algorithm another")
        if not callable(function):
            raise InputError(f"the algorithm {name} must be a function, not {quote(function)}")
        known[name] = Algorithm.of(name, function)
    return known


def own_in(known: Known) -> tuple[Algorithm, ...]:
    own = (quantity for name, quantity in known.items() if name not in QUANTITIES)
    return tuple(quantity for quantity in own if isinstance(quantity, Algorithm))


def as_algorithm(method: object, what: str = "method") -> Algorithm:
    """A name, or the user's function, which keeps its own name if that is free."""
    if isinstance(method, Algorithm):
        return method
    if not callable(method):
        return algorithm_named(method, what)
    name = spelt(getattr(method, "__name__", ""))
    is_free = _NAME.fullmatch(name) and name not in QUANTITIES and not _RESERVED.fullmatch(name)
    return Algorithm.of(name if is_free else "custom", method)
