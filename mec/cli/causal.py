"""The command `causal`."""

import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from ..api.optimising import Interrupted
from ..core.brackets import as_floats
from ..core.deadlines import deadline_after
from ..core.errors import InputError
from ..core.orders import SHANNON, of_order, read_order
from ..core.text import counted
from ..reading.options import WARNING, Options
from ..report.files import write_json
from . import options as o
from .inputs import open_table, reads_a_table
from .terminal import progress, read_as, say, say_facts, say_warnings, then_say

if TYPE_CHECKING:
    from ..causal import Direction

MEANING = (
    '"Certain" means that exact optimisation would agree on this table; it does not cover sampling '
    "error, the binning, or the assumption of simple noise."
)
_LONG_CERTIFICATE = (
    f"{WARNING}the certificate holds both models in full, which takes longer than the time limit"
)


@reads_a_table
def causal(
    context: typer.Context,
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
    time_limit: Annotated[
        float,
        Option(
            help="Seconds for the brackets and the bootstrap; a protocol has none. "
            "A counterfactual has 10 by default."
        ),
    ] = 3,
    bootstrap: Annotated[int, Option(help="Run Algorithm 1 on this many resamples.")] = 0,
    seed: o.Seed = 0,
    protocol: Annotated[
        str | None, Option(help="authors: outliers, bins and abstention as in their code of 2017.")
    ] = None,
    figure: Annotated[Path | None, Option(help="Draw the two brackets in this file.")] = None,
    counterfactual: Annotated[
        tuple[str, str, str] | None,
        Option(metavar="X Y HAD", help="Given X and Y, what would Y have been under HAD?"),
    ] = None,
    within: Annotated[
        str | None,
        Option(metavar="BITS", help="For a counterfactual: models this near the optimum; 0."),
    ] = None,
    order: o.Order = "1",
    certificate: o.Save = None,
    as_json: o.Json = False,
    *,
    table: Options,
) -> None:
    """Infer which of two variables causes the other, from samples or a table of counts."""
    start = time.monotonic()
    source = context.get_parameter_source("time_limit")
    if counterfactual and source and source.name == "DEFAULT":
        time_limit = 10
    deadline = deadline_after(time_limit)
    from ..causal.binning import Binning
    from ..causal.directions import direction, is_sketched
    from ..causal.tabulating import table_in

    o.require_outputs([file], certificate, figure)
    o.require_figure(figure)
    if within is not None and not counterfactual:
        raise InputError("--within needs --counterfactual X Y HAD")
    if counterfactual and (bootstrap or figure or criterion != "total"):
        raise InputError(
            "--counterfactual infers no direction; leave out --bootstrap, --criterion and --figure"
        )
    if read_order(order) != SHANNON and (counterfactual or protocol is not None):
        option = "--counterfactual" if counterfactual else "--protocol"
        raise InputError(f"{option} uses Shannon's entropy; leave out --order")
    rule = Binning(bins, binning)
    if protocol is not None:
        if rule != Binning():
            raise InputError("the protocol chooses the bins; leave out --bins and --binning")
        rule = Binning.of_protocol(protocol, seed)
    data, reading = open_table(file, replace(table, counts=counts, x=x, y=y))
    joint = table_in(data, rule, reading)
    say_warnings(joint.notes)
    if counterfactual:
        from .counterfactuals import answer

        seconds = max(0, deadline - time.monotonic())
        bits = "0" if within is None else within
        answer(joint, counterfactual, bits, seconds, certificate, as_json)
        return
    status = 0
    try:
        with (
            progress("Tightening (Ctrl-C keeps the brackets so far)") as show,
            warnings.catch_warnings(record=True) as caught,
        ):
            warnings.simplefilter("default", UserWarning)
            found = direction(
                joint,
                criterion,
                max(0, deadline - time.monotonic()),
                bootstrap=bootstrap,
                seed=seed,
                protocol=protocol,
                progress=lambda: show(f"{time.monotonic() - start:.0f} s"),
                order=order,
            )
    except Interrupted as stop:
        found, status = stop.result, 130
    say_warnings([f"{WARNING}{warning.message}" for warning in caught])
    if certificate and is_sketched(found):
        say_warnings([_LONG_CERTIFICATE])

    with then_say(as_json, lambda: _as_json(found), lambda: _say(found)):
        if certificate:
            write_json(certificate, found.certificate)
        if figure:
            from ..plots.saving import save_brackets

            save_brackets(found, figure)
    raise typer.Exit(status)


def _as_json(found: "Direction") -> dict[str, Any]:
    table, shares = found.table, found.bootstrap
    return {
        "independent": found.independent,
        "verdict": found.verdict,
        "certain": found.certain,
        "replayed": found.replayed,
        "rung": found.rung,
        "bracket_rungs": found.bracket_rungs,
        "criterion": found.criterion,
        "order": str(found.order),
        "caveat": found.caveat,
        "states": found.states,
        "scores": {name: as_floats(ends) for name, ends in found.scores.items()},
        "noise": {name: as_floats(ends) for name, ends in found.noise.items()},
        "names": table.names,
        "samples": table.samples,
        "missing": table.missing,
        "outliers": table.outliers,
        "abstained": found.abstained,
        "read_as": table.notes,
        "resamples": found.resamples,
        "bootstrap": shares and {verdict or "none": share for verdict, share in shares.items()},
    }


def _say(found: "Direction") -> None:
    from ..causal.dependence import is_too_small_to_test

    table = found.table
    x, y = table.names
    arrows = {"X->Y": f"{x} -> {y}", "Y->X": f"{y} -> {x}", None: "no verdict"}
    if found.independent:
        say(f"{x} and {y} show no dependence: they may be independent, with no direction.", "bold")
    elif is_too_small_to_test(table):
        say(f"There are too few samples to test whether {x} and {y} depend on each other.")
    if found.caveat:
        say(found.caveat, "bold")
    say(read_as(table.notes))
    if table.samples:
        samples = counted(table.samples, "sample")
        say(f"{samples}; {table.missing} more left out for a missing value.")
    say()
    for name, score in found.scores.items():
        total = f"H(cause) + H(E) in {score}, " if found.criterion == "total" else ""
        noise = f"H(E) in {found.noise[name]} bits{of_order(found.order)}"
        if found.states:
            fewest, most = found.states[name]
            noise += (
                f" ({fewest} to {most} states)" if fewest < most else f" ({counted(most, 'state')})"
            )
        say(f"  {arrows[name]}:  {total}{noise}, {found.bracket_rungs[name]}")
    if found.abstained:
        standing = "the protocol abstains, since the scores differ by under 0.005 of their sum"
    elif not found.verdict:
        standing = "a variable is constant, or the best models found tie exactly"
    elif found.independent:
        standing = "NOT certain: the variables show no dependence"
    elif found.caveat:
        standing = "NOT certain: the test cannot tell from counts"
    elif found.certain:
        standing = f"certain, {found.rung}" + (" by the checker" if found.replayed else "")
    else:
        standing = "NOT certain: the brackets overlap"
    say()
    say(
        f"Verdict ({found.criterion}{of_order(found.order)}): {arrows[found.verdict]}; {standing}",
        "bold",
    )
    if found.bootstrap:
        shares = (f"{arrows[verdict]} {share:.0%}" for verdict, share in found.bootstrap.items())
        say_facts([("Bootstrap", ", ".join(shares))])
    say(MEANING)
