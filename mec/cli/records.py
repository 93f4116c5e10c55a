"""The command `records`."""

from collections.abc import Callable, Sequence
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from ..checker import Status
from ..core.brackets import float_above, rounded_down, rounded_up
from ..core.errors import choose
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
    reprove: Annotated[
        bool,
        Option("--reprove", help="Prove each stored number again. That takes minutes, or hours."),
    ] = False,
    scope: Annotated[str | None, Option(help='Show one scope only: "m = 2", or a shape.')] = None,
) -> None:
    """Show the worst known instances, recomputed and checked, and the best upper bounds."""
    from ..hunt import records as load_records
    from ..hunt.record_book import best_of_both

    book = load_records(shapes=shapes, orders=orders, runs=runs)
    shows_both = not (shapes or orders or runs or as_json or coq or reprove)
    in_runs = load_records(runs=True) if shows_both else []
    for key, wanted in (("quantity", quantity), ("scope", scope)):
        if wanted:
            choose(wanted, dict.fromkeys(getattr(r, key) for r in book + in_runs), key)
            book, in_runs = ([r for r in rs if getattr(r, key) == wanted] for rs in (book, in_runs))
    with progress("Records") as update:
        raised = [_raised(record, reprove, coq, update) for record in book]
    book = [record for record, _ in raised]
    outcomes = [outcome for _, own in raised for outcome in own]

    def in_words() -> None:
        shown = best_of_both(book, in_runs) if in_runs else book
        _say_records(shown, shapes, detailed=bool(quantity))
        if coq:
            _say_coq(raised)

    with then_say(as_json, lambda: list(starmap(_json, raised)), in_words):
        if certificates:
            make_folder(certificates)
            for record in (record for record in book if record.certificate):
                name = record.scope if shapes else f"{len(record.marginals)}-marginals"
                name += f"-order-{float(record.order):g}" if orders else ""
                name = f"{record.quantity}-{name}{'-runs' if runs else ''}"
                write_json(certificates / f"{name}.json", record.certificate)
                if record.high_certificate:
                    write_json(certificates / f"{name}-high.json", record.high_certificate)
    if any(outcome.verdict == "rejected" for outcome in outcomes):
        raise Exit(Status.REJECTED)


def _raised(
    record: "Record", reprove: bool, coq: bool, update: Callable[[str], None]
) -> tuple["Record", list["Outcome"]]:
    """The record on its highest rungs, and what Coq made of its low end and of any high end."""
    from ..hunt.reproving import high_end_in_coq, in_coq, reproved

    def tell(text: str) -> None:
        update(f"{record.quantity}, {record.scope}: {text}")

    if reprove:
        record = reproved(record, tell)
    if not coq:
        return record, []
    record, low = in_coq(record, tell)
    record, high = high_end_in_coq(record, tell)
    return record, [low, high] if high else [low]


def _say_coq(raised: Sequence[tuple["Record", list["Outcome"]]]) -> None:
    for record, outcomes in raised:
        name = f"{record.quantity}, {record.scope}"
        for outcome in outcomes:
            if outcome.verdict == "not installed":
                say(outcome.headline)
                return
            if outcome.verdict == "rejected":
                say(f"{name}: {outcome.headline}")
            for step in outcome.unchecked:
                say(f"{name}: NOT checked by Coq: {step}")
    if any(record.rung == SOLVER_ALONE and record.certificate for record, _ in raised):
        say(f'A value "{SOLVER_ALONE}" rests on more than its certificate states.')
        say("`mec records QUANTITY --coq` shows the rung of each part.")


def _json(record: "Record", outcomes: list["Outcome"]) -> dict[str, Any]:
    keys = ("quantity", "scope", "command", "published", "source")
    bound = record.at_most
    at_most: dict[str, Any] | None = None
    if bound and record.bracket:
        value = float_above(record.bracket.high)
        at_most = {"value": value, "rung": bound.rung, "reason": bound.reason}
        at_most |= coq_json(outcomes[1]) if len(outcomes) > 1 else {}
    entry = {key: getattr(record, key) for key in keys} | find_json(record) | {"at_most": at_most}
    return entry | coq_json(outcomes[0]) if outcomes else entry


def _say_records(book: Sequence["Record"], shapes: bool, detailed: bool) -> None:
    from ..hunt.reproving import has_stored_number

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
    if any(map(has_stored_number, book)):
        say(
            f'A stored number is "{SOLVER_ALONE}". --reprove makes its certificate, and replays it.'
        )
    if not shapes:
        say('An upper bound that "holds" is proved on paper, and only tested here.')
        say("See also --shapes, --orders and --runs.")
    for record in book if detailed else ():
        say_find(record.scope, record)
        say(f"  Found by: {record.command}")
