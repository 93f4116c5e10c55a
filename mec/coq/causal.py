"""The kinds `causal-model` and `causal-direction`."""

from ..checker import parsing
from .script import Script, Unchecked


def write_model(certificate: parsing.CausalModel) -> Script:
    raise Unchecked("the kind is not covered")


def write_direction(certificate: parsing.CausalDirection) -> Script:
    raise Unchecked("the kind is not covered")
