"""The layout of a coupling, which every output format shares."""

from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from heapq import nlargest

from ..core.coupling import Coupling, pieces, total_of
from ..core.marginals import Marginals
from ..core.text import as_text

Entry = str | Fraction
"""Text is a label, which each format must escape."""


@dataclass(frozen=True)
class Layout:
    header: list[str]
    rows: list[list[Entry]]
    omitted: int = 0


def name_of(name: Hashable) -> str:
    return f"X{as_text(name)}" if type(name) is int else as_text(name)


def as_matrix(marginals: Marginals, coupling: Coupling) -> Layout:
    rows, columns = marginals.labels
    corner = " \\ ".join(map(name_of, marginals.names))
    body: list[list[Entry]] = [
        [as_text(label), *(coupling.get((i, j), Fraction(0)) for j in range(len(columns)))]
        for i, label in enumerate(rows)
    ]
    return Layout([corner, *map(as_text, columns)], body)


def as_cells(marginals: Marginals, coupling: Coupling, most: int, axes: int) -> Layout:
    """The heaviest cells, one a row, with the first `axes` coordinates."""
    labels = marginals.labels[:axes]
    more = ["..."] if len(marginals) > axes else []
    rows: list[list[Entry]] = [
        [
            *(as_text(axis[i]) for axis, i in zip(labels, cell, strict=False)),
            *more,
            Fraction(weight, total_of(coupling)),
        ]
        for cell, weight in nlargest(most, pieces(coupling), key=lambda piece: piece[1])
    ]
    header = [*map(name_of, marginals.names[:axes]), *more, "mass"]
    return Layout(header, rows, len(coupling) - len(rows))


def summary(marginals: Marginals, coupling: Coupling, columns: int = 8) -> Layout:
    """A layout that fits a screen."""
    if len(marginals) == 2 and marginals.shape[0] <= 12 and marginals.shape[1] <= columns:
        return as_matrix(marginals, coupling)
    return as_cells(marginals, coupling, 12, 8)


def in_full(marginals: Marginals, coupling: Coupling) -> Layout:
    if len(marginals) == 2 and max(marginals.shape) <= 100:
        return as_matrix(marginals, coupling)
    return as_cells(marginals, coupling, len(coupling), len(marginals))


def paste(marginals: Marginals) -> str:
    """As Python lists of counts, which every function here accepts."""
    rows = (", ".join(map(as_text, row)) for row in marginals.weights)
    return "[" + ", ".join(f"[{row}]" for row in rows) + "]"


def short(value: Fraction) -> str:
    """The fraction if it is short, and otherwise a decimal marked as rounded."""
    if max(value.denominator, abs(value.numerator)) <= 10**6:
        return str(value)
    return f"~{Context(prec=4).divide(value.numerator, value.denominator):g}"
