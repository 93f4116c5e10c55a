"""Brackets on the worst case of a shape, and inequalities proved for it."""

import json
import random
from fractions import Fraction
from functools import cache

import pytest
from cases import DATA

import mec
import verification
from mec.hunt import records
from mec.hunt.record_book import read_record
from mec.quantities.expressions import read_inequality, read_quantity
from mec.theory import Case, prove, worst
from mec.theory.claims.case import value_of

REFERENCE = {
    "greedy-gap": {
        "2x2": 0,
        "2x3": 0.28776,
        "2x4": 0.28776,
        "3x3": 0.28776,
        "3x4": 0.35422,
        "2x2x2": 0.14299,
        "2x2x3": 0.28776,
    },
    "two-phase-gap": {"2x4": 0.40569, "3x3": 0.40569, "3x4": 0.55146, "2x2x2": 0.34712},
    "meet-gap": {"2x2": 0.5, "2x3": 0.5, "3x3": 0.61219, "3x4": 0.61219},
    "profile-gap": {"3x3": 0.36507},
    "major-profile-gap": {"2x2": 0, "3x3": 0.33333, "3x4": 0.39624},
}
QUICK = ("2x2", "2x3", "2x4", "3x3", "2x2x2")
enclosed = cache(worst)


def test_the_shipped_brackets_hold_the_reference_values():
    book = {(record.quantity, record.scope): record for record in records(shapes=True)}
    for quantity, values in REFERENCE.items():
        for shape, value in values.items():
            record = book[quantity, shape]
            assert record.value - 1e-5 <= value <= record.at_most.bits + 1e-5
            assert record.at_most.bits - record.value <= 0.001
    assert {record.rung for record in book.values()} == {"replayed"}


@pytest.mark.parametrize("shape", QUICK)
@pytest.mark.parametrize("quantity", REFERENCE)
def test_a_shipped_high_end_is_proved_again(quantity, shape):
    record = next(r for r in records(shapes=True) if (r.quantity, r.scope) == (quantity, shape))
    assert record.at_most.reason == f"mec worst {quantity} --shape {shape}"
    statement = f"{read_quantity(quantity)} <= {float(record.at_most.bits)}"
    assert prove(shape, statement, tolerance=1e-5).proved


@pytest.mark.parametrize(
    ("quantity", "shape"),
    [
        ("greedy-gap", "3x2"),
        ("two-phase-gap", "2x2x2"),
        ("greedy - max-marginal", "3x3"),
        ("two-phase - meet", "2x3x2"),
        ("two-phase - greedy", "2x3"),
        ("meet - 3/4 optimum", "1x3x2"),
        ("3 max-marginal - 2.5 greedy", "2x3"),
        ("meet-gap", "3x3"),
        ("profile-gap", "3x3"),
        ("major-profile-gap", "2x2x3"),
        ("max-marginal-gap", "2x2x2"),
        ("greedy - profile", "3x3"),
        ("profile - 1/2 meet - 1/2 max-marginal", "2x3"),
        ("max-marginal + optimum - 2 major-profile", "3x2"),
        ("cgv - two-phase", "2x3"),
        ("li-gap", "2x2x2"),
    ],
)
def test_no_instance_is_above_the_high_end(quantity, shape):
    found = enclosed(quantity, shape)
    combination = read_quantity(quantity)
    assert found.closed
    assert (
        value_of(combination, Case(found.marginals)) == found.low <= found.high <= found.low + 0.001
    )
    solver = mec.optimum if "optimum" in combination.by_name else mec.couple
    assert found.witness.entropy == solver(found.marginals).entropy
    dice = random.Random(0)
    for _ in range(100):
        noise = dice.choice([1, 30, 1000])
        rows = [
            [max(0, int(300 * p) + dice.randint(-noise, noise)) for p in row]
            for row in found.marginals
        ]
        for row in rows:
            dice.shuffle(row)
            row[0] += not any(row)
        assert value_of(combination, Case(rows)) <= found.high


def test_the_command(run, tmp_path):
    report = run("worst", "greedy-gap", "--shape", "2x3", "--json", "--certificate", tmp_path / "c")
    data = report.json
    assert data["closed"]
    assert data["low"] <= 0.2877608 <= data["high"] <= data["low"] + 0.001
    assert "greedy - optimum is at most 0.288" in run("check", tmp_path / "c").out


@pytest.mark.parametrize(
    ("bound", "verdict"), [(0.29, "proved"), (0.28, "refuted"), (0.287761, "undecided")]
)
def test_an_inequality_is_proved_or_refuted_or_undecided(run, bound, verdict):
    report = run("prove", "3x3", f"greedy <= optimum + {bound}", "--json")
    data = report.json
    assert (data["verdict"], data["proved"]) == (verdict, verdict == "proved")
    assert report.status == {"proved": 0, "refuted": 1, "undecided": 4}[verdict]
    assert bool(rows := data["counterexample"]) == (verdict == "refuted")
    assert not rows or mec.couple(rows).entropy > mec.optimum(rows).entropy + bound


@pytest.mark.parametrize(
    "text",
    ["greedy <= optimum + 1/4", "OPT+.25>=greedy", "2*greedy - 2 optimum - greedy + opt ≤ 25e-2"],
)
def test_spellings(text):
    excess = read_inequality(text)
    assert (excess.by_name, excess.constant) == ({"greedy": 1, "optimum": -1}, Fraction(-1, 4))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("subadditive <= optimum", "quantity 'subadditive'"),
        ("greedy < optimum + 1", "sign '<'"),
        ("meet <= greedy <= 2", "exactly one"),
        ("greedy <= __import__('os').getcwd()", "cannot read"),
        ("greedy * meet <= 1", "cannot read"),
        ("greedy <= 1/0", "zero"),
        ("greedy <= greedy", "no quantity"),
        ("greedy <=", "cannot read"),
    ],
)
def test_what_cannot_be_proved_is_named(text, cause):
    with pytest.raises(mec.InputError, match=cause):
        prove("2x2", text)


def test_a_known_guarantee_or_a_small_counterexample_needs_no_search():
    assert "Theorem A" in str(verification.check(prove("5x5", "greedy <= opt + 1.2").certificate))
    assert prove("5x5", "greedy <= optimum").counterexample
    with pytest.raises(mec.InputError, match="4x5"):
        prove("5x5", "greedy <= optimum + 1")


@pytest.mark.parametrize("factor", ["20", "0.001"])
def test_the_default_tolerance_follows_the_weights(factor):
    assert prove("2x3", f"{factor} greedy <= {factor} optimum + {float(factor) * 0.288:f}")


def test_the_bracket_is_valid_at_the_time_limit():
    found = worst("greedy-gap", "3x4", time_limit=0)
    assert not found.closed
    assert found.low <= 0.35422 <= found.high == Fraction("1.136386")


def test_an_interrupted_run_resumes_to_the_same_certificate(tmp_path):
    def interrupt(done, count):
        if done == 6:
            raise KeyboardInterrupt

    with pytest.raises(mec.Interrupted) as stop:
        worst("greedy-gap", "3x2", checkpoint=tmp_path / "run", progress=interrupt)
    assert not stop.value.result.closed
    resumed = worst("greedy-gap", "3x2", checkpoint=tmp_path / "run", workers=2)
    assert resumed.resumed == 6
    assert resumed.certificate == enclosed("greedy-gap", "3x2").certificate


def test_stored_formats_still_open(tmp_path):
    stored = DATA / "formats"
    assert read_record(json.loads((stored / "record-2.json").read_text())).at_most.bits < 0.289
    (tmp_path / "run").write_text((stored / "checkpoint-2-worst.json").read_text())
    found = worst("greedy-gap", "2x3", checkpoint=tmp_path / "run")
    assert (found.resumed, found.closed) == (12, True)
    assert "shape-bound" in verification.check(found.certificate).rules


@pytest.mark.parametrize("order", [2, "1/2", "7/3"])
@pytest.mark.parametrize("quantity", ["greedy-gap", "meet-gap", "li - max-marginal"])
def test_a_shape_at_another_order(quantity, order):
    found = worst(quantity, "2x3", order=order)
    combination = read_quantity(quantity)
    assert (found.closed, found.rung) == (True, "replayed")
    assert value_of(combination, Case(found.marginals, order=order)) == found.low
    dice = random.Random(0)
    for _ in range(40):
        rows = [[1, *(dice.randint(0, 9) for _ in range(n))] for n in (1, 2)]
        assert value_of(combination, Case(rows, order=order)) <= found.high
    below = str(Fraction(float(found.low)) - Fraction(1, 10**9))
    with pytest.raises(verification.Rejected, match="too high"):
        verification.check(found.certificate | {"at_most": below})


def test_a_bound_at_one_order_is_none_at_another(run):
    decision = prove("2x3", "greedy <= optimum + 0.19", order=2)
    assert "at order 2: proved, replayed" in repr(decision)
    for other in ("1/2", "1"):
        with pytest.raises(verification.Rejected, match="too high"):
            verification.check(decision.certificate | {"order": other})
    refuted = run("prove", "2x3", "greedy <= optimum + 0.19", "--order", "1/2", "--json").json
    assert (refuted["verdict"], refuted["rung"], refuted["order"]) == ("refuted", "replayed", "1/2")


@pytest.mark.parametrize(
    ("quantity", "order", "cause"),
    [
        ("greedy-gap", 0, "order 0"),
        ("meet-gap", "inf", "order inf"),
        ("profile-gap", 2, "profile"),
    ],
)
def test_an_order_that_is_refused_is_named(quantity, order, cause):
    with pytest.raises(mec.InputError, match=cause):
        worst(quantity, "2x2", order=order)
