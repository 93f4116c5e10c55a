"""Each recipe of docs/architecture.md, followed step by step."""

import json
import re
import runpy
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from cases import DATA, NOT_GREEDY, ROOT
from heuristics import north_west

import mec
import verification
from mec.api.certificates import extended, step
from mec.core import limits
from mec.core.orders import entropy_at
from mec.hunt import hunt
from mec.hunt.record_book import read_record
from mec.hunt.run_records import load_run_record
from mec.jobs import checkpoint
from mec.quantities.registry import QUANTITIES, Algorithm, LowerBound
from mec.reading.anatomy import layout
from mec.reading.grids.grid import Sheet
from mec.reading.options import Reading
from mec.theory import CLAIMS, Claim, prove, sweep
from verification import bounds, orders, reading, replay, statements, steps

RECIPES = re.findall(r"^\| An? ([^|]*?) \|", (ROOT / "docs" / "architecture.md").read_text(), re.M)


def script(name):
    return runpy.run_path(str(ROOT / "scripts" / f"{name}.py"))


@pytest.mark.parametrize("recipe", RECIPES)
def test_each_recipe_has_a_test(recipe):
    assert "test_adding_" + re.sub(r"\W+", "_", recipe) in globals()


def test_adding_algorithm(monkeypatch, run):
    monkeypatch.setitem(QUANTITIES, "mine", Algorithm.of("mine", north_west))
    assert "function mine" in run("solve", "1,1", "1,1", "--method", "mine").out
    assert mec.causal.model([[1, 1], [1, 1]], "mine").entropy == 1
    assert CLAIMS["greedy-is-optimal"].check(sweep("2x3", 8), algorithm="mine").verdict == "refuted"
    assert hunt("mine-gap", "2x3", evaluations=320, workers=1).best.value > 0.2
    assert prove("2x3", "mine <= optimum + 0.4").verdict == "refuted"
    assert prove("2x3", "mine <= optimum + 0.41").proved


def test_adding_bound(monkeypatch):
    def own(marginals, order):
        return entropy_at(order, marginals.weights[0], marginals.total)

    monkeypatch.setitem(QUANTITIES, "first", LowerBound("first", own))
    monkeypatch.setitem(
        bounds.FORMULAS,
        "first",
        lambda rows, total, order: orders.entropy_at(order, rows[0], total),
    )
    bound = mec.lower_bound([[1, 1], [1, 1, 2]], "first")
    assert bound == 1
    assert mec.coq.translation.translate(bound.certificate).left_out == ("lower-bound",)
    found = hunt("first-gap", "2x2", evaluations=320, workers=1).best
    assert (found.value > 0.5, found.rung) == (True, "replayed")


def test_adding_rule(monkeypatch):
    class OneCell(NamedTuple):
        coupling: steps.Name

    def one_cell(instance, step):
        x = instance.coupling(step.coupling)
        reading.require(len(x.weights) == 1, "it has more cells")
        return statements.IsOptimal(x)

    monkeypatch.setitem(steps.RULES, "one-cell", OneCell)
    monkeypatch.setitem(replay._CHECKS, OneCell, one_cell)
    claim = step("one-cell", coupling="greedy")
    true = extended(mec.couple([[1], [1]]).certificate, claim)
    assert verification.check(true).rules[-1] == "one-cell"
    assert "(one-cell): the rule is not covered" in mec.coq.translation.translate(true).unchecked[0]
    with pytest.raises(verification.Rejected, match="more cells"):
        verification.check(extended(mec.couple(NOT_GREEDY).certificate, claim))


def test_adding_claim(monkeypatch, run):
    claim = Claim(
        "above-meet", "meet <= Algorithm 1", lambda case: case.entropy() - case.bound("meet")
    )
    for home in ("mec.theory.CLAIMS", "mec.hunt.targets.CLAIMS"):
        monkeypatch.setattr(home, {**CLAIMS, claim.id: claim})
    (report,) = run("claims", "above-meet", "--sweep", "2x2", "--denominator", 4, "--json").json
    assert (report["verdict"], report["rung"]) == ("holds", "holds")
    assert hunt("above-meet", "2x2", evaluations=32, workers=1).best.value <= 0
    assert list(script("update_docs")["claims_table"]())[-1][0] == "`above-meet`"


def follow(name, tmp_path, monkeypatch, *arguments):
    """Run a script from a copy, so that it writes its record there."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    for folder in ("data", "shapes"):
        (tmp_path / "mec" / "hunt" / folder).mkdir(parents=True)
    monkeypatch.setattr("sys.argv", [name, *arguments])
    runpy.run_path(str(tmp_path / "scripts" / name), run_name="__main__")
    (written,) = (tmp_path / "mec").rglob("*.json")
    return read_record(json.loads(written.read_text()))


def test_adding_record(tmp_path, monkeypatch):
    options = "--shape", "3x3", "--evaluations", "16000", "--workers", "1"
    record = follow("add_record.py", tmp_path, monkeypatch, "m = 2", "greedy-gap", *options)
    assert (record.value > 0.2, record.rung) == (True, "replayed")


def test_adding_shape_s_record(tmp_path, monkeypatch):
    record = follow("add_shape_record.py", tmp_path, monkeypatch, "greedy-gap", "2x3")
    assert 0.2877 < record.value < record.at_most.bits < 0.2888


def test_adding_record_in_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (folder := tmp_path / "mec" / "hunt" / "packed").mkdir(parents=True)
    (tmp_path / "case.json").write_text(json.dumps(script("halving_family")["as_runs"](1000)))
    monkeypatch.setattr(
        "sys.argv", ["", "m = 2", "two-phase-gap", str(tmp_path / "case.json"), "-"]
    )
    runpy.run_path(str(tmp_path / "scripts" / "add_run_record.py"), run_name="__main__")
    record = load_run_record(folder, "two-phase-gap-m2.json")
    assert (record.value > 0.99, record.rung) == (True, "replayed")


def test_adding_limit(tmp_path, monkeypatch):
    text = (ROOT / "mec" / "core" / "limits.py").read_text()
    (tmp_path / "more_limits.py").write_text(f'{text}MAX_APPLES = 1234\n"""Apples"""\n')
    monkeypatch.syspath_prepend(tmp_path)
    table = script("update_docs")["limits_table"]
    assert list(table(__import__("more_limits"))) == [*table(limits), ["Apples", "1,234"]]


def test_adding_piece_of_layout_evidence():
    source = Path(layout.__file__).read_text()
    listed = "strongest_first = chain(\n"
    evidence = """
def _diary(sheet):
    if sheet.name(0) == "day":
        yield Reason("samples", "a diary has one sample a day")
"""
    edited = {"__package__": layout.__package__, "__name__": layout.__name__}
    exec(source.replace(listed, f"{listed}        _diary(sheet),\n") + evidence, edited)
    sheet = Sheet([["mon", "tue"], [1, 2], [3, 5]], ["day", "u", "v"])
    assert layout.decide_layout(sheet, "joint or samples", Reading())[-1].layout == "wide"
    (reason,) = edited["decide_layout"](sheet, "joint or samples", Reading())
    assert (reason.layout, reason.sentence) == ("samples", "a diary has one sample a day")


def test_adding_format_version(tmp_path, monkeypatch):
    samples = (json.loads(path.read_text()) for path in (DATA / "formats").glob("checkpoint-*"))
    assert {sample["version"] for sample in samples} == set(range(1, checkpoint.VERSION + 1))
    checkpoint.Checkpoint(tmp_path / "run", {"kind": "test"}).add(0, "done")
    monkeypatch.setattr(checkpoint, "VERSION", checkpoint.VERSION + 1)
    assert checkpoint.Checkpoint(tmp_path / "run", {"kind": "test"}).done == {0: "done"}
