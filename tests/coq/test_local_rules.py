"""Coq and the Python checker agree on `radius`, `unbalanced-cycle` and `descent`."""

import copy
import json
from fractions import Fraction

import pytest
from certificates import true_certificates

import mec
import verification
from mec.api.certificates import about, step

pytestmark = pytest.mark.usefixtures("library")

CYCLE = [[0, "1"], [1, "-1"], [2, "-1"], [3, "1"]]


def step_of(certificate, rule):
    return next(found for found in certificate["steps"] if found["rule"] == rule)


def assert_both_reject(certificate, rule, reason, in_coq_alone):
    with pytest.raises(verification.Rejected, match=reason):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith(f"({rule}) fails.")


@pytest.mark.parametrize(
    "marginals",
    [("40,30,15,8,4,3", "44,18,18,15,3,2"), ("5,0,5,3,1", "0,6,4,4", "9,5"), ("1,0", "0,1")],
)
def test_a_plain_solve_is_proved_whole(marginals, run, tmp_path):
    run("solve", *marginals, "--certificate", tmp_path / "c.json")
    radius = Fraction(step_of(json.loads((tmp_path / "c.json").read_text()), "radius")["radius"])
    report = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json").json
    assert (report["rung"], report["not_in_coq"]) == ("proved in Coq", [])
    claim = f"0 < distance ps x0 y <= 1 / {radius.denominator} -> entropy ps x0 < entropy ps y"
    assert any(theorem.endswith(claim) for theorem in report["coq_theorems"])


def with_radius(table, inverse, radius):
    given = mec.certify(table)
    claim = step("radius", coupling="x", inverse=inverse, radius=str(radius))
    return about(given.marginals, {"x": given.coupling}, claim)


@pytest.mark.parametrize(
    ("table", "inverse", "limit", "reason"),
    [
        ([[1, 0], [0, 1]], [[[[0, "1"]], [[1, "1"]]], [[], []]], "1/4", "not below 1/4"),
        (
            [[1, 0], [0, 1]],
            [[[[0, "1/2"]], [[1, "1/2"]]], [[[0, "1/2"]], [[1, "1/2"]]]],
            "1/4",
            "not below 1/4",
        ),
        (
            [[0, 1], [1, 98]],
            [[[[0, "1"], [2, "-1"]], []], [[[1, "1"]], [[2, "1"]]]],
            "1/9800",
            "min q",
        ),
    ],
)
def test_a_radius_must_be_below_each_limit(table, inverse, limit, reason, in_coq_alone):
    below = with_radius(table, inverse, Fraction(limit) - Fraction(1, 10**20))
    assert verification.check(below)
    assert in_coq_alone(below).rung == "proved in Coq"
    assert_both_reject(with_radius(table, inverse, limit), "radius", reason, in_coq_alone)


def test_a_radius_needs_a_true_inverse(in_coq_alone):
    forgery = with_radius([[1, 0], [0, 1]], [[[[0, "1"]], [[1, "1/2"]]], [[], []]], "1/1000")
    assert_both_reject(forgery, "radius", "G W", in_coq_alone)


def test_both_refutations_become_theorems(in_coq_alone):
    outcome = in_coq_alone(true_certificates()["dense"])
    assert outcome.rung == "proved in Coq"
    statements = {theorem.partition(" : ")[2] for theorem in outcome.theorems}
    assert "~ quasi_independent ps x0" in statements
    assert "~ local_minimum ps x0 /\\ entropy ps x1 < entropy ps x0" in statements


def test_a_product_has_no_unbalanced_cycle(in_coq_alone):
    forgery = true_certificates()["product"] | {
        "steps": [step("unbalanced-cycle", coupling="given", y=CYCLE)]
    }
    assert_both_reject(forgery, "unbalanced-cycle", "must differ from 1", in_coq_alone)


def test_a_move_that_raises_the_entropy_is_no_descent(in_coq_alone):
    given, flat = mec.certify([[2, 1], [1, 2]]), mec.certify([[1, 1], [1, 1]])
    y = [[at, str(Fraction(sign) / -12)] for at, sign in CYCLE]
    claim = step("descent", coupling="x", y=y, better="flat")
    forgery = about(given.marginals, {"x": given.coupling, "flat": flat.coupling}, claim)
    assert_both_reject(forgery, "descent", "not below", in_coq_alone)


def test_a_descent_must_lead_to_the_better_coupling(in_coq_alone):
    forgery = copy.deepcopy(true_certificates()["dense"])
    claim = step_of(forgery, "descent")
    claim["y"] = [[at, str(Fraction(entry) / 2)] for at, entry in claim["y"]]
    assert_both_reject(forgery, "descent", "better mass", in_coq_alone)
