"""From a float estimate to a certified instance."""

from dataclasses import dataclass

from ..api.certificates import Certificate
from ..core.coupling import Coupling, cells_of
from ..core.entropy import Entropy, plain
from ..core.marginals import Marginals
from ..report.markup import marginals_latex
from ..report.tables import paste
from ..report.wording import rounded_down
from ..theory import Case
from ..theory.claims.case import WitnessedCase, certificate_of, solved_optimum
from ..theory.claims.shrinking import marginals_of, rounded, shrink, tidy
from .quantities import Quantity

_FINEST = 10**9
_ROUNDING_LOSS = 2e-7
_SHRINKING_WORK = 10**6


@dataclass(frozen=True, eq=False, repr=False)
class Find:
    """An instance, with its exact value and a checked certificate.

    For an algorithm's gap, `value` is measured from `witness`, so the true gap is at least this.
    """

    marginals: Marginals
    witness: Coupling
    value: Entropy
    certificate: Certificate

    def to_python(self) -> str:
        return paste(self.marginals)

    def to_latex(self) -> str:
        return marginals_latex(self.marginals)

    def __repr__(self) -> str:
        return f"<Find: {rounded_down(self.value)} bits at {self.marginals}>"


def case_of(quantity: Quantity, atoms: Coupling) -> Case:
    kind = WitnessedCase if quantity.by_witness else Case
    return kind(marginals_of(atoms), witness=atoms)


def certified_find(quantity: Quantity, atoms: Coupling) -> Find | None:
    """None if the claim's hypothesis is not met."""
    case = case_of(quantity, atoms)
    if (value := quantity.value(case)) is None:
        return None
    solved = solved_optimum(case)
    witness = solved.coupling if solved else atoms
    exact = plain(value)
    return Find(case.marginals, witness, exact, certificate_of(case, value))


def best_and_simplest(
    quantity: Quantity, atoms: Coupling, tolerance: float
) -> tuple[Coupling, Coupling]:
    """The atoms in small whole numbers, and the simplest within the tolerance of them."""

    def value(x: Coupling) -> float:
        exact = quantity.value(case_of(quantity, x))
        return -float("inf") if exact is None else float(exact)

    tries = min(
        3000 if quantity.recipe else 300, _SHRINKING_WORK // (len(atoms) * len(cells_of(atoms)[0]))
    )
    start = max(tidy(rounded(atoms, _FINEST) or atoms), tidy(atoms), key=value)
    floor = value(start) - _ROUNDING_LOSS
    best = shrink(start, lambda x: value(x) >= floor, tries)
    nearly = value(best) - tolerance
    simplest = shrink(best, lambda x: value(x) >= nearly, tries)
    return max(simplest, best, key=value), simplest
