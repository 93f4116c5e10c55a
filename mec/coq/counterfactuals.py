"""The kind `counterfactual`."""

from ..checker import parsing
from .script import Script, Unchecked


def write_counterfactual(certificate: parsing.Counterfactual) -> Script:
    raise Unchecked("the kind is not covered")
