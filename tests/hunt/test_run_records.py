import json

import pytest
from cases import DATA
from runs import CASE, listed

import mec
from mec.core.brackets import rounded_down
from mec.hunt import records
from mec.hunt.record_book import best_of_both
from mec.hunt.run_records import read_run_record, run_record, write_run_record

FIBONACCI = [{"runs": [[1, 102_334_155]]}, {"runs": [[1, 141_422_324]]}]


@pytest.fixture(scope="module")
def book():
    return records(runs=True)


def test_the_ladder_is_a_replayed_record(book):
    ladders = (r for r in book if (r.quantity, r.scope) == ("greedy-gap", "any m"))
    replayed = next(record for record in ladders if record.rung == "replayed")
    assert 0.9 <= replayed.value <= replayed.bracket.high


def test_a_record_is_replayed_just_if_it_has_a_certificate(book):
    assert all((record.rung == "replayed") == bool(record.certificate) for record in book)


@pytest.mark.parametrize("algorithm", ["greedy", "two-phase"])
def test_a_gap_is_measured_from_the_atoms(algorithm):
    record = run_record(f"{algorithm}-gap", "m = 3", "", CASE)
    rows = list(map(listed, record.marginals.counts))
    atoms = mec.Entropy.of(dict(CASE["atoms"]), 32)
    assert record.value == mec.couple(rows, algorithm).entropy - atoms
    assert (record.rung, record.witness.entropy) == ("replayed", atoms)


def test_atoms_need_not_be_in_lowest_terms():
    doubled = CASE | {"atoms": [[2 * weight, count] for weight, count in CASE["atoms"]]}
    record, plain = (run_record("greedy-gap", "any m", "", case) for case in (doubled, CASE))
    assert (record.rung, record.value) == ("replayed", plain.value)


def test_a_gap_to_a_bound_needs_no_atoms():
    record = run_record("greedy - profile", "m = 2", "", FIBONACCI)
    assert (rounded_down(record.value), record.rung) == ("0.457060", "replayed")
    assert len(record.witness.runs) == 38


@pytest.mark.parametrize(
    ("quantity", "scope", "case", "cause"),
    [
        ("greedy-gap", "m = 2", CASE, "not in the scope"),
        ("greedy-gap", "m = 2", FIBONACCI, "needs atoms"),
        ("meet-gap", "m = 3", CASE, "from below"),
        ("li-gap", "m = 3", CASE, "does not work on runs"),
        ("theorem-3", "m = 3", CASE, "no sum of quantities"),
        ("greedy-profile-pair", "m = 3", CASE, "hypotheses"),
    ],
)
def test_what_runs_cannot_show_is_refused(quantity, scope, case, cause):
    with pytest.raises(mec.InputError, match=cause):
        run_record(quantity, scope, "", case)


def test_a_stored_number_is_not_replayed_and_hides_no_record_that_is():
    whole = run_record("two-phase-gap", "any m", "its command", CASE)
    stored = read_run_record(write_run_record(whole) | {"value": "1.5"})
    assert (stored.rung, stored.certificate) == ("by the solver alone", {})
    assert best_of_both([whole], [stored]) == [whole, stored]
    with pytest.raises(mec.InputError, match="its command"):
        stored.to_python()


def test_a_stored_record_still_opens():
    record = read_run_record(json.loads((DATA / "formats" / "run-record-1.json").read_text()))
    assert record.rung == "replayed"


def test_the_table_has_both_kinds_and_the_data_one(run):
    assert "--runs --json prints" in run("records", "greedy-profile-pair").out
    plain = run("records", "greedy-profile-pair", "--json").json
    in_runs = run("records", "greedy-profile-pair", "--runs", "--json").json
    assert isinstance(plain[0]["marginals"][0], list)
    assert list(in_runs[0]["marginals"][0]) == ["runs"]


def test_both_published_gaps_to_the_profile_are_met():
    values = {record.quantity: record.value for record in records(runs=True) if record.certificate}
    assert values["greedy-profile-pair"] > -0.074
    assert values["greedy-profile"] > -0.335
