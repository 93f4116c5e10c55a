"""The kind `shape`."""

from ..checker import parsing
from .script import Script, Unchecked


def write_shape_tree(certificate: parsing.ShapeTree) -> Script:
    raise Unchecked("the kind is not covered")
