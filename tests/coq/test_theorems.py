"""Coq accepts true certificates and rejects false ones, with the Python checker out of the way."""

import copy
import json
from fractions import Fraction

import pytest
from certificates import FORGERIES, forged, true_certificates

import mec
import verification
from mec.api.certificates import about, extended, step
from mec.coq.rules import WRITERS
from verification.steps import RULES

pytestmark = pytest.mark.usefixtures("library")

LEFT_OUT = {"subadditive", "mass-tree", "branch-tree", "vertex-list", "least-vertex"}
LEFT_OUT |= {"balanced-parts", "few-relations"}
COVERED = {rule for rule, kind in RULES.items() if kind in WRITERS} - LEFT_OUT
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


def test_an_unchecked_step_is_listed_and_keeps_the_rung_down(run, tmp_path):
    tables = step("subadditive", tables=[["0", "0"], ["0", "0"]])
    certificate = extended(true_certificates()["pair"], tables)
    last = len(certificate["steps"]) - 1
    (tmp_path / "c.json").write_text(json.dumps(certificate))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v")
    assert done.status == 0
    assert "7 / 100 < entropy ps x0 - entropy ps x1" in done.out
    assert f"NOT checked by Coq:\n- step {last} (subadditive)" in done.out
    assert "certificate: replayed" in done.out


@pytest.mark.parametrize("name", ["triple", "packed", "divided"])
def test_the_other_rules_and_forms_are_accepted(name, in_coq_alone):
    assert in_coq_alone(true_certificates()[name]).verdict == "accepted"


def covered_forgeries():
    """Those that damage a covered rule, or the numbers that all rules share."""
    for number, (name, rule, _, reason) in enumerate(FORGERIES):
        if name in ("half", "squares"):  # Coq is given no other order than Shannon's.
            continue
        adds_an_uncovered_step = (rule, reason) == ("lower-bound", "number of marginals")
        is_general = reason in ("unknown rule", "unknown key", "version", "mass in state")
        is_general |= reason == "not a string like"
        if is_general or (rule in COVERED and not adds_an_uncovered_step):
            yield pytest.param(*FORGERIES[number], id=f"{number}-{rule}")


@pytest.mark.parametrize(("name", "rule", "forge", "reason"), list(covered_forgeries()))
def test_a_forgery_is_rejected_by_coq_alone(name, rule, forge, reason, in_coq_alone):
    outcome = in_coq_alone(forged(name, rule, forge))
    assert (outcome.verdict, outcome.theorems, outcome.rung) == ("rejected", (), None)
    states_nothing = reason.startswith("unknown") or reason in ("version", "not a string like")
    assert (outcome.source is None) == states_nothing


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
