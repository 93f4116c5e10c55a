"""What both commands share: the verdict on a certificate, and the exit statuses."""

import json
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from enum import IntEnum
from typing import Any, TextIO, cast

import verification

from .streams import ClosedInput, Output

EFFORT_HELP = "Multiplies the work that a certificate may cost; inf for no limit."


class Status(IntEnum):
    SUCCESS = 0
    REJECTED = 1
    """Or refuted. Nothing else may end so, though Python does for any uncaught exception."""
    BAD_INPUT = 2
    NO_VERDICT = 3
    UNDECIDED = 4
    INTERRUPTED = 130


def guarded(command: Callable[[], int]) -> int:
    """The command's exit status. Whatever goes wrong around it gets one line, and no verdict."""
    sys.stdin = sys.stdin or ClosedInput()
    out, err = Output(sys.stdout), Output(sys.stderr)
    with redirect_stdout(cast(TextIO, out)), redirect_stderr(cast(TextIO, err)):
        status = _attempt(command)
        out.flush()
        if out.failure:
            status = fail(f"cannot write to standard output: {out.failure}", Status.NO_VERDICT)
        err.flush()
    return int(status)


def _attempt(command: Callable[[], int]) -> int:
    try:
        return command()
    except KeyboardInterrupt:
        return fail("interrupted", Status.INTERRUPTED)
    except MemoryError:
        cause = "out of memory"  # Said below, once the traceback has let go of what it holds.
    except OSError as error:
        cause = f"the system refused: {error}"
    except Exception as error:
        if sys.flags.dev_mode:
            traceback.print_exc()
        cause = f"unexpected {type(error).__name__}: {error} (PYTHONDEVMODE=1 shows where)"
    return fail(cause, Status.NO_VERDICT)


def fail(message: str, status: Status) -> Status:
    print(f"error: {printable(message)}", file=sys.stderr)
    return status


def printable(text: str) -> str:
    """With control characters written out, so that a name cannot move the cursor."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def status_of(report: dict[str, Any]) -> Status:
    return Status.SUCCESS if report["accepted"] else Status.REJECTED


def positive(text: str | float) -> float:
    if not float(text) > 0:
        raise ValueError("the effort must be a positive number")
    return float(text)


def report_of(certificate: Any, effort: float) -> dict[str, Any]:
    try:
        statements = verification.check(certificate, effort=effort).statements
    except verification.Rejected as rejection:
        return {"accepted": False, "reason": str(rejection)}
    return {"accepted": True, "rung": "replayed", "proved": statements}


def say_report(report: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(report))
    elif report["accepted"]:
        print("ACCEPTED. The certificate was replayed, and proves:", *report["proved"], sep="\n- ")
    else:
        print(f"REJECTED: {report['reason']}")
