"""Couplings and reports as text, CSV and HTML. A label stays text in each."""

import csv
import html
import io
from fractions import Fraction

from ..checker import printable
from ..core.coupling import Coupling
from ..core.marginals import Marginals
from ..core.numbers import looks_numeric
from ..core.orders import of_order
from . import tables
from .wording import Standing


def to_csv(marginals: Marginals, coupling: Coupling) -> str:
    layout = tables.in_full(marginals, coupling)
    stream = io.StringIO()
    corner = [""] if layout.header[-1] != "mass" else layout.header[:1]
    rows: list[list[tables.Entry]] = [[*corner, *layout.header[1:]], *layout.rows]
    csv.writer(stream, lineterminator="\n").writerows([map(_csv_field, row) for row in rows])
    return stream.getvalue()


def to_html(marginals: Marginals, coupling: Coupling, standing: Standing) -> str:
    layout = tables.summary(marginals, coupling, columns=12)
    omitted = f"<p>and {layout.omitted} {layout.lighter}</p>" if layout.omitted else ""
    notes = f"<p>Read as: {_html('; '.join(marginals.notes))}.</p>" if marginals.notes else ""
    bits = standing.optimum.high._repr_latex_()
    if standing.unfinished:
        bits = f"in {standing.unfinished} bits, since it stopped at a limit"
    return (
        f"<p><b>{_html(standing.heading)}</b>: entropy{of_order(standing.order)} "
        f"{bits}</p>"
        f"{html_table(layout)}{omitted}"
        f"<p>It is {standing.local_facts} ({standing.local_rung}).<br>"
        f"It is {standing.optimality}.</p>"
        f"{notes}"
    )


def text_report(heading: str, layout: tables.Layout, notes: list[str]) -> str:
    entries: list[list[tables.Entry]] = [[*layout.header], *layout.rows]
    rows = [[printable(str(entry)) for entry in row] for row in entries]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    return "\n".join([printable(heading), *lines, *map(printable, notes)])


def html_report(heading: str, layout: tables.Layout | None, notes: list[str]) -> str:
    table = html_table(layout) if layout else ""
    notes = [*tables.omission(layout), *notes]
    return f"<p>{_html(heading)}</p>{table}<p>{'<br>'.join(map(_html, notes))}</p>"


def html_table(layout: tables.Layout) -> str:
    def row(entries: list[tables.Entry] | list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{_html(entry)}</{tag}>' for entry in entries)}</tr>"

    body = "".join(row(entries, "td") for entries in layout.rows)
    return f"<table><thead>{row(layout.header, 'th')}</thead><tbody>{body}</tbody></table>"


def _html(entry: tables.Entry) -> str:
    if isinstance(entry, Fraction):
        return tables.short(entry) if entry else "&middot;"
    # MathJax finds no formula across an element, so each character that opens one is wrapped.
    text = html.escape(printable(entry))
    return text.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _csv_field(entry: tables.Entry) -> str:
    """A spreadsheet would run a label that starts like a formula; an apostrophe keeps it text."""
    if isinstance(entry, Fraction):
        return str(entry)
    text = printable(entry)
    formula = text.lstrip().startswith(("=", "+", "-", "@")) and not looks_numeric(text)
    return f"'{text}" if formula else text
