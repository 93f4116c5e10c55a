"""Claims about couplings: test them on instances, derive closed forms, prove whole shapes."""

from .case import Case
from .catalogue import CLAIMS
from .claim import Claim, Report, check_claims
from .regions import ShapeProof, prove
from .sources import Source, given_instances, random_instances, sweep
from .symbolic import SymbolicCase, special_family, symbolic
from .terms import Terms, two_phase_terms

__all__ = [
    "CLAIMS",
    "Case",
    "Claim",
    "Report",
    "ShapeProof",
    "Source",
    "SymbolicCase",
    "Terms",
    "check_claims",
    "given_instances",
    "prove",
    "random_instances",
    "special_family",
    "sweep",
    "symbolic",
    "two_phase_terms",
]
