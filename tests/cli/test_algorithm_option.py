import subprocess
import sys

import cloudpickle
import pytest
from cases import ROOT

from mec.cli.algorithms import _parts, load_algorithms

FILE = ROOT / "tests" / "heuristics.py"
PAIR = ("1,3,6", "4,4,2")
TALKATIVE = """
from __future__ import annotations
from dataclasses import dataclass
from neighbour_of_mine import product

print("loading")

@dataclass
class Pair:
    p: list
    q: list

def mine(marginals):
    print("running")
    pair = Pair(*marginals)
    return product(pair.p, pair.q)
"""


@pytest.fixture
def talkative(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "neighbour_of_mine.py").write_text(
        "def product(p, q):\n    return [[a * b for b in q] for a in p]\n"
    )
    (tmp_path / "mine.py").write_text(TALKATIVE)
    return f"{tmp_path / 'mine.py'}:mine"


def test_solve_runs_the_function_and_keeps_its_prints_out_of_the_json(run, talkative):
    report = run("solve", *PAIR, "--algorithm", talkative, "--json")
    assert (report.json["method"], len(report.json["coupling"])) == ("mine", 9)
    assert report.err.split() == ["loading", "running"]


def test_method_picks_among_several(run):
    both = ("--algorithm", f"a={FILE}:closest", "--algorithm", f"{FILE}:north_west")
    assert "choose one of a, north-west" in run("solve", *PAIR, *both).err
    for method, name in (("a", "a"), ("north_west", "north-west"), ("li", "li")):
        assert run("solve", *PAIR, *both, "--method", method, "--json").json["method"] == name


def test_a_function_travels_without_its_file(tmp_path):
    (tmp_path / "f.py").write_text("def g():\n    return 7\ndef f(_):\n    return g()\n")
    sent = cloudpickle.dumps(load_algorithms([f"{tmp_path / 'f.py'}:f"])["f"])
    (tmp_path / "f.py").unlink()
    code = "import pickle, sys; sys.exit(pickle.load(sys.stdin.buffer)(0))"
    assert subprocess.run([sys.executable, "-c", code], input=sent, check=False).returncode == 7


def test_paths_may_hold_colons_and_equals_signs():
    assert _parts(r"a=C:\x\f.py:g") == ("a", r"C:\x\f.py", "g")
    assert _parts(r"C:\x=1\f.py:g") == ("g", r"C:\x=1\f.py", "g")


@pytest.mark.parametrize(
    ("text", "specs", "words"),
    [
        ("", ["{}x:f"], "cannot read"),
        ("", ["{}"], "takes NAME=FILE.py:FUNCTION"),
        ("", [r"C:\f.py"], "takes NAME=FILE.py:FUNCTION"),
        ("", ["{}:f"], "defines no function 'f'"),
        ("f = 1", ["{}:f"], "must be a function"),
        ("\ndef f(:", ["{}:f"], "is not Python, at line 2"),
        ("\0", ["{}:f"], "is not Python"),
        ("\n1 / 0", ["{}:f"], "ZeroDivisionError: division by zero, at line 2"),
        ("import sys\nsys.exit(0)", ["{}:f"], "SystemExit: 0, at line 2"),
        ("f = len", ["a_b={}:f", "A-b={}:f"], "two algorithms are named"),
        ("f = len", ["greedy={}:f"], "is taken"),
    ],
)
def test_a_bad_algorithm_is_refused(run, tmp_path, text, specs, words):
    (tmp_path / "f.py").write_text(text)
    report = run("solve", *PAIR, *(f"--algorithm={s.format(tmp_path / 'f.py')}" for s in specs))
    assert report.status == 2
    assert words in report.err
