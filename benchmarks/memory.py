"""Peak memory of every command and method: python benchmarks/memory.py [SECTION ...]

Each figure is one run in a process of its own, under a cap on its address space. The exit status is
1 if a run fails or passes 1 GiB. It needs Linux.
"""

import argparse
import os
import resource
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import NamedTuple

import numpy as np

GIB = 2**30
TARGET = GIB
PATIENCE = 10
"""Seconds until Ctrl-C for a command without a time limit: what `solve` takes by default."""
GRACE = 60
"""Seconds that a command may overrun before it is stopped."""

# A shape is n^m, for m marginals of n states, or its sides. These reach each solver's limit.
PIVOT_SHAPES = ("6^2", "50^2", "2x361", "4^3", "17^3", "9^4", "6^5", "4^6", "3^8", "2^14")
BOX_SHAPES = ("8^3", "6^4", "4^5", "3^7", "2^12")
LARGE_SHAPES = ("1000^2", "100^3", "10^10", "2^16", "2^20", "20^20")
SHAPES = (*PIVOT_SHAPES, *BOX_SHAPES, *LARGE_SHAPES)


class Run(NamedTuple):
    shape: str
    command: str
    """What follows `mec`, or with "python " before it a statement about the weights `rows`."""
    timed: bool = False
    """Whether it takes --time-limit."""


def solve() -> Iterator[Run]:
    for shape in SHAPES:
        yield Run(shape, "solve rows.txt --certificate proof.json", timed=True)


def solvers() -> Iterator[Run]:
    for shape in PIVOT_SHAPES:
        for solver in ("pivot", "milp"):
            yield Run(shape, f"solve rows.txt --solver {solver}", timed=True)


def methods() -> Iterator[Run]:
    for shape in LARGE_SHAPES:
        for method in ("two-phase", "li", "cgv"):
            if method != "cgv" or len(sides(shape)) == 2:
                options = f"--method {method} --time-limit 0 --certificate proof.json"
                yield Run(shape, f"solve rows.txt {options}")
        yield Run(shape, "check proof.json")


def powers() -> Iterator[Run]:
    for source in ("7,3 6,4 --power 300", "7,3 6,4 --power 1000", "7,3 6,4 11,9 --power 30"):
        yield Run("", f"solve {source} --time-limit inf --certificate proof.json")
    yield Run("", "check proof.json")
    yield Run("", "records --runs")


def vertices() -> Iterator[Run]:
    for shape in PIVOT_SHAPES:
        for method in ("pivot", "milp"):
            yield Run(shape, f"vertices rows.txt --method {method} --json")


def bounds() -> Iterator[Run]:
    for shape in ("1000^2", "17^3", "3^8", "20^20"):
        for method in ("max-marginal", "meet", "profile", "major-profile", "subadditive"):
            yield Run(shape, f"python mec.lower_bound(rows, {method!r})")


def certify() -> Iterator[Run]:
    for shape in ("50^2", "300^2", "17^3", "3^8", "2^14"):
        yield Run(shape, "certify joint.npy --certificate proof.json")


def causal() -> Iterator[Run]:
    for shape in ("3x8", "5^2", "10^2", "2x14", "20^2", "100^2", "200^2"):
        yield Run(shape, "causal joint.npy --counts", timed=True)


def theory() -> Iterator[Run]:
    for shape in ("8^2", "4^3", "3^8", "8^20"):
        for quantity in ("greedy-gap", "subadditive-gap"):
            yield Run(shape, f"hunt {quantity} --shape {shape} --workers 1", timed=True)
    yield Run("4^2", "prove 4x4")
    yield Run("4^2", "claims --sweep 4x4 --denominator 20 --workers 1")
    yield Run("", "claims --workers 1")
    yield Run("", "records")


def sides(shape: str) -> list[int]:
    if "^" in shape:
        states, marginals = map(int, shape.split("^"))
        return [states] * marginals
    return list(map(int, shape.split("x")))


def write_inputs(run: Run, folder: Path) -> None:
    random = np.random.default_rng(0)
    if "joint.npy" in run.command:
        np.save(folder / "joint.npy", random.integers(1, 100, sides(run.shape)))
    elif "rows" in run.command:
        rows = (
            1 + random.multinomial(10**9 - n, random.dirichlet([1] * n)) for n in sides(run.shape)
        )
        (folder / "rows.txt").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))


def arguments_of(run: Run, time_limit: float | None) -> list[str]:
    if run.command.startswith("python "):
        setup = "import mec; rows = [list(map(int, line.split(','))) for line in open('rows.txt')]"
        return ["-c", f"{setup}; {run.command.removeprefix('python ')}"]
    limit = ["--time-limit", str(time_limit)] if run.timed and time_limit is not None else []
    return ["-m", "mec", *run.command.split(), *limit]


def signals_for(run: Run, time_limit: float | None) -> list[tuple[float, int]]:
    """When to send what. A second Ctrl-C cuts short the check of the vertices found."""
    seconds = PATIENCE if time_limit is None else time_limit
    if not run.command.startswith("vertices"):
        return [(seconds + GRACE, signal.SIGINT), (seconds + 2 * GRACE, signal.SIGKILL)]
    return [(1 + seconds, signal.SIGINT), (1 + 2 * seconds, signal.SIGINT), (GRACE, signal.SIGKILL)]


def measure(run: Run, folder: Path, options: argparse.Namespace) -> bool:
    """Print the peak, and return whether the run ended well and within the target."""

    def confine() -> None:
        cap = int(options.cap * GIB)
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    write_inputs(run, folder)
    signals = signals_for(run, options.time_limit)
    start = time.perf_counter()
    with TemporaryFile("w+") as errors:
        child = subprocess.Popen(
            [sys.executable, *arguments_of(run, options.time_limit)],
            cwd=folder,
            env=os.environ | {"XDG_CACHE_HOME": str(folder)},
            stdout=subprocess.DEVNULL,
            stderr=errors,
            preexec_fn=confine,
        )
        while not (ended := os.wait4(child.pid, os.WNOHANG))[0]:
            if signals and time.perf_counter() - start > signals[0][0]:
                os.kill(child.pid, signals.pop(0)[1])
            time.sleep(0.02)
        errors.seek(0)
        last_line = errors.read().strip().rpartition("\n")[2]
    _, status, usage = ended
    child.returncode = os.waitstatus_to_exitcode(status)
    peak = usage.ru_maxrss * 1024
    remark = {0: "", 130: "; Ctrl-C"}.get(child.returncode, f"; FAILED: {last_line}")
    figures = f"{peak / 2**20:.0f} MiB, {time.perf_counter() - start:.0f} s"
    print(f"{run.shape:>7}  {run.command}: {figures}{remark}", flush=True)
    return child.returncode in (0, 130) and peak < TARGET


if __name__ == "__main__":
    every = (solve, solvers, methods, powers, vertices, bounds, certify, causal, theory)
    sections = {f.__name__: f for f in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(sections)}; all by default")
    parser.add_argument("--time-limit", type=float, help="Seconds, for each command's default.")
    parser.add_argument("--cap", type=float, default=3.5, help="GiB of address space.")
    parser.add_argument("--shape", action="append", help="Only this shape; may be repeated.")
    chosen = parser.parse_args()
    if unknown := set(chosen.sections) - sections.keys():
        parser.error(f"unknown section {unknown.pop()}")
    runs = [run for section in chosen.sections or sections for run in sections[section]()]
    runs = [run for run in runs if not chosen.shape or run.shape in chosen.shape]
    with TemporaryDirectory() as folder:
        passed = [measure(run, Path(folder), chosen) for run in runs]
    print(f"{sum(passed)} of {len(passed)} runs ended well, and under {TARGET // GIB} GiB")
    sys.exit(not all(passed))
