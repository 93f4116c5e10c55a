"""What a hunt can maximise."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import inf
from numbers import Real
from typing import Any

from ..core.entropy import Entropy
from ..core.errors import InputError
from ..core.fingerprints import fingerprint
from ..core.orders import SHANNON, Order
from ..quantities.combinations import Combination
from ..quantities.expressions import read_quantity
from ..quantities.registry import OPTIMUM, QUANTITIES, Functions, Known, own_in, with_own
from ..theory import CLAIMS, Case, Claim
from ..theory.claims.case import value_of
from ..theory.claims.claim import (
    at_order,
    identity_of,
    knowing,
    order_of,
    own_functions,
    slack_of,
    speaks_of,
)
from .floats import forgiving
from .scores import LOWERS, NO_ALLOWANCE, SHARP_THEOREM, THEOREM, UPPERS

Recipe = tuple[int, int, int]
_LEAST_ORDER_TO_REPAIR = Fraction(1, 2)
"""Below it, the dust that repairs a rounding error would show in the entropy."""


@dataclass(frozen=True)
class Target:
    """The least slack of a claim is the largest value of its quantity, so both are one thing."""

    name: str
    claim: Claim
    recipe: Recipe | None = None
    """How the compiled scorer estimates it, up to a constant."""
    by_witness: bool = False
    """Whether any coupling may stand in for the optimum, which can only understate the value."""
    functions: tuple[Callable[..., Any], ...] = ()
    """Those that the user wrote."""
    combination: Combination | None = None
    """What it is, up to a constant, if that is a sum of named quantities."""
    shape: tuple[int, ...] | None = None
    """Set if it has the user's algorithms. They get just this shape, with empty states as zeros."""

    @property
    def order(self) -> Order:
        return order_of(self.claim)

    @property
    def in_words(self) -> str:
        if self.claim.statement:
            return f"minus the slack of the claim “{self.claim.statement}”"
        return str(self.combination or f"the value of “{self.name}”")

    def value(self, case: Case) -> Entropy | None:
        """None where the claim's hypothesis is not met."""
        slack = slack_of(self.claim, case)
        if isinstance(slack, bool):
            raise InputError(f"{self.name} gives True or False, and a hunt needs a number")
        return None if slack is None else -slack

    @property
    def identity(self) -> list[str]:
        if self.recipe and self.order == SHANNON:
            return [self.name]
        deep = [fingerprint(*self.functions, deep=True)] if self.shape else []
        return [self.name, *identity_of(self.claim), *deep]


_COMPILED_CLAIMS = {
    "theorem-2": ("two-phase - optimum", THEOREM),
    "theorem-3": ("two-phase - optimum", THEOREM),
    "theorem-2-sharp": ("two-phase - optimum", SHARP_THEOREM),
    "theorem-3-sharp": ("two-phase - optimum", SHARP_THEOREM),
    "greedy-profile-pair": ("greedy - profile", NO_ALLOWANCE),
    "greedy-profile": ("greedy - profile", NO_ALLOWANCE),
    "greedy-meet": ("greedy - meet", NO_ALLOWANCE),
    "cgv-meet": ("cgv - meet", NO_ALLOWANCE),
    "li-meet": ("li - meet", NO_ALLOWANCE),
    "greedy-meet-pair": ("greedy - meet", NO_ALLOWANCE),
    "greedy-constant": ("greedy - optimum", NO_ALLOWANCE),
    "greedy-constant-priced": ("greedy - optimum", NO_ALLOWANCE),
    "greedy-renyi": ("greedy - optimum", NO_ALLOWANCE),
    "two-phase-constant": ("two-phase - optimum", NO_ALLOWANCE),
    "greedy-is-optimal": ("greedy - optimum", NO_ALLOWANCE),
    "two-phase-within-one-bit": ("two-phase - optimum", NO_ALLOWANCE),
}
"""What each one's value is, up to a constant."""


def _of_combination(name: str, claim: Claim, quantity: Combination, allowance: int) -> Target:
    by_weight = {weight: name for name, weight in quantity.by_name.items()}
    upper, lower = by_weight.get(Fraction(1)), by_weight.get(Fraction(-1))
    recipe = None
    if len(quantity.weights) == 2 and upper in UPPERS and lower in LOWERS:
        recipe = UPPERS.index(upper), LOWERS.index(lower), allowance
    return Target(name, claim, recipe, quantity.weights.get(OPTIMUM, 0) < 0, combination=quantity)


def _of_text(text: str, known: Known) -> Target:
    try:
        quantity = read_quantity(text, known)
    except InputError as error:
        raise InputError(f"{error}; or a gap such as greedy-gap, or a claim's id") from None
    name = text if text.endswith("-gap") else str(quantity)
    claim = Claim(name.removesuffix("-gap"), "", partial(_negated, partial(value_of, quantity)))
    return _of_combination(name, claim, quantity, NO_ALLOWANCE)


def _of_claim(claim: Claim) -> Target:
    if CLAIMS.get(claim.id) is claim and claim.id in _COMPILED_CLAIMS:
        text, allowance = _COMPILED_CLAIMS[claim.id]
        return _of_combination(claim.id, claim, read_quantity(text), allowance)
    return Target(claim.id, claim, functions=own_functions(claim))


def as_target(
    quantity: str | Claim | Callable[[Case], Any],
    algorithms: Functions | None = None,
    shape: tuple[int, ...] | None = None,
    order: Order = SHANNON,
) -> Target:
    own = {
        algorithm.name: forgiving(algorithm) if order >= _LEAST_ORDER_TO_REPAIR else algorithm
        for algorithm in own_in(with_own(algorithms))
    }
    known = QUANTITIES | own
    target = _plain_target(quantity, known)
    if not speaks_of(target.claim, order):
        raise InputError(f"{target.name} says nothing at order {order}")
    recipe = target.recipe if order < inf else None  # The kernels add costs up.
    target = replace(target, claim=at_order(target.claim, order), recipe=recipe)
    if not own or (target.combination and own.keys().isdisjoint(target.combination.by_name)):
        return target
    claim = knowing(target.claim, known)
    functions = (*target.functions, *(algorithms or {}).values())
    return replace(target, claim=claim, functions=functions, shape=shape)


def _plain_target(quantity: str | Claim | Callable[[Case], Any], known: Known) -> Target:
    if isinstance(quantity, Claim):
        return _of_claim(quantity)
    if not callable(quantity):
        return _of_claim(CLAIMS[quantity]) if str(quantity) in CLAIMS else _of_text(quantity, known)
    name = getattr(quantity, "__name__", "quantity")
    claim = Claim(fingerprint(quantity), "", partial(_negated, quantity))
    return Target(name, claim, functions=(quantity,))


def _negated(function: Callable[[Case], Any], case: Case) -> Any:
    value = function(case)
    return -value if isinstance(value, Entropy | Real) and not isinstance(value, bool) else value
