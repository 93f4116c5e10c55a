"""Builds and runs that go wrong, with small scripts in the place of Coq's programs."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from certificates import true_certificates

import mec.coq.library
from mec.coq import CoqFailed
from mec.coq.library import library as build


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Give the shell commands that coqc runs for a file. Each file is noted in `log`."""
    sources = tmp_path / "sources"
    sources.mkdir()
    (sources / "A.v").write_text("")
    monkeypatch.setattr(mec.coq.library, "SOURCES", sources)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")

    def install(commands, version=1):
        coqc = f'[ "$1" = --version ] && echo {version} && exit\necho "$5" >> "{tmp_path}/log"'
        for name, body in (("coqdep", "echo A.v"), ("coqc", f"{coqc}\n{commands}")):
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)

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
    assert not folder.exists()
    assert not abandoned.exists()


@pytest.mark.parametrize(
    ("failure", "message"),
    [("kill -9 $$", "killed"), ("echo 'Error: Stack overflow.' >&2; exit 1", "Stack overflow")],
)
def test_a_broken_run_is_an_error_and_no_verdict(failure, message, stand_in, run, tmp_path):
    stand_in(f'[ "$5" = A.v ] && exit\n{failure}')
    (tmp_path / "c.json").write_text(json.dumps(true_certificates()["tight"]))
    done = run("check", tmp_path / "c.json", "--coq", tmp_path / "Out.v")
    assert (done.status, done.out) == (3, "")
    assert message in done.err
