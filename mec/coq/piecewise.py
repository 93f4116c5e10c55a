"""The kind `piecewise-bound`."""

from ..checker import parsing
from .script import Script, Unchecked


def write_piecewise_bound(certificate: parsing.PiecewiseBound) -> Script:
    raise Unchecked("the kind is not covered")
