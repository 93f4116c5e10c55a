"""Accuracy on exact tables of random models Y = f(X, E): python benchmarks/synthetic.py

X is uniformly random on the simplex of n states, and f is a uniformly random function. E has 4n
states: a random distribution, raised to the power that gives it the stated entropy.
"""

from typing import Any

import numpy as np
from exactness import HEADER, comparison, say_header
from scipy.optimize import brentq
from scipy.special import softmax
from scipy.stats import entropy

from mec.causal import direction

TRIALS = 100
SHARES = (0.1, 0.25, 0.5, 0.75, 1.0, 1.25)


def random_table(random: Any, n: int, bits: float) -> Any:
    logs = np.log(random.dirichlet(np.ones(4 * n)))
    noise = softmax(
        logs * brentq(lambda power: entropy(softmax(logs * power), base=2) - bits, 0, 1e7)
    )
    rows = [np.bincount(random.integers(0, n, 4 * n), noise, n) for _ in range(n)]
    return np.rint(random.dirichlet(np.ones(n))[:, None] * rows * 10**9).astype(int)


def by_noise() -> None:
    print(f"| H(E) / log n | {' | '.join(map(str, SHARES))} |\n{'|---' * (len(SHARES) + 1)}|")
    for n in (4, 8, 16):
        cells = []
        for share in SHARES:
            random = np.random.default_rng([n, int(100 * share)])
            tables = [random_table(random, n, share * np.log2(n)) for _ in range(TRIALS)]
            rates = (
                np.mean([direction(table, criterion, 0).verdict == "X->Y" for table in tables])
                for criterion in ("total", "exogenous")
            )
            cells.append(" / ".join(f"{rate:.2f}" for rate in rates))
        print(f"| n = {n} | {' | '.join(cells)} |", flush=True)


def by_exactness() -> None:
    """The noise takes each of the shares in turn."""
    say_header(f"Criterion | n | {HEADER}")
    for criterion in ("total", "exogenous"):
        for n in (3, 4):
            random = np.random.default_rng(n)
            tables = [random_table(random, n, share * np.log2(n)) for share in SHARES * 50]
            greedy, tight = ([direction(t, criterion, limit) for t in tables] for limit in (0, 2))
            cells = comparison(greedy, tight, np.ones(len(tables)))
            print(f"| {criterion} | {n} | {cells} |", flush=True)


if __name__ == "__main__":
    by_noise()
    by_exactness()
