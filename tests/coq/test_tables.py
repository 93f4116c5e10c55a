"""Coq and the Python checker agree on `subadditive`, and on pair trees that use its tables."""

import json
from fractions import Fraction

import pytest

import mec
import verification
from mec.api.certificates import about, step
from mec.api.optimising import solve
from mec.exact.pairs import search as pair_search
from mec.reading.marginals import as_marginals
from verification.trees.pairs import TABLES

pytestmark = pytest.mark.usefixtures("library")

TIGHT = [["0", "1/2", "1/2", "1"], ["0", "0", "0", "0"]]
"""For 3,1 and 2,2. They equal h at 1/4 and 1/2, and exceed it at 3/4, which no cell reaches."""
A_LITTLE = Fraction(1, 10**30)


def with_tables(tables, *later):
    return about(as_marginals([[3, 1], [2, 2]]), {}, step("subadditive", tables=tables), *later)


def closed_at_the_root(floor, of=(0, 1)):
    return step("pair-tree", of=list(of), floor=str(floor), hints=[TABLES])


def test_tables_may_equal_h_and_the_floor(in_coq_alone):
    exceeds = step("inequality", terms={"subadditive": "1"}, exceeds="1")
    certificate = with_tables(TIGHT, closed_at_the_root("3/2"), exceeds)
    assert verification.check(certificate)
    outcome = in_coq_alone(certificate)
    assert outcome.rung == "proved in Coq"
    assert {"step_0 : 3 / 2 <= OPT ps", "step_1 : 3 / 2 <= OPT ps"} <= set(outcome.theorems)


def test_the_solvers_tables_are_proved(run, tmp_path):
    marginals = [[5, 0, 5, 3, 1], [0, 6, 4, 4], [9, 5]] * 11
    (tmp_path / "c.json").write_text(
        json.dumps(mec.lower_bound(marginals, "subadditive").certificate)
    )
    report = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json").json
    assert (report["rung"], report["not_in_coq"]) == ("proved in Coq", [])
    value = report["coq_theorems"][-1].split(" : ")[1].removesuffix(" <= OPT ps")
    assert 1 < Fraction(value.replace(" ", "")) < 3


def test_a_search_that_uses_tables_is_proved(monkeypatch, in_coq_alone):
    monkeypatch.setattr(pair_search, "QUICK_STEPS", 1)
    monkeypatch.setattr(pair_search, "_STEPS_FOR_TABLES", 0)
    monkeypatch.setattr(pair_search, "_HEURISTIC_STEPS", 0)
    monkeypatch.setattr("mec.bounds.subadditive._ROUNDS", 3)
    marginals = [[212, 187, 160, 133, 101, 88, 71, 48], [260, 171, 149, 140, 97, 83, 62, 38]]
    certificate = solve(as_marginals(marginals), in_full=False).replay().certificate
    assert any(TABLES in found.get("hints", []) for found in certificate["steps"])
    assert in_coq_alone(certificate).rung == "proved in Coq"


@pytest.mark.parametrize(
    ("certificate", "rule", "reason"),
    [
        (with_tables([["1", "0", "0", "0"], ["-1", "0", "0", "0"]]), "subadditive", r"F\(0\)"),
        (with_tables([["0", "1/2", "1/2", str(1 + A_LITTLE)], TIGHT[1]]), "subadditive", r"F\(3\)"),
        (with_tables([TIGHT[0], ["0", str(A_LITTLE), "0", "0"]]), "subadditive", "at point 1"),
        (with_tables([["0", "1/2", "1/2"], ["0", "0", "0"]]), "subadditive", "at point 2"),
        (with_tables(TIGHT, closed_at_the_root(Fraction(3, 2) + A_LITTLE)), "pair-tree", "below"),
        (with_tables(TIGHT, closed_at_the_root(1, of=(1, 0))), "pair-tree", "no earlier step"),
    ],
)
def test_a_forgery_is_rejected(certificate, rule, reason, in_coq_alone):
    with pytest.raises(verification.Rejected, match=reason):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith(f"({rule}) fails.")


@pytest.mark.parametrize(
    ("tables", "reason"),
    [([], "one table"), ([["0"], ["0"]], "two points"), ([["0"] * 10**4] * 2, "past the limit")],
)
def test_malformed_tables_state_nothing(tables, reason, in_coq_alone):
    assert reason in in_coq_alone(with_tables(tables)).reason
