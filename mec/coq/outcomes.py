"""What Coq made of a certificate."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from verification import Rejected

from ..checker import printable
from ..core.deadlines import deadline_after, until
from ..core.rungs import IN_COQ, Rung
from ..reading.files import FilePath
from ..report.files import write_atomically
from .library import Progress, library
from .programs import HOW_TO_INSTALL, is_installed
from .running import first_failure
from .translation import translate

Verdict = Literal["accepted", "rejected", "not installed", "not run"]


@dataclass(frozen=True, repr=False)
class Outcome:
    """What Coq made of a certificate. `str` gives the theorems, and each unchecked step."""

    verdict: Verdict | None
    """It speaks of `theorems` only. None if Coq covers nothing that the certificate claims."""
    unchecked: tuple[str, ...] = ()
    theorems: tuple[str, ...] = ()
    """What Coq proved, in the terms of Definitions.v."""
    names: dict[str, str] = field(default_factory=dict)
    """The name in the theorems of each coupling."""
    reason: str | None = None
    """Why it was rejected."""
    source: str | None = None
    """The Coq file. None if there was nothing to state."""
    library: Path | None = None
    """To compile the file again: `coqc -Q LIBRARY Mec FILE`."""
    not_in_coq: tuple[str, ...] = ()
    """The rules of `unchecked`, or the certificate's kind if Coq was given none of it."""
    legend: str = ""
    """What the other names in the theorems stand for."""

    @property
    def rung(self) -> Rung | None:
        """Of the whole certificate, so None unless Coq checked every step."""
        return IN_COQ if self.verdict == "accepted" and not self.unchecked else None

    def __repr__(self) -> str:
        counts = f"{len(self.theorems)} theorems, {len(self.unchecked)} unchecked"
        return f"<Outcome: {self.verdict or 'not covered'}, {counts}>"

    def __str__(self) -> str:
        lines = [self.headline, *(f"- {theorem}" for theorem in self.theorems)]
        if self.unchecked:
            lines += ["NOT checked by Coq:", *(f"- {step}" for step in self.unchecked)]
        return "\n".join(lines)

    @property
    def headline(self) -> str:
        """The verdict, in one sentence."""
        if self.verdict is None:
            return "Coq covers nothing that this certificate claims."
        if self.verdict == "rejected":
            return f"Coq: REJECTED. {self.reason}"
        if self.verdict == "not run":
            return "Coq was not run, since the replay rejects the certificate."
        if self.verdict == "not installed":
            return f"Coq is not installed, so it has proved nothing. {HOW_TO_INSTALL}"
        names = "".join(f', {x} for "{name}"' for name, x in self.names.items())
        return f"Coq accepted these theorems, with {self.legend}{printable(names)}:"


def check(
    certificate: Any,
    path: FilePath | None = None,
    *,
    progress: Progress = lambda _: None,
    time_limit: float | None = None,
) -> Outcome:
    """State a certificate's claims as Coq theorems, save them at `path`, and have Coq check them.

    The Python checker has no say, so replay a stranger's certificate first: nothing bounds the work
    of writing a false one. The first call builds what it needs of the library, which the time limit
    does not count. `progress` is told how far Coq is. Raises `CoqFailed` if Coq breaks, is killed
    or runs out of time, which says nothing about the certificate.

    >>> import mec
    >>> outcome = check(mec.couple([[1, 1], [1, 1, 2]]).certificate)
    >>> outcome.not_in_coq, "entropy ps x0 = OPT ps" in outcome.source
    ((), True)
    """
    deadline_after(time_limit)
    try:
        translation = translate(certificate)
    except Rejected as rejection:
        return Outcome("rejected", reason=f"No theorem can be stated: {rejection}")
    script = translation.script
    gaps = Outcome(None, translation.unchecked, not_in_coq=translation.left_out)
    if script is None:
        return gaps
    if path is not None:
        write_atomically(path, script.text)
    written = replace(
        gaps, verdict="not installed", names=script.names, legend=script.legend, source=script.text
    )
    if not is_installed():
        return written

    folder = library(progress, script.text)
    progress("checking")
    with until(deadline_after(time_limit)):
        place = first_failure(script, folder, progress)
    if place:
        return replace(written, verdict="rejected", reason=f"The test of {place} fails.")
    return replace(written, verdict="accepted", theorems=tuple(script.theorems), library=folder)
