"""What is printed, and what becomes of a run when nobody reads it."""

import json
import os
import subprocess
import sys

import pytest
from cases import ROOT

from mec.cli import app, main

PAIR = ("3,1", "2,1,1")
HAIR_EYE = ROOT / "examples" / "hair_eye.csv"
SWEEP = ("--sweep", "2x2x2", "--denominator", 12, "--workers", 1)
HUNT = ("hunt", "greedy-gap", "--shape", "2x2", "--evaluations", 50, "--workers", 1)
WRITERS = {
    "solve": ("solve", *PAIR, "--certificate", "c.json", "--figure", "f.svg"),
    "vertices": ("vertices", *PAIR, "--certificate", "c.json"),
    "certify": ("certify", HAIR_EYE, "--certificate", "c.json"),
    "causal": ("causal", HAIR_EYE, "--certificate", "c.json"),
    "hunt": (*HUNT, "--certificate", "c.json"),
    "prove": ("prove", "2x2", "--certificate", "c.json"),
    "claims": ("claims", "greedy-is-optimal", *SWEEP, "--certificates", "."),
    "records": ("records", "meet-gap", "--certificates", "."),
}


def into_closed_pipe(*arguments, module="mec"):
    """The exit status, with both streams going to a reader that has left."""
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with open(writer, "wb") as pipe:
        return subprocess.run(command, stdout=pipe, stderr=pipe, cwd=ROOT).returncode


@pytest.mark.parametrize("form", [(), ("--json",)], ids=["text", "json"])
@pytest.mark.parametrize("command", WRITERS)
def test_files_are_saved_before_anything_is_printed(command, form, tmp_path, monkeypatch, capsys):
    seen = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys.stdout, "write", lambda _: seen.append(set(os.listdir())))
    assert main(list(map(str, (*WRITERS[command], *form)))) == 0
    assert seen[0]
    assert seen[0] == set(os.listdir())


@pytest.mark.parametrize("form", [(), ("--json",)], ids=["text", "json"])
def test_a_closed_pipe_loses_no_certificate(form, run, tmp_path):
    long = ",".join(["1"] * 1000)
    assert into_closed_pipe("solve", long, long, *form, "--certificate", tmp_path / "c") == 0
    assert run("check", tmp_path / "c").status == 0


@pytest.mark.parametrize("checker", [("mec", "check"), ("verification",)], ids=" ".join)
def test_a_closed_pipe_changes_no_exit_status(checker, tmp_path):
    module, *command = checker
    good = ROOT / "tests" / "data" / "formats" / "certificate-1-pair.json"
    bad = tmp_path / "bad.json"
    bad.write_text(json.dumps({"format": "other"}))
    for status, path in enumerate([good, bad, tmp_path / "absent.json"]):
        assert into_closed_pipe(*command, path, module=module) == status


@pytest.mark.parametrize("command", WRITERS)
def test_a_full_disk_loses_no_result(command, run, tmp_path, monkeypatch):
    replace = os.replace

    def full(draft, target):
        if os.path.dirname(target) == str(tmp_path):
            raise OSError(28, "No space left on device")
        replace(draft, target)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.replace", full)
    report = run(*WRITERS[command], "--json")
    assert report.status == 2
    assert "No space left" in report.err
    assert report.json


@pytest.mark.parametrize("columns", [50, 80, 200])
def test_the_help_gives_each_summary_whole(columns, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(columns))
    shown = "".join(run("--help").out.split())
    for command in app.registered_commands:
        assert "".join(command.callback.__doc__.split()) in shown
