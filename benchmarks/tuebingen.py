"""Accuracy on the scalar cause-effect pairs of Mooij et al. (JMLR 17(32), 2016).

python benchmarks/tuebingen.py FOLDER, where FOLDER holds pairmeta.txt and pair0001.txt onward.
"""

import argparse
import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from exactness import HEADER, comparison, marks, mean_and_interval, say_header

import mec
import verification
from mec.causal import Direction, direction, tabulate

CRITERIA = ("total", "exogenous")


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


def verdicts(
    pairs: list[Pair],
    criterion: str,
    bins: int,
    binning: str = "width",
    time_limit: float = 0,
    order: str = "1",
) -> list[Direction]:
    tables = (tabulate(pair.cause, pair.effect, bins=bins, binning=binning) for pair in pairs)
    # As exact tables, so that the solver is measured on the pairs that show no dependence too.
    found = [
        direction(replace(table, samples=None), criterion, time_limit, order=order)
        for table in tables
    ]
    for outcome in found:
        proved = verification.check(json.loads(json.dumps(outcome.certificate)))
        assert ("causal-direction" in proved.rules) == outcome.replayed
    return found


def greedy(pairs: list[Pair], weights: Any, options: argparse.Namespace) -> None:
    say_header("Criterion | Binning | Right at 5 bins | 10 bins | 20 bins")
    for criterion in CRITERIA:
        for binning in ("width", "frequency"):
            runs = (verdicts(pairs, criterion, bins, binning) for bins in (5, 10, 20))
            cells = (mean_and_interval(marks(found), weights) for found in runs)
            print(f"| {criterion} | {binning} | {' | '.join(cells)} |", flush=True)


def exact(pairs: list[Pair], weights: Any, options: argparse.Namespace) -> None:
    say_header(f"Criterion | Bins | {HEADER}")
    for criterion in options.criterion or CRITERIA:
        for bins in (5, 10):
            tight = verdicts(pairs, criterion, bins, time_limit=options.time_limit)
            cells = comparison(verdicts(pairs, criterion, bins), tight, weights)
            print(f"| {criterion} | {bins} | {cells} |", flush=True)


def orders(pairs: list[Pair], weights: Any, options: argparse.Namespace) -> None:
    say_header(
        "Criterion | Order | Right at 5 bins | 10 bins | 20 bins | Certain at 5 | Tightened right"
    )
    for criterion in options.criterion or CRITERIA:
        for order in ("1/2", "2"):
            runs = [verdicts(pairs, criterion, bins, order=order) for bins in (5, 10, 20)]
            tight = verdicts(pairs, criterion, 5, time_limit=options.time_limit, order=order)
            cells = [mean_and_interval(marks(found), weights) for found in (*runs, tight)]
            cells.insert(-1, f"{sum(pair.certain for pair in tight)} of {len(tight)}")
            print(f"| {criterion} | {order} | {' | '.join(cells)} |", flush=True)


def protocol(pairs: list[Pair], weights: Any, options: argparse.Namespace) -> None:
    found = [direction(pair.cause, pair.effect, protocol="authors") for pair in pairs]
    forced = [direction(pair.table, time_limit=0) for pair in found]
    say_header("Protocol | Decided | Certain | Right of those decided | The same, weighted")
    for name, run in (("as it is", found), ("never abstaining", forced)):
        decided = marks(run) != 0.5
        counts = decided.sum(), sum(pair.certain for pair in run)
        shares = (np.ones(len(pairs)), weights)
        cells = [mean_and_interval(marks(run)[decided], w[decided]) for w in shares]
        print(f"| {name} | {' | '.join(map(str, (*counts, *cells)))} |", flush=True)
    if options.figure:
        ax = None
        for criterion in CRITERIA:
            plain = verdicts(pairs, criterion, 10)
            ax = mec.plots.accuracy(plain, weights=weights, ax=ax, label=f"{criterion}, 10 bins")
        mec.plots.accuracy(found, weights=weights, ax=ax, label="authors' protocol")
        ax.figure.savefig(options.figure, dpi=90)


if __name__ == "__main__":
    sections = {f.__name__: f for f in (greedy, exact, orders, protocol)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--section", action="append", choices=sections, help="All by default.")
    parser.add_argument(
        "--criterion", action="append", choices=CRITERIA, help="For `exact` and `orders`."
    )
    parser.add_argument("--time-limit", type=float, default=10, help="Seconds to tighten a pair.")
    parser.add_argument("--figure", type=Path, help="Draw accuracy against the share decided.")
    chosen = parser.parse_args()
    pairs = list(scalar_pairs(chosen.folder))
    for section in chosen.section or sections:
        sections[section](pairs, np.array([pair.weight for pair in pairs]), chosen)
