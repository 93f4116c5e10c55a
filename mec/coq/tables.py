"""The rule `subadditive`."""

from ..checker import steps
from .instance import Instance, require_shannon
from .script import Unchecked


def subadditive(instance: Instance, name: str, step: steps.Subadditive) -> None:
    instance.bounds["subadditive"] = None
    require_shannon(instance.order)
    raise Unchecked("the rule is not covered")
