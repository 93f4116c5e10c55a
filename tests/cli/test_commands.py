import json
import signal
import subprocess
import sys

import numpy as np
import pytest
from cases import ROOT

HAIR_EYE = ROOT / "examples" / "hair_eye.csv"
PAIR = ("40,30,15,8,4,3", "44,18,18,15,3,2")


def test_solve_reports_on_real_data(run):
    report = run("solve", HAIR_EYE, "--margins")
    assert report.status == 0
    assert len(report.out.splitlines()) <= 24
    for words in ("hazel", "2.302630", "strict local minimum", "replayed by the checker"):
        assert words in report.out


def test_solve_as_json_and_its_certificate(run, tmp_path):
    data = run("solve", *PAIR, "--json", "--replay", "--certificate", tmp_path / "c.json").json
    assert data["marginals"][0][0] == "2/5"
    assert data["coupling"][0] == {"cell": [0, 0], "mass": "2/5"}
    assert data["quasi_independent"] is data["local_minimum"] is data["optimum"]["optimal"] is True
    assert data["lower_bound"] < data["optimum"]["entropy"] < data["entropy"]
    assert data["gap"] == 0.08
    checked = run("check", tmp_path / "c.json")
    assert checked.status == 0
    assert "global optimum, at 2.445622737..." in checked.out


def test_a_rejected_certificate_exits_1(run, tmp_path):
    run("solve", *PAIR, "--certificate", tmp_path / "c.json")
    (tmp_path / "c.json").write_text((tmp_path / "c.json").read_text().replace("9/50", "9/51"))
    report = run("check", tmp_path / "c.json", "--json")
    assert (report.status, report.json["accepted"]) == (1, False)


def test_a_large_instance_is_summarised(run, tmp_path):
    np.savetxt(tmp_path / "big.txt", np.random.default_rng(0).dirichlet(np.ones(300), 2))
    report = run("solve", tmp_path / "big.txt", "--time-limit", 0)
    assert len(report.out.splitlines()) < 45
    assert "not proved optimal" in report.out


def test_vertices(run, tmp_path):
    data = run("vertices", "1,1", "2,1", "3,1", "--json", "--certificate", tmp_path / "c").json
    assert (data["count"], data["complete"]) == (14, True)
    assert "exactly 14 vertices" in run("check", tmp_path / "c").out
    assert "NOT complete" in run("vertices", "1,1", "2,1", "3,1", "--limit", 3).out


def test_certify_reads_tables_and_its_own_json(run, tmp_path):
    assert "NOT quasi-independent" in run("certify", HAIR_EYE).out
    (tmp_path / "x.json").write_text(json.dumps(run("solve", *PAIR, "--json").json))
    assert run("certify", tmp_path / "x.json", "--json").json["local_minimum"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "0.5,0.6", "1,1"], "sums to 1.1"),
        (["solve", "0.5,abc", "1,1"], "'abc'"),
        (["solve", "0.5", "0.5"], "commas"),
        (["solve", "-0.5,1.5", "1,1"], "negative"),
        (["solve", "missing.csv"], "No such file"),
        (["solve", *PAIR, "--method", "best"], "unknown method"),
        (["solve", *PAIR, "--time-limit", "soon"], "--time-limit"),
        (["solve", *PAIR, "--certificate", "no/such/folder"], "cannot write"),
        (["solve", HAIR_EYE, "--certificate", HAIR_EYE], "would replace"),
        (["solve", *PAIR, "--fast"], "--fast"),
        (["solve"], "Missing"),
        (["certify", ROOT], "directory"),
        (["check", "missing.json"], "No such file"),
    ],
)
def test_bad_input_gets_one_line(run, arguments, cause):
    report = run(*arguments)
    assert (report.status, report.out) == (2, "")
    assert len(report.err.splitlines()) == 1
    assert cause in report.err


def test_ctrl_c_prints_the_best_so_far():
    rows = (",".join(map(str, row)) for row in np.random.default_rng(0).integers(1, 10**6, (2, 70)))
    command = [sys.executable, "-m", "mec", "solve", *rows, "--time-limit", "inf", "--json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert b"Searching" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        data = json.loads(process.communicate()[0])
    assert (process.returncode, data["remark"]) == (130, "interrupted")
    assert not data["optimum"]["optimal"]
    assert data["optimum"]["entropy"] <= data["entropy"]


def test_a_small_instance_loads_no_heavy_package():
    script = "import sys, mec; mec.optimum([[1, 2, 4], [3, 5, 6]]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numba", "numpy", "sympy", "cvxpy", "pandas"} & set(loaded)
