"""The rules that prove a floor by a tree on cells."""

from fractions import Fraction

from ..checker import choice, constant_bits, fewest_cells, steps
from .instance import Instance, ProvedFloor
from .reals import Real, constant
from .script import Script
from .syntax import integer, integers, naturals

_NUMBERS = "denominator weights"


def tree(instance: Instance, name: str, step: steps.PairTree) -> None:
    """Of either rule."""
    rule = steps.rule_of(step).replace("-", "_")
    of, floor, hints, _ = step
    script = instance.script
    value = floor_of(instance, floor)
    witness = script.define(f"{name}_hints", "list Z", f"({integers(hints)})%Z")
    subject, premise = f"{instance.measure.n} {_NUMBERS} ({naturals(of)})", ""
    if rule == "pair_tree":
        tables, are_valid = _tables_for(instance, of)
        subject, premise = f"{subject} {tables}", f" {are_valid}"
    claim = f"{weights_of_floor(instance, floor)} {value.form} {witness}"
    check = script.compute(name, f"Floors.check_{rule} {subject} {claim}")
    proof = f"Floors.{rule}_sound marginals_check {value.proof} {check}{premise}"
    add_tree(instance, name, value, proof)


def _tables_for(instance: Instance, of: list[int]) -> tuple[str, str]:
    """Any tables of just these marginals, and the proof that they pass their test."""
    if instance.tables and of == list(range(len(instance.marginals.rows))):
        return f"(Some {instance.tables.name})", instance.tables.check
    return "None", "eq_refl"


def weights_of_floor(instance: Instance, floor: Fraction | str) -> str:
    """Of the coupling whose entropy the floor is, if there is one."""
    found = (x for name, x in instance.tensors.items() if floor == f'H("{name}")')
    return next((f"(map snd {x.cells})" for x in found), "[]")


def floor_of(instance: Instance, floor: Fraction | str) -> Real:
    if isinstance(floor, str):
        return instance.entropies[choice(floor, instance.entropies, "entropy")]
    return (
        _logarithm(fewest_cells(constant_bits(floor))) if instance.order == 0 else constant(floor)
    )


def _logarithm(cells: int) -> Real:
    """At order 0, a rational floor is raised to the next entropy that a coupling can have."""
    count = integer(cells)
    return Real(f"log2 {count}", f"(Floors.log_of {count})", f"(Floors.denotes_log {count})")


def add_tree(instance: Instance, name: str, value: Real, proof: str) -> None:
    """State that the value is at most the optimum, and let later steps use it as `tree`."""
    bound = instance.floor(name, value, proof)
    if "tree" not in instance.bounds:
        instance.bounds["tree"] = bound
    elif earlier := instance.bounds["tree"]:
        instance.bounds["tree"] = _higher(instance.script, f"{name}_highest", earlier, bound)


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
