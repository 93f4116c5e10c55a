import os
import time
from functools import partial

import pytest

from mec.core.deadlines import deadline_after, seconds_left, until
from mec.core.errors import WorkerLost
from mec.jobs.pool import open_pool


def test_the_job_of_a_dead_worker_is_run_again(tmp_path):
    def die_once(mark):
        if not mark.exists():
            mark.touch()
            os._exit(9)
        return "survived"

    jobs = {0: partial(die_once, tmp_path / "mark"), 1: lambda: "quiet"}
    with open_pool(2, None) as pool:
        assert dict(pool.run(jobs)) == {0: "survived", 1: "quiet"}


def test_a_job_that_always_kills_its_worker_ends_the_run_and_keeps_the_others():
    finished = {}
    with open_pool(2, None) as pool, pytest.raises(WorkerLost, match="on job 1"):
        finished.update(pool.run({0: lambda: "kept", 1: partial(os._exit, 9)}))
    assert finished == {0: "kept"}


def test_a_lost_worker_is_one_line(run, monkeypatch):
    def lose(*_):
        raise WorkerLost("a worker died")

    monkeypatch.setattr("mec.jobs.pool.Pool.run", lose)
    done = run("claims", "theorem-2", "--workers", 1)
    assert (done.status, done.err) == (3, "error: a worker died\n")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_job_inherits_the_deadline(workers):
    with open_pool(workers, None) as pool, until(deadline_after(1000)):
        assert 0 < dict(pool.run({0: seconds_left}))[0] <= 1000


def test_a_job_that_ignores_the_deadline_is_left_behind():
    with open_pool(2, None) as pool, until(deadline_after(0.1)):
        assert not list(pool.run({0: partial(time.sleep, 3600)}))
