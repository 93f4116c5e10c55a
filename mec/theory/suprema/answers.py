"""What `worst` and `prove` return, and how it is shown."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from ...api.certificates import Certificate
from ...core.brackets import Bracket, rounded_down
from ...core.coupling import Coupling
from ...core.entropy import Entropy
from ...core.marginals import Marginals, describe_shape
from ...core.orders import SHANNON, Order, of_order
from ...core.rungs import REPLAYED, SOLVER_ALONE, Rung
from ...quantities.meanings import meanings_in
from ...report import exhibits as words
from ...report.exhibits import Exhibit, Exhibited
from ...report.tables import paste


@dataclass(frozen=True, eq=False, repr=False)
class Worst(Exhibited):
    """low <= the supremum of a quantity, over all real marginals of a shape, <= high."""

    quantity: str
    shape: tuple[int, ...]
    low: Entropy
    high: Entropy
    marginals: Marginals
    """Where the quantity is `low`."""
    witness: Coupling
    """An optimum of those marginals if the quantity has one, and otherwise Algorithm 1's output."""
    closed: bool
    """Whether the two ends are within the tolerance."""
    certificate: Certificate
    """For `high`."""
    low_certificate: Certificate
    resumed: int
    """How many jobs came from a checkpoint. The checker replayed them like the others."""
    rung: Rung = REPLAYED
    """The weaker of the two ends' rungs. It is worked out here, whatever is passed."""
    traced: tuple[str, ...] = field(default=(), kw_only=True)
    """The functions that the certificates know only by their outputs. See `proviso`."""
    order: Order = field(default=SHANNON, kw_only=True)
    """Of Rényi's entropy."""
    _rungs: tuple[Rung, Rung] = field(default=(SOLVER_ALONE, SOLVER_ALONE), init=False)
    """An altered copy has no evidence."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rung", self.bracket.rung)

    @property
    def bracket(self) -> Bracket:
        """`low` and `high`, each with its rung."""
        return Bracket((self.low, self.high), *self._rungs)

    @property
    def proviso(self) -> str:
        """The part of the result that no certificate shows. It is empty if there is none."""
        if not self.traced:
            return ""
        names = " and ".join(self.traced)
        if not is_searched(self):
            return f"that the replayed couplings come from {names} rests on running it"
        return f"that the replayed tree is what {names} does rests on the tracer"

    def _exhibit(self) -> Exhibit:
        ends = self.bracket
        finding = (
            f"Over {words.shape_words(self.shape)}, the supremum of "
            f"{self._typeset(self.quantity)} is {words.between(ends)} bits."
        )
        notes = [
            f"The lower bound comes from {words.marginals_words(self.marginals)}.",
            *self._terms(self.quantity),
            *words.evidence_for_ends(ends.low_rung, ends.high_rung),
            *self._unchecked(by_tree=is_searched(self)),
        ]
        return Exhibit(finding, None, notes)

    def _typeset(self, formula: str) -> str:
        """A hyphen in a function's name would pass for a minus sign."""
        for name in self.traced:
            formula = formula.replace(name, name.replace("-", "_"))
        return words.typeset(formula)

    def _terms(self, formula: str) -> list[str]:
        sorting = (
            ["A function is given each marginal sorted, largest first."] if self.traced else []
        )
        return [
            *meanings_in(self._typeset(formula), self.traced),
            *sorting,
            words.entropy_words(self.order),
        ]

    def _unchecked(self, by_tree: bool) -> list[str]:
        """`proviso`, for a reader who does not know the tracer."""
        if not self.traced:
            return []
        names = words.listed(f"“{self._typeset(name)}”" for name in self.traced)
        if by_tree:
            return [
                f"The certificate describes {names} by a decision tree. That the tree is what the "
                "code does was found by running it symbolically, and has no independent check."
            ]
        return [f"That the coupling used for {names} is the code's output rests on running it."]

    def __repr__(self) -> str:
        where = f"{self.quantity}{of_order(self.order)} on {describe_shape(self.shape)}"
        state = "" if self.closed else ", not closed"
        return f"<Worst {where}: {self.bracket} bits{state}, {_with_proviso(self.rung, self)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Decision(Exhibited):
    """What became of an inequality, which says that `worst.quantity` is at most `bound`."""

    statement: str
    bound: Fraction
    worst: Worst

    @property
    def verdict(self) -> Literal["proved", "refuted", "undecided"]:
        """It is undecided if the bound lies inside the bracket of `worst`."""
        if self.worst.high <= self.bound:
            return "proved"
        return "refuted" if self.worst.low > self.bound else "undecided"

    @property
    def proved(self) -> bool:
        """The same as `bool(decision)`."""
        return self.verdict == "proved"

    @property
    def counterexample(self) -> Marginals | None:
        """Exact marginals on which the inequality fails."""
        return self.worst.marginals if self.verdict == "refuted" else None

    @property
    def certificate(self) -> Certificate:
        """Of the counterexample if there is one, and otherwise of the high end."""
        return self.worst.low_certificate if self.counterexample else self.worst.certificate

    @property
    def rung(self) -> Rung | None:
        """Of the end that decides."""
        ends = self.worst.bracket
        return {"proved": ends.high_rung, "refuted": ends.low_rung}.get(self.verdict)

    def _exhibit(self) -> Exhibit:
        worst = self.worst
        inequality = f"The inequality {worst._typeset(self.statement)}"
        scope = words.shape_words(worst.shape)
        quantity = worst._typeset(worst.quantity)
        if self.verdict == "proved":
            finding = f"{inequality} holds for {scope}."
        elif self.verdict == "refuted":
            value = words.signed(rounded_down(worst.low))
            finding = (
                f"{inequality} fails on {words.marginals_words(worst.marginals)}, "
                f"where {quantity} is at least {value} bits."
            )
        else:
            finding = (
                f"{inequality} was neither proved nor refuted for {scope}: "
                f"the supremum of {quantity} is {words.between(worst.bracket)} bits."
            )
        if self.rung:
            evidence = [words.evidence_for("This", self.rung)]
        else:
            evidence = words.evidence_for_ends(worst.bracket.low_rung, worst.bracket.high_rung)
        unchecked = worst._unchecked(by_tree=is_searched(worst) and self.verdict != "refuted")
        return Exhibit(finding, None, [*worst._terms(self.statement), *evidence, *unchecked])

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        worst = self.worst
        detail = {
            "proved": f"proved, {_with_proviso(self.rung, worst)}",
            "refuted": f"refuted at {paste(worst.marginals)}, {_with_proviso(self.rung, worst)}",
            "undecided": f"undecided, in {worst.bracket} bits",
        }[self.verdict]
        order = "" if worst.order == SHANNON else f" at order {worst.order}"
        return f"<{self.statement} on {describe_shape(worst.shape)}{order}: {detail}>"


def is_searched(found: Worst) -> bool:
    """If the search did not finish, the high end is crude."""
    return any(found.certificate.get(key) is not None for key in ("cases", "tree"))


def _with_proviso(rung: Rung | None, found: Worst) -> str:
    return f"{rung}; {found.proviso}" if found.proviso else str(rung)
