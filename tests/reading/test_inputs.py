from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import sparse

import mec
from mec.core.limits import MAX_COMPILED_TOTAL


@pytest.mark.parametrize(
    "marginal",
    [
        [1, 9],
        [10.0, 90.0],
        [0.1, 0.9],
        ["1/10", " 0.9 "],
        ["10%", "90 %"],
        ["1e-1", "9E-1"],
        [F(1, 10), Decimal("0.9")],
        [sympy.Rational(1, 10), sympy.Rational(9, 10)],
        np.array([0.1, 0.9], np.float32),
        np.array([1, 9], np.uint8),
        pd.Series([0.1, 0.9], dtype="float32"),
        {"a": 0.1, "b": 0.9},
    ],
    ids=repr,
)
def test_every_spelling_is_exact(marginal):
    result = mec.couple([marginal, [1]])
    assert result.marginals[0] == (F(1, 10), F(9, 10))
    assert result.repair == 0


def test_percentages_with_decimals():
    assert mec.couple([[12.5, 87.5], [1]]).marginals[0] == (F(1, 8), F(7, 8))


@pytest.mark.parametrize(
    ("marginals", "message"),
    [
        ([], "no marginals"),
        ([[], [1]], "marginal 0 has no states"),
        ([[0, 0]], "no mass"),
        ([[1], [0.5, 0.6]], "marginal 1 sums to 1.1"),
        ([["100%", "100%"]], "sums to 2"),
        ([[1.5, -0.5]], "marginal 0, state 1: -0.5 is negative"),
        ({"p": {"a": float("nan")}}, "marginal 'p', state 'a': nan"),
        ([[float("inf"), 1.0]], "not a finite number"),
        ([["1/0"]], "divides by zero"),
        ([["__import__('os')"]], "not a finite number"),
        ([["1e999999999"]], "limit"),
        ([[Decimal("1e-999999999")]], "limit"),
        ([[10**5000]], "limit"),
        ([[True, False]], "not a rational"),
        ([[sympy.sqrt(2)]], "not a rational"),
        ([[None]], "not a rational"),
        ([[1j]], "not a rational"),
        ([0.5, 0.5], "must be a list"),
        ("0.5,0.5", "must be a list"),
        ([{0.4, 0.6}], "must be a list"),
        ([range(10**9)], "limit"),
    ],
)
def test_bad_marginals(marginals, message):
    with pytest.raises(mec.InputError, match=message):
        mec.couple(marginals)


@pytest.mark.parametrize(
    ("joint", "message"),
    [
        ([[1, 2], [3]], "differ in length"),
        ({(0, 0): 1, (1,): 1}, "number of coordinates"),
        ({(0, -1): 1}, "negative"),
        ({(0, 10**12): 1}, "limit"),
        ({}, "tuples"),
        ([], "no states"),
        (3, "must be a list"),
        ([[0.2, 0.2]], "sums to 0.4"),
    ],
)
def test_bad_joints(joint, message):
    with pytest.raises(mec.InputError, match=message):
        mec.certify(joint)


def test_bad_arguments():
    for call in (mec.couple, mec.optimum, mec.vertices, mec.lower_bound):
        with pytest.raises(mec.InputError, match=r"unknown .* 'best'"):
            call([[1], [1]], "best")
    for limit in (-1, float("nan"), "5"):
        with pytest.raises(mec.InputError, match="time limit"):
            mec.optimum([[1], [1]], time_limit=limit)
    with pytest.raises(mec.InputError, match="two marginals"):
        mec.couple([[1]] * 3, "cgv")


def test_marginals_built_directly_are_checked():
    with pytest.raises(mec.InputError, match="one total"):
        mec.Marginals(((1, 1), (1, 2)), 2, (0, 1), (range(2), range(2)))
    with pytest.raises(mec.InputError, match="0 or more"):
        mec.Marginals.of([[2, -1], [1]])


def test_normalize():
    assert mec.couple([[0.5, 1.5]], normalize=True).marginals[0] == (F(1, 4), F(3, 4))


def test_rounded_thirds_are_repaired_and_reported():
    result = mec.couple([[0.3333333] * 3, [0.5, 0.5]])
    assert list(result.marginals) == [(F(1, 3),) * 3, (F(1, 2),) * 2]
    assert result.repair == F(1, 3) - F("0.3333333")


@pytest.mark.parametrize("states", [625, 20_000])
def test_a_peaked_softmax_beside_float32_loses_no_state(states):
    softmax = np.exp(-207 * np.linspace(0, 1, states))
    softmax /= softmax.sum()
    other = np.random.default_rng(0).dirichlet(np.ones(50)).astype(np.float32)
    result = mec.couple([softmax, other, [1, 2]])
    assert softmax[-1] < 1e-89
    assert {cell[0] for cell in result.coupling} == set(range(states))
    assert result.marginals.total <= MAX_COMPILED_TOTAL
    assert result.marginals[2] == (F(1, 3), F(2, 3))
    for given, kept in zip((softmax, other), result.marginals, strict=False):
        assert max(abs(F(str(x)) - y) for x, y in zip(given, kept, strict=True)) <= result.repair
    assert result.repair < 1e-6


def test_long_short_decimals_stay_exact():
    weights = np.random.default_rng(0).multinomial(10**9, np.ones(20_000) / 20_000)
    result = mec.couple([weights / 10**9, [1]])
    assert result.repair == 0
    assert result.marginals[0][7] == F(int(weights[7]), 10**9)


def test_labels_are_carried():
    result = mec.couple({"hair": pd.Series({"red": 1, "grey": 3}), "eye": {"blue": 1}})
    assert result.labels == (("red", "grey"), ("blue",))
    assert result.marginals.names == ("hair", "eye")
    frame = pd.DataFrame({"p": [0.2, 0.3, 0.5], "q": [0.1, 0.1, 0.8]})
    assert mec.couple(frame).marginals.names == ("p", "q")
    assert mec.certify({("a", "x"): 1, ("b", "y"): 1}).labels == (("a", "b"), ("x", "y"))


def test_a_frames_columns_are_its_marginals_in_any_spelling():
    for p, q in (
        [[F(1, 2), F(1, 3), F(1, 6)], ["1/4", "1/4", "1/2"]],
        [[12.5, 37.5, 50], [20, 30, 50]],
    ):
        assert mec.couple(pd.DataFrame({"p": p, "q": q})).marginals.shape == (3, 3)


def test_every_form_of_a_joint_distribution():
    table, triple = [[1, 2], [3, 4]], mec.couple([[1, 1], [2, 1], [3, 1]])
    result = mec.certify(table)
    forms = (pd.DataFrame(table).stack(), sparse.dok_array(table), sparse.csr_matrix(table), result)
    for form in (*forms, result.to_sympy(), result.to_pandas()):
        assert mec.certify(form).coupling == result.coupling
    assert mec.certify(triple.to_pandas(exact=True)).coupling == triple.coupling


def test_a_frames_totals_are_left_out():
    x, y = pd.Series([0, 0, 1]), pd.Series([0, 1, 1])
    for call in (mec.certify, mec.couple):
        result = call(pd.crosstab(x, y, margins=True))
        assert result.coupling == call(pd.crosstab(x, y)).coupling
        assert "the sums under 'All' left out" in result.notes
