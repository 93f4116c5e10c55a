"""The shipped Coq sources. Each is built once into the user's cache, when it is first needed."""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

import verification

from ..core.errors import CoqFailed, reason
from ..report.files import cache_folder
from .programs import Workplace, compile_file, output_of, version, version_advice, workplace

SOURCES = Path(verification.__file__).parent / "coq"
_REQUIRE = re.compile(r"^From Mec(\S*) Require (?:Import |Export )?(.*?)\.$", re.M | re.S)
_MOST_PROCESSES = 8

Progress = Callable[[str], None]


@cache
def theorems() -> frozenset[str]:
    """The names of the general theorems that the library states and proves."""
    return frozenset(re.findall(r"^Theorem (\w+)", (SOURCES / "Statements.v").read_text(), re.M))


def modules() -> dict[str, str]:
    """The full name of each module in a folder of the library, by its own."""
    return {path.stem: f"{path.parent.name}.{path.stem}" for path in sorted(SOURCES.glob("*/*.v"))}


def library(progress: Progress = lambda _: None, needed_by: str | None = None) -> Path:
    """The folder of compiled files: all of them, or at least those that this text requires.

    Each appears whole or not at all, whenever a build is stopped.
    """
    try:
        sources = _sources()
        key = hashlib.sha256(repr((version(), sources)).encode()).hexdigest()[:16]
        folder = cache_folder().absolute() / "coq" / key
        wanted = sources if needed_by is None else sources_for(needed_by)
        if _missing(wanted, folder):
            _build(wanted, folder, progress)
    except OSError as error:
        raise CoqFailed(
            f"cannot build the Coq library in {cache_folder()}: {reason(error)}. "
            "XDG_CACHE_HOME chooses another place"
        ) from None
    return folder


def sources_for(text: str) -> dict[str, str]:
    """The files that a text needs, by name. Each comes after those that it requires."""
    sources = _sources()
    wanted: dict[str, str] = {}

    def add_those_of(text: str) -> None:
        for name in _required(text):
            if name in sources and name not in wanted:
                add_those_of(sources[name])
                wanted[name] = sources[name]

    add_those_of(text)
    return wanted


def _sources() -> dict[str, str]:
    paths = sorted(SOURCES.rglob("*.v"))
    return {path.relative_to(SOURCES).as_posix(): path.read_text("utf-8") for path in paths}


def _required(text: str) -> list[str]:
    found = _REQUIRE.findall(text)
    modules = (f"{root}.{name}" for root, names in found for name in names.split())
    return [module[1:].replace(".", "/") + ".v" for module in modules]


def _missing(sources: Mapping[str, str], folder: Path) -> list[str]:
    return [name for name in sources if not (folder / f"{name}o").exists()]


def _build(sources: Mapping[str, str], folder: Path, progress: Progress) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    progress("building the library, which happens once")
    with _lock(folder.with_suffix(".lock")) as is_alone:
        prefix = f"{folder.name}.draft-"
        for abandoned in folder.parent.glob(f"{prefix}*") if is_alone else ():
            shutil.rmtree(abandoned, ignore_errors=True)
        with workplace(prefix, folder.parent) as place:
            shutil.copytree(folder, place.folder, dirs_exist_ok=True)
            _compile_all(sources, folder, place, progress)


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


def _compile_all(
    sources: Mapping[str, str], folder: Path, place: Workplace, progress: Progress
) -> None:
    """Each file starts as soon as those that it requires are built, and a core is free."""
    missing = _missing(sources, place.folder)
    order = TopologicalSorter({n: set(_required(sources[n])) & set(missing) for n in missing})
    order.prepare()
    running: dict[Future[None], str] = {}
    built = 0
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_PROCESSES))
    try:
        while order.is_active():
            for name in order.get_ready():
                running[pool.submit(_compile, name, sources[name], folder, place)] = name
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                order.done(running.pop(future))
                built += 1
                progress(f"building the library, which happens once: {built} of {len(missing)}")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # The workplace stops what still runs.


def _compile(name: str, text: str, folder: Path, place: Workplace) -> None:
    source = place.folder / name
    source.parent.mkdir(parents=True, exist_ok=True)
    source.write_text(text, encoding="utf-8")
    output_of(compile_file(name, ".", place), f"building {name}", version_advice())
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, folder / name)
    os.replace(shutil.copyfile(f"{source}o", f"{source}o.copy"), folder / f"{name}o")
