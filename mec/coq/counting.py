"""The floors of order 0."""

from ..checker import steps
from .instance import Instance
from .script import Unchecked


def balanced_parts(instance: Instance, name: str, step: steps.BalancedParts) -> None:
    instance.bounds["balanced-parts"] = None
    raise Unchecked("the rule is not covered")


def few_relations(instance: Instance, name: str, step: steps.FewRelations) -> None:
    instance.bounds["few-relations"] = None
    raise Unchecked("the rule is not covered")
