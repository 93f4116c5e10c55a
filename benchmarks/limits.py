"""How far each command runs past its time limit: python benchmarks/limits.py [TEXT ...]

Each figure is one run of a whole process, with numba's cache warm. TEXT chooses the runs that hold
it. The exit status is 1 if a run fails, or ends over 2 s late. It needs Linux.
"""

import sys
from pathlib import Path
from subprocess import DEVNULL, run
from tempfile import TemporaryDirectory
from time import perf_counter

from memory import Run, arguments_of, write_inputs

SLACK = 2
SOLVE_SHAPES = ("45^2", "900^2", "100000^2", "16^3", "80^5", "20^20", "4^100", "50^50", "100^100")


def runs() -> list[tuple[Run, float]]:
    commands = [(shape, "solve rows.txt --certificate proof.json", 10) for shape in SOLVE_SHAPES]
    for solver in ("pivot", "milp"):
        commands += [(shape, f"solve rows.txt --solver {solver}", 3) for shape in ("45^2", "16^3")]
    for shape in ("10^2", "50^2", "80^2", "300^2", "500^2"):
        commands.append((shape, "causal joint.npy --counts", 3))
    for shape in ("10^2", "100^2"):
        commands.append((shape, "causal joint.npy --counts --bootstrap 100000", 3))
    return [(Run(shape, command, timed=True), limit) for shape, command, limit in commands]


def is_in_time(case: Run, limit: float, folder: Path) -> bool:
    write_inputs(case, folder)
    start = perf_counter()
    command = [sys.executable, *arguments_of(case, limit)]
    status = run(command, cwd=folder, stdout=DEVNULL, stderr=DEVNULL, check=False).returncode
    seconds = perf_counter() - start
    remark = "; FAILED" if status else ""
    print(f"{case.shape:>9}  {case.command}: {seconds:.1f} s of {limit}{remark}", flush=True)
    return not status and seconds <= limit + SLACK


if __name__ == "__main__":
    chosen = [each for each in runs() if all(text in str(each) for text in sys.argv[1:])]
    with TemporaryDirectory() as folder:
        passed = [is_in_time(case, limit, Path(folder)) for case, limit in chosen]
    sys.exit(not all(passed))
