"""The authors' protocol, and the pictures of verdicts."""

import sys

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from matplotlib.figure import Figure

import mec
from mec.causal import direction


def samples(count=400, seed=0):
    random = np.random.default_rng(seed)
    x = random.uniform(size=count)
    return x, (x - 0.5) ** 2 + random.normal(size=count) / 50


def test_outliers_are_dropped_and_both_variables_get_a_tenth_as_many_bins():
    x, y = samples()
    y[7] = 1000
    found = direction(x, y, protocol="authors")
    assert (found.table.outliers, found.table.samples) == (2, 398)
    assert list(map(len, found.table.labels)) == [39, 39]
    assert float(found.table.labels[1][-1].split()[-1]) < 1
    assert found.table == direction(pd.DataFrame({"X": x, "Y": y}), protocol="authors").table
    assert found.models["X->Y"].entropy == mec.causal.model(found.table).entropy


def test_few_distinct_values_set_the_bins():
    random = np.random.default_rng(0)
    found = direction(random.integers(0, 3, 300), random.integers(0, 7, 300), protocol="authors")
    assert list(map(len, found.table.labels)) == [7, 7]


def test_it_abstains_exactly_when_the_scores_are_close():
    outcomes = set()
    for seed in range(12):
        x, y = np.random.default_rng(seed).normal(size=(2, 100))
        found = direction(x, y, protocol="authors")
        assert found.abstained == (found.margin < 0.005) == (found.verdict is None)
        outcomes.add(found.abstained)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ([[[1, 2], [3, 4]]], {}, "two arrays of samples"),
        ([mec.causal.tabulate([1, 2], [1, 2])], {}, "needs samples"),
        ([["a", "b"], [1, 2]], {}, "needs numbers"),
        (samples(), {"criterion": "exogenous"}, "total criterion"),
        (samples(), {"protocol": "ours"}, "protocol"),
    ],
)
def test_what_the_protocol_cannot_take_is_refused(arguments, options, cause):
    with pytest.raises(mec.InputError, match=cause):
        direction(*arguments, **{"protocol": "authors"} | options)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.ensemble", None)
    with pytest.raises(mec.InputError, match=r"\[protocol\] extra"):
        direction(*samples(), protocol="authors")


def test_the_command_reports_what_was_dropped_and_draws_the_brackets(run, tmp_path):
    np.savetxt(tmp_path / "pair.txt", np.transpose(samples()))
    command = ("causal", tmp_path / "pair.txt", "--protocol", "authors")
    assert "2 outliers dropped" in run(*command, "--figure", tmp_path / "b.svg").out
    assert "<svg" in (tmp_path / "b.svg").read_text()
    assert run(*command, "--json").json["outliers"] == 2
    assert run(*command, "--bins", 5).status == 2


def test_accuracy_takes_the_widest_margin_first():
    wide, narrow = (direction(t, time_limit=0) for t in ([[1, 1, 0], [0, 0, 1]], [[8, 1], [1, 3]]))
    found = [narrow, direction([[8, 1, 1], [1, 1, 3]]), wide]
    decided = sorted((pair for pair in found if pair.verdict), key=lambda pair: -pair.margin)
    truths = [pair.verdict if pair is decided[0] else "Y->X" for pair in found]
    rates, rights = mec.plots.accuracy(found, truths, ax=Figure().subplots()).lines[0].get_data()
    assert list(rates) == [(n + 1) / 3 for n in range(len(decided))]
    assert rights[0] == 1
    assert rights[-1] == np.mean(
        [a.verdict == t for a, t in zip(found, truths, strict=True) if a.verdict]
    )


def test_a_bootstrap_abstains_as_the_protocol_does():
    x = np.repeat(np.arange(2.0), 1000)
    y = np.tile(np.arange(2.0), 1000)
    found = direction(x, y, protocol="authors", bootstrap=20)
    assert found.abstained
    assert found.bootstrap[None] > 0.5


def test_a_constant_variable_is_no_abstention():
    found = direction(np.ones(400), samples()[1], protocol="authors")
    assert (found.verdict, found.abstained) == (None, False)


def test_the_protocol_names_itself_when_given_a_table():
    with pytest.raises(mec.InputError, match="protocol needs samples"):
        direction([[8, 1, 1], [1, 1, 3]], protocol="authors")


@pytest.mark.parametrize("weights", [[2, -1], [1, float("nan")], ["a", 1], 1])
def test_accuracy_refuses_bad_weights(weights):
    found = direction([[8, 1, 1], [1, 1, 3]])
    with pytest.raises(mec.InputError, match="weights"):
        mec.plots.accuracy([found, found], weights=weights, ax=Figure().subplots())


def test_accuracy_takes_any_iterable_of_results_and_nothing_else():
    found = direction([[8, 1, 1], [1, 1, 3]])
    for given in (found, iter([found])):
        line = mec.plots.accuracy(given, ax=Figure().subplots()).lines[0]
        assert line.get_xydata().tolist() == [[1, 1]]
    with pytest.raises(mec.InputError, match="results of direction"):
        mec.plots.accuracy(["X->Y"])


def test_bins_on_a_wide_table_get_a_warning(run):
    assert "never binned" in run("causal", ROOT / "examples" / "hair_eye.csv", "--bins", "2").out
