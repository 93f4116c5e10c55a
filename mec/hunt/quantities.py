"""What a hunt can maximise."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

from ..algorithms import ALGORITHMS
from ..api.bounding import BOUNDS
from ..core.entropy import Entropy
from ..core.errors import InputError, choose
from ..core.fingerprints import fingerprint
from ..theory import CLAIMS, Case, Claim
from ..theory.claims.claim import identity_of, own_functions, slack_of
from .scores import LOWERS, NO_ALLOWANCE, SHARP_THEOREM, THEOREM, UPPERS

Recipe = tuple[int, int, int]


@dataclass(frozen=True)
class Quantity:
    """The least slack of a claim is the largest value of its quantity, so both are one thing."""

    name: str
    claim: Claim
    recipe: Recipe | None = None
    """How the compiled scorer estimates it, up to a constant."""
    by_witness: bool = False
    """Whether any coupling may stand in for the optimum, which can only understate the value."""
    functions: tuple[Callable[..., Any], ...] = ()
    """Those that the user wrote."""

    def value(self, case: Case) -> Entropy | None:
        """None where the claim's hypothesis is not met."""
        slack = slack_of(self.claim, case)
        if isinstance(slack, bool):
            raise InputError(f"{self.name} gives True or False, and a hunt needs a number")
        return None if slack is None else -slack

    @property
    def identity(self) -> list[str]:
        return [self.name] if self.recipe else [self.name, *identity_of(self.claim)]


def _recipe(upper: str, lower: str, allowance: int = NO_ALLOWANCE) -> Recipe | None:
    return (UPPERS.index(upper), LOWERS.index(lower), allowance) if lower in LOWERS else None


def _algorithm_gap(name: str) -> Quantity:
    claim = Claim(name, "", lambda case: case.optimum - case.entropy(), algorithm=name)
    return Quantity(f"{name}-gap", claim, _recipe(name, "witness"), by_witness=True)


def _bound_gap(name: str) -> Quantity:
    claim = Claim(name, "", lambda case: case.bound(name) - case.optimum)
    return Quantity(f"{name}-gap", claim, _recipe("optimum", name))


_COMPILED_CLAIMS = {
    "theorem-2": ("two-phase", "witness", THEOREM),
    "theorem-3": ("two-phase", "witness", THEOREM),
    "theorem-2-sharp": ("two-phase", "witness", SHARP_THEOREM),
    "theorem-3-sharp": ("two-phase", "witness", SHARP_THEOREM),
    "greedy-profile-pair": ("greedy", "profile", NO_ALLOWANCE),
    "greedy-profile": ("greedy", "profile", NO_ALLOWANCE),
    "greedy-meet": ("greedy", "meet", NO_ALLOWANCE),
    "cgv-meet": ("cgv", "meet", NO_ALLOWANCE),
    "li-meet": ("li", "meet", NO_ALLOWANCE),
    "greedy-meet-pair": ("greedy", "meet", NO_ALLOWANCE),
    "greedy-constant": ("greedy", "witness", NO_ALLOWANCE),
    "two-phase-constant": ("two-phase", "witness", NO_ALLOWANCE),
    "greedy-is-optimal": ("greedy", "witness", NO_ALLOWANCE),
    "two-phase-within-one-bit": ("two-phase", "witness", NO_ALLOWANCE),
}


def _tightness(claim: Claim) -> Quantity:
    parts = _COMPILED_CLAIMS.get(claim.id) if CLAIMS.get(claim.id) is claim else None
    by_witness = bool(parts and "witness" in parts)
    return Quantity(claim.id, claim, parts and _recipe(*parts), by_witness, own_functions(claim))


QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        *map(_algorithm_gap, ALGORITHMS),
        *map(_bound_gap, BOUNDS),
        *map(_tightness, CLAIMS.values()),
    )
}


def as_quantity(quantity: str | Claim | Callable[[Case], Any]) -> Quantity:
    if isinstance(quantity, Claim):
        return _tightness(quantity)
    if not callable(quantity):
        return choose(quantity, QUANTITIES, "quantity")
    name = getattr(quantity, "__name__", "quantity")
    claim = Claim(fingerprint(quantity), "", partial(_negated, quantity))
    return Quantity(name, claim, functions=(quantity,))


def _negated(function: Callable[[Case], Any], case: Case) -> Any:
    value = function(case)
    return -value if isinstance(value, Entropy | Real) and not isinstance(value, bool) else value
