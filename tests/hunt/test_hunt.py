import json
import math
import os
import signal
import subprocess
import sys
import time
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from cases import DATA
from matplotlib.figure import Figure

import mec
import verification
from mec.coq.library import SOURCES
from mec.core.brackets import float_below
from mec.core.kernels import packed
from mec.hunt import hunt, records
from mec.hunt.finds import case_of
from mec.hunt.published import upper_bound
from mec.hunt.record_book import read_record
from mec.hunt.runs import _random_point
from mec.hunt.scores import score, scorer
from mec.hunt.targets import as_target
from mec.quantities.registry import QUANTITIES
from mec.theory import CLAIMS, Claim, sweep

GAPS = [f"{name}-gap" for name in QUANTITIES if name != "optimum"]
TARGETS = [*GAPS, *(name for name in CLAIMS if name != "cardinality"), "two-phase - profile"]
ORDERS = [0, Fraction(1, 2), 3]
SMALL = {"quantity": "greedy-gap", "shape": "6x6", "evaluations": 320_000, "seed": 3}


def summary(found):
    return found.best.marginals, found.simplest.marginals, found.history


@pytest.mark.parametrize(
    ("name", "order"),
    [(name, 1) for name in TARGETS if as_target(name).recipe]
    + [(name, order) for name in GAPS if as_target(name).recipe for order in ORDERS],
)
def test_each_estimate_follows_its_exact_value(name, order):
    quantity, offsets = as_target(name, order=order), []
    for seed in range(8):
        point = _random_point(Random(seed), (5, 5))
        rows = [
            sorted(np.bincount(g, point.atoms, 5).astype(int), reverse=True) for g in point.groups
        ]
        merged = point.coupling()._weights
        estimate = score(packed(scorer(quantity.recipe, 2, 5, order)), np.array(rows), merged, -1e9)
        offsets.append(estimate - float(quantity.value(case_of(quantity, point.coupling()))))
    # The search skips ties by a fixed margin, which weighs more on a sum of high powers.
    assert max(offsets) - min(offsets) < (1e-5 if order <= 1 else 1e-4)


def test_a_hunt_is_certified_and_the_same_on_any_number_of_workers():
    found = hunt(**SMALL, workers=1)
    assert summary(found) == summary(hunt(**SMALL, workers=2))
    for find in (found.best, found.simplest):
        gap = mec.couple(find.marginals).entropy - mec.optimum(find.marginals).entropy
        assert gap >= find.value > 0.35
        assert verification.check(find.certificate).rules[-1] == "inequality"
    assert found.simplest.value >= found.best.value - 0.005
    assert found.simplest.marginals.total < 1000
    assert len(mec.plots.progress(found, Figure().subplots()).lines) == 2


def test_a_bounds_gap_comes_with_a_proof_of_the_optimum():
    find = hunt("meet-gap", "4x4", evaluations=50_000, workers=1).best
    assert find.value == mec.optimum(find.marginals).entropy - mec.lower_bound(
        find.marginals, "meet"
    )
    assert "pair-tree" in verification.check(find.certificate).rules


def test_a_hunt_refutes_a_users_claim():
    claim = Claim("close", "", lambda case: case.optimum + 0.1 - case.entropy())
    assert hunt(claim, "3x3", evaluations=3000, workers=1).best.value > 0


def test_a_hunt_can_start_from_a_coupling():
    record = next(r for r in records() if (r.quantity, r.scope) == ("greedy-gap", "m = 3"))
    found = hunt("greedy-gap", "20^3", evaluations=160, start=record.witness, workers=1)
    assert found.best.value > record.value - 1e-5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"quantity": "luck"}, "unknown quantity"),
        ({"shape": "8"}, "not a shape"),
        ({"shape": "4000^4000"}, "limit"),
        ({"quantity": "theorem-2", "shape": "3^3"}, "two marginals"),
        ({"quantity": "theorem-1"}, "needs a number"),
        ({"evaluations": 0}, "evaluations"),
        ({"workers": 0}, "workers"),
    ],
)
def test_a_bad_hunt(options, cause):
    with pytest.raises(mec.InputError, match=cause):
        hunt(**SMALL | {"workers": 1} | options)


def test_a_killed_hunt_resumes_to_the_same_result(run, tmp_path):
    path = tmp_path / "checkpoint"
    arguments = [
        "hunt",
        "greedy-gap",
        "--shape",
        "6x6",
        "--evaluations",
        "3000000",
        "--workers",
        "1",
        "--json",
    ]
    with subprocess.Popen(
        [sys.executable, "-m", "mec", *arguments, "--checkpoint", path]
    ) as process:
        while not path.exists() and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    before = json.loads(path.read_text())["done"]
    resumed = run(*arguments, "--checkpoint", path).json
    assert len(before) < 16
    assert json.loads(path.read_text())["done"][: len(before)] == before
    assert resumed["resumed"] > 0
    assert resumed | {"resumed": 0} == run(*arguments).json


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(mec.Interrupted) as stop:
        hunt(**SMALL, workers=1, progress=interrupt)
    assert stop.value.result.evaluations == 20_000


@pytest.mark.parametrize(
    "content", ["my notes", "[1]", '{"format": "mec-checkpoint", "version": 2}']
)
def test_another_file_is_not_overwritten_as_a_checkpoint(tmp_path, content):
    (tmp_path / "notes").write_text(content)
    with pytest.raises(mec.InputError, match=r"checkpoint|version"):
        hunt(**SMALL, checkpoint=tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == content


def test_a_cluster_that_loses_a_worker_gives_the_same_results():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(*_):
            if victims:
                os.kill(victims.pop(), signal.SIGKILL)

        found = hunt(**SMALL, scheduler=cluster.scheduler_address, progress=kill_one)
        report = CLAIMS["theorem-2"].check(sweep("3x3", 12), scheduler=cluster.scheduler_address)
    assert not victims
    assert summary(found) == summary(hunt(**SMALL, workers=1))
    assert str(report) == str(CLAIMS["theorem-2"].check(sweep("3x3", 12), workers=1))


FLOORS = {
    ("greedy-gap", "m = 2"): 0.3999,
    ("greedy-gap", "m = 3"): 0.507,
    ("greedy-gap", "m = 4"): 0.574,
    ("greedy-gap", "any m"): 0.75,
    ("two-phase-gap", "m = 2"): 0.88,
    ("two-phase-gap", "any m"): 1.15,
    ("meet-gap", "m = 2"): 0.662405,
    ("profile-gap", "m = 2"): 0.389941,
    ("major-profile-gap", "m = 2"): 0.354485,
}


def test_every_record_recomputes_through_the_public_calls(run):
    book = run("records", "--json").json
    values = {(record["quantity"], record["scope"]): record["value"] for record in book}
    assert all(values[key] > floor for key, floor in FLOORS.items())
    for record in book:
        marginals, name = record["marginals"], record["quantity"].removesuffix("-gap")
        witness = mec.certify({tuple(entry["cell"]): entry["mass"] for entry in record["witness"]})
        assert witness.marginals == mec.couple(marginals).marginals
        assert record["scope"] in ("any m", f"m = {len(marginals)}")
        if name.startswith("theorem"):
            allowed = witness.entropy + mec.theory.two_phase_terms(marginals).bound
            value = mec.couple(marginals, "two-phase").entropy - allowed
        elif name in mec.theory.CLAIMS:
            value = -mec.theory.CLAIMS[name].test(mec.theory.Case(marginals))
        elif name in ("greedy", "two-phase", "cgv", "li"):
            value = mec.couple(marginals, name).entropy - witness.entropy
        else:
            value = mec.optimum(marginals).replay().entropy - mec.lower_bound(marginals, name)
        assert float_below(value) == record["value"] < record["at_most"]["value"]


def test_each_published_upper_bound_is_rounded_up():
    nats = 0
    for m in (2, 3, 4):
        nats = math.exp(nats - 1)
        assert 0 < upper_bound("greedy-gap", f"m = {m}").bits - nats / math.log(2) < 1e-6
    priced = upper_bound("greedy-gap", "any m")
    assert 0 < priced.bits - (2 / 3 + math.log(39 / 35)) / math.log(2) < 1e-6
    assert (priced.rung, priced.reason) == ("proved in Coq", "greedy-constant-priced")


def test_each_decimal_upper_bound_that_is_proved_stands_in_a_theorem():
    statements = (SOURCES / "Statements.v").read_text()
    ends = {record.at_most for record in records() + records(orders=True)}
    decimals = {end.bits for end in ends if end.rung == "proved in Coq" and end.bits % 1}
    assert len(decimals) == 7
    assert all(f" {float(bits):.6f}" in statements for bits in decimals)


def test_a_stored_record_still_opens():
    record = read_record(json.loads((DATA / "formats" / "record-1.json").read_text()))
    assert (record.quantity, record.scope) == ("greedy-gap", "m = 2")
    assert record.value > 0.3999


def test_stored_checkpoints_still_open_with_nothing_left_to_do(tmp_path):
    for name in ("hunt", "claims"):
        (tmp_path / name).write_bytes((DATA / "formats" / f"checkpoint-1-{name}.json").read_bytes())
    found = hunt(**SMALL, checkpoint=tmp_path / "hunt", progress=pytest.fail, workers=1)
    report = CLAIMS["theorem-2"].check(
        sweep("3x3", 12), checkpoint=tmp_path / "claims", progress=pytest.fail
    )
    assert (found.evaluations, report.instances) == (320_000, 190)
