"""The rule `branch-tree`."""

from ..checker import steps
from .instance import Instance
from .script import Unchecked


def branch_tree(instance: Instance, name: str, step: steps.BranchTree) -> None:
    raise Unchecked("the rule is not covered")
