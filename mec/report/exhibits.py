"""A result as a paper or a notebook shows it, in words that need no knowledge of mec."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..core.brackets import Bracket, rounded_down, rounded_up
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order
from ..core.rungs import HOLDS, IN_COQ, REPLAYED, SOLVER_ALONE, Grounds, Rung
from ..core.runs import RunMarginals, describe_marginals
from . import latex, markup
from .tables import Layout
from .wording import Standing

_EXPLAINED = {
    HOLDS: "tested in exact arithmetic on those instances only, which is no proof",
    SOLVER_ALONE: "computed by the solver of mec, with no independent check",
    REPLAYED: "proved by a certificate, which a separate program has checked in exact arithmetic",
    IN_COQ: "proved in the Coq proof assistant",
}
_WITNESS = "The witness is a coupling, so its entropy is at least the optimum."
_MOST_STATES = 100
_MOST_DIGITS = 30


class Exhibit(NamedTuple):
    """All of it is plain text, which each format escapes."""

    finding: str
    table: Layout | None
    notes: list[str]


class Exhibited(ABC):
    """A result that can go into a paper."""

    @abstractmethod
    def _exhibit(self) -> Exhibit: ...

    def to_latex(self) -> str:
        """The finding and its evidence, as LaTeX that needs no package. Labels stay text."""
        return latex.report(*self._exhibit())

    def _repr_html_(self) -> str:
        return markup.html_report(*self._exhibit())


def exhibit_of_coupling(layout: Layout, standing: Standing) -> Exhibit:
    low, high = optimum = standing.optimum
    bits = between(standing.unfinished or Bracket((high, high)))
    notes = []
    if standing.unfinished:
        notes.append("The algorithm stopped at a limit, and the table has what it had placed.")
    if standing.author_rung:
        notes.append(
            evidence_for(f"That it is the output of {standing.title}", standing.author_rung)
        )
    if standing.optimal:
        notes.append(evidence_for("That no coupling has less entropy", optimum.rung))
    else:
        floor = f"That no coupling has entropy below {rounded_down(low)} bits"
        notes.append(evidence_for(floor, optimum.rung))
    finding = f"{standing.title}: a coupling of the marginals, with entropy {bits} bits."
    return Exhibit(finding, layout, [*notes, entropy_words(standing.order)])


def between(bracket: Bracket, form: str = "between {} and {}") -> str:
    """Rounded outward."""
    low, high = rounded_down(bracket.low), rounded_up(bracket.high)
    return signed(low) if low == high else form.format(signed(low), signed(high))


def signed(number: str) -> str:
    return number.replace("-", "\N{MINUS SIGN}")


def evidence_for(subject: str, rung: Rung) -> str:
    return f"{subject} is {_EXPLAINED[rung]}."


def evidence_for_ends(low: Rung, high: Rung) -> list[str]:
    if low == high:
        return [evidence_for("Each bound", low)]
    return [evidence_for("The lower bound", low), evidence_for("The upper bound", high)]


def evidence_of_instance(rung: Rung, grounds: Grounds) -> list[str]:
    """If its parts differ in their evidence, each is named."""
    by_rung: dict[Rung, list[str]] = {}
    for statement, own in grounds.items():
        by_rung.setdefault(own, []).append(typeset(statement))
    if by_rung.keys() <= {rung}:
        return [evidence_for("This", rung)]
    parts = [f"This part is {_EXPLAINED[own]}: {'; '.join(each)}." for own, each in by_rung.items()]
    return [*parts, _WITNESS] if "witness" in "".join(grounds) else parts


def entropy_words(order: Order) -> str:
    if order == SHANNON:
        return "Entropies are Shannon's, in bits."
    return f"Entropies are Rényi's of order {order}, in bits.".replace("inf", "∞")


def marginals_words(marginals: Marginals) -> str:
    """Exactly, unless they are too long to print."""
    is_long = isinstance(marginals, RunMarginals) or sum(marginals.shape) > _MOST_STATES
    if is_long or marginals.total >= 10**_MOST_DIGITS:
        return f"the marginals of the certificate ({describe_marginals(marginals)})"
    rows = (f"({', '.join(map(str, row))})/{marginals.total}" for row in marginals.weights)
    return f"the marginals {listed(rows)}"


def shape_words(shape: Sequence[int]) -> str:
    return f"all marginals with {listed(map(str, shape))} states"


def typeset(formula: str) -> str:
    """With the signs of print. A hyphen within a name stays."""
    for typed, printed in (("<=", "≤"), (">=", "≥"), (" - ", " \N{MINUS SIGN} ")):
        formula = formula.replace(typed, printed)
    return re.sub(r'"([^"]*)"', r"“\1”", formula)


def listed(items: Iterable[str]) -> str:
    *earlier, last = items
    return f"{', '.join(earlier)} and {last}" if earlier else last
