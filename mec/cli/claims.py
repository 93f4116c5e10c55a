"""The command `claims`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..api.certificates import write_marginals
from ..checker import Status
from ..core.errors import InputError, choose
from ..quantities.registry import algorithm_named
from ..report.files import make_folder, write_json
from ..report.tables import Layout, paste
from . import options as o
from .terminal import progress, say, say_grounds, say_table, then_say

if TYPE_CHECKING:
    from ..theory import Report


def claims(
    ids: Annotated[list[str] | None, Argument(help="Which claims; all by default.")] = None,
    effort: Annotated[int, Option(help="Multiplies the number of random instances.")] = 1,
    seed: o.Seed = 0,
    sweep: Annotated[str | None, Option(help="Check every instance of a shape, like 4x4.")] = None,
    denominator: Annotated[int | None, Option(help="The denominator of the sweep.")] = None,
    algorithm: Annotated[str | None, Option(help="Test the claims on another algorithm.")] = None,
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

    chosen = [choose(name, theory.CLAIMS, "claim") for name in dict.fromkeys(ids or theory.CLAIMS)]
    if algorithm:
        algorithm_named(algorithm)
        chosen = [replace(claim, algorithm=algorithm) for claim in chosen]
    if (sweep is None) != (denominator is None):
        raise InputError("--sweep and --denominator go together")
    source = theory.sweep(sweep, denominator) if sweep and denominator is not None else None
    if certificates:
        make_folder(certificates)
    run = ["claims", ids, effort, seed, sweep, denominator, algorithm]
    with o.checkpoint_for(checkpoint, run) as path, progress("Checking (Ctrl-C to pause)") as show:
        reports = theory.check_claims(
            chosen,
            source,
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
    in_words = partial(_say_reports, reports, untested, detailed=bool(ids))
    with then_say(as_json, lambda: list(map(_report_json, reports)), in_words):
        for report in reports:
            if certificates and report.certificate:
                write_json(certificates / f"{report.claim.id}.json", report.certificate)
    surprises = {report.verdict for report in reports if report.verdict != report.claim.expected}
    if "refuted" in surprises:
        raise typer.Exit(Status.REJECTED)
    # A false claim may well hold on a sweep that is too small to refute it.
    if surprises and not (sweep or algorithm):
        raise typer.Exit(Status.UNDECIDED)


def _report_json(report: "Report") -> dict[str, Any]:
    claim = report.claim
    return {
        "id": claim.id,
        "statement": claim.statement,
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

    unexpected = report.verdict == "refuted" and report.claim.expected != "refuted"
    return f"{verdict_of(report)} (UNEXPECTED)" if unexpected else verdict_of(report)


def _say_reports(reports: list["Report"], untested: list[str], detailed: bool) -> None:
    from ..theory.claims.claim import origin_of

    rows: list[Any] = [
        [
            report.claim.id,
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
    say('"holds" alone is no proof. It means on those of these instances that met the hypotheses:')
    for description in dict.fromkeys(p for report in reports for p in report.checked.split("; ")):
        say(f"  {description}")
    if untested:
        say(f"No instance met the hypotheses of: {', '.join(untested)}")
    for report in reports:
        if origin := origin_of(report):
            say(f"{report.claim.id}: {origin}")
        if detailed and report.tightest:
            say(f"{report.claim.id} is tightest at {paste(report.tightest)}")
        if report.counterexample:
            say(f"{report.claim.id} fails at {paste(report.counterexample)}")
            say_grounds(report.grounds)
