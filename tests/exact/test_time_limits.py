"""What a time limit leaves out. How long it all takes is measured by benchmarks/limits.py."""

import time
from fractions import Fraction

import pytest
from cases import NOT_GREEDY

import mec
from mec.api import optimising, proofs
from mec.cli import couplings
from mec.core import entropy
from mec.exact import lanes
from mec.reading.marginals import as_marginals

TRIPLE = [[9, 6, 4], [8, 6, 5], [10, 7, 2]]


def test_a_search_does_not_depend_on_its_strides(monkeypatch):
    expected = mec.optimum(TRIPLE).replay().certificate
    monkeypatch.setattr(lanes, "_SECONDS_A_STRIDE", 0)
    assert mec.optimum(TRIPLE).replay().certificate == expected


def test_the_search_leaves_time_for_the_check(monkeypatch):
    monkeypatch.setattr(optimising, "seconds_to_certify", lambda *_: 1000)
    best = mec.optimum(NOT_GREEDY, time_limit=100)
    assert not best.optimal
    assert mec.optimum(NOT_GREEDY, time_limit=2000).optimal


def test_a_proof_must_be_checked_by_the_deadline_too(monkeypatch):
    incumbent = optimising.solve(as_marginals(TRIPLE), in_full=False)._search
    monkeypatch.setattr(proofs, "_SECONDS_A_STATE_AND_HINT", 1000)
    assert proofs.optimality_steps(incumbent, "optimum", time.monotonic() + 100) == []
    assert proofs.optimality_steps(incumbent, "optimum", float("inf"))


def test_the_command_says_when_one_coupling_is_too_much(monkeypatch, run):
    monkeypatch.setattr(couplings, "seconds_to_couple", lambda _: 1000)
    report = run("solve", *(",".join(map(str, row)) for row in TRIPLE), "--json")
    assert "takes over the time limit" in report.err
    assert report.json["remark"] == "the time limit was reached"
    assert report.json["optimum"]["coupling"] == report.json["coupling"]


@pytest.mark.parametrize("sign", [1, -1])
def test_a_near_tie_of_many_terms_needs_no_test_for_zero(monkeypatch, sign):
    monkeypatch.delattr(entropy, "coprime_terms")
    weights = [n * 10**60 for n in range(1, 100)]
    moved = [3 * weight for weight in weights]
    moved[0] += sign
    moved[-1] -= sign
    before, after = (entropy.Entropy.of(row, sum(row)) for row in (weights, moved))
    assert (after - before) * Fraction(sign) > 0
