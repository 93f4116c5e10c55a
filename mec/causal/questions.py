"""A counterfactual question: X was x and Y was y; what would Y have been, had X been another?"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..api.certificates import Certificate, envelope, write_coupling
from ..checker import statements as says
from ..core.coupling import Coupling, pieces
from ..core.errors import InputError, quote
from ..core.text import as_text
from .samples import Table, write_table

Range = tuple[Fraction, Fraction]

_LABELS_SHOWN = 12
_NEVER = Fraction(0)


@dataclass(frozen=True)
class WhatIf:
    """x, y and `had` are positions in the table."""

    table: Table
    x: int
    y: int
    had: int

    @staticmethod
    def of(table: Table, x: Hashable, y: Hashable, had: Hashable) -> "WhatIf":
        """From labels."""
        (cause, effect), (rows, columns) = table.names, table.labels
        asked = WhatIf(
            table,
            position_of(x, rows, cause),
            position_of(y, columns, effect),
            position_of(had, rows, cause),
        )
        if not table.weights[asked.x][asked.y]:
            seen = f"{cause} = {quote(x)} with {effect} = {quote(y)}"
            raise InputError(f"{seen} has chance 0 in the table, so it cannot have been observed")
        if not any(table.weights[asked.had]):
            raise InputError(
                f"{cause} = {quote(had)} never occurs, so the table says nothing of its effect"
            )
        return asked

    @property
    def outcomes(self) -> Sequence[Hashable]:
        return self.table.labels[1]

    @property
    def stated(self) -> says.Question:
        return says.Question(self.x, self.y, self.had)

    @cached_property
    def _axes(self) -> tuple[int, int]:
        """Of x and `had` in a model's coupling, which leaves out the causes that never occur."""
        occurring = [at for at, row in enumerate(self.table.weights) if any(row)]
        return occurring.index(self.x), occurring.index(self.had)

    def chances(self, noise: Coupling) -> tuple[Fraction, ...]:
        """Of each outcome, in this model."""
        seen_axis, asked_axis = self._axes
        masses = [0] * len(self.outcomes)
        for cell, weight in pieces(noise):
            if cell[seen_axis] == self.y:
                masses[cell[asked_axis]] += weight
        seen = sum(masses)
        return tuple(Fraction(mass, seen) if mass else _NEVER for mass in masses)

    @cached_property
    def bounds(self) -> tuple[Range, ...]:
        """Of each outcome, over all models: Fréchet's bounds."""
        outcomes = range(len(self.outcomes))
        if self.had == self.x:
            return tuple((Fraction(y == self.y), Fraction(y == self.y)) for y in outcomes)
        p = self._conditional(self.x, self.y)
        others = (self._conditional(self.had, y) for y in outcomes)
        return tuple((max(_NEVER, p + q - 1) / p, min(p, q) / p) for q in others)

    @cached_property
    def causation(self) -> dict[str, Fraction]:
        """For a 2x2 table, each probability of causation over the chance of the other outcome.

        All three are the mass of one cell: Y is y under x, and is not under the other cause.
        """
        if tuple(map(len, self.table.labels)) != (2, 2) or self.had == self.x:
            return {}
        seen = self._conditional(self.x, self.y)
        missed = self._conditional(self.had, 1 - self.y)
        sufficiency = {"sufficiency": seen / missed} if missed else {}
        return {"necessity": Fraction(1), **sufficiency, "necessity and sufficiency": seen}

    def _conditional(self, x: int, y: int) -> Fraction:
        return Fraction(self.table.weights[x][y], sum(self.table.weights[x]))

    def written(self, noise: Coupling, near: dict[str, Any] | None = None) -> Certificate:
        """A certificate, not yet checked."""
        return envelope(
            "counterfactual",
            table=write_table(self.table),
            **self.stated._asdict(),
            model=write_coupling(noise),
            near=near,
        )

    def cause_is(self, x: int) -> str:
        return f"{self.table.names[0]} = {as_text(self.table.labels[0][x])}"

    def effect_is(self, y: int) -> str:
        return f"{self.table.names[1]} = {as_text(self.outcomes[y])}"

    def __str__(self) -> str:
        seen = f"{self.cause_is(self.x)} and {self.effect_is(self.y)}"
        return f"Given {seen}, the chance of each outcome under {self.cause_is(self.had)}"


class UnknownLabel(InputError, KeyError):
    """It is a KeyError too, so that an answer behaves as a mapping."""

    __str__ = InputError.__str__


def position_of(label: Hashable, labels: Sequence[Hashable], variable: str) -> int:
    if isinstance(label, Hashable) and label in list(labels):
        return list(labels).index(label)
    shown = ", ".join(map(quote, labels[:_LABELS_SHOWN]))
    more = ", ..." if len(labels) > _LABELS_SHOWN else ""
    raise UnknownLabel(f"{variable} has no value {quote(label)}: choose from {shown}{more}")
