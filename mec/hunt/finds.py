"""From a float estimate to an exact instance."""

from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from operator import attrgetter
from typing import NamedTuple

from ..api.certificates import Certificate
from ..core.brackets import Bracket, rounded_down
from ..core.coupling import Coupling, marginal_weights
from ..core.deadlines import OutOfTime, require_time, seconds_left, until
from ..core.entropy import Entropy, plain
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order, of_order
from ..core.rungs import SOLVER_ALONE, Grounds, Rung, weakest
from ..quantities.meanings import meanings_in
from ..report import exhibits as words
from ..report import latex
from ..report.exhibits import Exhibit, Exhibited
from ..report.tables import paste
from ..theory import Case
from ..theory.claims.case import WitnessedCase, solved_optimum
from ..theory.claims.grounds import evidence_of, grounds_of
from ..theory.claims.shrinking import marginals_of, rounded, shrink, tidy
from .published import LOWER_BOUNDS, SOURCE, UpperBound
from .targets import Target

_FINEST = 10**9
_ROUNDING_LOSS = 2e-7
_SHRINKING_WORK = 10**6
_SECONDS_FOR_PROOFS = 0.4
_BITS = attrgetter("bits")


@dataclass(frozen=True, eq=False, repr=False)
class Find(Exhibited):
    """An instance, with its exact value and a checked certificate.

    For an algorithm's gap, `value` is measured from `witness`, so the true gap is at least this.
    """

    marginals: Marginals
    witness: Coupling
    value: Entropy
    certificate: Certificate
    rung: Rung = field(default=SOLVER_ALONE, kw_only=True)
    """The evidence that the quantity is at least `value` here."""
    grounds: Grounds = field(default_factory=dict, kw_only=True)
    """Each statement that this rests on, with its own rung. `rung` is the weakest of them."""
    order: Order = field(default=SHANNON, kw_only=True)
    """Of the entropy."""
    _quantity: str = field(default="the quantity", kw_only=True)

    def to_python(self) -> str:
        """The marginals, ready to paste."""
        return paste(self.marginals)

    def to_latex(self, *, evidence: bool = False) -> str:
        """The marginals as a formula. With `evidence`, the whole finding in words instead."""
        return super().to_latex() if evidence else latex.formula(self.marginals)

    def _marginals_words(self) -> str:
        return words.marginals_words(self.marginals)

    def _exhibit(self) -> Exhibit:
        quantity, marginals = self._quantity, self._marginals_words()
        value = words.signed(rounded_down(self.value))
        finding = f"On {marginals}, {words.typeset(quantity)} is at least {value} bits."
        notes = [*meanings_in(quantity), words.entropy_words(self.order)]
        return Exhibit(
            finding, None, [*notes, *words.evidence_of_instance(self.rung, self.grounds)]
        )

    def __repr__(self) -> str:
        return f"<Find: {value_in_words(self)}, at {self.marginals}>"


@dataclass(frozen=True, eq=False, repr=False)
class Record(Find):
    """The worst instance known for a quantity, with the best upper bound beside it."""

    quantity: str
    scope: str
    """Which instances compete, such as "m = 2" or the shape "3x3"."""
    command: str
    """How it was found."""
    at_most: UpperBound | None = field(default=None, kw_only=True)
    """On the quantity, over the whole scope."""
    high_certificate: Certificate | None = field(default=None, kw_only=True)
    """For `at_most` of a shape, once `mec records --reprove` has made it."""

    @property
    def bracket(self) -> Bracket | None:
        """On the supremum of the quantity, if an upper bound is known."""
        if not self.at_most:
            return None
        return Bracket((self.value, Entropy({}) + self.at_most.bits), self.rung, self.at_most.rung)

    @property
    def published(self) -> str | None:
        """The best value in the literature."""
        return LOWER_BOUNDS.get((self.quantity, self.scope)) if self.order == SHANNON else None

    @property
    def source(self) -> str | None:
        """Where that value is published."""
        return SOURCE if self.published else None

    def __repr__(self) -> str:
        return f"<Record {self.quantity}, {self.scope}: {value_in_words(self)}>"


def value_in_words(find: Find) -> str:
    return f"{rounded_down(find.value)} bits{of_order(find.order)}, {find.rung}"


def case_of(quantity: Target, atoms: Coupling) -> Case:
    kind = WitnessedCase if quantity.by_witness else Case
    if quantity.shape:
        marginals = Marginals.of(marginal_weights(atoms, quantity.shape))
    else:
        marginals = marginals_of(atoms)
    return kind(marginals, witness=atoms, order=quantity.order)


class _Appraisal(NamedTuple):
    atoms: Coupling
    case: Case
    value: Entropy | None
    """None if the claim's hypothesis is not met."""

    @property
    def bits(self) -> float:
        return -inf if self.value is None else float(self.value)


def best_and_simplest(
    quantity: Target, atoms: Coupling, tolerance: float, deadline: float
) -> tuple[Find, Find]:
    """The atoms in small whole numbers, and the simplest within the tolerance of them.

    One evaluation is made however late it is. Shrinking and proofs stop at the deadline.
    """
    start = _appraise(quantity, tidy(rounded(atoms, _FINEST) or atoms))
    with until(deadline):
        with suppress(OutOfTime):
            require_time()
            start = max(start, _appraise(quantity, tidy(atoms)), key=_BITS)
        with until(deadline - min(_SECONDS_FOR_PROOFS, seconds_left() / 3)):
            best = _shrunk(quantity, start, _ROUNDING_LOSS)
            simplest = _shrunk(quantity, best, tolerance)
        best = max(simplest, best, key=_BITS)
        found = _certified(quantity, best)
        return found, found if simplest is best else _certified(quantity, simplest)


def _appraise(quantity: Target, atoms: Coupling) -> _Appraisal:
    case = case_of(quantity, atoms)
    return _Appraisal(atoms, case, quantity.value(case))


def _shrunk(quantity: Target, start: _Appraisal, loss: float) -> _Appraisal:
    kept = start

    def keeps(atoms: Coupling) -> bool:
        nonlocal kept
        if quantity.shape and len(next(iter(atoms))) < len(quantity.shape):
            return False
        candidate = _appraise(quantity, atoms)
        if candidate.bits >= start.bits - loss:
            kept = candidate
        return kept is candidate

    size = len(start.atoms) * start.case.m
    shrink(start.atoms, keeps, min(3000 if quantity.recipe else 300, _SHRINKING_WORK // size))
    return kept


def _certified(quantity: Target, appraisal: _Appraisal) -> Find:
    atoms, case, value = appraisal
    if value is None:
        raise InputError(
            f"no instance of this shape was found to meet the hypotheses of {quantity.name}"
        )
    solved = solved_optimum(case)
    witness = solved.coupling if solved else atoms
    evidence = evidence_of(case, value)
    grounds = grounds_of(case, value, evidence)
    rung = weakest(*grounds.values())
    certificate = evidence.certificate
    return Find(
        case.marginals,
        witness,
        plain(value),
        certificate,
        rung=rung,
        grounds=grounds,
        order=case.order,
        _quantity=quantity.in_words,
    )
