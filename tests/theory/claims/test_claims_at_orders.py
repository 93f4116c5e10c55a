import math
from fractions import Fraction as F

import pytest
from scipy.integrate import quad

import mec
import verification
from mec.theory import CLAIMS, Claim, check_claims, sweep
from mec.theory.claims.lemmas import product_coupling
from mec.theory.claims.renyi import guarantee_above

SMALL = sweep("2x3", 7)


@pytest.mark.parametrize("order", [F(1, 4), F(1, 2), F(999, 1000), 2, 3, 10])
def test_the_guarantee_is_its_integral_rounded_up(order):
    alpha = float(order)
    integral, _ = quad(
        lambda t: min(t, max(t / 2, 1 - t)) * t ** (alpha - 2), 0, 1, points=[1 / 2, 2 / 3]
    )
    bits = math.log2(1 + (1 - alpha) * integral) / (1 - alpha)
    assert 0 <= guarantee_above(order) - bits < 1e-6


def test_the_guarantee_has_its_limits():
    assert guarantee_above(1) == F("1.136386")
    assert guarantee_above(math.inf) == 0
    assert CLAIMS["greedy-renyi"].check(SMALL, order=math.inf).least_slack == 0
    assert CLAIMS["greedy-renyi"].check(SMALL, order=0).verdict == "untested"


def test_the_guarantee_is_tested_at_several_orders_or_at_the_one_asked_for():
    claim = CLAIMS["greedy-renyi"]
    report = claim.check(SMALL)
    assert "orders 1/2, 2, 3" in report.checked
    assert (report.order, report.rung) == (3, "proved in Coq")
    assert report.least_slack == claim.check(SMALL, order=3).least_slack
    assert claim.check(SMALL, order="1/3").order == F(1, 3)
    refuted = claim.check([[[1] * 4] * 2], algorithm=product_coupling)
    assert refuted.certificate["order"] == str(refuted.order)


def test_the_guarantee_is_proved_at_every_positive_order_and_for_algorithm_1_alone():
    claim, tiny = CLAIMS["greedy-renyi"], sweep("2x2", 4)
    for order in ("1/3", 1, 5, math.inf):
        report = claim.check(tiny, order=order)
        assert (report.rung, report.claim.proof) == ("proved in Coq", "greedy_renyi")
    assert claim.check(tiny, order=0).claim.proof is None
    assert claim.check(tiny, order=2, algorithm="two-phase").rung == "holds"


def test_no_proof_or_source_is_kept_at_another_order():
    reports = check_claims(CLAIMS.values(), sweep("2x2", 4), order=2, workers=1)
    proved = [report for report in reports if report.claim.proof or report.rung == "proved in Coq"]
    assert [report.claim.id for report in proved] == ["greedy-renyi"]
    by_id = {report.claim.id: report for report in reports}
    assert by_id["theorem-2"].verdict == "untested"
    assert (by_id["greedy-meet"].verdict, by_id["greedy-meet"].claim.source) == ("holds", "")
    assert CLAIMS["greedy-constant"].check(SMALL, order=1).rung == "proved in Coq"


@pytest.mark.parametrize("order", [0, "1/2", 2])
def test_a_counterexample_is_replayed_at_its_order(order):
    report = CLAIMS["greedy-is-optimal"].check(SMALL, order=order)
    assert (report.verdict, report.rung) == ("refuted", "replayed")
    assert f"of order {order}" in str(verification.check(report.certificate).statements)
    found = report.counterexample
    assert mec.couple(found, order=order).entropy > mec.optimum(found, order=order).entropy


def test_a_users_claim_sees_the_order():
    claim = Claim("cells", "", lambda case: 2 - case.entropy())
    assert claim.check([[[7, 1], [5, 2, 1]]], order=0).least_slack == 2 - mec.Entropy.log2(3)


@pytest.mark.parametrize(("first", "second"), [(None, 2), (2, None), (2, 3)])
def test_a_checkpoint_of_another_order_is_refused(first, second, tmp_path):
    claim, path = CLAIMS["greedy-meet"], tmp_path / "c"
    claim.check(SMALL, order=first, checkpoint=path)
    assert claim.check(SMALL, order=first, checkpoint=path).resumed
    with pytest.raises(mec.InputError, match="another run"):
        claim.check(SMALL, order=second, checkpoint=path)


def test_the_command_takes_an_order(run):
    small = ("--sweep", "2x3", "--denominator", 7)
    (entry,) = run("claims", "greedy-constant", "--order", 2, *small, "--json").json
    assert (entry["order"], entry["rung"], entry["proof"]) == ("2", "holds", None)
    assert run("claims", "theorem-2", "--order", 2, *small).status == 2
    assert run("claims", "greedy-is-optimal", "--order", "inf", *small).status == 0
