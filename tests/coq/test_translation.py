"""What needs no Coq: the text of the file, what is left unchecked, and the lack of Coq."""

import copy
import json
import random
import re
from fractions import Fraction

import pytest
from cases import DATA
from certificates import alter, true_certificates

import mec
import verification
from mec.api.certificates import extended, step
from mec.coq.library import SOURCES, modules
from verification.parsing import KINDS

pytestmark = pytest.mark.usefixtures("without_coq")

TRUE = ["pair", "triple", "boxes", "packed", "tight", "masses", "parts", "relations", "shape-bound"]
STORED = [f"1-{kind}" for kind in KINDS if kind not in ("instance", "shape-bound")]
HOSTILE = "*) Axiom smuggled : False. (*"


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


def copy_of(name):
    if name == "shape-bound":
        return mec.theory.worst("greedy-gap", "2x2").certificate
    if name.startswith("1-"):
        return json.loads((DATA / "formats" / f"certificate-{name}.json").read_text())
    return copy.deepcopy(true_certificates()[name])


@pytest.mark.parametrize("name", ["pair", "triple", "boxes", "packed", "shape-bound"])
def test_no_text_reaches_the_file_from_any_value_or_key(name):
    certificate = copy_of(name)
    for node, key in list(places(certificate)):
        value = node[key]
        node[key] = HOSTILE
        assert "smuggled" not in (mec.coq.check(certificate).source or "")
        if isinstance(node, dict):
            del node[key]
            node[HOSTILE] = value
            assert mec.coq.check(certificate).verdict == "rejected"
            del node[HOSTILE]
        node[key] = value


def test_even_a_lawful_name_stays_out_of_the_file():
    text = json.dumps(true_certificates()["pair"]).replace("optimum", "smuggled")
    outcome = mec.coq.check(json.loads(text))
    assert outcome.names["smuggled"] == "x1"
    assert "smuggled" not in outcome.source


@pytest.mark.parametrize("name", [*TRUE, *STORED])
def test_an_altered_certificate_gives_a_file_or_a_reason(name):
    dice = random.Random(name)
    original = copy_of(name)
    for _ in range(60):
        certificate = copy.deepcopy(original)
        alter(certificate, dice)
        outcome = mec.coq.check(certificate)
        assert outcome.source or outcome.reason or outcome.not_in_coq


def test_a_step_that_needs_an_unchecked_one_is_unchecked():
    certificate = extended(
        true_certificates()["squares"],
        step("subadditive", tables=[]),
        step("inequality", terms={"subadditive": "1"}, exceeds="0"),
    )
    rules = [re.search(r"\((.*?)\)", gap)[1] for gap in mec.coq.check(certificate).unchecked]
    assert rules == ["subadditive", "inequality"]


def test_a_shape_bound_with_a_spare_case_states_nothing():
    certificate = copy_of("shape-bound")
    certificate["cases"].append([])
    assert "more cases than the shape has" in mec.coq.check(certificate).reason


def test_every_stored_certificate_is_written_whole():
    stored = [json.loads(path.read_text()) for path in (DATA / "formats").glob("certificate-*")]
    assert {certificate["kind"] for certificate in stored} == set(KINDS)
    assert {mec.coq.check(certificate).not_in_coq for certificate in stored} == {()}


def test_what_is_not_covered_is_never_accepted(run, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["half"]))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json")
    assert (done.status, done.json["coq"], done.json["rung"]) == (0, None, "replayed")
    assert "not covered" in done.json["coq_unchecked"][0]
    assert not (tmp_path / "Out.v").exists()


def test_without_coq_the_file_is_written(run, tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["tight"]))
    arguments = "check", tmp_path / "c.json", "--coq", tmp_path / "Out.v"
    done = run(*arguments, "--json")
    assert (done.status, done.json["coq"], done.json["rung"]) == (0, "not installed", "replayed")
    assert done.json["coq_theorems"] == []
    assert "Theorem" in (tmp_path / "Out.v").read_text()
    assert "apt-get install coq" in run(*arguments).out


def test_without_coq_a_record_keeps_its_rung(run):
    done = run("records", "meet-gap", "--coq")
    assert "apt-get install coq" in done.out
    (record,) = run("records", "meet-gap", "--coq", "--json").json
    assert (record["coq"], record["rung"]) == ("not installed", "replayed")


def test_a_fractional_order_is_not_given_to_coq():
    outcome = mec.coq.check(true_certificates()["half"])
    assert (outcome.verdict, outcome.rung, outcome.not_in_coq) == (None, None, ("order",))


def test_the_certificate_is_not_overwritten(run, tmp_path):
    (tmp_path / "c.json").write_text("{}")
    assert run("check", tmp_path / "c.json", "--coq", tmp_path / "c.json").status == 2


def test_a_true_certificate_with_too_long_a_denominator_is_left_out_and_not_rejected():
    def coupling(total):
        masses = [Fraction(1, total), Fraction(1, 2) - Fraction(1, total)]
        cells = {(0, 0): masses[0], (0, 1): masses[1], (1, 0): masses[1], (1, 1): masses[0]}
        return [{"cell": list(cell), "mass": str(mass)} for cell, mass in cells.items()]

    couplings = {"a": coupling(3**4400), "b": coupling(7**2500)}
    certificate = mec.couple([[1, 1], [1, 1]]).certificate | {"couplings": couplings, "steps": []}
    assert verification.check(certificate)
    outcome = mec.coq.check(certificate)
    assert (outcome.verdict, outcome.not_in_coq) == (None, ("instance",))


def test_a_branch_tree_stops_where_its_bound_closes_it():
    """The rows refine the columns, so the root alone is a proof."""
    rows = list(range(101, 141))
    best = mec.optimum([rows, [a + b for a, b in zip(rows[::2], rows[1::2], strict=True)]])
    root = step("branch-tree", coupling="optimum", branches=[])
    certificate = best.certificate | {"steps": [root]}
    assert verification.check(certificate)
    assert "step_0_floor_hints : list Z := ([0])%Z" in mec.coq.check(certificate).source


def test_no_two_modules_share_a_name():
    assert len(modules()) == len(list(SOURCES.glob("*/*.v")))
