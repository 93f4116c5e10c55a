"""The shipped Coq sources, built once into the user's cache."""

import hashlib
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import verification

from ..core.errors import CoqFailed, reason
from ..report.files import cache_folder
from .programs import Workplace, output_of, run, workplace

SOURCES = Path(verification.__file__).parent / "coq"

Progress = Callable[[str], None]


@cache
def theorems() -> frozenset[str]:
    """The names of the general theorems that the library states and proves."""
    return frozenset(re.findall(r"^Theorem (\w+)", (SOURCES / "Statements.v").read_text(), re.M))


def library(progress: Progress = lambda _: None) -> Path:
    """The folder of compiled files. It appears whole or not at all, whenever a build is stopped."""
    try:
        sources = {
            path.relative_to(SOURCES).as_posix(): path.read_bytes()
            for path in sorted(SOURCES.rglob("*.v"))
        }
        version = output_of(run("coqc", "--version"), "telling its version")
        key = hashlib.sha256(repr((version, sources)).encode()).hexdigest()[:16]
        folder = cache_folder().absolute() / "coq" / key
        if not folder.exists():
            _build_once(sources, folder, progress)
    except OSError as error:
        raise CoqFailed(
            f"cannot build the Coq library in {cache_folder()}: {reason(error)}. "
            "XDG_CACHE_HOME chooses another place"
        ) from None
    return folder


def _build_once(sources: dict[str, bytes], folder: Path, progress: Progress) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    progress("building the library, which happens once")
    with _lock(folder.with_suffix(".lock")) as is_alone:
        if folder.exists():
            return
        prefix = f"{folder.name}.draft-"
        if is_alone:
            for abandoned in folder.parent.glob(f"{prefix}*"):
                shutil.rmtree(abandoned, ignore_errors=True)
        with workplace(prefix, folder.parent) as place:
            draft = place.folder / "library"
            _compile(sources, place._replace(folder=draft), progress)
            try:
                draft.rename(folder)
            except OSError:
                if not folder.exists():  # Without a lock, another build may have finished first.
                    raise


@contextmanager
def _lock(path: Path) -> Iterator[bool]:
    """Wait for other builds. Gives False where the system has no locks."""
    with open(path, "a") as file:
        is_held = False
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
                is_held = True
        yield is_held


def _compile(sources: dict[str, bytes], place: Workplace, progress: Progress) -> None:
    draft = place.folder
    for name, content in sources.items():
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).write_bytes(content)
    sorting = run("coqdep", "-Q", ".", "Mec", "-sort", *sources, place=place)
    listed = (Path(name).as_posix() for name in output_of(sorting, "sorting its files").split())
    order = [name for name in listed if name in sources]
    if set(order) != set(sources):
        raise CoqFailed("coqdep did not list every file of the library")
    for number, name in enumerate(order, 1):
        progress(f"building the library, which happens once: file {number} of {len(order)}")
        output_of(run("coqc", "-noglob", "-Q", ".", "Mec", name, place=place), f"building {name}")
