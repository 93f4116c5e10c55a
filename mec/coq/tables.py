"""The rule `subadditive`."""

from ..checker import steps
from .instance import Instance
from .script import Unchecked


def subadditive(instance: Instance, name: str, step: steps.Subadditive) -> None:
    instance.bounds["subadditive"] = None
    raise Unchecked("the rule is not covered")
