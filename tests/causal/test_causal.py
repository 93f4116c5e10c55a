import copy
import random
from collections import Counter
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from cases import ROOT
from certificates import alter

import mec
from mec.causal import direction, model, tabulate
from verification import Rejected, check

MIRROR = {"X->Y": "Y->X", "Y->X": "X->Y", None: None}
CLEAR = [[8, 1, 1], [1, 1, 3]]


def random_table(seed, most=6):
    random = np.random.default_rng(seed)
    table = random.integers(0, 12, random.integers(2, most + 1, 2))
    table[random.random(len(table)) < 0.2] = 0
    table[:, random.random(table.shape[1]) < 0.2] = 0
    table[0, 0] += 1
    return table


@pytest.mark.parametrize("seed", range(30))
def test_a_model_reproduces_its_table_exactly(seed):
    table = random_table(seed)
    found, joint = model(table), Counter()
    for x, mass in enumerate(found.cause):
        for y, noise in zip(found.mechanism[x], found.noise, strict=True):
            joint[x, y] += mass * noise
    assert all(
        joint[cell] == F(int(count), int(table.sum())) for cell, count in np.ndenumerate(table)
    )


@pytest.mark.parametrize("criterion", ["total", "exogenous"])
@pytest.mark.parametrize("seed", range(25))
def test_swapping_the_variables_mirrors_the_verdict(seed, criterion):
    for table, limit in ((random_table(seed), 0), (random_table(seed, 3), None)):
        forward, backward = direction(table, criterion, limit), direction(table.T, criterion, limit)
        assert (MIRROR[forward.verdict], forward.certain) == (backward.verdict, backward.certain)


@pytest.mark.parametrize("seed", range(25))
def test_a_verdict_given_time_is_that_of_the_exact_optima(seed):
    table = random_table(seed, 3)
    optima = [
        mec.optimum([row for row in t if row.any()], "pivot").entropy for t in (table, table.T)
    ]
    found = direction(table, "exogenous", None)
    for best, (low, high) in zip(optima, found.noise.values(), strict=True):
        assert low <= best <= high
    if found.verdict:
        assert found.certain != found.independent
        assert (found.verdict == "X->Y") == (optima[0] < optima[1])


@pytest.mark.parametrize("table", [[[3, 1], [1, 3]], [[1, 2, 3]], [[1], [2]], [[1, 2], [3, 6]]])
def test_a_tie_or_a_constant_gives_no_verdict(table):
    found = direction(table)
    assert (found.verdict, found.certain) == (None, False)


def test_sampling_and_intervention():
    found = model(pd.DataFrame(CLEAR, ["dry", "wet"], ["a", "b", "c"]))
    assert found.do("wet") == {"a": F(1, 5), "b": F(1, 5), "c": F(3, 5)}
    assert Counter(found.sample(6000))["dry", "a"] == pytest.approx(3200, abs=150)
    assert {x for x, _ in found.sample(20, do="wet")} == {"wet"}
    with pytest.raises(mec.InputError, match="never occurs"):
        model([[1, 1], [0, 0]]).do(1)


def test_samples_in_each_form_give_the_same_table():
    x, y = zip(*model(CLEAR).sample(500), strict=True)
    scores = direction(tabulate(x, y)).scores
    assert direction(x, y).scores == direction(pd.DataFrame({"a": x, "b": y})).scores == scores


def test_binning_and_missing_values():
    values = [*np.linspace(0, 1, 11).round(1), np.nan]
    table = tabulate(values, ["a"] * 12, bins=5)
    assert (table.weights, table.missing) == (((2,), (2,), (2,), (2,), (3,)), 1)
    skewed = tabulate(np.arange(40.0) ** 4, [0] * 40, bins=4, binning="frequency")
    assert skewed.weights == ((10,),) * 4
    with pytest.raises(mec.InputError, match="differ in number"):
        tabulate([1, 2], [1])


def test_the_bootstrap_is_seeded():
    shares = [direction(CLEAR, bootstrap=30, seed=seed).bootstrap for seed in (0, 0, 1)]
    assert shares[0] == shares[1] != shares[2]
    assert sum(shares[0].values()) == pytest.approx(1)
    with pytest.raises(mec.InputError, match="counts"):
        direction([[0.1, 0.2], [0.3, 0.4]], bootstrap=5)


def test_forged_causal_certificates_are_rejected():
    certificate = direction(CLEAR).certificate
    assert check(certificate).rules[-1] == "causal-direction"
    with pytest.raises(Rejected, match="do not separate"):
        check(certificate | {"verdict": "Y->X"})
    with pytest.raises(Rejected, match="mass in state"):
        check(model(CLEAR).certificate | {"table": [["1/6"] * 3] * 2})
    dice, rejected = random.Random(0), 0
    for _ in range(300):
        alter(altered := copy.deepcopy(certificate), dice)
        try:
            assert "gives Y->X" not in str(check(altered))
        except Rejected:
            rejected += 1
    assert rejected > 250


def test_the_command_on_a_table_of_counts(run):
    report = run("causal", ROOT / "examples" / "hair_eye.csv", "--time-limit", 0)
    assert "592 samples" in report.out
    assert "does not cover sampling" in report.out


@pytest.mark.parametrize(
    ("header", "line", "options"),
    [
        ("", "{} {}\r\n", []),
        ("", " {}\t{}\tNaN\n", []),
        ("", "{}\t\t{}\n", []),
        ("id,rain,mud\n", "7,{},{}\n", ["--x", "rain", "--y", "3"]),
        ("rain;mud\n", "{},0;{},0\n", []),
        ("rain,mud\n", "r{},m{}\n", []),
        (",0,1\n", "5,{},{}\n", []),
    ],
)
def test_the_command_on_samples(run, tmp_path, header, line, options):
    pairs = [cell for cell, count in np.ndenumerate(CLEAR) for _ in range(3 * count)]
    hole = line.replace("r{}", "{}").replace("{},0", "{}").format("NA", 1)
    (tmp_path / "in").write_text(header + "".join(line.format(*pair) for pair in pairs) + hole)
    data = run("causal", tmp_path / "in", "--json", *options).json
    assert (data["verdict"], data["certain"], data["samples"], data["missing"]) == (
        "X->Y",
        True,
        45,
        1,
    )
    assert data["noise"]["X->Y"][1] == float(model(CLEAR).entropy)


def test_a_row_of_totals_is_not_a_sample(run, tmp_path):
    rows = "".join(f"site {n},{n / 7},{n * n / 7}\n" for n in range(40))
    (tmp_path / "in").write_text(f"site,RAIN,MUD\n{rows}Total,111.4,2934.3\n")
    data = run(
        "causal", tmp_path / "in", "-x", "rain", "-y", "mud", "--time-limit", 0, "--json"
    ).json
    assert data["samples"] == 40
    assert "the last row, 'Total', left out" in data["read_as"]


def test_samples_are_never_taken_for_a_table(run, tmp_path):
    frame = pd.DataFrame(model(CLEAR).sample(100), columns=["x", "y"])
    for doubtful in (frame.rename_axis("id"), frame.to_numpy(), frame.assign(z=1)):
        with pytest.raises(mec.InputError, match="samples or a joint table"):
            direction(doubtful)
    frame.rename("p{}".format).rename_axis("name").to_csv(tmp_path / "named.csv")
    assert "--samples" in run("causal", tmp_path / "named.csv").err
    assert direction(frame.x, frame.y, criterion="exogenous").table.samples == 100


def test_counts_with_one_cell_a_row(run, tmp_path):
    lines = (f"{x},{y},{count}\n" for (x, y), count in np.ndenumerate(CLEAR))
    (tmp_path / "long.csv").write_text("x,y,count\n" + "".join(lines))
    data = run("causal", tmp_path / "long.csv", "--json").json
    assert (data["samples"], data["verdict"]) == (15, "X->Y")
