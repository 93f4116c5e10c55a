from dataclasses import replace

import pytest

import mec
import verification
from mec.hunt import hunt, records
from mec.theory import CLAIMS, sweep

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
