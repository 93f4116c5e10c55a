"""What release 0.2.0 wrote by its commands opens, whole. `data/formats` has the older ones."""

import json
import shutil

import pytest
from cases import DATA

import verification
from mec.hunt.record_book import read_record

STORED = DATA / "release-0.2.0"
STATEMENTS = json.loads((STORED / "statements.json").read_text())
RUNS = {
    "claims": ("theorem-2 greedy-is-optimal --sweep 3x3 --denominator 12", 190),
    "worst": ("two-phase-gap --shape 2x2x2 --tolerance 0.05", 58),
    "hunt": ("greedy-gap --shape 3x3 --evaluations 1600", 1600),
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_certificate_proves_what_it_proved(name):
    proved = verification.check(json.loads((STORED / name).read_text()))
    assert list(proved.statements) == STATEMENTS[name]


def test_there_is_a_certificate_of_each_kind():
    kinds = {json.loads((STORED / name).read_text())["kind"] for name in STATEMENTS}
    assert kinds == {"instance", "shape", "shape-bound", "causal-model", "causal-direction"}


@pytest.mark.parametrize(
    ("name", "value", "at_most"), [("hunt", 0.671430, 1), ("shape", 0.405685, 0.406554)]
)
def test_a_record_keeps_both_ends(name, value, at_most):
    record = read_record(json.loads((STORED / f"record-{name}.json").read_text()))
    assert value <= record.value < value + 1e-6
    assert (record.rung, float(record.at_most.bits)) == ("replayed", at_most)


@pytest.mark.parametrize("command", RUNS)
def test_a_checkpoint_resumes_with_all_its_work(command, run, tmp_path):
    arguments, work = RUNS[command]
    path = shutil.copy(STORED / f"checkpoint-{command}.json", tmp_path)
    data = run(command, *arguments.split(), "--workers", 1, "--checkpoint", path, "--json").json
    assert {entry["resumed"] for entry in (data if command == "claims" else [data])} == {work}
