"""The layout of a coupling, which every output format shares."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from heapq import nlargest

from ..core.coupling import Coupling, counts_of, pieces, total_of
from ..core.marginals import Marginals
from ..core.run_couplings import RunCoupling
from ..core.runs import describe_count
from ..core.text import as_text

Entry = str | Fraction
"""Text is a label, which each format must escape."""


@dataclass(frozen=True)
class Layout:
    header: list[str]
    rows: list[list[Entry]]
    omitted: int = 0
    lighter: str = "lighter cells"
    """What is omitted."""


def omission(layout: Layout | None) -> list[str]:
    """A sentence, if the layout leaves anything out."""
    if not (layout and layout.omitted):
        return []
    return [f"The table leaves out {layout.omitted} {layout.lighter}."]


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


def as_runs(coupling: Coupling, most: int, write: Callable[[int], str]) -> Layout:
    """The runs that hold the most, one a row, from the largest cells down."""
    counts, total = counts_of(coupling), total_of(coupling)
    heaviest = nlargest(most, counts, key=lambda weight: weight * counts[weight])
    rows: list[list[Entry]] = [
        [write(counts[weight]), Fraction(weight * counts[weight], total), Fraction(weight, total)]
        for weight in sorted(heaviest, reverse=True)
    ]
    return Layout(["count", "together", "mass"], rows, len(counts) - len(rows), "lighter runs")


def summary(marginals: Marginals, coupling: Coupling, columns: int = 8) -> Layout:
    """A layout that fits a screen."""
    if isinstance(coupling, RunCoupling):
        return as_runs(coupling, 12, describe_count)
    if len(marginals) == 2 and marginals.shape[0] <= 12 and marginals.shape[1] <= columns:
        return as_matrix(marginals, coupling)
    return as_cells(marginals, coupling, 12, 8)


def in_full(marginals: Marginals, coupling: Coupling) -> Layout:
    if isinstance(coupling, RunCoupling):
        return as_runs(coupling, len(counts_of(coupling)), str)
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
