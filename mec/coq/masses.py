"""The rule `mass-tree`."""

from ..checker import choice, steps
from .instance import Instance, require_shannon
from .script import Unchecked
from .syntax import integers, naturals
from .trees import add_tree, floor_of


def mass_tree(instance: Instance, name: str, step: steps.MassTree) -> None:
    try:
        require_shannon(instance.order)
    except Unchecked:
        instance.bounds["tree"] = None
        raise
    script = instance.script
    value = floor_of(instance, step.floor)
    hints = script.define(f"{name}_hints", "list Z", f"({integers(step.hints)})%Z")
    arguments = f"({naturals(step.of)}) {value.form} {_solution(instance, step)} {hints}"
    check = script.compute(name, f"MassFloors.check_mass_tree denominator weights {arguments}")
    proof = f"MassFloors.mass_tree_sound marginals_check {value.proof} {check}"
    add_tree(instance, name, value, proof)


def _solution(instance: Instance, step: steps.MassTree) -> str:
    """The weights of the coupling whose entropy the floor is, if there is one."""
    if not isinstance(step.floor, str):
        return "[]"
    couplings = {f'H("{name}")': x for name, x in instance.tensors.items()}
    return f"(map snd {couplings[choice(step.floor, couplings, 'entropy')].cells})"
