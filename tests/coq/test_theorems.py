"""Coq accepts true certificates and rejects false ones, with the Python checker out of the way."""

import copy
import json
import re
from fractions import Fraction

import pytest
from certificates import FORGERIES, forged, true_certificates

import mec
import verification
from mec.api.certificates import about, extended, step
from mec.coq.rules import WRITERS
from verification.steps import RULES

pytestmark = pytest.mark.usefixtures("library")

OPTIMAL = "forall y, coupling ps y -> entropy ps x0 <= entropy ps y"


@pytest.mark.parametrize(
    "marginals", [[[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]], [[1, 1], [2, 1], [3, 1]]]
)
def test_an_optimum_becomes_a_theorem(marginals, run, tmp_path):
    certificate = mec.optimum(marginals).replay().certificate
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "any name.v", "--json")
    assert (done.status, done.json["coq"], done.json["coq_unchecked"]) == (0, "accepted", [])
    assert done.json["rung"] == "proved in Coq"
    assert OPTIMAL in done.json["coq_theorems"][-1]
    assert OPTIMAL in (tmp_path / "any name.v").read_text()


def test_an_unchecked_step_is_listed_and_keeps_the_rung_down(run, tmp_path, monkeypatch):
    monkeypatch.delitem(WRITERS, RULES["radius"])
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["pair"]))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v")
    assert done.status == 0
    assert "7 / 100 < entropy ps x0 - entropy ps x1" in done.out
    assert re.search(r"NOT checked by Coq:\n- step \d+ \(radius\)", done.out)
    assert "certificate: replayed" in done.out


@pytest.mark.parametrize("name", ["triple", "packed", "divided"])
def test_the_other_rules_and_forms_are_accepted(name, in_coq_alone):
    assert in_coq_alone(true_certificates()[name]).verdict == "accepted"


@pytest.mark.parametrize(
    ("name", "rule", "forge", "reason"),
    [pytest.param(*forgery, id=f"{at}-{forgery[1]}") for at, forgery in enumerate(FORGERIES)],
)
def test_a_forgery_is_rejected_by_coq_alone(name, rule, forge, reason, in_coq_alone):
    """One that names an order at which Coq lacks its rule is left out instead."""
    certificate = forged(name, rule, forge)
    outcome = in_coq_alone(certificate)
    assert outcome.rung is None
    if reason == "for Shannon's" or certificate.get("order") in ("1/2", "inf"):
        assert outcome.not_in_coq == ("order",)
    else:
        assert (outcome.verdict, outcome.theorems) == ("rejected", ())


def test_each_rule_has_a_forgery_that_reaches_coq(without_coq):
    written = {rule for name, rule, forge, _ in FORGERIES if is_whole(forged(name, rule, forge))}
    assert written == set(RULES)


def is_whole(certificate):
    outcome = mec.coq.check(certificate)
    return outcome.source and not outcome.unchecked


def test_every_bound_has_its_exact_value(in_coq_alone):
    """Zeros, repeated states, unequal lengths, and several trees with fractional weights."""
    best = mec.optimum([[5, 0, 5, 3, 1], [6, 4, 4]]).replay().certificate
    methods = ("max-marginal", "meet", "profile", "major-profile")
    tree = step("pair-tree", of=[1, 0], floor="1/2", hints=[0])
    terms = {"meet": "-2/3", "tree": "5", "profile": "0", "max-marginal": "1/7"}
    steps = [step("lower-bound", method=method) for method in methods]
    steps += [tree, tree | {"floor": "1"}, step("inequality", terms=terms, exceeds="4")]
    certificate = best | {"steps": steps}
    assert verification.check(certificate)
    assert in_coq_alone(certificate).rung == "proved in Coq"


def test_a_tie_is_decided_exactly(in_coq_alone):
    """Two independent copies have twice the entropy, in logarithms of other numbers."""
    p = [Fraction(1, 7), Fraction(6, 7)]
    square = mec.certify([[a * b for b in p] for a in p])
    bound = step("lower-bound", method="meet")
    doubled = about(square.marginals, {"x": square.coupling}, bound)
    tie = step("inequality", terms={'H("x")': "1", "meet": "-2"}, exceeds="0")
    assert in_coq_alone(extended(doubled, tie)).reason == "The test of step 1 (inequality) fails."
    barely = tie | {"exceeds": f"-1/{10**30}"}
    assert in_coq_alone(extended(doubled, barely)).verdict == "accepted"


def test_a_cell_outside_the_table_is_rejected(in_coq_alone):
    certificate = copy.deepcopy(true_certificates()["tight"])
    certificate["couplings"]["greedy"][0]["cell"][0] = 10**30
    assert in_coq_alone(certificate).reason == 'The test of coupling "greedy" fails.'


@pytest.mark.parametrize(
    ("quantity", "rung"), [("meet-gap", "proved in Coq"), ("li-gap", "by the solver alone")]
)
def test_the_command_shows_the_rung_that_a_record_reaches(quantity, rung, run):
    (record,) = run("records", quantity, "--coq", "--json").json
    assert (record["coq"], record["rung"]) == ("accepted", rung)


def test_a_stored_high_end_is_proved_again_in_coq(run, tmp_path):
    scope = "greedy-gap", "--shapes", "--scope", "2x3", "--coq", "--json"
    (stored,) = run("records", *scope).json
    assert (stored["rung"], stored["at_most"]["rung"]) == ("proved in Coq", "by the solver alone")
    (proved,) = run("records", *scope, "--reprove", "--certificates", tmp_path).json
    assert (proved["at_most"]["rung"], proved["at_most"]["not_in_coq"]) == ("proved in Coq", [])
    assert "is at most 0.28839 bits" in run("check", tmp_path / "greedy-gap-2x3-high.json").out
