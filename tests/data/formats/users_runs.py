"""The runs behind the checkpoints with a user's functions: `python users_runs.py VERSION`."""

import sys
from fractions import Fraction
from functools import partial

from mec.hunt import hunt
from mec.theory import Case, Claim, check_claims, sweep

ALLOWANCE = Fraction(1, 2)


class Settings:
    allowance = 1


def independent(marginals):
    first, second = marginals
    return {(i, j): p * q for i, p in enumerate(first) for j, q in enumerate(second)}


def within(allowance, case):
    return isinstance(case, Case) and case.optimum + allowance - case.entropy()


CLAIMS = [
    Claim("lambda", "", lambda case: within(ALLOWANCE, case), hypothesis=lambda case: True),
    Claim("partial", "", partial(within, 2), algorithm=independent),
    Claim("class", "", lambda case: within(Settings.allowance, case)),
]
HUNTED = {"function": lambda case: case.entropy("li") - case.entropy(), "claim": CLAIMS[1]}


def check(path, **options):
    return check_claims(CLAIMS, sweep("3x3", 12), checkpoint=path, workers=1, **options)


def search(name, path, **options):
    return hunt(HUNTED[name], "2x2", evaluations=32, checkpoint=path, workers=1, **options)


if __name__ == "__main__":
    check(f"checkpoint-{sys.argv[1]}-users-claims.json")
    for hunted in HUNTED:
        search(hunted, f"checkpoint-{sys.argv[1]}-users-hunt-{hunted}.json")
