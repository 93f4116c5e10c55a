"""What is printed, and what becomes of a run when nobody reads it."""

import json
import os
import runpy
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest
from cases import ROOT

import verification
from mec.cli import app, main
from mec.theory import CLAIMS, sweep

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
    rename = os.replace

    def full(draft, target):
        if os.path.dirname(target) == str(tmp_path):
            raise OSError(28, "No space left on device")
        rename(draft, target)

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


GOOD = ROOT / "tests" / "data" / "formats" / "certificate-1-pair.json"
CHECKERS = pytest.mark.parametrize("checker", ["mec check", "verification"])


def in_shell(words):
    command = f"{shlex.quote(sys.executable)} -m {words}"
    return subprocess.run(command, shell=True, cwd=ROOT, capture_output=True, text=True)


@CHECKERS
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("{} >/dev/full", 3, "cannot write to standard output: No space left on device"),
        ("{} >&-", 3, "cannot write to standard output: it is closed"),
        ("{} >&- 2>&- <&-", 3, None),
        ("{} 2>&- <&-", 0, None),
        ("- <&-", 2, "cannot read '-': standard input is closed"),
        ("absent 2>/dev/full", 2, None),
    ],
)
def test_a_broken_stream_is_no_rejection(checker, words, status, said):
    done = in_shell(f"{checker} {words.format(shlex.quote(str(GOOD)))}")
    assert (done.returncode, done.stderr) == (status, f"error: {said}\n" if said else "")


def test_a_closed_input_is_bad_input():
    done = in_shell("mec solve - <&-")
    assert done.returncode == 2
    assert "standard input is closed" in done.stderr


@CHECKERS
@pytest.mark.parametrize(
    ("error", "said"),
    [
        (MemoryError(), "out of memory"),
        (EOFError("no more"), "unexpected EOFError: no more"),
        (TypeError("a\nb"), "unexpected TypeError: a\\nb"),
        (BrokenPipeError(32, "Broken pipe"), "the system refused: [Errno 32] Broken pipe"),
    ],
)
def test_a_fault_is_no_rejection(checker, error, said, monkeypatch, capsys):
    module, *command = checker.split()
    monkeypatch.setattr(verification, "check", Mock(side_effect=error))
    monkeypatch.setattr(sys, "argv", [module, *command, str(GOOD)])
    with pytest.raises(SystemExit) as end:
        runpy.run_module(module, run_name="__main__")
    out, err = capsys.readouterr()
    assert (end.value.code, out, err.count("\n")) == (3, "", 1)
    assert err.startswith(f"error: {said}")


def test_our_own_result_rejected_is_no_verdict(run, monkeypatch):
    monkeypatch.setattr(verification, "check", Mock(side_effect=verification.Rejected("no")))
    done = run("solve", *PAIR)
    assert done.status == 3
    assert "a fault in mec" in done.err


@pytest.mark.parametrize(
    ("words", "status", "verdict"),
    [
        (("greedy <= optimum + 2",), 0, "proved"),
        (("two-phase <= optimum - 1",), 1, "refuted"),
        (("greedy <= optimum + 0.3", "--time-limit", 0), 4, "undecided"),
    ],
)
def test_each_verdict_of_prove_has_its_status(words, status, verdict, run):
    done = run("prove", "2x3", *words, "--workers", 1, "--json")
    assert (done.status, done.json["verdict"]) == (status, verdict)


def test_a_false_claim_that_is_not_refuted_is_undecided(run, monkeypatch):
    claim = replace(CLAIMS["greedy-is-optimal"], test=lambda case: True)
    reports = [claim.check(sweep("2x2", 4), workers=1)]
    monkeypatch.setattr("mec.theory.check_claims", lambda *_, **__: reports)
    assert run("claims", claim.id).status == 4


@pytest.mark.parametrize("form", [(), ("--json",)], ids=["text", "json"])
@pytest.mark.parametrize("command", [name for name in WRITERS if "c.json" in WRITERS[name]])
def test_a_certificate_has_standard_output_to_itself(command, form, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    words = ["-" if word == "c.json" else str(word) for word in WRITERS[command]]
    assert main([*words, *form]) == 0
    out, err = capsys.readouterr()
    assert verification.check(json.loads(out)).statements
    assert err
    assert not Path("-").exists()


def test_a_dash_is_never_taken_for_a_name(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for words in (
        (*HUNT, "--checkpoint"),
        ("records", "--certificates"),
        ("claims", "--certificates"),
        ("check", GOOD, "--coq"),
        ("solve", *PAIR, "--figure"),
    ):
        assert run(*words, "-").status == 2
    assert not os.listdir()
    assert run("solve", *PAIR, "--certificate", "./-").out
    assert run("check", "./-").status == 0
