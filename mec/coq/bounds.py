"""The rules that bound the optimum from below, and those that use the bounds."""

from ..checker import FORMULAS, LogSum, choice, parsing, require, steps
from .instance import Instance, ProvedFloor, Unchecked
from .reals import Real, combination, constant
from .script import Script
from .syntax import integer, listed, naturals

_NUMBERS = "denominator weights"
_USES_TABLES = 2
"""The hint of a pair tree that closes a node by subadditive tables."""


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


def subadditive(instance: Instance, name: str, step: steps.Subadditive) -> None:
    instance.bounds["subadditive"] = None
    raise Unchecked("the rule is not covered")


def tree(instance: Instance, name: str, step: steps.PairTree) -> None:
    """Of either rule."""
    rule = steps.rule_of(step).replace("-", "_")
    of, floor, hints, _ = step
    if rule == "pair_tree" and "subadditive" in instance.bounds and _USES_TABLES in hints:
        instance.bounds["tree"] = None
        raise Unchecked("it needs the subadditive tables, which are not checked")
    script = instance.script
    if isinstance(floor, str):
        value = instance.entropies[choice(floor, instance.entropies, "entropy")]
    else:
        value = constant(floor)
    chosen = naturals(of)
    written = listed(map(integer, hints))
    witness = script.define(f"{name}_hints", "list Z", f"({written})%Z")
    check = script.compute(
        name, f"Floors.check_{rule} {_NUMBERS} ({chosen}) {value.form} {witness}"
    )
    proof = f"Floors.{rule}_sound marginals_check {value.proof} {check}"
    bound = ProvedFloor(value, script.prove(name, f"{value.real} <= OPT ps", proof))
    if "tree" not in instance.bounds:
        instance.bounds["tree"] = bound
    elif earlier := instance.bounds["tree"]:
        instance.bounds["tree"] = _higher(script, f"{name}_highest", earlier, bound)


def _higher(script: Script, name: str, first: ProvedFloor, second: ProvedFloor) -> ProvedFloor:
    """Of several trees, the highest floor counts."""
    a, b = first.value, second.value
    check = script.compute(name, f"Forms.comparable {a.form} {b.form}")
    value = Real(
        f"Rmax ({a.real}) ({b.real})",
        f"Forms.larger {a.form} {b.form}",
        f"(Forms.larger_sound {a.proof} {b.proof} {check})",
    )
    value = script.name_real(name, value)
    return ProvedFloor(value, f"(Rmax_lub _ _ _ {first.proof} {second.proof})")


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
