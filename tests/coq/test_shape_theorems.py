"""Bounds on a whole shape: Coq accepts true ones, and by itself rejects false ones."""

import copy
import json
import shlex
import subprocess
from fractions import Fraction

import pytest
from shape_bounds import FORGERIES, true_bracket

import mec
import verification
from mec.api.certificates import envelope
from mec.coq import shapes
from mec.coq.running import first_failure
from mec.coq.supports import Supports
from mec.coq.translation import translate
from mec.theory import prove, worst

pytestmark = pytest.mark.usefixtures("library")

GREEDY, TWO_PHASE = "entropy ps (output_1 ps)", "entropy ps (output_2 ps)"


def test_the_command_states_the_bound_for_every_marginal(run, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(true_bracket().certificate | {"at_most": "29/100"}))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json")
    assert (done.status, done.json["coq"], done.json["rung"]) == (0, "accepted", "proved in Coq")
    assert done.json["coq_theorems"] == [
        "shape_bound : forall ps, distributions ps -> map (@length R) ps = [2; 3]%nat -> "
        f"{GREEDY} <= OPT ps + 29 / 100"
    ]


@pytest.mark.parametrize(
    ("quantity", "shape", "inequality"),
    [
        ("greedy-gap", "2x2", f"{GREEDY} <= OPT ps"),
        ("greedy-gap", "2x1x2", f"{GREEDY} <= OPT ps"),
        ("greedy-gap", "2x2x2", f"{GREEDY} <= OPT ps + "),
        ("greedy-gap", "3x3", f"{GREEDY} <= OPT ps + "),
        ("two-phase-gap", "3x2", f"{TWO_PHASE} <= OPT ps + "),
        ("two-phase - greedy", "2x2x2", f"{TWO_PHASE} <= {GREEDY} + "),
        ("greedy - meet", "2x3", f"{GREEDY} <= meet ps + "),
        ("greedy - max-marginal", "2x3", f"{GREEDY} <= max_marginal ps + "),
        ("1/3 max-marginal - 1/2 optimum", "2x2", "1 / 3 * max_marginal ps <= 1 / 2 * OPT ps + "),
    ],
)
def test_each_quantity_is_covered(quantity, shape, inequality, in_coq_alone):
    found = worst(quantity, shape, tolerance=0.01)
    assert found.certificate["cases"]
    outcome = in_coq_alone(found.certificate)
    assert outcome.rung == "proved in Coq"
    assert f"-> {inequality}" in outcome.theorems[0]

    false = Fraction(float(found.low)) - Fraction(1, 10**9)
    assert in_coq_alone(found.certificate | {"at_most": str(false)}).verdict == "rejected"


@pytest.mark.parametrize(
    ("shape", "terms", "at_most"),
    [
        ([4, 4], {"greedy": "2", "optimum": "-2"}, 2 * Fraction("1.136386")),
        ([4, 4], {"two-phase": "1", "optimum": "-1"}, Fraction("2.306311")),
        ([2, 3], {"optimum": "1/2", "two-phase": "1", "meet": "-7"}, Fraction(3)),
        ([3, 3], {"max-marginal": "1"}, Fraction(3)),
        ([1], {"greedy": "-1"}, Fraction(0)),
    ],
)
def test_a_bound_without_cases_goes_as_far_as_in_python(shape, terms, at_most, in_coq_alone):
    certificate = envelope(
        "shape-bound", shape=shape, terms=terms, at_most=str(at_most), cases=None
    )
    assert verification.check(certificate)
    assert in_coq_alone(certificate).rung == "proved in Coq"
    lower = certificate | {"at_most": str(at_most - Fraction(1, 10**9))}
    assert in_coq_alone(lower).reason == "The test of the bound without cases fails."


@pytest.mark.parametrize(("forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected_by_coq_alone(forge, reason, in_coq_alone):
    certificate = copy.deepcopy(true_bracket().certificate)
    forge(certificate)
    outcome = in_coq_alone(certificate)
    assert (outcome.verdict, outcome.theorems, outcome.rung) == ("rejected", (), None)
    is_refused_at_once = reason == "unknown quantity" or "far fewer cases" in outcome.reason
    assert (outcome.source is None) == is_refused_at_once


def test_packed_cases_are_tested_in_batches(monkeypatch, in_coq_alone):
    monkeypatch.setattr("mec.coq.packing._PLAIN_BITS", 0)
    monkeypatch.setattr(shapes, "_BATCH", 1)
    certificate = copy.deepcopy(true_bracket().certificate)
    assert ":= signed" in translate(certificate).script.text
    assert in_coq_alone(certificate).rung == "proved in Coq"
    certificate["cases"][-1].pop()
    assert in_coq_alone(certificate).reason == "The test of cases 11 to 11 of 12 fails."


def test_the_batches_must_reach_every_basis(monkeypatch):
    test_bases = shapes._test_bases
    monkeypatch.setattr(
        shapes,
        "_test_bases",
        lambda script, evidence, cases, size: test_bases(script, evidence, cases[:-1], size),
    )
    assert mec.coq.check(true_bracket().certificate).reason == "The test of the cases fails."


def test_an_added_max_marginal_needs_a_case_for_each_marginal(in_coq_alone):
    certificate = worst("max-marginal - meet", "2x3", tolerance=0.1).certificate
    assert in_coq_alone(certificate).verdict == "accepted"
    first, _ = certificate["cases"]
    assert in_coq_alone(certificate | {"cases": [first]}).reason == "The test of the cases fails."


@pytest.mark.parametrize(
    "bases",
    [
        "Supports.Dependent []",
        "Supports.Deficient []",
        "Supports.Deficient [[1; 0]; [0; 0; 0]]",
        "Supports.Deficient [[1; 1]; [-1; -1; -1]]",
        "Supports.Solved 1 [] [fun _ => [1; 1073741824; 0]]",
    ],
)
def test_a_false_witness_cannot_hide_the_bases(bases, monkeypatch):
    """The witnesses that mec adds are no more trusted than the certificate."""
    monkeypatch.setattr(Supports, "term", lambda _: bases)
    outcome = mec.coq.check(true_bracket().certificate | {"cases": []})
    assert outcome.reason == "The test of the cases fails."


@pytest.mark.parametrize("point", ["6 [3; 2; 2]", "1009 [401; 199; 307]", "1009 [1201; 503; 307]"])
def test_the_general_point_is_tested(point, monkeypatch):
    """It is on a dropped hyperplane, or is not sorted, or is no distribution."""
    monkeypatch.setattr(shapes, "sample", lambda _: f"General.Sample {point}%Z")
    assert mec.coq.check(true_bracket().certificate).reason == "The test of the cases fails."


def test_the_theorem_applies_to_unsorted_marginals_on_a_boundary(library):
    script = translate(true_bracket().certificate | {"at_most": "29/100"}).script
    script.add(
        "Require Import Lra.",
        "Definition ps : marginals := [[1/3; 2/3]; [1/2; 0; 1/2]].",
        f"Example instance : {GREEDY} <= OPT ps + 29 / 100.",
        "Proof. apply shape_bound; [split; [easy|]|reflexivity].",
        "intros p [<-|[<-|[]]]; unfold total; simpl; intuition lra. Qed.",
    )
    assert first_failure(script, library, print) is None


@pytest.mark.parametrize("bound", ["3 / 4", "30"])
def test_the_theorem_is_the_inequality_that_was_asked(bound):
    certificate = prove("3x2", f"two-phase <= meet + {bound}").certificate
    assert mec.coq.check(certificate).theorems[0].endswith(f"<= meet ps + {bound}")


def test_the_printed_command_compiles_the_file(run, tmp_path):
    folder = tmp_path / "a folder"
    folder.mkdir()
    (folder / "c.json").write_text(json.dumps(true_bracket().certificate))
    printed = run("check", folder / "c.json", "--coq", folder / "my-bound.v").out
    assert "rename it to Proof.v" in printed
    (folder / "my-bound.v").rename(folder / "Proof.v")
    command = printed.split("To check it again: ")[1].splitlines()[0]
    assert subprocess.run(shlex.split(command)).returncode == 0
