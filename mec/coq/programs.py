"""Running Coq's programs."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ..core.errors import CoqFailed, reason

HOW_TO_INSTALL = "Install Coq 8.16 and Coquelicot. On Debian: apt-get install coq libcoq-coquelicot"
_QUOTED_CHARACTERS = 400
_ERROR = re.compile(r'^(File "[^\n]*\n)?(Error|Anomaly|Fatal error)', re.MULTILINE)
_JANITOR = Path(__file__).with_name("janitor.py")

Run = subprocess.CompletedProcess[str]


def is_installed() -> bool:
    return shutil.which("coqc") is not None


class Workplace(NamedTuple):
    folder: Path
    group: int | None
    """The janitor's process group, where the system has those."""


@contextmanager
def workplace(prefix: str = "mec-", within: Path | None = None) -> Iterator[Workplace]:
    """A temporary folder. Neither it nor a program that runs there outlasts this process."""
    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory(prefix=prefix, dir=within))
        group = None
        if os.name == "posix":
            command = [sys.executable, "-I", "-S", os.fspath(_JANITOR), folder]
            janitor = subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0)
            group = stack.enter_context(janitor).pid
        yield Workplace(Path(folder), group)


def run(*command: str | Path, place: Workplace | None = None) -> Run:
    try:
        return subprocess.run(
            command,
            cwd=place.folder if place else None,
            process_group=place.group if place else None,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
    except OSError as error:
        raise CoqFailed(f"cannot run {command[0]}: {reason(error)}") from None


def output_of(done: Run, task: str) -> str:
    """Raises `CoqFailed` unless the run succeeded."""
    if done.returncode == 0:
        return done.stdout
    if done.returncode < 0:
        raise CoqFailed(f"Coq was killed by signal {-done.returncode} while {task}")
    error = _ERROR.search(done.stderr)  # Any number of warnings may come before it.
    words = " ".join(done.stderr[error.start() if error else 0 :].split())
    said = words[:_QUOTED_CHARACTERS] or f"status {done.returncode}"
    advice = f" {HOW_TO_INSTALL}" if "Coquelicot" in words else ""
    raise CoqFailed(f"Coq failed while {task}: {said}{advice}")
