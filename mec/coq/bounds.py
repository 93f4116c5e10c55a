"""The rules that bound the optimum from below, and those that use the bounds."""

from ..checker import FORMULAS, LogSum, choice, parsing, require, steps
from .instance import Instance, ProvedFloor
from .reals import Real, combination, constant
from .script import Script

_NUMBERS = "denominator weights"


def lower_bound(instance: Instance, name: str, step: steps.LowerBound) -> None:
    method = choice(step.method, _FORMULAS, "lower bound")
    require(method not in instance.bounds, f"the {method} bound is given twice")
    bound = instance.bounds[method] = _FORMULAS[method](instance.script, name)
    instance.script.enclose(f"{name}_value", bound.value, _guess(method, instance.marginals))


def _max_marginal(script: Script, name: str) -> ProvedFloor:
    check = script.compute(name, f"LowerBounds.check_max_marginal {_NUMBERS}")
    value = _formula(script, name, "max_marginal", f"{check} ps_valid")
    proof = "Bounds.max_marginal_le_OPT ps ps_valid"
    return ProvedFloor(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _meet(script: Script, name: str) -> ProvedFloor:
    value = _formula(script, name, "meet")
    proof = "Bounds.meet_le_OPT ps ps_valid"
    return ProvedFloor(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _profile(script: Script, name: str) -> ProvedFloor:
    value = _formula(script, name, "profile")
    proof = "Profiles.profile_le_OPT ps ps_valid"
    return ProvedFloor(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _major_profile(script: Script, name: str) -> ProvedFloor:
    script.define("pieces", "list R", f"LowerBounds.pieces {_NUMBERS}")
    check = script.compute(name, f"LowerBounds.check_major_profile {_NUMBERS}")
    are_pieces = script.prove(
        f"{name}_pieces",
        "major_profile_pieces ps 1 pieces",
        f"LowerBounds.major_profile_sound {_NUMBERS} {check} ps_valid",
    )
    value = Real(
        "H pieces",
        f"LowerBounds.major_profile_form {_NUMBERS}",
        f"(LowerBounds.pieces_denoted {_NUMBERS})",
    )
    value = script.name_real(name, value)
    proof = f"Profiles.major_profile_le_OPT ps ps_valid pieces {are_pieces}"
    return ProvedFloor(value, script.prove(name, f"{value.real} <= OPT ps", proof))


_FORMULAS = {
    "max-marginal": _max_marginal,
    "meet": _meet,
    "profile": _profile,
    "major-profile": _major_profile,
}


def _formula(script: Script, name: str, formula: str, premises: str = "") -> Real:
    form = f"LowerBounds.{formula}_form {_NUMBERS}"
    proof = f"LowerBounds.{formula}_sound {_NUMBERS} {premises}".rstrip()
    return script.name_real(name, Real(f"{formula} ps", form, f"({proof})"))


def _guess(method: str, marginals: parsing.Weights) -> LogSum:
    """If the marginals are no distributions, Coq stops before it comes to the guess."""
    rows, total = marginals
    if rows and all(sum(row) == total and min(row) >= 0 for row in rows):
        return FORMULAS[method](rows, total, 1)
    return LogSum({})


def meets_bound(instance: Instance, name: str, step: steps.MeetsBound) -> None:
    x = instance.tensor(step.coupling)
    value, is_below = instance.bound(step.bound)
    check = instance.script.compute(name, f"Forms.at_most {x.entropy.form} {value.form}")
    bits = x.entropy.real
    instance.script.prove(
        name,
        f"(forall y, coupling ps y -> {bits} <= entropy ps y) /\\ {bits} = OPT ps",
        f"LowerBounds.meets_bound_sound {x.check} {value.proof} {is_below} {check}",
    )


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
