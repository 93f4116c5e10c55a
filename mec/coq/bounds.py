"""The rules that bound the optimum from below, and those that use the bounds."""

from collections.abc import Callable
from functools import partial

from ..checker import FORMULAS, LogSum, choice, require, steps
from .instance import Instance, ProvedFloor
from .omissions import Unchecked
from .reals import Real, combination, constant

_NUMBERS = "denominator weights"


def lower_bound(instance: Instance, name: str, step: steps.LowerBound) -> None:
    method = choice(step.method, FORMULAS, "lower bound")
    if method not in _FORMULAS:
        raise Unchecked(f"the {method} bound is not covered")
    require(method not in instance.bounds, f"the {method} bound is given twice")
    bound = instance.bounds[method] = _FORMULAS[method](instance, name)
    instance.script.enclose(f"{name}_value", bound.value, _guess(method, instance))


def _max_marginal(instance: Instance, name: str) -> ProvedFloor:
    test = f"LowerBounds.check_max_marginal {instance.measure.n} {_NUMBERS}"
    check = instance.script.compute(name, test)
    return _formula(instance, name, "max_marginal", f"{check} ps_valid")


def _major_profile(instance: Instance, name: str) -> ProvedFloor:
    script, measure = instance.script, instance.measure
    script.define("pieces", "list R", f"LowerBounds.pieces {_NUMBERS}")
    check = script.compute(name, f"LowerBounds.check_major_profile {_NUMBERS}")
    are_pieces = script.prove(
        f"{name}_pieces",
        "major_profile_pieces ps 1 pieces",
        f"LowerBounds.major_profile_sound {_NUMBERS} {check} ps_valid",
    )
    value = Real(
        f"{measure.named('H')} pieces",
        f"LowerBounds.major_profile_form {measure.n} {_NUMBERS}",
        f"(LowerBounds.pieces_denoted {measure.n} {_NUMBERS})",
    )
    proof = f"LowerBounds.major_profile_floor {measure.n} ps ps_valid pieces {are_pieces}"
    return instance.floor(name, script.name_real(name, value), proof)


def _formula(instance: Instance, name: str, formula: str, premises: str = "") -> ProvedFloor:
    measure = instance.measure
    form = f"LowerBounds.{formula}_form {measure.n} {_NUMBERS}"
    is_denoted = f"LowerBounds.{formula}_sound {measure.n} {_NUMBERS} {premises}".rstrip()
    value = Real(f"{measure.named(formula)} ps", form, f"({is_denoted})")
    proof = f"LowerBounds.{formula}_floor {measure.n} ps ps_valid"
    return instance.floor(name, instance.script.name_real(name, value), proof)


_FORMULAS: dict[str, Callable[[Instance, str], ProvedFloor]] = {
    "max-marginal": _max_marginal,
    "meet": partial(_formula, formula="meet"),
    "profile": partial(_formula, formula="profile"),
    "major-profile": _major_profile,
}


def _guess(method: str, instance: Instance) -> LogSum:
    """If the marginals are no distributions, Coq stops before it comes to the guess."""
    rows, total = instance.marginals
    if rows and all(sum(row) == total and min(row) >= 0 for row in rows):
        return FORMULAS[method](rows, total, instance.order)
    return LogSum({})


def meets_bound(instance: Instance, name: str, step: steps.MeetsBound) -> None:
    x, measure = instance.tensor(step.coupling), instance.measure
    value, is_below = instance.bound(step.bound)
    check = instance.script.compute(name, f"Forms.at_most {x.entropy.form} {value.form}")
    proof = f"Measures.meets_bound_at {measure.n} {x.check} {value.proof} {is_below} {check}"
    instance.script.prove(name, measure.optimality(x.name), proof)


def inequality(instance: Instance, name: str, step: steps.Inequality) -> None:
    entropies = instance.entropies
    known = entropies.keys() | instance.bounds.keys()
    weights = {choice(key, known, "quantity"): weight for key, weight in step.terms.items()}
    threshold = constant(step.exceeds)
    value = combination(
        [(w, entropies.get(key) or instance.bound(key).value) for key, w in weights.items()]
    )
    check = instance.script.compute(name, f"Forms.less {threshold.form} {value.form}")
    proof = f"Forms.less_sound {threshold.proof} {value.proof} {check}"
    instance.script.prove(name, f"{threshold.real} < {value.real}", proof)
