"""Claims about couplings: test them on instances, derive closed forms, prove whole shapes."""

from .claims.case import Case
from .claims.catalogue import CLAIMS
from .claims.claim import Claim, Report, check_claims
from .claims.instances import Source, given_instances, random_instances, sweep
from .claims.terms import Terms, two_phase_terms
from .proving import prove
from .shapes.regions import ShapeProof
from .shapes.symbolic import SymbolicCase, special_family, symbolic
from .suprema.answers import Decision, Worst
from .suprema.enclosing import worst

__all__ = [
    "CLAIMS",
    "Case",
    "Claim",
    "Decision",
    "Report",
    "ShapeProof",
    "Source",
    "SymbolicCase",
    "Terms",
    "Worst",
    "check_claims",
    "given_instances",
    "prove",
    "random_instances",
    "special_family",
    "sweep",
    "symbolic",
    "two_phase_terms",
    "worst",
]
