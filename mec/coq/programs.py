"""Running Coq's programs."""

import shutil
import subprocess
from pathlib import Path

from ..core.errors import CoqFailed, reason

HOW_TO_INSTALL = "Install Coq 8.16 and Coquelicot. On Debian: apt-get install coq libcoq-coquelicot"
_QUOTED_CHARACTERS = 400

Run = subprocess.CompletedProcess[str]


def is_installed() -> bool:
    return shutil.which("coqc") is not None


def run(*command: str | Path, folder: Path | None = None) -> Run:
    try:
        return subprocess.run(
            command,
            cwd=folder,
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
    said = " ".join(done.stderr.split())[:_QUOTED_CHARACTERS] or f"status {done.returncode}"
    advice = f" {HOW_TO_INSTALL}" if "Coquelicot" in done.stderr else ""
    raise CoqFailed(f"Coq failed while {task}: {said}{advice}")
