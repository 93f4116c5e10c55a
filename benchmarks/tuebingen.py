"""Accuracy on the scalar cause-effect pairs of Mooij et al. (JMLR 17(32), 2016).

python benchmarks/tuebingen.py FOLDER, where FOLDER holds pairmeta.txt and pair0001.txt onward.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mec.causal import direction, tabulate


class Pair(NamedTuple):
    cause: Any
    effect: Any
    weight: float


def scalar_pairs(folder: Path) -> Iterator[Pair]:
    for line in (folder / "pairmeta.txt").read_text().strip().splitlines():
        number, cause, last_cause, effect, last_effect, weight = line.split()
        if cause == last_cause and effect == last_effect:
            columns = int(cause) - 1, int(effect) - 1
            yield Pair(*np.loadtxt(folder / f"pair{number}.txt", usecols=columns).T, float(weight))


def row(pairs: list[Pair], criterion: str, binning: str, bins: int, time_limit: float) -> str:
    """An undecided pair counts as half right, as a guess would be."""
    start, weights = time.perf_counter(), np.array([pair.weight for pair in pairs])
    tables = (tabulate(pair.cause, pair.effect, bins=bins, binning=binning) for pair in pairs)
    found = [direction(table, criterion, time_limit) for table in tables]
    right = [{"X->Y": 1, "Y->X": 0, None: 0.5}[outcome.verdict] for outcome in found]
    decided = [outcome.verdict is not None for outcome in found]
    accuracy, rate = (f"{np.average(marks, weights=weights):.2f}" for marks in (right, decided))
    certain = f"{sum(outcome.certain for outcome in found)} of {len(found)}"
    cells = (
        criterion,
        binning,
        bins,
        time_limit,
        accuracy,
        rate,
        certain,
        f"{time.perf_counter() - start:.0f}",
    )
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=3, help="To tighten a pair at 5 bins.")
    options = parser.parse_args()
    pairs = list(scalar_pairs(options.folder))
    settings = [(binning, bins, 0) for binning in ("width", "frequency") for bins in (5, 10, 20)]
    print("| Criterion | Binning | Bins | Limit (s) | Accuracy | Decided | Certain | Time (s) |")
    print("|---" * 8 + "|")
    for criterion in ("total", "exogenous"):
        for setting in [*settings, ("width", 5, options.time_limit)]:
            print(row(pairs, criterion, *setting), flush=True)
