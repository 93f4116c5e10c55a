"""The rule `mass-tree`."""

from ..checker import steps
from .instance import Instance, require_shannon
from .script import Unchecked


def mass_tree(instance: Instance, name: str, step: steps.MassTree) -> None:
    instance.bounds["tree"] = None
    require_shannon(instance.order)
    raise Unchecked("the rule is not covered")
