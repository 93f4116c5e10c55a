"""The rules `vertex-list` and `least-vertex`."""

from ..checker import steps
from .instance import Instance
from .script import Unchecked


def vertex_list(instance: Instance, name: str, step: steps.VertexList) -> None:
    raise Unchecked("the rule is not covered")


def least_vertex(instance: Instance, name: str, step: steps.LeastVertex) -> None:
    raise Unchecked("the rule is not covered")
