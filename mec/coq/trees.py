"""The rules that prove a floor by a tree on cells."""

from fractions import Fraction

from ..checker import choice, steps
from .instance import Instance, ProvedFloor, require_shannon
from .reals import Real, constant
from .script import Script, Unchecked
from .syntax import integer, listed, naturals

_NUMBERS = "denominator weights"
_USES_TABLES = 2
"""The hint of a pair tree that closes a node by subadditive tables."""


def tree(instance: Instance, name: str, step: steps.PairTree) -> None:
    """Of either rule."""
    if instance.order != 1:
        instance.bounds["tree"] = None
    require_shannon(instance.order)
    rule = steps.rule_of(step).replace("-", "_")
    of, floor, hints, _ = step
    if rule == "pair_tree" and "subadditive" in instance.bounds and _USES_TABLES in hints:
        instance.bounds["tree"] = None
        raise Unchecked("it needs the subadditive tables, which are not checked")
    script = instance.script
    value = floor_of(instance, floor)
    chosen = naturals(of)
    written = listed(map(integer, hints))
    witness = script.define(f"{name}_hints", "list Z", f"({written})%Z")
    check = script.compute(
        name, f"Floors.check_{rule} {_NUMBERS} ({chosen}) {value.form} {witness}"
    )
    proof = f"Floors.{rule}_sound marginals_check {value.proof} {check}"
    add_tree(instance, name, value, proof)


def floor_of(instance: Instance, floor: Fraction | str) -> Real:
    if isinstance(floor, str):
        return instance.entropies[choice(floor, instance.entropies, "entropy")]
    return constant(floor)


def add_tree(instance: Instance, name: str, value: Real, proof: str) -> None:
    """State that the value is at most the optimum, and let later steps use it as `tree`."""
    script = instance.script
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
