import json
import pickle
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
from runs import BOUNDS, listed, seeded

import mec
import verification
from mec import Runs, power
from mec.algorithms import on_runs
from mec.core import runs as core

COINS = ([7, 3], [6, 4])
THREE_COINS = (*COINS, [11, 9])


def copies(n, sources=COINS):
    return [power(source, n) for source in sources]


@pytest.mark.parametrize("seed", range(40))
def test_runs_and_their_expansion_agree(seed):
    counts = seeded(seed).counts
    runs, rows = list(map(Runs, counts)), list(map(listed, counts))
    order = [1, 1, "1/2", 3][seed % 4]
    for method in ("greedy", "two-phase"):
        ours, plain = (mec.couple(given, method, order=order) for given in (runs, rows))
        assert ours.coupling.runs == Counter(plain.coupling.values())
        assert dict(ours.coupling) == dict(plain.coupling)
        assert (ours.entropy, ours.optimal) == (plain.entropy, plain.optimal)
        assert ours.bracket.rung == "replayed"
    for bound in BOUNDS:
        assert mec.lower_bound(runs, bound) == mec.lower_bound(rows, bound)


@pytest.mark.parametrize(
    ("sources", "n", "bits", "runs"),
    [
        (COINS, 10, 9.958813012, 85),
        (COINS, 30, 29.208452866, 820),
        (COINS, 100, 97.096845054, 7302),
        (COINS, 300, 291.285178437, 65965),
        (THREE_COINS, 10, 10.334288875, None),
    ],
)
def test_copies_of_coins(sources, n, bits, runs):
    result = mec.couple(copies(n, sources))
    assert float(result.entropy) == pytest.approx(bits, abs=1e-9)
    assert runs in (None, len(result.coupling.runs))
    assert result.finished and result.kkt.local_minimum and result.kkt.quasi_independent


@pytest.mark.parametrize("source", [[7, 3], [2, 1, 1], [4, 2, 1, 0], [0.2, 0.3, 0.7], [1, 1], [5]])
def test_a_power_has_the_masses_of_independent_copies(source):
    masses = [Fraction(str(mass)) for mass in source if mass]
    expected = Counter(prod(cell) / sum(masses) ** 4 for cell in product(masses, repeat=4))
    assert power(source, 4) == expected == power(power(np.array(source), 2), np.int64(2))


def test_a_list_among_runs_keeps_its_order_and_labels():
    result = mec.couple({"a": {"low": 1, "high": 3}, "b": Runs({"1/4": 2, 0.5: 1})})
    assert result.labels[0] == ("low", "high")
    assert result.to_numpy().tolist() == [[0, 0.25, 0], [0.5, 0, 0.25]]
    assert result.kkt.u and verification.check(result.kkt.certificate)


def test_the_optimum_closes_where_one_marginal_refines_the_other():
    best = mec.optimum([Runs({1: 10**30}), Runs({1: 5, 2: 10})])
    assert best.optimal and best.replayed
    assert best.entropy == mec.Entropy.log2(10**30)


def test_the_optimum_of_many_states_is_a_replayed_bracket():
    best = mec.optimum(copies(30))
    assert not best.optimal and best.bracket.rung == "replayed"
    assert best.lower_bound == mec.lower_bound(copies(30)) < best.entropy
    assert best.replay(floor=True) is best


def test_algorithm_2_is_the_high_end_where_it_is_better():
    many = 10**9
    for seed in range(200):
        runs = [Runs({w: n * many for w, n in row.items()}) for row in seeded(seed).counts]
        two_phase = mec.couple(runs, "two-phase").entropy
        if two_phase < mec.couple(runs).entropy:
            assert mec.optimum(runs).entropy == two_phase
            return
    pytest.fail("no such instance")


def test_the_optimum_of_few_states_is_searched_and_shown_in_runs():
    runs = [Runs({5: 2, 2: 2}), Runs({3: 3, 4: 1, 1: 1})]
    best, plain = mec.optimum(runs).replay(), mec.optimum(list(map(listed, runs)))
    assert best.replayed and best.entropy == plain.entropy
    assert best.to_csv().startswith("count,together,mass\n")


@pytest.mark.parametrize("method", ["greedy", "two-phase"])
@pytest.mark.parametrize("limit", [(core, "MAX_RUNS", 60), (on_runs, "MAX_RUN_WORK", 200)])
def test_a_stopped_algorithm_gives_a_bracket(method, limit, monkeypatch):
    runs = copies(10, THREE_COINS)
    whole = mec.couple(runs, method)
    monkeypatch.setattr(*limit)
    result = mec.couple(runs, method)
    low, high = result.entropy_bracket
    assert low < whole.entropy < high == result.entropy
    assert not result.finished and not result.optimal
    assert result.entropy_bracket.rung == result.bracket.rung == "replayed"
    assert "so far" in repr(result) and "stopped" in result._repr_html_()
    with pytest.raises(mec.InputError, match="stopped"):
        result.coupling.entropy  # noqa: B018


def test_the_time_limit_stops_an_explosion():
    best = mec.optimum(copies(30, THREE_COINS), time_limit=0)
    assert not best.finished and best.bracket.rung == "replayed"
    assert best.lower_bound < 30.0336346 < best.entropy


def test_another_certificate_is_no_evidence():
    result, other = mec.couple(copies(30)), mec.couple(copies(31))
    assert replace(result, certificate=other.certificate).bracket.high_rung != "replayed"
    assert replace(result, coupling=other.coupling).bracket.high_rung != "replayed"


def test_a_huge_result_stays_in_runs():
    result = pickle.loads(pickle.dumps(mec.couple(copies(70))))
    frame = result.to_pandas(exact=True)
    assert sum(frame["mass"] * frame["count"]) == 1
    assert len(result.to_csv().splitlines()) == 1 + len(frame)
    assert "lighter runs" in result._repr_html_() and "together" in result.to_latex()
    assert len(mec.plots.coupling(result).lines) == 3
    assert len(mec.plots.profile(result.marginals).lines) == 2
    assert len(mec.plots.ladder(result).lines) == 7


@pytest.mark.parametrize(
    "ask",
    [
        lambda result: dict(result.coupling),
        lambda result: len(result.coupling),
        lambda result: result.coupling[0, 0],
        lambda result: result.marginals[0],
        lambda result: result.labels,
        lambda result: result.kkt.u,
        lambda result: result.kkt.radius,
        lambda result: result.to_numpy(),
        lambda result: result.to_sympy(),
        mec.certify,
        lambda result: mec.vertices(result.marginals),
        lambda result: mec.couple(result.marginals, "li"),
        lambda result: mec.lower_bound(result.marginals, "subadditive"),
        lambda result: mec.theory.Case(result.marginals.runs),
    ],
)
def test_the_cells_of_a_huge_one_are_a_clear_error(ask):
    with pytest.raises(mec.InputError, match="past the limit"):
        ask(mec.couple(copies(30)))


def test_other_functions_expand_small_runs():
    runs = copies(1)
    assert len(list(mec.vertices(runs))) == 2
    assert mec.certify(mec.couple(runs)).kkt.local_minimum
    assert mec.couple(runs, "li").entropy == mec.couple(COINS, "li").entropy


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Runs({1: -2}), "negative"),
        (lambda: Runs({-1: 2}), "negative"),
        (lambda: Runs({1: 2.5}), "whole number"),
        (lambda: Runs({1: 1e30}), "too large for a float"),
        (lambda: Runs({1: True}), "whole number"),
        (lambda: Runs({1: 10**5000}), "limit"),
        (lambda: Runs({"x": 2}), "not a finite number"),
        (lambda: Runs({1: 0}), "no mass"),
        (lambda: Runs([1, 2]), "a mass and a count"),
        (lambda: Runs(3), "pairs"),
        (lambda: power([7, 3], 10**12), "limit"),
        (lambda: power([7, 3], 10**400), "limit"),
        (lambda: power([2, 3, 5, 7, 11], 1000), "limit"),
        (lambda: power([7, 3], -1), "number of copies"),
        (lambda: power([7, 3], 2.5), "whole number"),
        (lambda: mec.couple([Runs({"1/2": 2}), Runs({"1/2": 3})]), "marginal 1 sums to 1.5"),
        (lambda: mec.couple(Runs({1: 2})), "one list"),
        (lambda: mec.couple([{"runs": [[1, 2]], "x": 1}]), "only key"),
    ],
)
def test_bad_runs_are_refused(make, cause):
    with pytest.raises(mec.InputError, match=cause):
        make()


def test_runs_are_read_from_arrays_and_text():
    assert Runs(np.array([[3.0, 2.0], [1.0, 100.0]])) == Runs([["3", "2"], ["1", "1e2"]])
    assert Runs([[3, 1], [1, 100], [3, 1], [0, 4]]) == {3: 2, 1: 100}


def test_a_long_first_phase_is_refused_and_the_optimum_does_without(monkeypatch):
    monkeypatch.setattr(on_runs, "MAX_RANKED_RUNS", 10)
    with pytest.raises(mec.InputError, match="first phase is past the limit"):
        mec.couple(copies(30), "two-phase")
    assert mec.optimum(copies(30)).entropy == mec.couple(copies(30)).entropy


@pytest.mark.parametrize(
    "given",
    [
        {"runs": [1, 2], "walks": [3, 4]},
        [{"runs": 1, "walks": 2}, {"runs": 3, "walks": 4}],
        [{"runs": [1], "walks": [2]}, {"runs": [3], "walks": [4]}],
    ],
)
def test_the_word_runs_may_still_be_a_name(given):
    assert mec.couple(given).coupling == mec.couple([[1, 2], [3, 4]]).coupling


def test_floats_may_miss_1_by_their_rounding():
    result = mec.couple([Runs({1 / 3: 3}), Runs({"1/2": 3})], normalize=True)
    assert result.entropy == mec.Entropy.log2(3) and 0 < result.repair < 1e-15


@pytest.mark.parametrize("n", [2, 30])
def test_the_command_stays_in_runs(n, run, tmp_path):
    saved, file = tmp_path / "certificate.json", tmp_path / "runs.json"
    data = run("solve", "7,3", "6,4", "--power", n, "--json", "--certificate", saved).json
    assert Runs(data["coupling"]["runs"]) == mec.couple(copies(n)).coupling.runs
    assert (data["method_rung"], data["optimum"]["rung"]) == ("replayed", "replayed")
    assert run("check", saved).status == 0
    file.write_text(json.dumps(data["marginals"]))
    assert run("solve", file, "--json").json["coupling"] == data["coupling"]
    assert "together" in run("solve", file, "--figure", tmp_path / "runs.png").out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--power 0", "copies"),
        ("--power 40 --solver x", "unknown"),
        ("--power 40 --method li", "limit"),
    ],
)
def test_the_command_names_what_it_refuses(options, cause, run):
    outcome = run("solve", "7,3", "6,4", *options.split())
    assert outcome.status == 2 and cause in outcome.err


def test_the_command_says_that_it_stopped(run):
    arguments = "solve", "7,3", "6,4", "11,9", "--power", 30, "--time-limit", 0
    assert "stopped at the time limit" in " ".join(run(*arguments).out.split())
    data = run(*arguments, "--json").json
    low, high = data["entropy_bracket"]
    assert not data["finished"] and low < 30.0336346 < high
