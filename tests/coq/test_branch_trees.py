"""Coq proves a `branch-tree`, and needs its branches to do so."""

import json
import re

import pytest
from cases import DATA

import mec
import verification
from mec.api.certificates import about, extended, step

pytestmark = pytest.mark.usefixtures("library")

OPTIMAL = "(forall y, coupling ps y -> entropy ps {0} <= entropy ps y) /\\ entropy ps {0} = OPT ps"
DEEP = [[26, 5, 33, 0, 31, 5], [15, 12, 22, 41, 10]]
TIED = [[5, 7, 6, 5, 5], [2, 15, 9, 2]]


def with_branches(marginals):
    """Each branch is one that the Python checker asks for."""
    best = mec.optimum(marginals)
    branches = []
    claim = step("branch-tree", coupling="x", branches=branches)
    certificate = about(best.marginals, {"x": best.coupling}, claim)
    while True:
        try:
            verification.check(certificate)
            return certificate
        except verification.Rejected as reason:
            asked = re.search(r"unlisted branch (\S+) with (\S+) of node (\d+)", str(reason))
            branches.append([int(asked[3]), asked[1], asked[2]])


def test_a_stored_tree_is_proved(in_coq_alone):
    outcome = in_coq_alone(json.loads((DATA / "formats" / "certificate-1-pair.json").read_text()))
    assert (outcome.rung, outcome.not_in_coq) == ("proved in Coq", ())
    assert f"step_5 : {OPTIMAL.format('x1')}" in outcome.theorems


@pytest.mark.parametrize("marginals", [DEEP, TIED])
def test_listed_branches_prove_the_optimum(marginals, in_coq_alone):
    certificate = with_branches(marginals)
    assert certificate["steps"][0]["branches"]
    outcome = in_coq_alone(certificate)
    assert (outcome.rung, outcome.theorems[-1]) == (
        "proved in Coq",
        f"step_0 : {OPTIMAL.format('x0')}",
    )


def test_missing_branches_are_rejected_by_coq_alone(in_coq_alone):
    certificate = with_branches(DEEP)
    certificate["steps"][0]["branches"].clear()
    assert in_coq_alone(certificate).reason == "The test of step 0 (branch-tree) fails."


def test_no_branches_make_another_coupling_optimal(in_coq_alone):
    greedy = mec.couple(DEEP)
    forgery = about(greedy.marginals, {"x": greedy.coupling}, *with_branches(DEEP)["steps"])
    assert in_coq_alone(forgery).reason == "The test of step 0 (branch-tree) fails."


def test_the_rule_gives_no_bound_to_later_steps(in_coq_alone):
    forgery = extended(with_branches(DEEP), step("meets-bound", coupling="x", bound="tree"))
    assert "unknown bound" in in_coq_alone(forgery).reason


@pytest.mark.parametrize("branch", [[0, "1/7", "1/7"], [1, "33/100", "41/100"]])
def test_a_branch_that_does_not_exist_states_nothing(branch, in_coq_alone):
    forgery = with_branches(DEEP)
    forgery["steps"][0]["branches"] = [branch]
    outcome = in_coq_alone(forgery)
    assert (outcome.verdict, outcome.source) == ("rejected", None)
