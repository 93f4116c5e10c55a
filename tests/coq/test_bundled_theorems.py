"""A bundle holds the Coq files and the part of the library that they need."""

import json
import subprocess
import sys

import pytest

import mec
from mec.coq.library import SOURCES


@pytest.fixture
def certificate(tmp_path):
    path = tmp_path / "1 pair.json"
    path.write_text(json.dumps(mec.couple([[1, 1], [1, 1, 2]]).certificate | {"steps": []}))
    return path


def referee(bundle, *options):
    command = [sys.executable, "-S", "-E", bundle / "check.py", *options]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_referee_builds_the_library_and_checks_the_theorems(library, run, certificate, tmp_path):
    done = run("check", certificate, "--coq", tmp_path / "Out.v", "--bundle", tmp_path / "made")
    assert done.status == 0 and str(library) not in done.out
    moved = (tmp_path / "made").rename(tmp_path / "moved")
    assert "x0_couples : coupling ps x0" in (moved / "README.md").read_text(encoding="utf-8")
    assert 3 < len(list((moved / "coq").rglob("*.v"))) < len(list(SOURCES.rglob("*.v"))) / 4
    done = referee(moved, "--coq")
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith(
        "Coq: certificate_1_pair.v\nACCEPTED. Coq proved every theorem in coq/.\n"
    )


def test_without_coq_nothing_is_called_proved_in_it(without_coq, run, certificate, tmp_path):
    done = run("check", tmp_path, "--coq", tmp_path / "coq", "--bundle", tmp_path / "made")
    assert "ACCEPTED (replayed; Coq is not installed)" in done.out
    assert (tmp_path / "coq" / "certificate_1_pair.v").exists()
    assert "Coq has not been run" in (tmp_path / "made" / "README.md").read_text(encoding="utf-8")
    assert "Coq files were not checked" in referee(tmp_path / "made").stdout
    assert referee(tmp_path / "made", "--coq").returncode == 3
