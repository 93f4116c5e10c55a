"""A tree proves the same, at the same cost, however many processes replay its parts."""

import copy
import json
import multiprocessing
import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

import pytest

import mec
from mec.api.certificates import about, at_order, step
from mec.api.optimising import first_incumbent
from mec.exact import lanes, tapes
from mec.exact.ceilings import Pass
from mec.exact.plan import tree_search
from verification import Rejected, check
from verification.logsum import QUICK_ONE, entropy
from verification.trees import floors, processes, subtrees

ROOT = Path(__file__).parents[2]
CASES = {
    "pair": ((11, 11), 10**9, 1),
    "citing": ((10, 10), 30, 1),
    "boxes": ((3, 3, 3), 10**9, 1),
    "roots": ((7, 7), 10**9, Fraction(1, 2)),
}


@cache
def _divided(name):
    """A small tree, written by many lanes and cut as finely as a long one."""
    shape, most, order = CASES[name]
    dice = random.Random(3)
    best = mec.optimum([[dice.randint(1, most) for _ in range(n)] for n in shape], order=order)
    hints, spans = [], []
    task = Pass(float(best.entropy), hints=hints, subtrees=spans)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lanes, "_compiled", lambda *_: None)
        for constant in ("_FIRST_ROUND", "_SHARED_ROUND", "_LONGEST_ROUND"):
            patch.setattr(lanes, constant, 5)
        patch.setattr(tapes, "_LEAST_TO_DIVIDE", 0)
        patch.setattr(tapes, "_LEAST_SUBTREE", 2)
        patch.setattr(tapes, "_LARGEST_SUBTREE", 40)
        list(tree_search(best.marginals, order)(first_incumbent(best.marginals, order), task))
    rule = "pair-tree" if len(shape) == 2 else "box-tree"
    tree = step(rule, of=list(range(len(shape))), floor='H("x")', hints=hints, subtrees=spans)
    return at_order(about(best.marginals, {"x": best.coupling}, tree), order)


def divided(name):
    certificate = copy.deepcopy(_divided(name))
    return certificate, certificate["steps"][0]


@pytest.fixture
def started(monkeypatch):
    """Even a small tree gets two processes, which are listed here."""
    running = []
    start = processes._start
    monkeypatch.setattr(subtrees, "_HINTS_A_PROCESS", 1)
    monkeypatch.setattr(processes, "cores", lambda: 2)
    monkeypatch.setattr(processes, "_start", lambda: running.append(start()) or running[-1])
    yield running
    assert all(process.returncode is not None for process in running)


def verdict(certificate):
    try:
        proved = check(certificate)
    except Rejected as rejection:
        return str(rejection)
    return proved._account, proved.statements


@pytest.mark.parametrize("name", CASES)
def test_neither_verdict_nor_work_depends_on_the_processes(name, started, monkeypatch):
    true, tree = divided(name)
    assert len(tree["subtrees"]) > 2
    false, forged = divided(name)
    for start, _ in forged["subtrees"][1:]:
        forged["hints"][start] = 0
    in_two = verdict(true), verdict(false)
    assert len(started) == 4
    monkeypatch.setattr(processes, "cores", lambda: 1)
    assert (verdict(true), verdict(false)) == in_two
    assert len(started) == 4
    assert "below the floor" in in_two[1]
    del tree["subtrees"]
    assert check(true).statements == in_two[0][1]


def test_the_parts_pay_into_one_account():
    certificate, tree = divided("pair")
    in_parts = check(certificate)._account
    with pytest.raises(Rejected, match="the work is past the limit"):
        check(certificate, effort=0.99 * in_parts.spent / in_parts.allowed)
    del tree["subtrees"]
    assert in_parts.spent >= check(certificate)._account.spent


@pytest.mark.parametrize("name", CASES)
def test_no_list_of_subtrees_hides_a_false_hint(name):
    dice = random.Random(0)
    for _ in range(25):
        certificate, tree = divided(name)
        hints, spans = tree["hints"], tree["subtrees"]
        hints[dice.randrange(len(hints))] = dice.choice([0, 0, 1, 4, 5, -1])
        dice.choice(spans)[dice.randrange(2)] += dice.choice([-1, 0, 0, 1])
        if not isinstance(verdict(certificate), str):
            del tree["subtrees"]
            assert check(certificate).statements


@pytest.mark.parametrize("name", ["pair", "boxes"])
@pytest.mark.parametrize(
    ("spans", "reason"),
    [
        (lambda n: [[0, n + 1]], "in order"),
        (lambda n: [[-1, n]], "in order"),
        (lambda n: [[1, 1]], "in order"),
        (lambda n: [[0, n], [1, 2]], "in order"),
        (lambda n: [[0]], "a start and an end"),
        (lambda n: [[0, 1.0]], "whole numbers"),
        (lambda n: [[0, n - 1]], "tree ends"),
        (lambda n: [[0, 1]] * 5000, "limit"),
    ],
)
def test_a_false_list_is_rejected(name, spans, reason):
    certificate, tree = divided(name)
    tree["subtrees"] = spans(len(tree["hints"]))
    with pytest.raises(Rejected, match=reason):
        check(certificate)


def test_a_subtree_must_start_at_a_node():
    certificate, tree = divided("boxes")
    assert tree["hints"][0] == 3  # The next hint is its mass.
    tree["subtrees"] = [[1, 2]]
    with pytest.raises(Rejected, match="does not start at a node"):
        check(certificate)


def test_the_citing_tree_cites():
    assert min(divided("citing")[1]["hints"]) < 0


def test_a_small_tree_stays_in_the_process(monkeypatch):
    monkeypatch.delattr(processes, "_start")
    assert check(divided("pair")[0]).statements
    assert "subtrees" not in mec.optimum([[5, 3, 2], [4, 4, 2, 1]]).certificate["steps"][-2]


def others_answer():
    with processes.answers([os.getpid] * 4, 2) as answers:
        return os.getpid() not in list(answers)


def test_a_thread_and_a_daemonic_worker_may_have_processes():
    with ThreadPoolExecutor(1) as threads:
        assert threads.submit(others_answer).result()
    with multiprocessing.get_context("fork").Pool(1) as workers:
        assert workers.apply(others_answer)


@pytest.mark.parametrize("python", ["", "missing", "false"])
def test_without_other_processes_this_one_answers(python, monkeypatch):
    monkeypatch.setattr(sys, "executable", python)
    with processes.answers([os.getpid] * 5, 2) as answers:
        assert list(answers) == [os.getpid()] * 5


def test_an_interrupt_leaves_no_process(started):
    calls = [os.getpid, *[partial(time.sleep, 1000)] * 5]
    with pytest.raises(KeyboardInterrupt), processes.answers(calls, 2) as answers:
        next(answers)
        raise KeyboardInterrupt
    assert len(started) == 2


def test_a_process_ends_when_its_caller_is_gone():
    with processes._start() as process:
        process.stdin.close()
        assert process.wait(60) == 0


def test_a_script_needs_no_guard_and_no_site_packages(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import json, os, sys; sys.path.append({str(ROOT)!r})\n"
        "from verification import check\n"
        "from verification.trees import processes, subtrees\n"
        "subtrees._HINTS_A_PROCESS = 1\n"
        "processes.cores = lambda: 2\n"
        "print(check(json.load(sys.stdin)).rules[-1])\n"
        "with processes.answers([os.getppid] * 2, 2) as answers:\n"
        "    print(set(answers) == {os.getpid()})\n"
    )
    command = [sys.executable, "-S", "-E", script]
    given = json.dumps(divided("pair")[0])
    done = subprocess.run(command, input=given, capture_output=True, text=True, cwd=tmp_path)
    assert (done.stdout.split(), done.stderr) == (["pair-tree", "True"], "")


def test_the_chords_are_below_the_entropy_and_close():
    dice = random.Random(0)
    for _ in range(500):
        total = dice.getrandbits(dice.randint(1, 60)) + 1
        size = dice.randint(0, total) >> dice.randrange(20)
        low, high = entropy([size] * 3, total).scaled_nats(20)
        under = floors._Chords(total).under([(size, 2), (size, 1)])
        assert low - 2e-4 * total * QUICK_ONE < under <= high
