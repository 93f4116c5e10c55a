"""Variables that show no dependence, columns that go unused, and a criterion given twice."""

from fractions import Fraction as F

import numpy as np
import pytest

import mec
from mec.causal import direction, tabulate
from mec.causal.dependence import is_independent

NOISY_PRODUCT = [[52, 29, 19], [98, 63, 41]]


def test_independent_counts_have_no_certain_direction():
    found = direction(NOISY_PRODUCT, "exogenous", None)
    (low, _), (_, high) = found.scores.values()
    assert low > high  # The brackets do separate.
    assert (found.independent, found.certain, found.replayed) == (True, False, False)
    assert found.certificate["verdict"] is None
    assert repr(found) == "<Direction independent variables; Y->X, not certain (exogenous)>"


def test_the_command_says_so_first(run, tmp_path):
    (tmp_path / "in").write_text("52,29,19\n98,63,41\n")
    out = run("causal", tmp_path / "in", "--counts").out
    assert out.startswith("X and Y show no dependence")
    assert "NOT certain: the variables show no dependence" in out
    data = run("causal", tmp_path / "in", "--counts", "--json").json
    assert (data["independent"], data["certain"], data["rung"]) == (True, False, None)


@pytest.mark.parametrize(
    ("table", "independent"),
    [
        ([[F(1, 12), F(1, 6)], [F(1, 4), F(1, 2)]], True),
        ([[F(1, 12) + F(1, 10**9), F(1, 6) - F(1, 10**9)], [F(1, 4), F(1, 2)]], False),
        (np.outer([1 / 3, 2 / 3], [1 / 7, 2 / 7, 4 / 7]), True),
        ([[1, 2], [2, 4]], True),
        ([[1, 2, 3]], True),
        ([[80, 0, 10, 10], [0, 0, 0, 0], [10, 0, 10, 30]], False),
        ([[10**400, 1], [1, 10**400]], False),
    ],
)
def test_exact_tables_and_empty_states(table, independent):
    assert direction(table, time_limit=0).independent == independent


def test_a_sparse_table_is_tested_at_the_right_level():
    random = np.random.default_rng(0)
    shares = 0.6 ** np.arange(12) / sum(0.6 ** np.arange(12))
    pairs = [random.choice(12, (2, 80), p=shares) for _ in range(100)]
    assert sum(is_independent(tabulate(x, y), 0) for x, y in pairs) >= 90
    assert not any(is_independent(tabulate(x, x + y % 2), 0) for x, y in pairs[:10])


def test_too_few_samples_are_said_to_be_untested(run, tmp_path):
    (tmp_path / "in").write_text("8,1,1\n1,1,3\n")
    assert run("causal", tmp_path / "in", "--counts").out.startswith("There are too few samples")


def test_unused_columns_are_named(run, tmp_path):
    rows = "".join(f"a{n % 2},b{n % 3},c{n % 5},d{n % 7}\n" for n in range(40))
    (tmp_path / "in").write_text("rain,mud,wind,sun\n" + rows)
    options = ("--time-limit", 0, "--json")
    notes = run("causal", tmp_path / "in", *options).json["read_as"]
    assert "2 columns not used: 'wind', 'sun'" in notes
    notes = run("causal", tmp_path / "in", "-x", "sun", "-y", "mud", *options).json["read_as"]
    assert "2 columns not used: 'rain', 'wind'" in notes


@pytest.mark.parametrize(("first", "second"), [("total", "exogenous"), ("exogenous", "total")])
def test_two_criteria_must_agree(first, second):
    with pytest.raises(mec.InputError, match="two criteria"):
        direction([[8, 1], [1, 3]], first, criterion=second)
    assert direction([[8, 1], [1, 3]], first, criterion=first).criterion == first
