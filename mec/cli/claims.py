"""The command `claims`."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..api.certificates import write_marginals
from ..checker import Status
from ..core.errors import InputError, choose
from ..core.orders import SHANNON, read_order
from ..core.rungs import HOLDS
from ..jobs.checkpoint import digest
from ..quantities.expressions import is_inequality
from ..quantities.registry import algorithm_named, spelt
from ..report.files import make_folder, write_json
from ..report.tables import Layout, paste
from . import options as o
from .algorithms import identity_of_all, load_algorithms
from .terminal import progress, say, say_grounds, say_table, then_say

if TYPE_CHECKING:
    from ..theory import Claim, Report


def claims(
    context: typer.Context,
    ids: Annotated[
        list[str] | None,
        Argument(help='Ids, or inequalities like "li <= optimum + 1"; every id by default.'),
    ] = None,
    order: o.Order = "1",
    effort: Annotated[int, Option(help="Multiplies the number of random instances.")] = 1,
    seed: o.Seed = 0,
    sweep: Annotated[str | None, Option(help="Check every instance of a shape, like 4x4.")] = None,
    denominator: Annotated[int | None, Option(help="The denominator of the sweep.")] = None,
    algorithms: Annotated[
        list[str] | None,
        Option(
            "--algorithm",
            help="Test the claims on another algorithm: a name, or NAME=FILE.py:FUNCTION.",
        ),
    ] = None,
    certificates: Annotated[
        Path | None, o.named_path(help="Save each counterexample's certificate in this folder.")
    ] = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Resume = None,
    as_json: o.Json = False,
) -> None:
    """Test the paper's statements, later results, and some false ones."""
    from .. import theory
    from ..theory.claims.claim import speaks_of

    asked = read_order(order) if o.is_given(context, "order") else None
    files = [spec for spec in algorithms or () if set(spec) & set("=:.")]
    functions = load_algorithms(files)
    named = [spec for spec in algorithms or () if spec and spec not in files]
    subjects = named[-1:] or list(functions)
    algorithm = subjects[0] if subjects else None
    if algorithm and spelt(algorithm) not in functions:
        algorithm_named(algorithm)
    chosen = [_claim(text, subjects) for text in dict.fromkeys(ids or theory.CLAIMS)]
    if asked is not None:
        mute = [c for c in chosen if not isinstance(c, str) and not speaks_of(c, asked)]
        if mute and ids:
            raise InputError(f"{mute[0].id} says nothing at order {asked}")
    if (sweep is None) != (denominator is None):
        raise InputError("--sweep and --denominator go together")
    source = theory.sweep(sweep, denominator) if sweep and denominator is not None else None
    if certificates:
        make_folder(certificates)
    run = ["claims", ids, effort, seed, sweep, denominator, algorithm, *identity_of_all(functions)]
    run += [] if asked is None else [f"order {asked}"]
    with o.checkpoint_for(checkpoint, run) as path, progress("Checking (Ctrl-C to pause)") as show:
        reports = theory.check_claims(
            chosen,
            source,
            algorithms=functions,
            order=asked,
            effort=effort,
            seed=seed,
            workers=workers,
            scheduler=scheduler,
            checkpoint=path,
            progress=lambda done, count: show(f"{done} of {count} jobs"),
        )
    untested = [report.claim.id for report in reports if not report.instances]
    if untested and ids:
        raise InputError(f"no instance met the hypotheses of {', '.join(untested)}")
    reports = [report for report in reports if report.instances]
    in_words = partial(_say_reports, reports, untested, algorithm, detailed=bool(ids))
    with then_say(as_json, lambda: list(map(_report_json, reports)), in_words):
        for report in reports:
            if certificates and report.certificate:
                write_json(certificates / _file_name(report.claim.id), report.certificate)
    surprises = {report.verdict for report in reports if report.verdict != report.claim.expected}
    if "refuted" in surprises:
        raise typer.Exit(Status.REJECTED)
    # A false claim may well hold on a sweep that is too small to refute it.
    if surprises and not (sweep or algorithm) and asked in (None, SHANNON):
        raise typer.Exit(Status.UNDECIDED)


def _claim(text: str, subjects: list[str]) -> "Claim | str":
    """An inequality names its algorithms. A claim of the catalogue is tested on the subject."""
    from ..theory import CLAIMS

    if is_inequality(text):
        return text
    claim = choose(text, CLAIMS, "claim")
    if len(subjects) > 1:
        raise InputError(f"choose one of {', '.join(subjects)} for {text}, with --algorithm NAME")
    return replace(claim, algorithm=subjects[0]) if subjects else claim


def _file_name(claim: str) -> str:
    if is_inequality(claim):
        claim = f"{re.sub('[^a-z0-9.]+', '-', claim.lower()).strip('-.')[:60]}-{digest(claim)[:6]}"
    return f"{claim}.json"


def _report_json(report: "Report") -> dict[str, Any]:
    claim = report.claim
    return {
        "id": claim.id,
        "statement": claim.statement,
        "algorithm": None if is_inequality(claim.id) else claim.algorithm,
        "order": str(report.order),
        "source": claim.source,
        "hypotheses": claim.hypotheses,
        "expected": claim.expected,
        "verdict": report.verdict,
        "rung": report.rung,
        "grounds": report.grounds,
        "proof": claim.proof,
        "instances": report.instances,
        "resumed": report.resumed,
        "retested": report.retested,
        "restarted": report.restarted,
        "checked": report.checked,
        "least_slack": None if report.least_slack is None else float(report.least_slack),
        "tightest": report.tightest and write_marginals(report.tightest),
        "counterexample": report.counterexample and write_marginals(report.counterexample),
        "certificate": report.certificate,
    }


def _verdict(report: "Report") -> str:
    from ..theory.claims.claim import verdict_of

    if report.rung == HOLDS and is_inequality(report.claim.id):
        return "holds on these (NOT PROVED)"
    unexpected = report.verdict == "refuted" and report.claim.expected != "refuted"
    unexpected = unexpected and bool(report.claim.source)
    return f"{verdict_of(report)} (UNEXPECTED)" if unexpected else verdict_of(report)


def _say_reports(
    reports: list["Report"], untested: list[str], algorithm: str | None, detailed: bool
) -> None:
    from ..theory.claims.claim import name_of, origin_of

    rows: list[Any] = [
        [
            name_of(report),
            _verdict(report),
            report.claim.proof or "",
            str(report.instances),
            "" if report.least_slack is None else f"{report.least_slack:.6f}",
            report.claim.statement,
        ]
        for report in reports
    ]
    header = ["claim", "verdict", "Coq theorem", "instances", "least slack", "statement"]
    say_table(Layout(header, rows), "left")
    say()
    if algorithm and not all(is_inequality(report.claim.id) for report in reports):
        say(f"Each claim with an id was tested on {algorithm}, in place of its own algorithm.")
    say('"holds" alone is no proof. It means on those of these instances that met the hypotheses:')
    for description in dict.fromkeys(p for report in reports for p in report.checked.split("; ")):
        say(f"  {description}")
    if any(report.rung == HOLDS for report in reports):
        say("A false claim can pass all of those. `mec hunt` searches for a counterexample,")
        say("and `mec prove` decides an inequality for a whole shape.")
    if untested:
        say(f"No instance met the hypotheses of: {', '.join(untested)}")
    for report in reports:
        if origin := origin_of(report):
            say(f"{report.claim.id}: {origin}")
        if detailed and report.tightest:
            say(f"{name_of(report)} is tightest at {paste(report.tightest)}")
        if report.counterexample:
            say(f"{name_of(report)} fails at {paste(report.counterexample)}")
            say_grounds(report.grounds)
