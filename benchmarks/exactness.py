"""Does exact optimisation change the greedy verdict, and for the better? X is always the cause."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.stats import binomtest

from mec.causal import Direction

HEADER = "Certain | Replayed | Greedy differs | Greedy right | Tightened right | Gain"
_RESAMPLES = 10_000


def marks(found: Sequence[Direction]) -> Any:
    """An undecided pair counts as half right, as a guess would be."""
    return np.array([{"X->Y": 1, "Y->X": 0, None: 0.5}[pair.verdict] for pair in found])


def mean_and_interval(values: Any, weights: Any, sign: str = "") -> str:
    """With a 95% bootstrap interval over the pairs."""
    drawn = np.random.default_rng(0).integers(len(values), size=(_RESAMPLES, len(values)))
    means = np.average(values[drawn], weights=weights[drawn], axis=1)
    low, high = np.quantile(means, [0.025, 0.975])
    return f"{np.average(values, weights=weights):{sign}.2f} [{low:{sign}.2f}, {high:{sign}.2f}]"


def comparison(greedy: Sequence[Direction], tight: Sequence[Direction], weights: Any) -> str:
    """Only a certain verdict is known to be the exact one. Its share has a 95% Wilson interval."""
    certain = [(a.verdict, b.verdict) for a, b in zip(greedy, tight, strict=True) if b.certain]
    differs = sum(a != b for a, b in certain)
    low, high = binomtest(differs, len(certain)).proportion_ci(method="wilson")
    cells = (
        f"{len(certain)} of {len(tight)}",
        sum(pair.replayed for pair in tight),
        f"{differs}: [{low:.1%}, {high:.1%}]",
        mean_and_interval(marks(greedy), weights),
        mean_and_interval(marks(tight), weights),
        mean_and_interval(marks(tight) - marks(greedy), weights, "+"),
    )
    return " | ".join(map(str, cells))


def say_header(header: str) -> None:
    print(f"\n| {header} |\n{'|---' * (header.count('|') + 1)}|")
