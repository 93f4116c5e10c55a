"""Causal models and verdicts at Rényi's orders, and the cardinality test."""

import json
from fractions import Fraction
from functools import cache
from math import inf
from random import Random

import pytest

import mec
import verification
from mec.causal import direction, model
from mec.causal.models import conditionals
from mec.causal.sketches import Sketch
from mec.causal.tabulating import as_table
from mec.core.orders import entropy_at, entropy_of
from mec.theory.claims.cardinality import generic_table

ORDERS = [0, Fraction(1, 2), 2, inf]
COUNTS = [[80, 10, 10], [10, 10, 30]]


def exact(weights):
    total = sum(map(sum, weights))
    return [[Fraction(weight, total) for weight in row] for row in weights]


@cache
def vertices_of(rows):
    return list(mec.vertices(rows))


def least_of_all_vertices(rows, order):
    return min(entropy_of(vertex, order) for vertex in vertices_of(tuple(map(tuple, rows))))


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("criterion", ["total", "exogenous"])
def test_verdicts_agree_with_the_vertices(order, criterion):
    replayed = 0
    for seed in range(6):
        dice = Random(seed)
        height = 3 if order and seed == 5 else 2
        weights = [[dice.randint(1, 9) for _ in range(3)] for _ in range(height)]
        found = direction(exact(weights), criterion, None, order=order)
        scores = {}
        for name, rows in ("X->Y", weights), ("Y->X", list(zip(*weights, strict=True))):
            sums = list(map(sum, rows))
            cause = entropy_at(order, sums, sum(sums)) if criterion == "total" else 0
            scores[name] = least_of_all_vertices(rows, order) + cause
            assert found.scores[name][0] <= scores[name] <= found.scores[name][1]
            assert found.models[name].entropy == found.noise[name][1]
        is_tie = scores["X->Y"] == scores["Y->X"]
        assert found.verdict == (None if is_tie else min(scores, key=scores.get))
        assert found.replayed == (not is_tie)
        replayed += found.replayed
    assert replayed


@pytest.mark.parametrize("order", ORDERS)
def test_a_model_is_optimal_at_its_order(order):
    rows = [[4, 3, 0], [3, 2, 2], [1, 0, 6]]
    found = model(rows, "optimum", order=order)
    assert found.entropy == least_of_all_vertices(rows, order)
    assert found.certificate["order"] == str(order)
    assert f"bits of order {order}" in repr(found)


@pytest.mark.parametrize("order", ORDERS)
def test_a_sketch_bounds_its_model(order):
    dice = Random(1)
    table = as_table([[dice.randint(1, 999) for _ in range(12)] for _ in range(12)])
    sketch = Sketch(table, order)
    assert entropy_of(sketch.completed(conditionals(table)), order) <= sketch.ceiling


@pytest.mark.parametrize("n", [4, 5])
def test_the_cardinality_test_counts_both_directions(n):
    found = direction(exact(generic_table(Random(0), n, 6, 30)), time_limit=None, order=0)
    assert (found.verdict, found.rung, found.caveat) == ("X->Y", "replayed", None)
    assert found.states == {"X->Y": (6, 6), "Y->X": (n * (n - 1) + 1,) * 2}
    with pytest.raises(verification.Rejected, match="for order 0"):
        verification.check(found.certificate | {"order": "2"})


def test_the_cardinality_test_is_never_certain_of_counts():
    assert direction(exact(COUNTS), order=0).certain
    found = direction(COUNTS, order=0, bootstrap=3)
    assert not found.certain
    assert found.certificate["verdict"] is None
    assert "cannot tell" in found.caveat


def test_the_command_says_its_order(run, tmp_path):
    path = tmp_path / "table.json"
    path.write_text(json.dumps(COUNTS))
    asked = "causal", path, "--counts", "--order"
    assert run(*asked, "0.5", "--json").json["order"] == "1/2"
    assert "cannot tell" in run(*asked, "0", "--json").json["caveat"]
    assert run(*asked, "2", "--counterfactual", "0", "0", "1").status == 2
    assert run(*asked, "-1").status == 2


def test_the_protocol_is_for_shannons_entropy():
    with pytest.raises(mec.InputError, match="not order 2"):
        direction([1, 2, 3], [1, 2, 4], protocol="authors", order=2)
