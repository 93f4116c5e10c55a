"""The command `check`."""

import os
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..checker import EFFORT_HELP, load, positive, report_of, say_report, status_of
from ..core.deadlines import deadline_after
from ..core.errors import InputError, quote, reason
from . import options as o
from .terminal import progress, say, say_json

if TYPE_CHECKING:
    from ..coq import Outcome


def check(
    file: o.File,
    as_json: o.Json = False,
    coq: Annotated[
        Path | None,
        o.named_path(
            metavar="OUT.v", help="Also write its claims as theorems, and have Coq check them."
        ),
    ] = None,
    effort: Annotated[float, typer.Option(parser=positive, metavar="FLOAT", help=EFFORT_HELP)] = 1,
    time_limit: Annotated[
        float | None, typer.Option(help="Seconds for Coq, once its library is built.")
    ] = None,
) -> None:
    """Replay a certificate with the independent checker."""
    o.require_outputs([file], coq)
    deadline_after(time_limit)
    certificate = _load(file)
    report = report_of(certificate, effort)
    if coq:
        report = _with_coq(certificate, report, coq, as_json, time_limit)
    else:
        say_report(report, as_json)
    raise typer.Exit(status_of(report))


def _with_coq(
    certificate: Any, report: dict[str, Any], path: Path, as_json: bool, time_limit: float | None
) -> Any:
    """Say the report of both checkers, and return it. Coq is the slower, so it comes second."""
    from .. import coq

    outcome = coq.Outcome("not run")
    if report["accepted"]:
        with progress("Coq") as update:
            outcome = coq.check(certificate, path, progress=update, time_limit=time_limit)
        report["rung"] = outcome.rung or report["rung"]
    if outcome.verdict == "rejected":
        report = {"accepted": False, "reason": f"replayed, but not in Coq. {outcome.reason}"}
    if as_json:
        say_json(report | coq_json(outcome) | {"coq_theorems": outcome.theorems})
    else:
        _say_report(report, outcome, path)
    return report


def coq_json(outcome: "Outcome") -> dict[str, Any]:
    gaps = {"coq_unchecked": outcome.unchecked, "not_in_coq": outcome.not_in_coq}
    return {"coq": outcome.verdict, **gaps}


def _load(file: str) -> Any:
    try:
        return load(file)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quote(file)}: {reason(error)}") from None


def _say_report(report: dict[str, Any], outcome: "Outcome", path: Path) -> None:
    say_report(report, as_json=False)
    print(f"\n{outcome}\n")
    _say_file(outcome, path)
    if report["accepted"]:
        say(f"The rung of the whole certificate: {report['rung']}.")


def _say_file(outcome: "Outcome", path: Path) -> None:
    from ..coq.programs import compiler

    name = os.fspath(path)
    if not outcome.source:
        say(f"{name} was not written.")
    elif outcome.verdict == "rejected":
        say(f"Wrote {name}, which does not compile and proves nothing.")
    else:
        say(f"Wrote {name}.")
    if outcome.library:
        is_module = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", path.name)
        if not is_module:
            say("Coq cannot load a file of that name; rename it to Proof.v first.")
        file = name if is_module else os.fspath(path.with_name("Proof.v"))
        command = shlex.join([*compiler(), "-Q", os.fspath(outcome.library), "Mec", file])
        say(f"To check it again: {command}")
