"""Small certificates that would be slow meet a limit first. The limits count work, and not time."""

import json
from fractions import Fraction
from heapq import heappush

import pytest
from cases import DATA
from certificates import true_certificates

import mec
from mec.api.certificates import about, envelope, extended, step
from verification import Rejected, check, reading, work
from verification.bounds import FORMULAS
from verification.logsum import LogSum
from verification.steps import RULES

HUGE = 10**3900


def one_marginal(row, couplings=None, *steps):
    return envelope("instance", marginals=[row], couplings=couplings or {}, steps=list(steps))


@pytest.mark.parametrize(
    ("name", "reason"),
    [("vertex-list", "not listed"), ("u-vectors", "limit"), ("shape-bound", "length of the cases")],
)
def test_a_slow_certificate_is_rejected(name, reason):
    with pytest.raises(Rejected, match=reason):
        check(json.loads((DATA / "slow" / f"{name}.json").read_text()))


@pytest.mark.parametrize("shape", [[4, 5], [2, 10], [4, 5, *[1] * 7]])
def test_the_bases_of_a_shape_are_paid_for(shape):
    head = {"shape": shape, "terms": {"optimum": "1"}, "at_most": "1"}
    with pytest.raises(Rejected, match="work is past the limit"):
        check(envelope("piecewise-bound", **head, algorithms=[], tree=[]))


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("shape-bound", {"cases": [[1, 2**30, 0]]}),
        (
            "piecewise-bound",
            {"algorithms": [], "tree": [{"scale": 1, "couplings": [], "hints": [1, 1, 2**30, 0]}]},
        ),
    ],
)
def test_a_bound_on_a_region_is_paid_for(kind, body):
    certificate = envelope(kind, shape=[2], terms={"meet": "-1"}, at_most="1", **body)
    assert check(certificate)
    with pytest.raises(Rejected, match="work is past the limit"):
        check(certificate, effort=1e-5)


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_pays_for_its_work(rule):
    """What the certificate costs with the rule's step, and with only the steps before it."""
    certificate = next(c for c in true_certificates().values() if rule in check(c).rules)
    at = [each["rule"] for each in certificate["steps"]].index(rule)
    base = extended(certificate | {"steps": []}, step("lower-bound", method="profile"))
    before, after = (check(extended(base, *certificate["steps"][:n])) for n in (at, at + 1))
    assert after._account.spent > before._account.spent


def test_one_long_denominator_cannot_inflate_a_list():
    with pytest.raises(Rejected, match="work is past the limit"):
        check(one_marginal([f"1/{HUGE}", *["1"] * 50_000], {"x": []}))


COLLIDING = [k * work.HASH_MODULUS for k in range(1, 20_001)]
WHOLE = {"x": [{"cell": [0], "mass": "1"}]}


def of_weights(weights, *steps):
    marginals = {"weights": [weights], "total": sum(weights)}
    return envelope("instance", marginals=marginals, couplings={}, steps=list(steps))


@pytest.mark.parametrize("method", FORMULAS)
def test_masses_of_one_hash_meet_the_limit(method):
    with pytest.raises(Rejected, match="work is past the limit"):
        str(check(of_weights(COLLIDING, step("lower-bound", method=method))))


@pytest.mark.parametrize(
    "claim",
    [
        {"rule": "unbalanced-cycle", "y": [[n, "1"] for n in COLLIDING]},
        {"rule": "u-vectors", "u": [[[["1", str(n)] for n in COLLIDING]]]},
    ],
    ids=lambda claim: claim["rule"],
)
def test_other_keys_of_one_hash_meet_the_limit(claim):
    with pytest.raises(Rejected, match="work is past the limit"):
        check(one_marginal(["1"], WHOLE, claim | {"coupling": "x"}))


def test_equal_long_masses_are_no_collision():
    proved = check(of_weights([2**70] * 2**15, step("lower-bound", method="meet")))
    assert "below 15.000000000 bits" in str(proved)


def test_the_logarithm_of_a_long_number_costs_more():
    with work.charged_to(work.Account(1)), pytest.raises(Rejected, match="limit"):
        LogSum({HUGE + n: 1 for n in range(5000)}).sign()


def test_a_short_step_cannot_run_through_a_long_coupling_again_and_again():
    result = mec.couple([range(1, 3000), range(2, 3000)])
    again = step("algorithm-output", coupling="greedy", algorithm="greedy")
    certificate = about(result.marginals, {"greedy": result.coupling}, *[again] * 100)
    with pytest.raises(Rejected, match=r"step \d\d .*--effort"):
        check(certificate)
    assert len(check(certificate | {"steps": [again] * 10}).facts) == 12


def test_effort_scales_the_limit(run, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["pair"]))
    assert "limit" in run("check", tmp_path / "c.json", "--effort", 1e-6).out
    assert run("check", tmp_path / "c.json", "--effort", "inf").status == 0
    assert run("check", tmp_path / "c.json", "--effort", "nan").status == 2


def test_the_rerun_of_an_algorithm_stops_with_the_coupling(monkeypatch):
    """Many marginals of one short coupling, on which the algorithm would place many more cells."""
    atoms = [1 + a * a for a in range(12)]
    cells = {
        tuple((a * (k + 1) + k // 5) % 13 % 5 for k in range(60)): w for a, w in enumerate(atoms)
    }
    given = mec.certify(cells)
    claim = step("algorithm-output", coupling="given", algorithm="greedy")
    placed = []
    monkeypatch.setattr(
        "verification.algorithms.heappush", lambda h, e: placed.append(heappush(h, e))
    )
    with pytest.raises(Rejected, match="gives cell"):
        check(about(given.marginals, {"given": given.coupling}, claim))
    assert len(placed) <= 60 * len(atoms)


def test_putting_a_statement_into_words_is_limited_too():
    """Its entropy is so near a round number that the digits need a long comparison."""
    small = [Fraction(n, 10**40) for n in range(2, 4000)]
    result = mec.couple([[1 - sum(small), *small]])
    proved = check(about(result.marginals, {"x": result.coupling}), effort=1)
    with pytest.raises(Rejected, match="limit"):
        check(about(result.marginals, {"x": result.coupling}), effort=0.05).statements  # noqa: B018
    assert proved.rules == ("marginals", "coupling")


@pytest.mark.parametrize("value", ["[]", "{}", '""', "0"])
def test_a_file_of_too_many_values_is_not_parsed(value, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MAX_CONTAINERS", 50)
    monkeypatch.setattr(reading, "MAX_VALUES", 90)
    monkeypatch.setattr(json, "loads", pytest.fail)
    (tmp_path / "c.json").write_text(f"[{','.join([value] * 100)}]")
    with pytest.raises(ValueError, match="past the limit"):
        reading.load(str(tmp_path / "c.json"))


def test_nothing_is_charged_outside_a_check():
    check(true_certificates()["tight"])
    assert work.spend(10**30) is None


def test_balanced_parts_are_paid_for_before_they_are_listed():
    rows = [[3**n + k for n in range(5, 24)] for k in (0, 1)]
    marginals = {"weights": [[*rows[0], 19], rows[1]], "total": sum(rows[1])}
    steps = [step("balanced-parts", of=[0, 1], cells=38)]
    body = {"marginals": marginals, "couplings": {}, "steps": steps, "order": "0"}
    with pytest.raises(Rejected, match="work is past the limit"):
        check(envelope("instance", **body), effort=0.01)


@pytest.mark.parametrize("order", ["64", "63999/1000", "1/1000"])
def test_long_numbers_at_an_awkward_order_meet_the_limit(order):
    certificate = of_weights([HUGE + n for n in range(60)], step("lower-bound", method="meet"))
    certificate["steps"].append(step("inequality", terms={"meet": "1"}, exceeds="5"))
    with pytest.raises(Rejected, match="past the limit"):
        check(certificate | {"order": order}, effort=0.002)


def test_a_floor_far_below_zero_costs_no_more_than_any_other():
    certificate = mec.optimum([[5, 4, 2], [6, 3, 2]], order=64).certificate
    certificate["steps"] = [step("pair-tree", of=[0, 1], floor="-20000", hints=[0])]
    assert check(certificate, effort=0.01).rules[-1] == "pair-tree"
