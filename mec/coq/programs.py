"""Running Coq's programs."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ..checker.bundles import coq_compiler
from ..core.errors import CoqFailed, reason

HOW_TO_INSTALL = "Install Coq 8.16 and Coquelicot. On Debian: apt-get install coq libcoq-coquelicot"
_TRIED = ((8, 16), (8, 20))
_SECONDS_A_LOOK = 0.5
_QUOTED_CHARACTERS = 400
_ERROR = re.compile(r'^(File "[^\n]*\n)?(Error|Anomaly|Fatal error)', re.MULTILINE)
_JANITOR = Path(__file__).with_name("janitor.py")

Run = subprocess.CompletedProcess[str]


def is_installed() -> bool:
    return shutil.which(coq_compiler()[0]) is not None


def version() -> str:
    """All that the compiler says of it. Raises `CoqFailed` for one that is too old."""
    said = output_of(_run([*coq_compiler(), "--version"]), "telling its version")
    if (number := _number_in(said)) and number < min(_TRIED):
        raise CoqFailed(f"Coq {number[0]}.{number[1]} is too old. {HOW_TO_INSTALL}")
    return said


def version_advice() -> str:
    """For a failure of the library, which builds with the versions tried."""
    number = _number_in(version())
    if not number or number in _TRIED:
        return ""
    return f" The likely cause is version {number[0]}.{number[1]}: only 8.16 and 8.20 were tried."


def _number_in(said: str) -> tuple[int, int] | None:
    found = re.search(r"version (\d+)\.(\d+)", said)
    return (int(found[1]), int(found[2])) if found else None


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


def compile_file(
    name: str, library: str | Path, place: Workplace, watch: Callable[[str], None] | None = None
) -> Run:
    """`watch` is called often with Coq's log of the sentences that it has finished."""
    command = [*coq_compiler(), "-noglob", "-Q", os.fspath(library), "Mec", name]
    return _run([*command, "-time"] if watch else command, place, watch)


def _run(
    command: list[str], place: Workplace | None = None, watch: Callable[[str], None] | None = None
) -> Run:
    try:
        process = subprocess.Popen(
            command,
            cwd=place.folder if place else None,
            process_group=place.group if place else None,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
    except OSError as error:
        raise CoqFailed(f"cannot run {command[0]}: {reason(error)}") from None
    try:
        while True:
            try:
                out, err = process.communicate(timeout=_SECONDS_A_LOOK if watch else None)
            except subprocess.TimeoutExpired as so_far:
                assert watch
                watch((so_far.output or b"").decode(errors="replace"))
            else:
                texts = (stream.decode(errors="replace") for stream in (out, err))
                return Run(command, process.returncode, *texts)
    finally:
        with process:
            process.kill()


def output_of(done: Run, task: str, hint: str = "") -> str:
    """Raises `CoqFailed` unless the run succeeded."""
    if done.returncode == 0:
        return done.stdout
    if done.returncode < 0:
        raise CoqFailed(f"Coq was killed by signal {-done.returncode} while {task}")
    error = _ERROR.search(done.stderr)  # Any number of warnings may come before it.
    words = " ".join(done.stderr[error.start() if error else 0 :].split())
    said = words[:_QUOTED_CHARACTERS] or f"status {done.returncode}"
    advice = f" {HOW_TO_INSTALL}" if "Coquelicot" in words else hint
    raise CoqFailed(f"Coq failed while {task}: {said}{advice}")
