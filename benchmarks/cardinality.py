"""The cardinality test on exact tables of generic models: python benchmarks/cardinality.py"""

import argparse
import time
from fractions import Fraction
from random import Random
from statistics import median

from exactness import say_header

from mec.causal import direction
from mec.theory.claims.cardinality import generic_table

MOST_STATES = 8


def measure(n: int, digits: int, trials: int, time_limit: float) -> None:
    """The noise takes each number of states in turn, from n up."""
    found = []
    seconds = []
    for seed in range(trials):
        weights = generic_table(Random(seed), n, n + seed % (MOST_STATES - n + 1), digits)
        table = [[Fraction(weight, 100**digits) for weight in row] for row in weights]
        start = time.monotonic()
        found.append(direction(table, time_limit=time_limit, order=0))
        seconds.append(time.monotonic() - start)
    right = sum(each.verdict == "X->Y" and each.replayed for each in found)
    cells = [f"{n}x{n}", digits, right]
    for name in ("X->Y", "Y->X"):
        cells.append(sum(len(set(each.states[name])) == 1 for each in found))
    cells += [f"{median(seconds):.2f}", f"{max(seconds):.2f}"]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--size", type=int, action="append", help="4 and 5 by default.")
    chosen = parser.parse_args()
    say_header(
        "Table | Digits | X → Y, replayed | X → Y closes | Y → X closes | Median, s | Longest, s"
    )
    for size in chosen.size or (4, 5):
        for length in (30, 6, 3, 2):
            measure(size, length, chosen.trials, chosen.time_limit)
