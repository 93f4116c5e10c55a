import logging

import pytest

from mec.core.deadlines import OutOfTime, until
from mec.hunt import hunt, runs
from mec.hunt.targets import as_target
from mec.theory import Case

UNEVEN = [[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]]


@pytest.mark.parametrize("name", ["greedy-gap", "subadditive-gap"])
def test_a_job_stops_at_the_deadline(name):
    with until(0):
        made, _ = runs.run(as_target(name), (4, 4), 10**12, "seed", None)
    assert made == 0


@pytest.mark.parametrize("ask", [lambda case: case.optimum, lambda case: case.bound("subadditive")])
def test_a_late_case_gives_no_weaker_answer(ask):
    with until(0), pytest.raises(OutOfTime):
        ask(Case(UNEVEN))


def test_a_hunt_with_no_time_says_that_it_evaluated_nothing(run):
    done = run("hunt", "subadditive-gap", "--shape", "4x4", "--time-limit", 0, "--workers", 1)
    assert done.status == 0
    assert "after 0 evaluations" in done.out


def test_shrinking_stops_at_the_deadline(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])

    def slow(case):
        now[0] += 1
        return case.entropy()

    found = hunt(slow, "4x4", time_limit=10, workers=1)
    assert found.evaluations >= 5
    assert now[0] <= 12


def test_a_wait_for_the_compiler_is_announced(monkeypatch, caplog):
    monkeypatch.setattr(runs, "must_compile", lambda *_: True)
    with caplog.at_level(logging.WARNING):
        hunt("greedy-gap", "3x3", evaluations=16, workers=1)
    assert "Waiting for the compiler" in caplog.text
