"""Small instances in runs, their expansions, and true certificates about them."""

import random
from collections import Counter
from functools import cache

import mec
from mec.algorithms.on_runs import place
from mec.api.certificates import step
from mec.api.run_certificates import about_runs, placement_step
from mec.core.deadlines import until
from mec.core.runs import RunMarginals, largest_first
from mec.hunt.run_records import run_record

BOUNDS = ("max-marginal", "meet", "profile", "major-profile")
CASE = {
    "atoms": [[6, 2], [4, 3], [3, 2], [1, 2]],
    "marginals": [
        [[[[0, 1], [1, 1]], 2], [[[2, 2], [3, 1]], 1]],
        [[[[1, 2], [3, 1]], 1], [[[0, 1], [2, 1]], 2]],
        [[[[0, 2]], 1], [[[1, 1], [2, 1]], 2]],
    ],
}


def seeded(seed):
    """Few distinct masses, so that ties and huge states are common."""
    dice = random.Random(seed)

    def row():
        masses = (dice.randint(1, dice.choice([3, 12, 200])) for _ in range(dice.randint(1, 5)))
        return largest_first({mass: dice.randint(1, dice.choice([2, 12])) for mass in masses})

    return RunMarginals([row() for _ in range(dice.randint(1, 4))])


def listed(runs):
    return list(Counter(dict(runs)).elements())


def stopped(marginals, algorithm):
    """After one run."""
    with until(0):
        return place(marginals, algorithm)


def masses_of(rows, algorithm):
    """By the algorithm on single states, as whole weights over the rows' sum."""
    runs = mec.couple(rows, algorithm).coupling.runs
    return [(mass * sum(rows[0]), count) for mass, count in runs.items()]


@cache
def true_certificates():
    coins = RunMarginals([{49: 1, 21: 2, 9: 1}, {36: 1, 24: 2, 16: 1}])
    nested = RunMarginals([{1: 2}, {1: 6}])
    return {
        "record": run_record("greedy-gap", "any m", "", CASE).certificate,
        "coins": about_runs(
            coins,
            placement_step(place(coins, "two-phase"), "two-phase"),
            placement_step(stopped(coins, "greedy"), "greedy"),
            *(step("lower-bound", method=name) for name in BOUNDS),
        ),
        "nested": about_runs(
            nested,
            placement_step(place(nested, "greedy"), "greedy"),
            step("lower-bound", method="meet"),
            step("meets-bound", coupling="greedy", bound="meet"),
        ),
    }
