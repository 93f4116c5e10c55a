"""Coq and the Python checker agree on `vertex-list` and `least-vertex`."""

import copy
import json

import pytest
from cases import NO_STATE_EXHAUSTED
from certificates import true_certificates

import mec
import verification

pytestmark = pytest.mark.usefixtures("library")


def listed_vertices(run, tmp_path, *marginals):
    run("vertices", *marginals, "--certificate", tmp_path / "c.json")
    return json.loads((tmp_path / "c.json").read_text())


def forged(change):
    forgery = copy.deepcopy(true_certificates()["triple"])
    change(next(step for step in forgery["steps"] if step["rule"] == "vertex-list"), forgery)
    with pytest.raises(verification.Rejected):
        verification.check(forgery)
    return forgery


@pytest.mark.parametrize(
    ("marginals", "count"),
    [
        pytest.param(("1,1,1", "1,1,1"), 6, id="ties"),
        pytest.param(("0,1,1", "1,0,1", "1,1,0,0"), 6, id="zero states and halves"),
        pytest.param(("3,2",), 1, id="one marginal"),
    ],
)
def test_the_local_minima_are_the_listed_tensors(marginals, count, run, tmp_path, in_coq_alone):
    outcome = in_coq_alone(listed_vertices(run, tmp_path, *marginals))
    assert outcome.rung == "proved in Coq"
    assert outcome.theorems[-1] == (
        f"step_0 : N.of_nat (length step_0_vertices) = {count}%N /\\ "
        "NoDup (map (fun x => map x (cells ps)) step_0_vertices) /\\ "
        "(forall x, In x step_0_vertices -> independent_rows ps x /\\ strict_local_minimum ps x) "
        "/\\ (forall y, local_minimum ps y -> "
        "exists x, In x step_0_vertices /\\ forall c, In c (cells ps) -> x c = y c)"
    )


@pytest.mark.parametrize(
    ("order", "claim"),
    [
        (2, "renyi_entropy 2 ps x0 = renyi_OPT 2 ps"),
        (0, "renyi_entropy 0 ps x0 = renyi_OPT 0 ps"),
    ],
)
def test_the_least_vertex_is_optimal(order, claim, in_coq_alone):
    best = mec.optimum(NO_STATE_EXHAUSTED, "pivot", order=order).replay()
    outcome = in_coq_alone(best.certificate)
    assert best.certificate["steps"][-1]["rule"] == "least-vertex"
    assert outcome.rung == "proved in Coq" and outcome.theorems[-1].endswith(claim)


def test_the_least_vertex_at_one_order_is_not_so_at_another(in_coq_alone):
    forgery = mec.optimum(NO_STATE_EXHAUSTED, "pivot").replay().certificate | {"order": "2"}
    assert in_coq_alone(forgery).reason.endswith("(least-vertex) fails.")


def drop_a_vertex(step, _):
    step["bases"].pop()
    step["count"] -= 1


@pytest.mark.parametrize(
    "change",
    [
        drop_a_vertex,
        lambda step, _: step.update(count=step["count"] + 1),
        lambda step, _: step["bases"].append([0, 1, 2, 3]),
    ],
)
def test_coq_rejects_a_forged_list(change, in_coq_alone):
    assert in_coq_alone(forged(change)).reason.endswith("(vertex-list) fails.")


def test_a_degenerate_vertex_needs_all_its_bases(run, tmp_path, in_coq_alone):
    forgery = listed_vertices(run, tmp_path, "1,1,1", "1,1,1")
    forgery["steps"][0]["bases"].pop()
    assert in_coq_alone(forgery).reason.endswith("(vertex-list) fails.")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda step, _: step["bases"][0].pop(), "wrong length"),
        (lambda step, _: step["bases"].append([0, 1, 2, 8]), "absent cell"),
        (lambda step, _: step["perturbed"].pop(), "wrong length"),
        (lambda step, certificate: certificate["steps"].remove(step), "no earlier step"),
    ],
)
def test_a_malformed_list_states_nothing(change, reason, in_coq_alone):
    assert reason in in_coq_alone(forged(change)).reason


def test_a_list_too_long_for_coq_is_left_out(monkeypatch):
    monkeypatch.setattr("mec.coq.vertices.MAX_BASIS_CELLS", 10)
    translation = mec.coq.translation.translate(true_certificates()["triple"])
    assert translation.left_out == ("vertex-list", "least-vertex")
