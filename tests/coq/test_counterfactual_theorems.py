"""Coq and the Python checker agree on the kind `counterfactual`."""

import copy
import json
from fractions import Fraction
from functools import cache

import pytest
from cases import DATA

import mec
import verification
from mec.causal import counterfactual

pytestmark = pytest.mark.usefixtures("library")

STEP = Fraction(1, 10**6)


@cache
def certificate(within="1/10", had=2):
    """One cause never occurs, and another never gives one outcome."""
    table = [[5, 2, 4], [0, 0, 0], [4, 7, 0]]
    return counterfactual(table, 0, 0, had=had, within=within, time_limit=None).certificate


def statements(outcome):
    assert (outcome.rung, outcome.unchecked) == ("proved in Coq", ())
    return dict(theorem.split(" : ", 1) for theorem in outcome.theorems)


def test_the_stored_sample_is_proved_whole(in_coq_alone):
    stored = json.loads((DATA / "formats" / "certificate-1-counterfactual.json").read_text())
    proved = statements(in_coq_alone(stored))
    chance, near = "counterfactual ps x 1 1 0 0", "entropy ps x <= OPT ps + 1 / 10"
    assert proved["ps_conditionals"] == "ps = conditionals table"
    assert proved["chance_0"] == "counterfactual ps x0 1 1 0 0 = 1"
    assert proved["bounds_0"] == (
        f"(forall x, coupling ps x -> 1 / 2 <= {chance} <= 1) /\\ "
        f"(exists x, coupling ps x /\\ {chance} = 1 / 2) /\\ "
        f"(exists x, coupling ps x /\\ {chance} = 1)"
    )
    assert proved["model_is_optimal"].endswith("entropy ps x0 = OPT ps")
    assert proved["near_0"] == (
        f"forall x, coupling ps x -> {near} -> 490301 / 500000 <= {chance} <= 1"
    )
    assert proved["reach_0"].startswith(
        f"(exists x, coupling ps x /\\ {near} /\\ {chance} = 980603 / 1000000) /\\ "
    )


def test_a_cause_that_never_occurs_has_no_marginal(in_coq_alone):
    proved = statements(in_coq_alone(certificate()))
    assert proved["other_cause"].endswith("length (conditionals (firstn 2 table)) = 1%nat")


def test_the_cause_that_was_seen_gives_the_outcome_that_was_seen(in_coq_alone):
    proved = statements(in_coq_alone(certificate(had=0) | {"near": None}))
    assert "1 <= counterfactual ps x 0 0 0 0 <= 1" in proved["bounds_0"]
    assert "near_0" not in proved


def test_ties_at_the_optimum_cannot_be_left_out(in_coq_alone):
    tied = counterfactual([[1, 1], [1, 1]], 0, 0, had=1).certificate
    assert statements(in_coq_alone(tied))["near_0"].endswith(
        "0 <= counterfactual ps x 0 0 1 0 <= 1"
    )
    tied["near"].update(ranges=[["1", "1"], ["0", "0"]], witnesses=[])
    assert "ranges near the optimum" in in_coq_alone(tied).reason


def narrowed(side):
    def change(forgery):
        ends = next(ends for ends in forgery["near"]["ranges"] if len(ends[side]) > 8)
        ends[side] = str(Fraction(ends[side]) + (-STEP if side else STEP))

    return change


def far_witnesses():
    return certificate("5")["near"]["witnesses"]


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (narrowed(0), "ranges near the optimum"),
        (narrowed(1), "ranges near the optimum"),
        (lambda c: c["near"].update(witnesses=far_witnesses()), "witnesses"),
        (lambda c: c.update(model=max(c["near"]["witnesses"], key=len)), "model is optimal"),
    ],
)
def test_coq_rejects_a_forgery(change, place, in_coq_alone):
    forgery = copy.deepcopy(certificate())
    change(forgery)
    with pytest.raises(verification.Rejected):
        verification.check(forgery)
    reason = in_coq_alone(forgery).reason
    assert place in reason and reason.endswith("fails.")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda c: c.update(had=1), "never occurs"),
        (lambda c: c.update(x=2, y=2), "chance 0"),
        (lambda c: c.update(y=-1), "the table lacks"),
        (lambda c: c.update(model=[{"cell": [0], "mass": "1"}]), "wrong length"),
        (lambda c: c["near"]["ranges"].pop(), "number of ranges"),
    ],
)
def test_a_malformed_certificate_states_nothing(change, reason, in_coq_alone):
    forgery = copy.deepcopy(certificate())
    change(forgery)
    assert reason in in_coq_alone(forgery).reason


def test_without_its_vertices_nothing_is_proved_near_the_optimum(monkeypatch):
    monkeypatch.setattr("mec.coq.vertices.MAX_BASIS_CELLS", 1)
    translation = mec.coq.translation.translate(certificate())
    assert translation.left_out == ("vertex-list",)
    assert not any("OPT" in theorem for theorem in translation.script.theorems)
