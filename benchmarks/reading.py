"""Time and memory to count samples into a table: python benchmarks/reading.py [ROWS ...]

Each figure is one run in a process of its own, from the data to `direction` with no tightening.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

SAMPLES = """
import numpy as np, pandas as pd
random = np.random.default_rng(0)
x = random.integers(0, 20, {rows})
frames = dict(
    words=lambda: pd.DataFrame(dict(x=x, y=(x * x + x[::-1] % 3) % 20)).map("s{{}}".format),
    decimals=lambda: pd.DataFrame(dict(x=random.random({rows}), y=random.random({rows}))).round(8),
)
frame = frames["{kind}"]()
"""
IN_PYTHON = """
import time, mec.causal
start = time.perf_counter()
mec.causal.direction(frame, time_limit=0)
print(time.perf_counter() - start)
"""


def measured(*arguments: str) -> tuple[str, float, float]:
    """What Python printed, its seconds, and its peak memory in GiB."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments], stdout=subprocess.PIPE, text=True) as child:
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    seconds = float("nan") if status else time.perf_counter() - start
    return printed, seconds, usage.ru_maxrss / 2**20


if __name__ == "__main__":
    for rows in list(map(int, sys.argv[1:])) or (10**6, 10**7):
        for kind in ("words", "decimals"):
            with TemporaryDirectory() as folder:
                path = str(Path(folder) / "samples.csv")
                save = f"import polars; polars.from_pandas(frame).write_csv({path!r})"
                script = SAMPLES.format(rows=rows, kind=kind) + IN_PYTHON + save
                in_python, _, _ = measured("-c", script)
                _, seconds, peak = measured("-m", "mec", "causal", path, "--time-limit", "0")
            print(
                f"{rows:,} rows of {kind}: a frame {float(in_python):.2f} s; "
                f"a file {seconds:.1f} s and {peak:.2f} GiB",
                flush=True,
            )
