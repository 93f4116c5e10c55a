"""Tables whose models would take longer than the time limit."""

import pickle

import numpy as np
import pytest

import mec
from mec.causal import contests, direction, model, sides
from mec.causal.models import conditionals
from mec.causal.sketches import Sketch
from mec.causal.tabulating import as_table
from verification import check

CLEAR = [[80, 10, 10], [10, 10, 30]]


@pytest.fixture
def slow_models(monkeypatch):
    monkeypatch.setattr(contests, "seconds_to_couple", lambda _: 1000)


@pytest.mark.parametrize("seed", range(10))
def test_a_sketch_is_just_above_the_model_that_completes_it(seed):
    random = np.random.default_rng(seed)
    table = as_table(random.integers(0, 50, random.integers(2, 30, 2)).tolist())
    sketch = Sketch(table)
    coupling = sketch.completed(conditionals(table))
    assert mec.causal.Model(table, coupling).certificate["kind"] == "causal-model"
    assert 0 <= sketch.ceiling - coupling.entropy < 1e-4
    assert float(sketch.ceiling) == pytest.approx(float(model(table).entropy), abs=1e-3)


def test_a_large_table_is_answered_without_building_a_model(monkeypatch):
    monkeypatch.delattr(sides, "greedy")
    monkeypatch.delattr(Sketch, "completed")
    found = direction(np.random.default_rng(0).integers(1, 100, (150, 150)))
    assert all(7 < low < high < low + 0.6 for low, high in found.noise.values())
    assert set(found.bracket_rungs.values()) == {"by the solver alone"}


def test_the_models_and_the_certificate_come_on_demand(slow_models):
    found = pickle.loads(pickle.dumps(direction(CLEAR)))
    assert repr(found) == "<Direction X->Y, certain, by the solver alone (total)>"
    assert check(found.certificate).rules[-1] == "causal-direction"
    assert found.models["X->Y"].entropy <= found.noise["X->Y"].high
    assert direction(CLEAR, time_limit=None).replayed


def test_the_command_warns_of_a_long_certificate(slow_models, run, tmp_path):
    (tmp_path / "in").write_text("80,10,10\n10,10,30\n")
    report = run("causal", tmp_path / "in", "--counts", "--certificate", tmp_path / "proof.json")
    assert "longer than the time limit" in report.err
    assert "X->Y" in run("check", tmp_path / "proof.json").out


def test_the_limit_cuts_a_bootstrap_short_and_says_so():
    with pytest.warns(UserWarning, match="of 1000000 resamples"):
        found = direction(CLEAR, time_limit=0, bootstrap=10**6)
    assert 0 < found.resamples < 10**6
    assert direction(CLEAR, time_limit=None, bootstrap=25).resamples == 25
