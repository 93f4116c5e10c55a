import copy
import json
import random
from fractions import Fraction as F
from functools import cache
from math import log

import pytest
from cases import DATA
from certificates import alter

from mec.causal import counterfactual
from verification import Rejected, check, statements

TABLE = [[5, 2, 4], [0, 0, 0], [1, 7, 3]]
STEP = F(1, 10**6)


@cache
def answer(within="1/10"):
    return counterfactual(TABLE, 0, 0, had=2, within=within, time_limit=None)


def test_the_stored_sample_states_the_three_answers():
    proved = check(json.loads((DATA / "formats" / "certificate-1-counterfactual.json").read_text()))
    (chances,) = proved.facts_of(statements.HasChances)
    free, near = proved.facts_of(statements.HasRanges)
    assert chances.question == near.question == (1, 1, 0) and chances.chances == (1, 0)
    assert (free.within, free.ranges[0]) == (None, (F(1, 2), 1))
    assert (near.within, near.ranges[0]) == (F(1, 10), (980602 * STEP, 1))


@pytest.mark.parametrize("within", ["0", "1/10", "3/10", "5"])
def test_every_narrowed_range_is_rejected(within):
    for y, ends in answer(within).items():
        for side, sign in enumerate((1, -1)):
            is_exact = ends[side] == answer(within).reached[y][side]
            narrowed = ends[side] + sign * (STEP**3 if is_exact else STEP)
            forged = copy.deepcopy(answer(within).certificate)
            forged["near"]["ranges"][y][side] = str(narrowed)
            with pytest.raises(Rejected, match=f"outcome {y}"):
                check(forged)


def test_ties_at_the_optimum_cannot_be_left_out():
    forged = counterfactual([[1, 1], [1, 1]], 0, 0, had=1).certificate
    forged["near"].update(ranges=[["1", "1"], ["0", "0"]], witnesses=[])
    with pytest.raises(Rejected, match="gives outcome 0 the chance 0"):
        check(forged)


def worse_model(certificate):
    certificate["model"] = max(answer("5").certificate["near"]["witnesses"], key=entropy_of)


def entropy_of(listing):
    return -sum(F(cell["mass"]) * log(F(cell["mass"])) for cell in listing)


def high_witness(certificate):
    certificate["near"]["witnesses"] = answer("5").certificate["near"]["witnesses"]


FORGERIES = [
    (lambda c: c["near"].update(within="11/100"), "past its range"),
    (lambda c: c["near"].update(within="-1"), "negative"),
    (lambda c: c["near"]["ranges"].pop(), "number of ranges"),
    (lambda c: c["near"]["vertices"]["bases"].pop(), "not listed"),
    (lambda c: c["near"]["witnesses"][0].pop(), "mass in state"),
    (lambda c: c["near"].update(order="2"), "unknown key"),
    (lambda c: c.update(y=1), "outcome"),
    (lambda c: c.update(x=1), "chance 0"),
    (lambda c: c.update(had=1), "never occurs"),
    (lambda c: c.update(had=-1), "had is -1"),
    (worse_model, "not optimal"),
    (high_witness, "above the level"),
]


@pytest.mark.parametrize(("forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected(forge, reason):
    forged = copy.deepcopy(answer().certificate)
    forge(forged)
    with pytest.raises(Rejected, match=reason):
        check(forged)


def test_an_altered_certificate_is_rejected_or_still_true():
    dice, rejected = random.Random(0), 0
    for _ in range(400):
        certificate = copy.deepcopy(answer().certificate)
        alter(dice.choice([certificate, certificate["near"]]), dice)
        try:
            proved = check(certificate)
            assert proved.statements
        except Rejected:
            rejected += 1
            continue
        for fact in proved.facts_of(statements.HasRanges):
            x, y, had = fact.question
            within = 9 if fact.within is None else min(fact.within, 9)
            truth = counterfactual(proved.facts[0].table.rows, x, y, had=had, within=within)
            for (low, high), (least, most) in zip(fact.ranges, truth.reached.values(), strict=True):
                assert low <= least <= most <= high
    assert 300 < rejected < 400


def test_the_work_on_many_outcomes_at_many_vertices_is_paid_for():
    certificate = counterfactual([[5, 2, 4, 9], [1, 7, 3, 8]], 0, 0, had=1).certificate
    effort = 0.1
    assert check(certificate, effort=effort)
    for row in certificate["table"]:
        row += ["0"] * 2000
    certificate["near"]["ranges"] += [["0", "0"]] * 2000
    assert check(certificate, effort=10)
    with pytest.raises(Rejected, match="work is past the limit"):
        check(certificate, effort=effort)
