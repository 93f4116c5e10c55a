import json
from dataclasses import replace
from fractions import Fraction as F
from itertools import product

import pytest
from cases import DATA

import mec
import verification
from mec.algorithms.paper import greedy
from mec.quantities.registry import QUANTITIES, Algorithm
from mec.theory import CLAIMS, Claim, check_claims, random_instances, sweep, two_phase_terms
from mec.theory.claims.lemmas import product_coupling

SAMPLE = random_instances(60, seed=1)


def test_the_catalogue_at_default_effort(run, tmp_path):
    report = run("claims", "--json", "--certificates", tmp_path)
    assert report.status == 0
    assert [entry["id"] for entry in report.json] == list(CLAIMS)
    for entry in report.json:
        assert entry["verdict"] == entry["expected"]
        assert entry["instances"] >= 200
        if entry["verdict"] == "refuted":
            assert entry["certificate"]["marginals"] == entry["counterexample"]
            assert run("check", tmp_path / f"{entry['id']}.json").status == 0
    assert "inequality" in (tmp_path / "two-phase-within-one-bit.json").read_text()


@pytest.mark.parametrize(
    "name",
    [
        "theorem-1",
        "step-count",
        "theorem-2",
        "theorem-3",
        "greedy-profile-pair",
        "greedy-meet",
        "cgv-meet",
        "li-meet",
        "theorem-2-sharp",
        "two-phase-split",
    ],
)
def test_a_wrong_algorithm_is_refuted(name):
    report = CLAIMS[name].check(SAMPLE, algorithm=product_coupling)
    assert report.verdict == "refuted"
    assert verification.check(report.certificate).statements


def test_a_wrong_algorithm_breaks_the_special_familys_formulas():
    assert (
        CLAIMS["special-family"]
        .check([[[1] * 4, [3, 3, 1, 1]]], algorithm=product_coupling)
        .verdict
        == "refuted"
    )


@pytest.mark.parametrize(
    ("name", "tighter"),
    [
        ("theorem-2-sharp", F(1, 10**9)),
        ("theorem-3", F(9, 10)),
        ("greedy-profile-pair", F(2, 5)),
        ("lemma-4", F(1, 1000)),
    ],
)
def test_a_tightened_constant_is_refuted(name, tighter):
    claim = CLAIMS[name]
    assert claim.check(SAMPLE).verdict == "holds"
    assert (
        replace(claim, test=lambda case: claim.test(case) - tighter).check(SAMPLE).verdict
        == "refuted"
    )


def test_an_unexpected_failure_exits_1(run, monkeypatch):
    arguments = ("claims", "theorem-1", "--algorithm", "li", "--sweep", "2x2", "--denominator", 4)
    assert run(*arguments).status == 0
    monkeypatch.setitem(QUANTITIES, "li", Algorithm("li", "Li", product_coupling))
    report = run(*arguments)
    assert report.status == 1
    assert "refuted" in report.out
    assert "(UNEXPECTED)" in report.out


def test_a_poor_convex_solve_is_an_error_and_not_a_refutation(monkeypatch):
    monkeypatch.setattr("mec.theory.claims.lemmas.most_entropic", greedy)
    with pytest.raises(mec.InputError, match="short of the maximum"):
        CLAIMS["lemma-4"].check([[[5, 5, 1, 1], [3, 3, 3, 3]]])


def test_a_counterexample_shrinks():
    claim = Claim("few", "at most two cells", lambda case: len(case.coupling()) <= 2)
    report = claim.check(random_instances(3, "5x5x5", "dirichlet"))
    assert (len(report.counterexample), sum(report.counterexample.shape)) == (2, 4)
    assert report.counterexample.total <= 6


def test_a_claim_that_met_no_instance_does_not_hold():
    assert CLAIMS["theorem-2"].check(sweep("2x2x2", 3)).verdict == "untested"


def test_an_algorithm_that_returns_no_coupling_is_an_input_error():
    with pytest.raises(mec.InputError, match="other marginals"):
        CLAIMS["theorem-1"].check([[[1, 1], [1, 2]]], algorithm=lambda marginals: {(0, 0): 1})


def test_a_sweep_is_every_instance_up_to_symmetry():
    def rows(n):
        return [row for row in product(range(6), repeat=n) if sum(row) == 5]

    def canonical(instance):
        return tuple(sorted(tuple(sorted(row)) for row in instance))

    every = {canonical(mec.Marginals.of(chosen)) for chosen in product(rows(2), rows(3), rows(3))}
    assert sorted(map(canonical, sweep("3x2x3", 5))) == sorted(every)


def test_a_sweep_in_every_order_refutes_what_sorting_hides():
    claim = Claim("first", "", lambda case: case.marginals[0][0] * 2 >= 1)
    assert claim.check(sweep("2x2", 4)).verdict == "holds"
    report = claim.check(sweep("2x2", 4, every_order=True))
    assert (report.verdict, report.instances) == ("refuted", 25)


def test_the_terms_of_the_theorems():
    terms = two_phase_terms([[1, 3], [2, 1, 1]])
    assert (terms.T, terms.l) == (F(1, 4), ((F(1, 4), 0, 0), (0, 0, F(1, 4))))
    assert terms.bound == 1


def test_the_known_instance_against_one_bit():
    case = json.loads((DATA / "two_phase_gap.json").read_text())
    gap = mec.couple(case["weights"], "two-phase").entropy - mec.optimum(case["weights"]).entropy
    assert float(gap) == pytest.approx(case["two_phase"] - case["witness_entropy"])


def test_workers_and_a_pause_change_no_report(tmp_path):
    def pause(done, count):
        if done == 2:
            raise KeyboardInterrupt

    claims, source, path = (
        [CLAIMS["theorem-2"], CLAIMS["greedy-is-optimal"]],
        sweep("3x3", 14),
        tmp_path / "c",
    )
    with pytest.raises(KeyboardInterrupt):
        check_claims(claims, source, workers=1, checkpoint=path, progress=pause)
    steps = []
    resumed = check_claims(
        claims, source, workers=2, checkpoint=path, progress=lambda *a: steps.append(a)
    )
    assert steps[0] == (3, 6)
    for report, fresh in zip(resumed, check_claims(claims, source, workers=1), strict=True):
        assert report.resumed == 100
        assert str(replace(report, resumed=0)) == str(fresh)


def test_a_checkpoint_refuses_an_edited_conjecture(tmp_path):
    def check(constant):
        def allowance():
            return constant

        claim = Claim("c", "", lambda case: case.optimum + allowance() - case.entropy())
        return claim.check(sweep("2x2", 4), checkpoint=tmp_path / "c").verdict

    assert check(1) == check(1) == "holds"
    with pytest.raises(mec.InputError, match="another run"):
        check(-1)


@pytest.mark.parametrize(
    ("name", "bits"), [("greedy-constant", "1.136386"), ("greedy-constant-priced", "1.117916")]
)
def test_a_constant_rounds_up_to_the_decimal_of_its_theorem(name, bits):
    """Algorithm 1 is optimal on equal marginals, so the slack is the constant."""
    report = CLAIMS[name].check([[[1, 2], [1, 2]]])
    assert (report.verdict, report.rung) == ("holds", "proved in Coq")
    slack = CLAIMS[name].test(mec.theory.Case([[1, 2], [1, 2]]))
    assert F(bits) - F(1, 10**6) < slack < F(bits)
