"""Reference values in bits, computed independently of this project."""

import json
from math import prod
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"
ROOT = DATA.parent.parent
SMALL = json.loads((DATA / "small.json").read_text())
LARGE = json.loads((DATA / "large.json").read_text())
MANY = json.loads((DATA / "many.json").read_text())
NOT_GREEDY = [[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]]
NO_STATE_EXHAUSTED = [[1, 1], [2, 1], [3, 1]]


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["name"])


def cells(case):
    return prod(map(len, case["weights"]))


def bits(value):
    return pytest.approx(value, abs=1e-10)
