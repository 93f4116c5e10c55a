"""What a bundle's check.py runs. A bundle is a folder for a referee, with a copy of this package.

The hashes only show that nothing changed by accident. What proves the statements is the replay.
"""

import argparse
import hashlib
import shutil
import subprocess
import tempfile
from pathlib import Path

from .command import Status, fail, guarded, printable, report_of
from .reading import load

HASHES = "SHA256SUMS"
CERTIFICATES, STATEMENTS, COQ = "certificates", "statements", "coq"
COQ_PROJECT = "_CoqProject"
"""Its first line holds Coq's options. Then come the files, each after those that it requires."""


def main(folder: Path, effort: float) -> int:
    parser = argparse.ArgumentParser(description="Check every certificate of this folder.")
    parser.add_argument("--coq", action="store_true", help="also have Coq check the theorems")
    with_coq = parser.parse_args().coq
    return guarded(lambda: _check(folder, effort, with_coq))


def hash_of(path: Path) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def coq_compiler() -> list[str]:
    """Rocq 9 need not install `coqc`."""
    return ["rocq", "compile"] if shutil.which("rocq") and not shutil.which("coqc") else ["coqc"]


def _check(folder: Path, effort: float, with_coq: bool) -> Status:
    has_coq_files = (folder / COQ).is_dir()
    if with_coq and not has_coq_files:
        return fail("this bundle has no Coq files", Status.BAD_INPUT)
    certificates = sorted((folder / CERTIFICATES).glob("[!.]*.json"))
    faults = _changes(folder, certificates)
    for path in certificates:
        if fault := _replay(path, folder / STATEMENTS / f"{path.stem}.txt", effort):
            faults.append(f"{CERTIFICATES}/{path.name}: {fault}")
    if not certificates:
        faults.append("there is no certificate")
    for fault in faults:
        print(f"REJECTED: {printable(fault)}")
    if faults:
        return Status.REJECTED
    print(f"ACCEPTED. Certificates replayed: {len(certificates)}.", flush=True)
    if with_coq:
        return _compile(folder / COQ)
    if has_coq_files:
        print("The Coq files were not checked. Add --coq for that.")
    return Status.SUCCESS


def _changes(folder: Path, certificates: list[Path]) -> list[str]:
    if not (folder / HASHES).is_file():
        return [f"{HASHES} is missing"]
    lines = (folder / HASHES).read_text(encoding="utf-8", errors="replace").splitlines()
    hashes = {name: value for value, _, name in (line.partition("  ") for line in lines)}
    found = (f"{CERTIFICATES}/{path.name}" for path in certificates)
    changes = [f"{name} is not listed in {HASHES}" for name in found if name not in hashes]
    for name, value in hashes.items():
        if not (folder / name).is_file():
            changes.append(f"{name} is missing")
        elif hash_of(folder / name) != value:
            changes.append(f"{name} has changed since the bundle was made")
    return changes


def _replay(path: Path, words: Path, effort: float) -> str | None:
    """Print what the certificate proves, or return what is wrong with it."""
    try:
        report = report_of(load(str(path)), effort)
    except ValueError as error:
        return str(error)
    if not report["accepted"]:
        return str(report["reason"])
    stated = words.read_text(encoding="utf-8", errors="replace") if words.is_file() else ""
    if stated.splitlines() != list(report["proved"]):
        return f"it does not prove what {STATEMENTS}/{words.name} says"
    print(f"{CERTIFICATES}/{printable(path.name)} proves:", *report["proved"], sep="\n- ")
    print(flush=True)
    return None


def _compile(sources: Path) -> Status:
    compiler = coq_compiler()
    if not shutil.which(compiler[0]):
        return fail("Coq is not installed, so it has checked nothing", Status.NO_VERDICT)
    options, *names = (sources / COQ_PROJECT).read_text(encoding="utf-8").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            copy = Path(scratch, name)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(sources / name, copy)
            print(f"Coq: {name}", flush=True)
            command = [*compiler, "-noglob", *options.split(), name]
            if subprocess.run(command, cwd=scratch, stdin=subprocess.DEVNULL).returncode:
                return fail(f"Coq did not get through {name}", Status.NO_VERDICT)
    print(f"ACCEPTED. Coq proved every theorem in {COQ}/.")
    return Status.SUCCESS
