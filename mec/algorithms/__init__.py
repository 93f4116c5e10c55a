"""Algorithms that build a coupling of low entropy."""

from collections.abc import Callable

from ..core.coupling import Coupling
from ..core.marginals import Marginals
from .paper import greedy, two_phase
from .rivals import cgv, li

ALGORITHMS: dict[str, Callable[[Marginals], Coupling]] = {
    "greedy": greedy,
    "two-phase": two_phase,
    "cgv": cgv,
    "li": li,
}
TITLES = {"greedy": "Algorithm 1", "two-phase": "Algorithm 2", "cgv": "CGV", "li": "Li"}
