"""The rules that bound the optimum from below, and those that use the bounds."""

from typing import Any

from verification.bounds import FORMULAS
from verification.logsum import LogSum
from verification.reading import array, choice, rational, require

from .instance import Bound, Instance, Unchecked
from .numbers import Numbers
from .quantities import Quantity, combination, constant
from .script import Script
from .syntax import integer, listed, naturals

_NUMBERS = "denominator weights"
_USES_TABLES = 2
"""The hint of a pair tree that closes a node by subadditive tables."""


def lower_bound(instance: Instance, name: str, method: Any) -> None:
    method = choice(method, _FORMULAS, "lower bound")
    require(method not in instance.bounds, f"the {method} bound is given twice")
    bound = instance.bounds[method] = _FORMULAS[method](instance.script, name)
    instance.script.enclose(f"{name}_value", bound.value, _guess(method, instance.numbers))


def _max_marginal(script: Script, name: str) -> Bound:
    check = script.compute(name, f"LowerBounds.check_max_marginal {_NUMBERS}")
    value = _formula(script, name, "max_marginal", f"{check} ps_valid")
    proof = "Bounds.max_marginal_le_OPT ps ps_valid"
    return Bound(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _meet(script: Script, name: str) -> Bound:
    value = _formula(script, name, "meet")
    proof = "Bounds.meet_le_OPT ps ps_valid"
    return Bound(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _profile(script: Script, name: str) -> Bound:
    value = _formula(script, name, "profile")
    proof = "Profiles.profile_le_OPT ps ps_valid"
    return Bound(value, script.prove(name, f"{value.real} <= OPT ps", proof))


def _major_profile(script: Script, name: str) -> Bound:
    script.define("pieces", "list R", f"LowerBounds.pieces {_NUMBERS}")
    check = script.compute(name, f"LowerBounds.check_major_profile {_NUMBERS}")
    are_pieces = script.prove(
        f"{name}_pieces",
        "major_profile_pieces ps 1 pieces",
        f"LowerBounds.major_profile_sound {_NUMBERS} {check} ps_valid",
    )
    value = Quantity(
        "H pieces",
        f"LowerBounds.major_profile_form {_NUMBERS}",
        f"(LowerBounds.pieces_denoted {_NUMBERS})",
    )
    value = script.name_quantity(name, value)
    proof = f"Profiles.major_profile_le_OPT ps ps_valid pieces {are_pieces}"
    return Bound(value, script.prove(name, f"{value.real} <= OPT ps", proof))


_FORMULAS = {
    "max-marginal": _max_marginal,
    "meet": _meet,
    "profile": _profile,
    "major-profile": _major_profile,
}


def _formula(script: Script, name: str, formula: str, premises: str = "") -> Quantity:
    form = f"LowerBounds.{formula}_form {_NUMBERS}"
    proof = f"LowerBounds.{formula}_sound {_NUMBERS} {premises}".rstrip()
    return script.name_quantity(name, Quantity(f"{formula} ps", form, f"({proof})"))


def _guess(method: str, numbers: Numbers) -> LogSum:
    """If the marginals are no distributions, Coq stops before it comes to the guess."""
    rows = numbers.marginals
    if rows and all(sum(row) == numbers.total and min(row) >= 0 for row in rows):
        return FORMULAS[method](rows, numbers.total)
    return LogSum({})


def pair_tree(instance: Instance, name: str, of: Any, floor: Any, hints: Any) -> None:
    if "subadditive" in instance.bounds and _USES_TABLES in array(hints, "the hints"):
        instance.bounds["tree"] = None
        raise Unchecked("it needs the subadditive tables, which are not checked")
    _tree(instance, name, "pair_tree", of, floor, hints)


def box_tree(instance: Instance, name: str, of: Any, floor: Any, hints: Any) -> None:
    _tree(instance, name, "box_tree", of, floor, hints)


def _tree(instance: Instance, name: str, rule: str, of: Any, floor: Any, hints: Any) -> None:
    script = instance.script
    if isinstance(floor, str) and floor.startswith("H"):
        value = instance.entropies[choice(floor, instance.entropies, "entropy")]
    else:
        value = constant(rational(floor))
    chosen = naturals(array(of, "the list of marginals"))
    written = listed(map(integer, array(hints, "the hints")))
    witness = script.define(f"{name}_hints", "list Z", f"({written})%Z")
    check = script.compute(
        name, f"Floors.check_{rule} {_NUMBERS} ({chosen}) {value.form} {witness}"
    )
    proof = f"Floors.{rule}_sound marginals_check {value.proof} {check}"
    bound = Bound(value, script.prove(name, f"{value.real} <= OPT ps", proof))
    if "tree" not in instance.bounds:
        instance.bounds["tree"] = bound
    elif earlier := instance.bounds["tree"]:
        instance.bounds["tree"] = _higher(script, f"{name}_highest", earlier, bound)


def _higher(script: Script, name: str, first: Bound, second: Bound) -> Bound:
    """Of several trees, the highest floor counts."""
    a, b = first.value, second.value
    check = script.compute(name, f"Forms.comparable {a.form} {b.form}")
    value = Quantity(
        f"Rmax ({a.real}) ({b.real})",
        f"Forms.larger {a.form} {b.form}",
        f"(Forms.larger_sound {a.proof} {b.proof} {check})",
    )
    value = script.name_quantity(name, value)
    return Bound(value, f"(Rmax_lub _ _ _ {first.proof} {second.proof})")


def meets_bound(instance: Instance, name: str, coupling: Any, bound: Any) -> None:
    x = instance.tensor(coupling)
    value, is_below = instance.bound(bound)
    check = instance.script.compute(name, f"Forms.at_most {x.entropy.form} {value.form}")
    bits = x.entropy.real
    instance.script.prove(
        name,
        f"(forall y, coupling ps y -> {bits} <= entropy ps y) /\\ {bits} = OPT ps",
        f"LowerBounds.meets_bound_sound {x.check} {value.proof} {is_below} {check}",
    )


def inequality(instance: Instance, name: str, terms: Any, exceeds: Any) -> None:
    require(isinstance(terms, dict) and terms, "the terms must be an object with a key")
    entropies = instance.entropies
    known = entropies.keys() | instance.bounds.keys()
    weights = {choice(key, known, "quantity"): rational(text) for key, text in terms.items()}
    threshold = constant(rational(exceeds))
    value = combination(
        [(w, entropies.get(key) or instance.bound(key).value) for key, w in weights.items()]
    )
    check = instance.script.compute(name, f"Forms.less {threshold.form} {value.form}")
    proof = f"Forms.less_sound {threshold.proof} {value.proof} {check}"
    instance.script.prove(name, f"{threshold.real} < {value.real}", proof)
