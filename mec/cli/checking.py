"""The command `check`."""

import os
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from ..checker import load, report_of, say_report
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
        Option(metavar="OUT.v", help="Also write its claims as theorems, and have Coq check them."),
    ] = None,
) -> None:
    """Replay a certificate with the independent checker."""
    if coq is None:
        report = report_of(_load(file))
        say_report(report, as_json)
        raise typer.Exit(0 if report["accepted"] else 1)
    from ..coq import check as check_in_coq

    o.require_outputs([file], coq)
    certificate = _load(file)
    with progress("Coq") as update:
        outcome = check_in_coq(certificate, coq, progress=update)
    report = report_of(certificate)
    if outcome.verdict == "rejected" and report["accepted"]:
        report = {"accepted": False, "reason": f"replayed, but not in Coq. {outcome.reason}"}
    if report["accepted"]:
        report["rung"] = outcome.rung or report["rung"]
    if as_json:
        say_json(report | coq_json(outcome) | {"coq_theorems": outcome.theorems})
    else:
        _say_report(report, outcome, coq)
    raise typer.Exit(0 if report["accepted"] else 1)


def coq_json(outcome: "Outcome") -> dict[str, Any]:
    return {"coq": outcome.verdict, "coq_unchecked": outcome.unchecked}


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
        command = shlex.join(["coqc", "-Q", os.fspath(outcome.library), "Mec", file])
        say(f"To check it again: {command}")
