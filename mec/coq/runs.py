"""The kind `runs`."""

from ..checker import parsing
from .script import Script, Unchecked


def write_about_runs(certificate: parsing.AboutRuns) -> Script:
    raise Unchecked("the kind is not covered")
