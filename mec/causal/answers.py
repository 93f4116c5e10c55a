"""The answers to a counterfactual question, and how they are shown."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor
from typing import TypeVar

from ..api.certificates import Certificate
from ..api.evidence import Evidence
from ..core.coupling import Coupling
from ..core.entropy import Entropy
from ..core.rungs import Rung, weakest
from ..core.text import as_text
from ..report.exhibits import Exhibit, Exhibited, evidence_for
from ..report.markup import text_report
from ..report.tables import Entry, Layout, short
from .questions import Range, WhatIf, position_of

Value = TypeVar("Value")

_CAUSATION = (
    "The rows below those are the probabilities of causation. Each is the chance of the outcome "
    "that was not observed, times a factor from the table, which the certificate does not state."
)
_MILLION = 10**6
_LONGEST_DENOMINATOR = 10**4


class _ByOutcome(Mapping[Hashable, Value], Exhibited):
    _asked: WhatIf
    _values: Sequence[Value]

    def __getitem__(self, y: Hashable) -> Value:
        return self._values[position_of(y, self._asked.outcomes, self._asked.table.names[1])]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._asked.outcomes)

    def __len__(self) -> int:
        return len(self._values)

    @property
    def bounds(self) -> dict[Hashable, Range]:
        """The least and greatest chance of each outcome, over all models of the table."""
        return dict(zip(self, self._asked.bounds, strict=True))

    @property
    @abstractmethod
    def rung(self) -> Rung: ...

    @abstractmethod
    def _columns(self) -> tuple[Mapping[str, Sequence[Range]], list[str]]:
        """Each under its heading, and their notes."""

    def _exhibit(self) -> Exhibit:
        heading, table, notes = _side_by_side(self._asked, *self._columns())
        cause, effect = self._asked.table.names
        model = (
            f"A model gives {effect} as a function of {cause} and of an independent noise E, and "
            "reproduces the observed table exactly. An optimal one has the least entropy H(E). "
            "“No assumption” means none on E."
        )
        notes = [model, *notes, self._assumption(), evidence_for("Each outcome's row", self.rung)]
        return Exhibit(heading, table, [*notes, _CAUSATION] if self._asked.causation else notes)

    def _assumption(self) -> str:
        cause, effect = self._asked.table.names
        return f"Every column takes {cause} to cause {effect}, with no confounder."

    def __repr__(self) -> str:
        heading, table, notes = _side_by_side(self._asked, *self._columns())
        return text_report(heading, table, [*notes, f"Evidence: {self.rung}. {self._assumption()}"])


class Counterfactual(_ByOutcome[Fraction]):
    """The exact chance of each outcome in one model, by its label."""

    def __init__(self, asked: WhatIf, noise: Coupling, evidence: Evidence | None = None) -> None:
        self._asked = asked
        self._noise = noise
        self._values = asked.chances(noise)
        self._checked = evidence

    @property
    def entropy(self) -> Entropy:
        """H(E) of the model."""
        return self._noise.entropy

    @property
    def causation(self) -> dict[str, Fraction]:
        """For a 2x2 table, the probabilities of necessity and sufficiency of x for y."""
        factors = self._asked.causation.items()
        return {name: factor * self._values[1 - self._asked.y] for name, factor in factors}

    @property
    def causation_bounds(self) -> dict[str, Range]:
        """The same, over all models."""
        return _causation(self._asked, self._asked.bounds)

    @cached_property
    def _evidence(self) -> Evidence:
        return self._checked or Evidence(self._asked.written(self._noise))

    @property
    def certificate(self) -> Certificate:
        """Of the chances and of `bounds`."""
        return self._evidence.certificate

    @property
    def rung(self) -> Rung:
        """The evidence for the chances and for `bounds`."""
        about = self._asked.table.weights, self._asked.stated
        return weakest(
            self._evidence.chances(*about, self._noise, self._values),
            self._evidence.ranges(*about, None, self._asked.bounds),
        )

    def _points(self) -> list[Range]:
        return [(chance, chance) for chance in self._values]

    def _columns(self) -> tuple[Mapping[str, Sequence[Range]], list[str]]:
        columns = {"in this model": self._points(), "with no assumption": self._asked.bounds}
        return columns, [f"The model has H(E) = {self.entropy:.6f} bits."]


@dataclass(frozen=True, eq=False, repr=False)
class CounterfactualRanges(_ByOutcome[Range]):
    """(low, high) for each outcome, over the models within `within` bits of the optimum."""

    _asked: WhatIf
    _values: Sequence[Range]
    _reached: Sequence[Range]
    within: Fraction
    in_model: Counterfactual
    """The chances in an optimal model or, unless `optimal`, in the best one found."""
    optimal: bool
    _obstacle: str | None = None

    @property
    def outer(self) -> bool:
        """Whether a limit was met. The ranges are then `bounds`: valid, but perhaps too wide."""
        return self._obstacle is not None

    @property
    def reached(self) -> dict[Hashable, Range]:
        """Chances that models within the level do give. An end that is here too is exact."""
        return dict(zip(self, self._reached, strict=True)) if self._reached else {}

    @property
    def causation(self) -> dict[str, Range]:
        """For a 2x2 table, the probabilities of necessity and sufficiency of x for y."""
        return _causation(self._asked, self._values)

    @property
    def certificate(self) -> Certificate:
        """Of all three columns."""
        return self.in_model.certificate

    @property
    def rung(self) -> Rung:
        """The evidence for the ranges, `reached`, `bounds` and `in_model`."""
        evidence = self.in_model._evidence
        table, question = self._asked.table.weights, self._asked.stated
        rungs = [self.in_model.rung, evidence.ranges(table, question, self.within, self._values)]
        if self._reached:
            rungs.append(evidence.reached(table, question, self.within, self._reached))
        if self.optimal:
            least = self.in_model.entropy
            rungs.append(evidence.noise(table, "X->Y", least, least).rung)
        return weakest(*rungs)

    def _columns(self) -> tuple[Mapping[str, Sequence[Range]], list[str]]:
        model = "an optimal model" if self.optimal else "the best model found"
        bits = f"{float(self.within):g} bit{'s' if self.within > 1 else ''}"
        near = f"within {bits} of the optimum" if self.within else "in all optimal models"
        columns = {
            f"in {model}": self.in_model._points(),
            near + (" (outer)" if self.outer else ""): self._values,
            "with no assumption": self._asked.bounds,
        }
        notes = [f"The model has H(E) = {self.in_model.entropy:.6f} bits."]
        if self.outer:
            notes.append(f"The middle ranges are outer, and may be too wide: {self._obstacle}.")
        elif self._reached != self._values:
            notes.append(
                "An end where entropy meets its limit is rounded outward, by 1e-6 at most."
            )
        return columns, notes


def _causation(asked: WhatIf, ranges: Sequence[Range]) -> dict[str, Range]:
    return {
        name: (factor * ranges[1 - asked.y][0], factor * ranges[1 - asked.y][1])
        for name, factor in asked.causation.items()
    }


def _side_by_side(
    asked: WhatIf, columns: Mapping[str, Sequence[Range]], notes: list[str]
) -> tuple[str, Layout, list[str]]:
    rows: list[list[Entry]] = [
        [as_text(label), *(_show(column[y]) for column in columns.values())]
        for y, label in enumerate(asked.outcomes)
    ]
    for name in asked.causation:
        ranges = (_causation(asked, column)[name] for column in columns.values())
        rows.append([f"P({name})", *map(_show, ranges)])
    if asked.causation:
        pair = f"{asked.cause_is(asked.x)} for {asked.effect_is(asked.y)}"
        notes = [f"Necessity and sufficiency are those of {pair}.", *notes]
    if asked.had == asked.x:
        notes = ["That is the cause that was observed, so the outcome is the same.", *notes]
    return f"{asked}:", Layout([asked.table.names[1], *columns], rows), notes


def _show(ends: Range) -> str:
    low, high = ends
    if low == high:
        return short(low)
    return f"{_end(low, floor(low * _MILLION))} to {_end(high, ceil(high * _MILLION))}"


def _end(value: Fraction, millionths: int) -> str:
    """A long fraction is rounded outward."""
    is_short = value.denominator <= _LONGEST_DENOMINATOR
    return str(value) if is_short else f"{millionths / _MILLION:.6f}"
