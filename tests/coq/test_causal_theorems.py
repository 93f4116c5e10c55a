"""Coq proves causal models and verdicts, and rejects false ones without the Python checker."""

import json
from fractions import Fraction

import pytest
from cases import DATA

import verification
from mec.api.certificates import step
from mec.coq import rules
from verification import steps

pytestmark = pytest.mark.usefixtures("library")

FORWARD, BACKWARD = "OPT (conditionals table)", "OPT (conditionals (transposed table))"


def stored(kind):
    return json.loads((DATA / "formats" / f"certificate-1-causal-{kind}.json").read_text())


def side(noise, *listed):
    cells = [{"cell": list(cell), "mass": mass} for cell, mass in noise.items()]
    return {"couplings": {"noise": cells}, "steps": list(listed)}


def halving(*backward_steps, **keys):
    """Y tells whether X is 0 or 1. One value of each variable never occurs."""
    table = [["1/4", "0", "0"], ["1/4", "0", "0"], ["0", "0", "0"], ["0", "0", "1/2"]]
    forward, backward = (
        side({(0, 0, 2): "1"}),
        side({(0, 3): "1/2", (1, 3): "1/2"}, *backward_steps),
    )
    sides = {"forward": forward, "backward": backward}
    return stored("direction") | {"table": table, "criterion": "exogenous"} | sides | keys


MEET = step("lower-bound", method="meet")
HALF_A_BIT = step("pair-tree", of=[0, 1], floor="1/2", hints=[0])


def test_a_verdict_is_about_the_exact_optima(in_coq_alone):
    certificate = stored("direction")
    outcome = in_coq_alone(certificate)
    assert (outcome.rung, outcome.not_in_coq) == ("proved in Coq", ())
    assert outcome.names == {"X->Y: noise": "Forward.x0", "Y->X: noise": "Backward.x0"}
    theorems = dict(theorem.split(" : ", 1) for theorem in outcome.theorems)
    assert theorems["table_valid"] == "joint_table table"
    assert theorems["Backward.ps_conditionals"] == "Backward.ps = conditionals (transposed table)"
    assert theorems["verdict"] == (
        f"H (cause table) + {FORWARD} < H (cause (transposed table)) + {BACKWARD}"
    )
    margin = theorems["margin_value"].partition(" ")[0]
    assert f"by at least {margin}" in str(verification.check(certificate))


def test_a_model_has_its_noise_and_its_floor(in_coq_alone):
    outcome = in_coq_alone(stored("model"))
    assert outcome.rung == "proved in Coq"
    model, floor = outcome.theorems[-2:]
    noise = "noise g, causal_model (conditionals table) noise g"
    assert model.endswith(f"exists {noise} /\\ H noise = entropy Forward.ps Forward.x0")
    assert f"<= {FORWARD} /\\ forall {noise} ->" in floor


def test_the_highest_floor_gives_the_margin(in_coq_alone):
    certificate = halving(HALF_A_BIT, MEET, HALF_A_BIT | {"floor": "3/4"})
    assert verification.check(certificate)
    theorems = in_coq_alone(certificate).theorems
    assert theorems[-1] == f"verdict : {FORWARD} < {BACKWARD}"
    assert theorems[-3].startswith("margin_value : 1.000000000 <= meet Backward.ps - entropy")


@pytest.mark.parametrize(("order", "criterion"), [(0, "exogenous"), (2, "total")])
def test_a_verdict_at_a_whole_order_is_about_renyis_entropy(order, criterion, in_coq_alone):
    certificate = halving(MEET, order=str(order), criterion=criterion)
    theorems = dict(theorem.split(" : ", 1) for theorem in in_coq_alone(certificate).theorems)
    assert theorems["verdict"].endswith(f"renyi_OPT {order} (conditionals (transposed table))")
    assert theorems["Forward.noise_floor"].endswith(f"-> 0 <= renyi {order} noise")
    margin = theorems["margin_value"].partition(" ")[0]
    assert f"by at least {margin}" in str(verification.check(certificate))


def test_a_fractional_order_is_not_given_to_coq(in_coq_alone):
    outcome = in_coq_alone(halving(MEET, order="1/2"))
    assert (outcome.verdict, outcome.not_in_coq) == (None, ("order",))


def test_a_verdict_is_unchecked_with_the_floor_that_it_needs(in_coq_alone, monkeypatch):
    monkeypatch.delitem(rules.WRITERS, steps.BranchTree)
    optimal = step("branch-tree", coupling="noise", branches=[])
    outcome = in_coq_alone(halving(optimal))
    assert (outcome.verdict, outcome.rung) == ("accepted", None)
    assert outcome.not_in_coq == ("branch-tree", "causal-direction")
    assert outcome.unchecked[0].startswith("Y->X: step 0 (branch-tree)")
    assert not any("verdict" in theorem for theorem in outcome.theorems)
    assert in_coq_alone(halving(optimal, MEET)).theorems[-1].startswith("verdict")


def doubled_table():
    certificate = stored("model")
    table = [[str(2 * Fraction(mass)) for mass in row] for row in certificate["table"]]
    return certificate | {"table": table}


def constant_effect():
    forward, backward = side({(0, 0): "1"}), side({(0,): "1/2", (1,): "1/2"}, MEET)
    return halving(table=[["1/2"], ["1/2"]], forward=forward, backward=backward)


def other_noise():
    return halving(backward=side({(0, 3): "1/3", (1, 3): "2/3"}))


@pytest.mark.parametrize(
    ("forge", "place"),
    [
        (lambda: stored("direction") | {"verdict": "Y->X"}, "the verdict"),
        (lambda: halving(HALF_A_BIT, criterion="total"), "the verdict"),
        (halving, "the verdict"),
        (constant_effect, "the claim that no variable is constant"),
        (doubled_table, "the table"),
        (other_noise, 'coupling "noise" of Y->X'),
    ],
)
def test_a_forgery_is_rejected_by_coq_alone(forge, place, in_coq_alone):
    with pytest.raises(verification.Rejected):
        verification.check(forge())
    assert in_coq_alone(forge()).reason == f"The test of {place} fails."


@pytest.mark.parametrize("table", [[], [[]], [["0"]], [["1"], []], [["2", "-1"]]])
def test_a_table_without_conditionals_states_nothing(table, in_coq_alone):
    outcome = in_coq_alone(halving(table=table))
    assert (outcome.verdict, outcome.source) == ("rejected", None)
