"""The commands `hunt` and `records`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..api.certificates import write_coupling, write_marginals
from ..api.optimising import Interrupted
from ..core.errors import choose
from ..core.marginals import describe_shape
from ..reading.options import Options
from ..report.files import make_folder, write_json
from ..report.tables import Layout
from ..report.wording import evidence, rounded_down
from . import options as o
from .inputs import read_joint
from .terminal import progress, say, say_json, say_table, then_say

if TYPE_CHECKING:
    from ..hunt import Find, Hunt, Record

_MOST_STATES_SHOWN = 400


def hunt(
    quantity: Annotated[
        str,
        Argument(help="Like greedy-gap, two-phase-gap or meet-gap; or a claim, like theorem-2."),
    ],
    shape: Annotated[str, Option(help="Like 8x8, or 8^20 for 20 marginals of 8 states.")] = "8x8",
    time_limit: Annotated[float | None, Option(help="Seconds; 30 if no budget is set.")] = None,
    evaluations: Annotated[int | None, Option(help="A budget that repeats exactly.")] = None,
    seed: o.Seed = 0,
    start: Annotated[str | None, Option(help="A file with a coupling to begin from.")] = None,
    tolerance: Annotated[float, Option(help="Bits that the simplest instance may lose.")] = 0.005,
    certificate: o.Save = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Resume = None,
    as_json: o.Json = False,
) -> None:
    """Search for the instance that makes a gap largest, or a claim tightest."""
    from ..hunt import hunt as search

    o.require_outputs([start] if start else [], certificate, checkpoint)
    origin = read_joint(start, Options()).coupling if start else None
    run = [
        "hunt",
        quantity,
        shape,
        time_limit,
        evaluations,
        seed,
        origin and write_coupling(origin),
    ]
    status = 0
    try:
        with (
            o.checkpoint_for(checkpoint, run) as path,
            progress("Hunting (Ctrl-C to pause)") as show,
        ):
            found = search(
                quantity,
                shape,
                time_limit=time_limit,
                evaluations=evaluations,
                seed=seed,
                start=origin,
                tolerance=tolerance,
                workers=workers,
                scheduler=scheduler,
                checkpoint=path,
                progress=lambda spent, score: show(f"{spent:,} evaluations, score {score:.6f}"),
            )
    except Interrupted as stop:
        found, status = stop.result, 130

    def say_outcome() -> None:
        if as_json:
            simplest = {"simplest": _find_json(found.simplest), "evaluations": found.evaluations}
            simplest["resumed"] = found.resumed
            say_json({"quantity": found.quantity, **_find_json(found.best), **simplest})
        else:
            _say_hunt(found, paused=bool(status))

    with then_say(say_outcome):
        if certificate:
            write_json(certificate, found.best.certificate)
    raise typer.Exit(status)


def _find_json(find: "Find") -> dict[str, Any]:
    return {
        "value": float(find.value),
        "rung": find.rung,
        "marginals": write_marginals(find.marginals),
        "witness": write_coupling(find.witness),
    }


def _say_hunt(found: "Hunt", paused: bool) -> None:
    again = " Paused: the same command resumes it." if paused else ""
    say(f"{found.quantity}, after {found.evaluations:,} evaluations.{again}")
    if found.resumed:
        say(f"{found.resumed:,} came from a checkpoint. The values below were computed afresh.")
    if not found.evaluations:
        say("One evaluation takes longer than the time limit, so this is the trivial instance.")
    if not found.quantity.endswith("-gap"):
        say("The value is minus the claim's slack: above 0, it refutes the claim.")
    _say_find("Best", found.best)
    if found.simplest.marginals != found.best.marginals:
        _say_find("Simplest nearly as good", found.simplest)


def _say_find(title: str, find: "Find") -> None:
    shape = describe_shape(find.marginals.shape)
    say()
    say(
        f"{title}: at least {rounded_down(find.value)} bits, {evidence(find.rung)}; {shape}", "bold"
    )
    if sum(find.marginals.shape) > _MOST_STATES_SHOWN:
        say("  (--json prints the instance)")
    else:
        say(f"  Python: {find.to_python()}")
        say(f"  LaTeX:  {find.to_latex()}")


def records(
    quantity: Annotated[str | None, Argument(help="Show the instances of one quantity.")] = None,
    certificates: Annotated[
        Path | None, Option(help="Save the certificates in this folder.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Show the best known instances, recomputed and checked, beside the published values."""
    from ..hunt import records as load_records

    book = load_records()
    if quantity:
        choose(quantity, dict.fromkeys(record.quantity for record in book), "quantity")
        book = [record for record in book if record.quantity == quantity]
    with then_say(lambda: _say_records(book, as_json, detailed=bool(quantity))):
        if certificates:
            make_folder(certificates)
            for record in book:
                name = f"{record.quantity}-{len(record.marginals)}-marginals.json"
                write_json(certificates / name, record.certificate)


def _say_records(book: Sequence["Record"], as_json: bool, detailed: bool) -> None:
    if as_json:
        keys = ("quantity", "scope", "command", "published", "source")
        say_json([{key: getattr(r, key) for key in keys} | _find_json(r) for r in book])
        return
    rows: list[Any] = [
        [
            r.quantity,
            r.scope,
            rounded_down(r.value),
            r.rung,
            describe_shape(r.marginals.shape),
            r.published or "",
        ]
        for r in book
    ]
    say_table(Layout(["quantity", "scope", "at least", "rung", "shape", "published"], rows), "left")
    for source in dict.fromkeys(filter(None, (record.source for record in book))):
        say(f"Published values: {source}.")
    for record in book if detailed else ():
        _say_find(record.scope, record)
        say(f"  Found by: {record.command}")
