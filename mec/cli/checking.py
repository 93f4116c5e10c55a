"""The command `check`."""

import os
import re
import shlex
import unicodedata
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..checker import EFFORT_HELP, Status, fail, load, positive, report_of, say_report, status_of
from ..checker.bundles import coq_compiler
from ..core.deadlines import deadline_after
from ..core.errors import CoqFailed, InputError, quote, reason
from ..report.files import make_folder
from . import options as o
from .bundles import Bundle, drafted
from .terminal import progress, say, say_json

if TYPE_CHECKING:
    from ..coq import Outcome

_LONGEST_NAME = 60

Report = dict[str, Any]


def check(
    file: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE | FOLDER...",
            help="Certificates, folders of .json certificates, or - for standard input.",
        ),
    ],
    as_json: o.Json = False,
    coq: Annotated[
        Path | None,
        o.named_path(
            metavar="OUT.v",
            help="Also write its claims as theorems, and have Coq check them. "
            "For several certificates, name a folder.",
        ),
    ] = None,
    bundle: Annotated[
        Path | None,
        o.named_path(
            metavar="FOLDER",
            help="Write all that a referee needs to this new folder; with --coq, the theorems too.",
        ),
    ] = None,
    effort: Annotated[float, typer.Option(parser=positive, metavar="FLOAT", help=EFFORT_HELP)] = 1,
    time_limit: Annotated[
        float | None,
        typer.Option(help="Seconds for Coq on each certificate, once its library is built."),
    ] = None,
) -> None:
    """Replay certificates with the independent checker."""
    deadline_after(time_limit)
    if coq and bundle and coq.resolve().is_relative_to(bundle.resolve()):
        raise InputError("--coq must name a place outside the bundle, which gets its own copy")
    is_single = len(file) == 1 and not os.path.isdir(file[0])
    names = _named([path for given in file for path in _certificates_in(given)])
    with drafted(bundle, effort) if bundle else nullcontext() as draft:
        checker = _Checking(effort, time_limit, draft)
        if is_single:
            status = _check_one(checker, names, coq, as_json)
        else:
            status = _check_each(checker, names, coq, as_json)
        if draft and status == Status.SUCCESS:
            draft.finish()
    if bundle and not as_json:
        command = shlex.join(["python", os.fspath(bundle / "check.py")])
        is_written = status == Status.SUCCESS
        say(f"Wrote {bundle}. To check it: {command}" if is_written else "No bundle was written.")
    raise typer.Exit(status)


def coq_json(outcome: "Outcome") -> dict[str, Any]:
    gaps = {"coq_unchecked": outcome.unchecked, "not_in_coq": outcome.not_in_coq}
    return {"coq": outcome.verdict, **gaps}


@dataclass(frozen=True)
class _Checking:
    effort: float
    time_limit: float | None
    bundle: Bundle | None

    def run(self, file: str, name: str, coq: Path | None) -> tuple[Report, "Outcome | None"]:
        certificate = _load(file)
        report = report_of(certificate, self.effort)
        outcome = None
        if coq:
            report, outcome = self._with_coq(certificate, report, coq)
        if self.bundle and report["accepted"]:
            self.bundle.add(name, certificate, report["proved"], outcome)
        return report, outcome

    def _with_coq(self, certificate: Any, report: Report, path: Path) -> tuple[Report, "Outcome"]:
        """Coq is the slower checker, so it comes second."""
        from .. import coq

        outcome = coq.Outcome("not run")
        if report["accepted"]:
            with progress("Coq") as update:
                outcome = coq.check(certificate, path, progress=update, time_limit=self.time_limit)
            report["rung"] = outcome.rung or report["rung"]
        if outcome.verdict == "rejected":
            report = {"accepted": False, "reason": f"replayed, but not in Coq. {outcome.reason}"}
        return report | coq_json(outcome) | {"coq_theorems": outcome.theorems}, outcome


def _check_one(
    checker: _Checking, names: dict[str, str], coq: Path | None, as_json: bool
) -> Status:
    ((name, file),) = names.items()
    o.require_outputs([file], coq)
    report, outcome = checker.run(file, name, coq)
    say_report(report, as_json)
    if coq and outcome and not as_json:
        print(f"\n{outcome}\n")
        _say_file(outcome, coq, with_command=not checker.bundle)
        if report["accepted"]:
            say(f"The rung of the whole certificate: {report['rung']}.")
    return status_of(report)


def _check_each(
    checker: _Checking, names: dict[str, str], coq: Path | None, as_json: bool
) -> Status:
    """A rejection decides the status, since it is a verdict whatever became of the other files."""
    if coq:
        make_folder(coq)
        o.require_outputs(list(names.values()), *(coq / f"{name}.v" for name in names))
    reports: list[Report] = []
    for name, file in names.items():
        try:
            report, _ = checker.run(file, name, coq and coq / f"{name}.v")
            status = status_of(report)
        except (InputError, CoqFailed) as error:
            report = {"accepted": None, "reason": str(error)}
            status = Status.BAD_INPUT if isinstance(error, InputError) else Status.NO_VERDICT
        reports.append({"file": file, "status": status} | report)
        if not as_json:
            say(f"{file}: {_in_one_line(report)}")
    if as_json:
        say_json(reports)
    statuses = [report["status"] for report in reports]
    if undecided := sum(status > Status.REJECTED for status in statuses):
        fail(f"no verdict on {undecided} of {len(reports)} files", max(statuses))
    return Status.REJECTED if Status.REJECTED in statuses else Status(max(statuses))


def _in_one_line(report: Report) -> str:
    if not report["accepted"]:
        return f"{'NO VERDICT' if report['accepted'] is None else 'REJECTED'}: {report['reason']}"
    notes = [report["rung"]]
    if report.get("coq") == "not installed":
        notes.append("Coq is not installed")
    if report.get("not_in_coq"):
        notes.append(f"not in Coq: {', '.join(report['not_in_coq'])}")
    *earlier, last = report["proved"]
    return f"ACCEPTED ({'; '.join(notes)}), {len(earlier) + 1} statements. The last: {last}"


def _certificates_in(given: str) -> list[str]:
    """A file itself, or the .json files at any depth of a folder, but for hidden ones."""
    if not os.path.isdir(given):
        return [given]

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read {quote(error.filename)}: {reason(error)}")

    found = []
    for folder, inner, files in os.walk(given, onerror=refuse):
        inner[:] = [name for name in inner if not name.startswith(".")]
        found += [os.path.join(folder, f) for f in files if re.fullmatch(r"(?is)[^.].*\.json", f)]
    if not found:
        raise InputError(f"the folder {quote(given)} holds no .json file")
    return sorted(found)


def _named(files: list[str]) -> dict[str, str]:
    """Each file under a name of its own, which suits a Coq module and any file system."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for file in dict.fromkeys(files):
        plain = unicodedata.normalize("NFKD", Path(file).stem).encode("ascii", "ignore").decode()
        stem = "_".join(re.findall(r"[A-Za-z0-9]+", plain))[:_LONGEST_NAME]
        stem = stem if stem[:1].isalpha() else f"certificate_{stem}".rstrip("_")
        name, number = stem, 1
        while name.lower() in taken:
            number += 1
            name = f"{stem}_{number}"
        taken.add(name.lower())
        names[name] = file
    return names


def _load(file: str) -> Any:
    try:
        return load(file)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {quote(file)}: {reason(error)}") from None


def _say_file(outcome: "Outcome", path: Path, with_command: bool) -> None:
    name = os.fspath(path)
    if not outcome.source:
        say(f"{name} was not written.")
    elif outcome.verdict == "rejected":
        say(f"Wrote {name}, which does not compile and proves nothing.")
    else:
        say(f"Wrote {name}.")
    if outcome.library and with_command:
        is_module = re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", path.name)
        if not is_module:
            say("Coq cannot load a file of that name; rename it to Proof.v first.")
        file = name if is_module else os.fspath(path.with_name("Proof.v"))
        command = shlex.join([*coq_compiler(), "-Q", os.fspath(outcome.library), "Mec", file])
        say(f"To check it again: {command}")
        say("That command is for this machine. --bundle FOLDER writes a copy that can be moved.")
