"""The command `check`."""

import os
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

import verification
from verification.__main__ import run as run_checker
from verification.reading import load

from ..core.errors import InputError, quote, reason
from ..core.rungs import REPLAYED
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
        raise typer.Exit(run_checker(file, as_json))
    from ..coq import check as check_in_coq

    o.require_outputs([file], coq)
    certificate = _load(file)
    with progress("Coq") as update:
        outcome = check_in_coq(certificate, coq, progress=update)
    report = _replay(certificate)
    if outcome.verdict == "rejected" and report["accepted"]:
        report = {"accepted": False, "reason": f"replayed, but not in Coq. {outcome.reason}"}
    if report["accepted"]:
        report["rung"] = outcome.rung or REPLAYED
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


def _replay(certificate: Any) -> dict[str, Any]:
    try:
        return {"accepted": True, "proved": verification.check(certificate).statements}
    except verification.Rejected as rejection:
        return {"accepted": False, "reason": str(rejection)}


def _say_report(report: dict[str, Any], outcome: "Outcome", path: Path) -> None:
    if report["accepted"]:
        print("ACCEPTED. The certificate was replayed, and proves:", *report["proved"], sep="\n- ")
    else:
        print(f"REJECTED: {report['reason']}")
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
