"""The rule `mass-tree`."""

from ..checker import steps
from .instance import Instance, require_shannon
from .omissions import Unchecked
from .syntax import integers, naturals
from .trees import add_tree, floor_of, weights_of_floor


def mass_tree(instance: Instance, name: str, step: steps.MassTree) -> None:
    try:
        require_shannon(instance.order)
    except Unchecked:
        instance.bounds["tree"] = None
        raise
    script = instance.script
    value = floor_of(instance, step.floor)
    hints = script.define(f"{name}_hints", "list Z", f"({integers(step.hints)})%Z")
    solution = weights_of_floor(instance, step.floor)
    arguments = f"({naturals(step.of)}) {value.form} {solution} {hints}"
    check = script.compute(name, f"MassFloors.check_mass_tree denominator weights {arguments}")
    proof = f"MassFloors.mass_tree_sound marginals_check {value.proof} {check}"
    add_tree(instance, name, value, proof)
