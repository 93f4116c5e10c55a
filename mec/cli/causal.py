"""The command `causal`."""

import time
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from ..api.optimising import Interrupted
from ..core.errors import InputError
from ..reading.columns import holds_counts, sample_columns
from ..reading.readers import joint_in
from ..reading.sources import Options, load
from ..report.files import write_json
from ..report.wording import bracket
from . import options as o
from .terminal import progress, say, say_facts, say_json

if TYPE_CHECKING:
    from ..causal import Direction

MEANING = (
    '"Certain" means that exact optimisation would agree on this table; it does not cover sampling '
    "error, the binning, or the assumption of simple noise."
)


def causal(
    file: o.File,
    x: Annotated[
        str | None, Option("--x", "-x", help="A column's name, or position from 1.")
    ] = None,
    y: Annotated[
        str | None, Option("--y", "-y", help="The other; by default the first two.")
    ] = None,
    counts: Annotated[
        bool | None,
        Option("--counts/--samples", help="A joint table with X down the rows, or not."),
    ] = None,
    criterion: Annotated[str, Option(help="total or exogenous.")] = "total",
    bins: Annotated[int | None, Option(help="For numbers; 10, unless few and whole.")] = None,
    binning: Annotated[str, Option(help="Bins of equal width or frequency.")] = "width",
    time_limit: Annotated[float, Option(help="Seconds to tighten brackets that overlap.")] = 3,
    bootstrap: Annotated[int, Option(help="Resample this many times.")] = 0,
    seed: o.Seed = 0,
    certificate: o.Save = None,
    as_json: o.Json = False,
    normalize: o.Normalize = False,
    header: o.Header = None,
    labels: o.Labels = None,
    delimiter: o.Delimiter = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
) -> None:
    """Infer which of two variables causes the other, from samples or a table of counts."""
    from ..causal.directions import direction
    from ..reading.samples import joint_table, tabulate

    o.require_outputs([file], certificate)
    options = Options(header, labels, None, delimiter, encoding, sheet)
    notes = list[str]()
    data = load(file, options, notes)
    if counts and (x or y or bins):
        raise InputError("--x, --y and --bins are for samples, not for a table of counts")
    if counts or (counts is None and not (x or y) and holds_counts(data)):
        table = joint_table(joint_in(data, options, normalize, notes))
        notes.append("a joint table, with X down the rows")
    else:
        table = tabulate(*sample_columns(data, (x, y), options, notes), bins=bins, binning=binning)
    start = time.monotonic()
    status = 0
    try:
        with progress("Tightening (Ctrl-C keeps the brackets so far)") as show:
            found = direction(
                table,
                criterion,
                time_limit,
                bootstrap=bootstrap,
                seed=seed,
                progress=lambda: show(f"{time.monotonic() - start:.0f} s"),
            )
    except Interrupted as stop:
        found, status = stop.result, 130
    if as_json:
        say_json(_as_json(found, notes))
    else:
        _say(found, notes)
    if certificate:
        write_json(certificate, found.certificate)
    raise typer.Exit(status)


def _as_json(found: "Direction", notes: list[str]) -> dict[str, Any]:
    table, shares = found.table, found.bootstrap
    return {
        "verdict": found.verdict,
        "certain": found.certain,
        "replayed": found.replayed,
        "criterion": found.criterion,
        "scores": {name: list(map(float, ends)) for name, ends in found.scores.items()},
        "noise": {name: list(map(float, ends)) for name, ends in found.noise.items()},
        "names": table.names,
        "samples": table.samples,
        "missing": table.missing,
        "read_as": [*notes, *table.notes],
        "bootstrap": shares and {verdict or "none": share for verdict, share in shares.items()},
    }


def _say(found: "Direction", notes: list[str]) -> None:
    table = found.table
    x, y = table.names
    arrows = {"X->Y": f"{x} -> {y}", "Y->X": f"{y} -> {x}", None: "no verdict"}
    say(f"Read as: {'; '.join([*notes, *table.notes])}.")
    if table.samples:
        say(f"{table.samples} samples; {table.missing} more left out for a missing value.")
    say()
    for name, score in found.scores.items():
        total = f"H(cause) + H(E) in {bracket(*score)}, " if found.criterion == "total" else ""
        say(f"  {arrows[name]}:  {total}H(E) in {bracket(*found.noise[name])} bits")
    if not found.verdict:
        standing = "a variable is constant, or the best models found tie exactly"
    elif found.certain:
        standing = "certain, " + (
            "replayed by the checker" if found.replayed else "by the solver alone"
        )
    else:
        standing = "NOT certain: the brackets overlap"
    say()
    say(f"Verdict ({found.criterion}): {arrows[found.verdict]}; {standing}", "bold")
    if found.bootstrap:
        shares = (f"{arrows[verdict]} {share:.0%}" for verdict, share in found.bootstrap.items())
        say_facts([("Bootstrap", ", ".join(shares))])
    say(MEANING)
