import json
import pickle
import re
from dataclasses import asdict, replace
from fractions import Fraction

import pytest
from cases import ROOT

import mec
import verification
from mec.core.brackets import as_floats
from mec.hunt import hunt, records
from mec.theory import CLAIMS, Claim, sweep
from verification import statements as says

UNEVEN = [[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]]


def test_a_find_whose_optimum_was_not_replayed_is_not_called_certified(run, monkeypatch):
    monkeypatch.setattr(mec.Result, "replay", lambda result, time_limit=None: result)
    arguments = ["hunt", "meet-gap", "--shape", "4x4", "--evaluations", 800, "--workers", 1]
    shown = run(*arguments).out
    assert "by the solver alone" in shown
    assert "certified" not in shown
    assert run(*arguments, "--json").json["rung"] == "by the solver alone"


def test_a_find_whose_optimum_was_replayed_says_so():
    found = hunt("meet-gap", "4x4", evaluations=800, workers=1)
    assert "replayed" in repr(found)
    assert "replayed" in repr(found.best)


def test_a_record_of_an_algorithm_that_the_checker_does_not_know_is_not_replayed():
    rungs = {record.quantity: record.rung for record in records()}
    assert (rungs["greedy-gap"], rungs["li-gap"]) == ("replayed", "by the solver alone")


@pytest.mark.parametrize(
    ("name", "rung"),
    [
        ("theorem-2", "proved in Coq"),
        ("greedy-meet", "holds"),
        ("greedy-is-optimal", "replayed"),
        ("kkt-implies-local-minimum", "replayed"),
    ],
)
def test_a_report_names_its_rung(name, rung):
    report = CLAIMS[name].check(sweep("3x3", 12), workers=1)
    assert report.rung == rung
    assert rung in repr(report)
    assert rung in str(report)


@pytest.mark.parametrize("call", [mec.couple, mec.optimum])
def test_a_result_holds_u_and_names_its_rung(call):
    result = call(UNEVEN)
    assert "u-vectors" in verification.check(result.certificate).rules
    assert result.rung in repr(result)
    assert result.rung in result._repr_html_()


def test_past_the_stated_size_the_elimination_order_is_the_proof():
    def rules(n):
        return verification.check(mec.couple([range(1, n + 1), [1] * n]).certificate).rules

    assert "u-vectors" in rules(100)
    assert "u-vectors" not in rules(101)
    assert "elimination-order" in rules(101)


def test_an_altered_claim_loses_its_proof():
    claim = CLAIMS["theorem-1"]
    assert claim.proof == "theorem_1"
    assert claim.check([[[1, 1], [2, 1]]], algorithm="li").rung == "holds"
    assert replace(claim, test=lambda case: True).proof is None


HAIR_EYE = ROOT / "examples" / "hair_eye.csv"
COMMANDS = [
    "solve 40,30,15,8,4,3 44,18,18,15,3,2 --replay",
    "solve 1,1 2,1 3,1 --time-limit 0",
    f"certify {HAIR_EYE}",
    "vertices 1,1 2,1",
    "claims greedy-is-optimal kkt-implies-local-minimum --sweep 3x3 --denominator 12 --workers 1",
    "prove 2x2",
    "prove 2x2 greedy<=optimum",
    "prove 3x3 greedy<=optimum",
    "worst greedy-gap --shape 2x2",
    "hunt meet-gap --shape 3x3 --evaluations 160 --workers 1",
    "records greedy-gap --shapes",
    "records meet-gap",
    f"causal {HAIR_EYE}",
]


@pytest.mark.parametrize("flags", [(), ("--json",)])
@pytest.mark.parametrize("command", COMMANDS)
def test_no_output_claims_an_upper_rung_without_the_checkers_statement(
    command, flags, run, monkeypatch
):
    """The checker still accepts, but no longer says what the certificate is about."""

    def claims(report):
        words = re.findall(
            r'(?<!not )(?<!")replayed|(?<=: )"replayed|(?<=replayed": )true', report.out
        )
        return len(words)

    assert claims(run(*command.split(), *flags))
    subjects = (says.HasMarginals, says.HasTable, says.AlwaysVertex, says.AlwaysAtMost)
    facts = verification.Proved.facts.fget
    muted = property(lambda proved: [f for f in facts(proved) if not isinstance(f, subjects)])
    monkeypatch.setattr(verification.Proved, "facts", muted)
    assert not claims(run(*command.split(), *flags))


def test_a_false_test_does_not_borrow_the_rung_of_a_true_one():
    claim = CLAIMS["kkt-implies-local-minimum"]
    report = replace(claim, test=lambda case: False).check(sweep("2x2", 4))
    assert (report.verdict, report.rung) == ("refuted", "by the solver alone")
    assert set(claim.check(sweep("2x2", 4)).grounds.values()) == {"replayed"}


def test_a_stored_high_end_is_not_called_replayed():
    assert {record.bracket.high_rung for record in records(shapes=True)} == {"by the solver alone"}


@pytest.mark.parametrize(
    ("method", "rung"),
    [("greedy", "replayed"), ("two-phase", "replayed"), ("li", "by the solver alone")],
)
def test_solve_names_an_algorithm_with_the_checkers_word_or_says_otherwise(
    method, rung, run, tmp_path
):
    path = tmp_path / "proof.json"
    assert (
        f"({rung})" in run("solve", "5,3,2", "6,4", "--method", method, "--certificate", path).out
    )
    outputs = verification.check(json.loads(path.read_text())).facts_of(says.IsOutput)
    assert [fact.algorithm for fact in outputs] == [method] * (rung == "replayed")


def test_the_certificate_of_another_instance_or_coupling_gives_no_rung():
    best = mec.optimum(UNEVEN)
    assert replace(best, certificate=dict(best.certificate)).replayed
    assert not replace(best, certificate=mec.optimum([[1, 1], [2, 1]]).certificate).replayed
    assert not replace(best, coupling=mec.couple(UNEVEN).coupling).replayed


def test_statements_of_different_kinds_are_not_equal():
    proved = verification.check(mec.couple(UNEVEN).certificate)
    (fact,) = proved.facts_of(says.IsCoupling)
    assert says.IsVertex(fact.x) in proved.facts
    assert says.IsOptimal(fact.x) not in proved.facts


def test_a_find_gives_each_statement_its_own_rung():
    record = next(record for record in records() if record.quantity == "li-gap")
    assert list(record.grounds.values()) == ["by the solver alone", "replayed"]


def test_a_bracket_is_a_pair_that_rounds_outward():
    bracket = pickle.loads(pickle.dumps(mec.optimum(UNEVEN, time_limit=0))).bracket
    low, high = bracket
    assert (bracket.low_rung, bracket.high_rung) == ("replayed", "replayed")
    assert pickle.loads(pickle.dumps(bracket)).rung == "replayed"
    for ends in (as_floats(bracket), json.loads(str(bracket))):
        assert low - 1e-6 < Fraction(ends[0]) <= low < high <= Fraction(ends[1]) < high + 1e-6


@pytest.mark.parametrize("option", ["--tolerance", "--time-limit", "--workers"])
def test_prove_refuses_an_option_that_it_would_ignore(option, run):
    assert "needs an inequality" in run("prove", "2x2", option, 1).err
    assert run("prove", "2x2", "greedy <= optimum", "--method", "greedy").status == 2


def test_a_float_computed_outside_the_case_is_no_replayed_constant():
    def test(case):
        return case.optimum - float(mec.couple(case.marginals, "li").entropy)

    report = Claim("float", "", test).check([[[1, 1], [2, 1], [3, 1]]])
    assert (report.verdict, report.rung) == ("refuted", "by the solver alone")


def test_an_altered_copy_of_a_worst_case_loses_its_rung():
    found = mec.theory.worst("greedy-gap", "2x2")
    assert (found.rung, replace(found, high=found.high - 1).rung) == (
        "replayed",
        "by the solver alone",
    )
    assert asdict(mec.causal.direction([[7, 1, 2], [1, 2, 5]]))["noise"]["X->Y"][0] > 0
