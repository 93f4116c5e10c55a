import json
import subprocess
import sys

from cases import ROOT

from mec.jobs.checkpoint import Checkpoint

CLUSTER = """
import sys
from distributed import LocalCluster
options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


def test_a_lost_scheduler_is_no_verdict_and_leaves_the_checkpoint(run, tmp_path, monkeypatch):
    path, add = tmp_path / "checkpoint.json", Checkpoint.add
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], cwd=ROOT, **pipes) as cluster:
        monkeypatch.setattr(Checkpoint, "add", lambda *job: (add(*job), cluster.kill()))
        places = ("--scheduler", cluster.stdout.readline().strip(), "--checkpoint", path)
        done = run("claims", "theorem-2", "--effort", 50, *places)
    assert done.status == 3
    assert "scheduler was lost; the finished jobs are in the checkpoint" in done.err
    assert json.loads(path.read_text())["done"]
