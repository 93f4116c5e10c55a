"""The command `records`."""

from collections.abc import Sequence
from itertools import starmap, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ..checker import Status
from ..core.brackets import float_above, rounded_down, rounded_up
from ..core.errors import InputError, choose
from ..core.orders import of_order
from ..core.rungs import SOLVER_ALONE
from ..report.files import make_folder, write_json
from ..report.tables import Layout
from . import options as o
from .checking import coq_json
from .finds import find_json, say_find, size_of
from .terminal import progress, say, say_table, then_say

if TYPE_CHECKING:
    from ..coq import Outcome
    from ..hunt import Record


def records(
    quantity: Annotated[str | None, Argument(help="Show the instances of one quantity.")] = None,
    shapes: Annotated[
        bool, Option("--shapes", help="Show the worst gap of each small shape instead.")
    ] = False,
    orders: Annotated[
        bool, Option("--orders", help="Show those at other orders of Rényi's entropy instead.")
    ] = False,
    runs: Annotated[
        bool, Option("--runs", help="Show only those whose marginals are runs.")
    ] = False,
    certificates: Annotated[
        Path | None, o.named_path(help="Save the certificates in this folder.")
    ] = None,
    as_json: o.Json = False,
    coq: Annotated[
        bool, Option("--coq", help="Have Coq check each record, and show the rung that it reaches.")
    ] = False,
) -> None:
    """Show the worst known instances, recomputed and checked, and the best upper bounds."""
    from ..hunt import records as load_records
    from ..hunt.record_book import best_of_both

    book = load_records(shapes=shapes, orders=orders, runs=runs)
    shows_both = not (shapes or orders or runs or as_json or coq)
    in_runs = load_records(runs=True) if shows_both else []
    if quantity:
        choose(quantity, dict.fromkeys(record.quantity for record in book + in_runs), "quantity")
        book, in_runs = ([r for r in each if r.quantity == quantity] for each in (book, in_runs))
    outcomes: list[Outcome] = []
    if coq and runs:
        raise InputError("Coq does not check certificates in runs")
    if coq:
        book, outcomes = _checked_in_coq(book)

    def in_words() -> None:
        shown = best_of_both(book, in_runs) if in_runs else book
        _say_records(shown, shapes, detailed=bool(quantity))
        if coq:
            _say_coq(book, outcomes)

    with then_say(as_json, lambda: list(starmap(_json, zip_longest(book, outcomes))), in_words):
        if certificates:
            make_folder(certificates)
            for record in (record for record in book if record.certificate):
                scope = record.scope if shapes else f"{len(record.marginals)}-marginals"
                scope += f"-order-{float(record.order):g}" if orders else ""
                scope += "-runs" if runs else ""
                write_json(certificates / f"{record.quantity}-{scope}.json", record.certificate)
    if any(outcome.verdict == "rejected" for outcome in outcomes):
        raise Exit(Status.REJECTED)


def _checked_in_coq(book: Sequence["Record"]) -> tuple[list["Record"], list["Outcome"]]:
    from ..hunt.in_coq import in_coq

    with progress("Coq") as update:

        def check(record: "Record") -> tuple["Record", "Outcome"]:
            return in_coq(record, lambda text: update(f"{record.quantity}, {record.scope}: {text}"))

        checked = list(map(check, book))
    return [record for record, _ in checked], [outcome for _, outcome in checked]


def _say_coq(book: Sequence["Record"], outcomes: Sequence["Outcome"]) -> None:
    if missing := next((each for each in outcomes if each.verdict == "not installed"), None):
        say(missing.headline)
        return
    for record, outcome in zip(book, outcomes, strict=True):
        name = f"{record.quantity}, {record.scope}"
        if outcome.verdict != "accepted":
            say(f"{name}: {outcome.headline}")
        for step in outcome.unchecked:
            say(f"{name}: NOT checked by Coq: {step}")
    if any(record.rung == SOLVER_ALONE for record in book):
        say(f'A value "{SOLVER_ALONE}" rests on more than its certificate states.')
        say("`mec records QUANTITY --coq` shows the rung of each part.")
    say("Coq was given the low ends only.")


def _json(record: "Record", outcome: "Outcome | None") -> dict[str, Any]:
    keys = ("quantity", "scope", "command", "published", "source")
    bound = record.at_most
    at_most = None
    if bound and record.bracket:
        value = float_above(record.bracket.high)
        at_most = {"value": value, "rung": bound.rung, "reason": bound.reason}
    entry = {key: getattr(record, key) for key in keys} | find_json(record) | {"at_most": at_most}
    return entry | coq_json(outcome) if outcome else entry


def _say_records(book: Sequence["Record"], shapes: bool, detailed: bool) -> None:
    header = ["quantity", "scope", "at least", "rung", "at most", "rung", "shape", "published"]
    rows: list[Any] = [
        [
            *(r.quantity + of_order(r.order), r.scope, rounded_down(r.value), r.rung),
            *((rounded_up(r.bracket.high), r.bracket.high_rung) if r.bracket else ("", "")),
            *(size_of(r), r.published or ""),
        ]
        for r in book
    ]
    say_table(Layout(header, rows), "left")
    for source in dict.fromkeys(filter(None, (record.source for record in book))):
        say(f"Published values: {source}.")
    if shapes:
        say("A high end is a stored number. `mec worst` makes its certificate, and replays it.")
    else:
        say('An upper bound that "holds" is proved on paper, and only tested here.')
        if not all(record.certificate for record in book):
            say(
                f'A value "{SOLVER_ALONE}" is a stored number. Its command rebuilds and replays it.'
            )
        say("See also --shapes, --orders and --runs.")
    for record in book if detailed else ():
        say_find(record.scope, record)
        say(f"  Found by: {record.command}")
