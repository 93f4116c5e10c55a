"""Builds and runs that go wrong, with small scripts in the place of Coq's programs."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from cases import ROOT
from certificates import true_certificates

import mec.coq.library
from mec.coq import CoqFailed
from mec.coq.library import library as build
from mec.coq.translation import translate


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Give the shell commands that coqc runs for a file. Each file is noted in `log`."""
    sources = tmp_path / "sources"
    sources.mkdir()
    (sources / "A.v").write_text("")
    monkeypatch.setattr(mec.coq.library, "SOURCES", sources)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")

    def install(commands, version=1, program="coqc"):
        lines = ['[ "$1" = compile ] && shift', f'[ "$1" = --version ] && echo {version} && exit']
        lines += [f'echo "$5" >> "{tmp_path}/log"', ': > "$5"o', commands]
        (tmp_path / program).write_text("\n".join(["#!/bin/sh", *lines, ""]))
        (tmp_path / program).chmod(0o755)

    return install


def test_builds_at_the_same_time_make_one_library(stand_in, tmp_path):
    stand_in("sleep 0.2")
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(lambda _: build(), range(3)))) == 1
    assert (tmp_path / "log").read_text() == "A.v\n"


def test_other_sources_or_another_coq_get_another_library(stand_in, tmp_path):
    stand_in("")
    first = build()
    stand_in("", version=2)
    second = build()
    (tmp_path / "sources" / "A.v").write_text("(* changed *)")
    assert len({first, second, build()}) == 3


def test_a_stopped_build_is_not_taken_for_a_whole_one(stand_in):
    stand_in("")
    folder = build()
    abandoned = folder.rename(folder.with_name(f"{folder.name}.draft-1"))
    stand_in("kill -9 $$")
    with pytest.raises(CoqFailed, match="killed by signal 9 while building"):
        build()
    assert not (folder / "A.vo").exists()
    assert not abandoned.exists()


@pytest.mark.parametrize(
    ("failure", "message"),
    [("kill -9 $$", "killed"), ("echo 'Error: Stack overflow.' >&2; exit 1", "Stack overflow")],
)
def test_a_broken_run_is_an_error_and_no_verdict(failure, message, stand_in, run, tmp_path):
    stand_in(failure)
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["tight"]))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v")
    assert (done.status, done.out) == (3, "")
    assert message in done.err


def test_only_what_a_text_requires_is_built_and_in_order(stand_in, tmp_path):
    for name, text in {"B": "From Mec Require Import\n  A.", "C": ""}.items():
        (tmp_path / "sources" / f"{name}.v").write_text(text)
    stand_in("")
    build(needed_by="From Mec Require B.")
    assert (tmp_path / "log").read_text().split() == ["A.v", "B.v"]
    build()
    assert (tmp_path / "log").read_text().split() == ["A.v", "B.v", "C.v"]


def test_a_coupling_needs_no_tree_of_the_library():
    text = translate(true_certificates()["tight"]).script.text
    assert "Floors" not in text
    assert "Floors" in translate(true_certificates()["boxes"]).script.text


def test_rocq_is_found_and_a_failed_build_names_its_version(stand_in, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    stand_in("echo Error: Unknown lemma. >&2; exit 1", "The Rocq Prover, version 9.0.0", "rocq")
    with pytest.raises(CoqFailed, match=r"Unknown lemma. The likely cause is version 9\.0"):
        build()
    stand_in("", "Coq, version 8.12.2")
    with pytest.raises(CoqFailed, match=r"8\.12 is too old"):
        build()


def test_the_time_limit_names_the_step_and_gives_no_verdict(stand_in, run, check_in_coq):
    stand_in("echo 'Chars 0 - 9 [From] 0. secs'; exec sleep 60")
    done = run(*check_in_coq, "--time-limit", 0.1)
    assert (done.status, done.out) == (3, "")
    assert "time limit was reached while Coq checked the marginals" in done.err


def test_the_rules_that_coq_was_not_given_are_listed(run, tmp_path, without_coq):
    for name, rules in {"dense": [], "half": ["order"]}.items():
        (tmp_path / "c.json").write_text(json.dumps(true_certificates()[name]))
        done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json")
        assert done.json["not_in_coq"] == rules


@pytest.fixture
def check_in_coq(tmp_path):
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["tight"]))
    return "check", tmp_path / "c.json", "--coq", tmp_path / "Out.v"


def test_warnings_do_not_hide_the_error(stand_in, run, check_in_coq):
    warnings = "yes 'Warning: Coquelicot has a notation that is deprecated.' | head -99 >&2"
    error = "printf 'File \"x\", line 3:\\nError: Stack overflow.' >&2"
    stand_in(f'[ "$5" = A.v ] && exit\n{warnings}\n{error}\nexit 1')
    assert run(*check_in_coq).err.endswith(
        'certificate: File "x", line 3: Error: Stack overflow.\n'
    )


def test_no_temporary_folder_is_no_verdict(stand_in, run, check_in_coq, tmp_path, monkeypatch):
    stand_in("")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    done = run(*check_in_coq)
    assert done.status == 3
    assert "cannot write Coq's temporary files" in done.err


@pytest.mark.parametrize("stop", ["SIGKILL", "SIGTERM", "SIGINT"])
def test_a_killed_check_leaves_neither_coq_nor_its_files(stop, stand_in, tmp_path):
    pipe, temporary = tmp_path / "pipe", tmp_path / "temporary"
    os.mkfifo(pipe)
    temporary.mkdir()
    stand_in(f'exec 3> "{pipe}"\nsleep 60\necho survived >&3')
    text = "import mec.coq.running as coq; coq.compile_text('', '.')"
    environment = os.environ | {"TMPDIR": str(temporary)}
    process = subprocess.Popen([sys.executable, "-c", text], cwd=ROOT, env=environment)
    with process, open(pipe) as from_coq:
        assert os.listdir(temporary)
        process.send_signal(getattr(signal, stop))
        assert from_coq.read() == ""
    for _ in range(300):
        time.sleep(0.1 * len(os.listdir(temporary)))
    assert not os.listdir(temporary)


NO_CASES = {
    "format": "mec-certificate",
    "version": 1,
    "kind": "shape-bound",
    "shape": [4, 5],
    "terms": {"greedy": "1", "optimum": "-1"},
    "at_most": "0",
    "cases": [],
}


def test_coq_is_not_started_on_what_the_replay_rejects(run, tmp_path, monkeypatch):
    monkeypatch.delattr("mec.coq.check")
    (tmp_path / "c.json").write_text(json.dumps(NO_CASES))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v", "--json")
    assert (done.status, done.json["accepted"], done.json["coq"]) == (1, False, "not run")
    assert not (tmp_path / "Out.v").exists()


def test_far_too_few_cases_are_refused_without_coq(in_coq_alone, without_coq):
    outcome = in_coq_alone(NO_CASES)
    assert outcome.verdict == "rejected"
    assert "far fewer cases" in outcome.reason
