"""Rényi's entropy: its values, its ties and its optima."""

import math
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from cases import NOT_GREEDY, SMALL

import mec
import verification
from mec.core.orders import entropy_at, entropy_of, read_order

ORDERS = [0, "1/2", 2, 3, math.inf]
BOUNDS = ["max-marginal", "meet", "profile", "major-profile"]
LISTED = [case for case in SMALL if "vertices" in case]


def in_floats(masses, order):
    masses, order = list(map(float, masses)), float(read_order(order))
    if order == math.inf:
        return -math.log2(max(masses))
    return math.log2(sum(mass**order for mass in masses)) / (1 - order)


@cache
def vertices_of(rows):
    return list({tuple(sorted(x.values())): x for x in mec.vertices(rows)}.values())


def check_against_the_vertices(rows, order, method="auto"):
    vertices = vertices_of(tuple(map(tuple, rows)))
    least = min(vertices, key=lambda x: in_floats(x.values(), order))
    best = mec.optimum(rows, method, order=order).replay()
    assert best.replayed
    assert float(best.entropy) == pytest.approx(in_floats(least.values(), order), abs=1e-11)
    assert best.entropy <= entropy_of(least, best.order)
    assert f"of order {best.order};" in str(verification.check(best.certificate, effort=5))
    return best


@pytest.mark.parametrize("case", LISTED, ids=lambda case: case["name"])
def test_the_optimum_is_the_least_vertex(case):
    for order in ORDERS:
        check_against_the_vertices(case["weights"], order)


@pytest.mark.parametrize("shape", [(4, 4), (3, 5), (2, 2, 2), (2, 2, 3), (2, 3, 3)])
def test_the_searches_with_ties_and_zeros(shape):
    dice = random.Random(0)
    for _ in range(6):
        total = dice.choice([8, 12, 20, 1000])
        cuts = [sorted(dice.randint(0, total) for _ in range(n - 1)) for n in shape]
        rows = [[b - a for a, b in zip([0, *c], [*c, total], strict=True)] for c in cuts]
        for order in (0, "1/3", "99/100", "3/2", 8):
            best = check_against_the_vertices(rows, order, "search")
            assert all(mec.lower_bound(rows, b, order=order) <= best.entropy for b in BOUNDS)


@pytest.mark.parametrize("method", ["pivot", "milp"])
def test_the_other_solvers(method):
    for order in ORDERS:
        check_against_the_vertices([[5, 4, 1], [6, 2, 2]], order, method)


def test_the_order_changes_the_optimum():
    rows = [[4, 3], [3, 2, 2]]
    assert mec.optimum(rows, order=0).entropy == mec.Entropy.log2(3)
    assert mec.couple(rows, order=0).entropy == 2
    assert mec.optimum(rows, order=2).entropy == mec.Entropy.log2(Fraction(49, 17))
    assert mec.optimum(rows, order="inf").entropy == mec.Entropy.log2(Fraction(7, 3))
    assert "order" not in mec.optimum(rows, order=1.0).certificate


def test_ties_between_roots_are_decided():
    def half(*weights):
        return entropy_at(Fraction(1, 2), weights, sum(weights))

    # The roots of 18 and 2 add up to twice that of 8.
    assert half(18, 2, 1, 9) == half(8, 8, 4, 4) + mec.Entropy.log2(Fraction(24, 30))
    assert half(1, 1) == 1
    assert half(2, 3, 4, 6) == half(1, 2) + half(2, 3)
    assert half(1, 1, 2, 2) - half(1, 2) == 1
    assert half(10**60, 10**60 + 1) < 1
    assert half(1, 2) != half(1, 3)
    assert float(half(1, 2).to_sympy()) == pytest.approx(float(half(1, 2)))
    exact = mec.couple([[1, 1, 2, 2], [1, 1, 2, 2]], order=0.5)
    assert exact.optimal
    assert "1.000000000 bits" in str(
        verification.check(mec.couple([[1, 1]], order=0.5).certificate)
    )


def planted(dice, sizes, largest):
    rows = [[], []]
    for counts in sizes:
        total = dice.randint(largest // 2, largest)
        for row, count in zip(rows, counts, strict=True):
            cuts = sorted(dice.sample(range(1, total), count - 1))
            row += [b - a for a, b in zip([0, *cuts], [*cuts, total], strict=True)]
    return rows


def test_planted_equal_sums_are_found_and_proved():
    rows = planted(random.Random(0), [(3, 2), (2, 3), (4, 3), (3, 4)], 10**9)
    best = mec.optimum(rows, order=0)
    assert (len(best.coupling), best.replayed) == (20, True)
    assert "balanced-parts" in verification.check(best.certificate).rules


def test_generic_marginals_need_every_cell():
    dice = random.Random(0)
    best = mec.optimum([[dice.getrandbits(80) for _ in range(4)] for _ in range(4)], order=0)
    assert (len(best.coupling), best.replayed) == (13, True)


def test_a_floor_is_replayed_at_any_order():
    dice = random.Random(1)
    rows = [[dice.randint(1, 30) for _ in range(5)] for _ in range(4)]
    for order in (0, 0.5, 2):
        best = mec.optimum(rows, time_limit=0.2, order=order).replay(20, floor=True)
        assert best.rung == "replayed"
        assert mec.lower_bound(rows, order=order) <= best.lower_bound <= best.entropy


def test_the_local_facts_say_whose_they_are(run):
    report = run("solve", "4,3", "3,2,2", "--order", "2")
    assert "local minimum of Shannon's entropy" in report.out
    assert Counter(report.out.split())["order"] >= 2
    data = run("solve", "4,3", "3,2,2", "--order", "0", "--json").json
    assert (data["order"], data["entropy"]) == ("0", 2)
    assert data["optimum"]["entropy"] == pytest.approx(math.log2(3))


def test_an_order_may_be_any_kind_of_number():
    for infinite in (Decimal("Infinity"), np.float32("inf")):
        assert mec.couple([[1, 1], [1, 1]], order=infinite).order == math.inf
    assert mec.couple([[1, 1], [1, 1]], order=Decimal("0.5")).order == 0.5
    with pytest.raises(mec.InputError, match="order"):
        mec.couple([[1, 1], [1, 1]], order=Decimal("1e999999999"))


@pytest.mark.parametrize("order", [-1, "-1/2", math.nan, -math.inf, "two", None, True, "1/0", [2]])
def test_a_bad_order_is_told_what_is_allowed(order):
    with pytest.raises(mec.InputError, match="0, a positive rational"):
        mec.couple(NOT_GREEDY, order=order)


@pytest.mark.parametrize("order", [0.999999, 10**6, "1e99"])
def test_an_extreme_order_meets_a_limit(order):
    with pytest.raises(mec.InputError, match="limit of"):
        mec.optimum(NOT_GREEDY, order=order)


def test_orders_near_the_limits():
    assert read_order(1 / 3) == Fraction(1, 3)
    for order in (0.999, 1.001, 64, "1/1000"):
        check_against_the_vertices([[5, 4, 3, 1], [6, 3, 2, 2]], order)
    with pytest.raises(mec.InputError, match="Shannon"):
        mec.lower_bound(NOT_GREEDY, "subadditive", order=2)


def test_a_model_of_few_cells_is_found_from_its_relations():
    dice = random.Random(0)
    noise = [dice.getrandbits(40) for _ in range(8)]
    rows = [[a + b for a, b in batched(dice.sample(noise, 8))] for _ in range(4)]
    assert len(mec.optimum(rows, order=0, time_limit=1).coupling) == 8


def batched(numbers):
    return zip(numbers[::2], numbers[1::2], strict=True)
