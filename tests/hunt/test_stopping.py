import logging

import numpy as np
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
    hunt(lambda case: 0, "4x4", evaluations=1, workers=1)  # It fills the cache.
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])

    def slow(case):
        now[0] += 1
        return case.entropy()

    found = hunt(slow, "4x4", time_limit=10, workers=1)
    assert found.evaluations >= 5
    assert now[0] <= 12


@pytest.mark.parametrize(
    "name", ["greedy-gap", "meet-gap", "theorem-2", lambda case: case.entropy()]
)
def test_a_limited_hunt_does_not_wait_for_the_compiler(name, monkeypatch, caplog):
    monkeypatch.setattr(runs, "is_ready", lambda *_: False)
    monkeypatch.setattr("mec.hunt.search.wait_for_compilers", lambda: None)
    monkeypatch.delattr(runs, "compiled")
    np.random.seed(0)
    with caplog.at_level(logging.WARNING):
        found = hunt(name, "3x3", time_limit=1000, evaluations=8, workers=1)
    assert "slow until its kernel is compiled" in caplog.text
    assert found.evaluations == 8
    assert found.best.rung
    assert np.random.random() == np.random.RandomState(0).random()
