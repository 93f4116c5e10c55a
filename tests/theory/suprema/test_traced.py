"""Bounds on a user's function, over a whole shape."""

import copy
import heapq
import json
import math
import random
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count

import numpy as np
import pytest
from cases import ROOT
from heuristics import algorithm_1, bad_at_a_tie, closest, north_west

import mec
import verification
from mec.theory import prove, worst

OWN = {"closest": closest, "nw": north_west, "one": algorithm_1}


@cache
def enclosed(quantity, shape):
    return worst(quantity, shape, workers=1, algorithms=OWN)


def gap(function, rows):
    return mec.couple(rows, function).entropy - mec.optimum(rows).entropy


@pytest.mark.parametrize("shape", ["2x3", "3x3", "2x2x2"])
def test_algorithm_1_as_a_function_gets_the_built_in_bracket(shape):
    own, built_in = enclosed("one-gap", shape), enclosed("greedy-gap", shape)
    assert own.closed
    assert max(own.low, built_in.low) <= min(own.high, built_in.high)
    assert abs(float(own.low - built_in.low)) < 1e-4


@pytest.mark.parametrize(("shape", "seen"), [("2x2", 0), ("2x3", 0.1609), ("3x3", 0.275488)])
def test_closest_meets_the_values_of_a_float_search(shape, seen):
    found = enclosed("closest - optimum", shape)
    assert seen - 1e-4 <= found.low <= found.high <= seen + 0.0011
    assert seen <= found.high
    assert gap(closest, found.marginals) == found.low
    assert (found.rung, found.traced) == ("replayed", ("closest",))
    assert "rests on the tracer" in repr(found)
    assert "is not checked" in str(verification.check(found.certificate))


@pytest.mark.parametrize("name", OWN)
def test_no_instance_with_ties_or_zeros_is_above_the_high_end(name):
    high = enclosed(f"{name}-gap" if name != "closest" else "closest - optimum", "3x3").high
    dice = random.Random(0)
    for _ in range(150):
        total = dice.choice([4, 6, 10, 12, 10**4])
        cuts = [sorted(dice.randint(0, total) for _ in range(2)) for _ in range(2)]
        assert gap(OWN[name], [[a, b - a, total - b] for a, b in cuts]) <= high


def test_two_functions_are_compared():
    assert prove("2x2", "closest <= nw", algorithms=OWN).proved
    rows = prove("2x3", "closest <= nw + 0.1", algorithms=OWN).counterexample
    assert mec.couple(rows, closest).entropy > mec.couple(rows, north_west).entropy + 0.1


def bad_at_a_rare_tie(marginals):
    (a, b), (c, d) = marginals
    if a - c == (a - b) / 97 and a > c:
        half = b / 2
        return [[c - half, d - half], [half, half]]
    return algorithm_1(marginals)


@pytest.mark.parametrize("function", [bad_at_a_tie, bad_at_a_rare_tie])
def test_a_function_that_is_bad_only_at_a_tie_is_refuted(function):
    decision = prove("2x2", "mine <= optimum + 0.1", algorithms={"mine": function})
    assert (decision.verdict, decision.rung) == ("refuted", "replayed")
    assert gap(function, decision.counterexample) > 0.1


def with_numpy(marginals):
    p, q = (np.array(row) / sum(row) for row in copy.deepcopy(marginals))
    table = np.zeros((len(p), len(q)), dtype=object)
    while p.any():
        i, j = np.argmax(p), np.argsort(-q, kind="stable")[0]
        table[i, j] = np.minimum(p[i], q[j])
        p[i] -= table[i, j]
        q[j] -= table[i, j]
    return table


def with_the_standard_library(marginals):
    p, q = ([[mass, i] for i, mass in enumerate(row)] for row in marginals)
    cells = {}
    while any(mass for mass, _ in p):
        (a,), b = heapq.nlargest(1, p), sorted(q)[-1]
        least = min(math.inf, (a[0] + b[0] - abs(a[0] - b[0])) * Fraction(1, 2))
        cells[a[1], b[1]] = least
        a[0], b[0] = max(a[0] - least, 0), -(least - b[0])
    return cells


@dataclass
class Unhashable:
    parts: int

    def __call__(self, marginals):
        rows = [[Fraction(Fraction(x), self.parts) * self.parts for x in p] for p in marginals]
        return algorithm_1(rows)


@pytest.mark.parametrize("function", [with_numpy, with_the_standard_library, Unhashable(3)])
def test_what_a_function_may_use(function):
    found = worst("mine-gap", "2x3", algorithms={"mine": function})
    assert found.low <= 0.2877609 <= found.high <= found.low + 0.001


def a_product(marginals):
    (a, b), (c, d) = marginals
    return [[a * c, a * d], [b * c, b * d]]


def a_logarithm(marginals):
    if math.log(marginals[0][0]) > 1:
        return None
    return north_west(marginals)


def a_float(marginals):
    marginals[0][0] = marginals[0][0] * 1.0
    return north_west(marginals)


def a_swallowed_float(marginals):
    try:
        np.array(marginals, float)
    except BaseException:
        marginals = list(marginals)
    return north_west(marginals)


def an_endless_loop(marginals):
    while marginals[0][0] == 2 * marginals[1][1]: pass  # fmt: skip # noqa: E701
    return north_west(marginals)


def an_endless_tree(marginals):
    small = marginals[0][1]
    while 0 < small < 1:
        small = small + marginals[0][1]
    return north_west(marginals)


def a_changing_run(marginals, calls=count()):  # noqa: B008
    if marginals[0][0] > marginals[1][next(calls) % 3 % 2]:
        return north_west(marginals)
    return algorithm_1(marginals)


def a_look_at_the_type(marginals):
    if type(marginals[0][0]) is Fraction:
        return a_product(marginals)
    return north_west(marginals)


@pytest.mark.parametrize(
    ("function", "cause", "line"),
    [
        (a_product, "multiplies two masses", "a * c"),
        (a_logarithm, "logarithm", "math.log"),
        (a_float, "float 1.0", "* 1.0"),
        (a_swallowed_float, "float", "np.array"),
        (an_endless_loop, "does not end", "while marginals"),
        (an_endless_tree, "does not end", "while 0 < small"),
        (a_changing_run, "run again", "next(calls)"),
        (a_look_at_the_type, "differs", "def a_look_at_the_type"),
    ],
)
def test_what_cannot_be_traced_is_refused_with_its_line(function, cause, line):
    with pytest.raises(mec.InputError, match=r"line \d+ of test_traced.py") as error:
        worst("mine-gap", "2x2", algorithms={"mine": function})
    assert all(part in str(error.value) for part in (cause, line, "`hunt`"))


def bad_where(is_bad):
    def mine(marginals):
        (a, b), (_, d) = marginals
        half = min(b, d) / 2
        return [[a - d + half, d - half], [b - half, half]] if is_bad(a) else north_west(marginals)

    return {"mine": mine}


RARE = Fraction(45, 64)


@pytest.mark.parametrize(
    "is_bad",
    [
        lambda a: isinstance(a, Fraction) and a == RARE,
        lambda a: hasattr(a, "limit_denominator") and a == RARE,
        lambda a: abs(a) is not a and copy.copy(a) is a and a == RARE,
        lambda a: a <= np.uint64(1) and a == RARE,
        lambda a: -math.inf <= a <= math.inf and a == RARE,
    ],
)
def test_a_traced_mass_answers_as_a_fraction_does(is_bad):
    found = prove("2x2", "mine <= optimum + 0.1", algorithms=bad_where(is_bad))
    assert found.counterexample[0][0] == RARE


@pytest.mark.parametrize(
    ("is_bad", "cause"),
    [
        (lambda a: str(a) == "45/64", "text"),
        (lambda a: f"{[a]}" == "[Fraction(45, 64)]", "text"),
        (lambda a: a == Decimal("0.703125"), "Decimal"),
        (lambda a: a == 0.703125 + 0j, "complex"),
        (lambda a: a.limit_denominator(64) == RARE, "apart"),
        (lambda a: type(a) is Fraction and a == Fraction(5, 7), "worse than its tree"),
    ],
)
def test_what_tells_a_mass_from_a_fraction_is_refused(is_bad, cause):
    constructor = Fraction.__new__
    with pytest.raises(mec.InputError, match=cause):
        worst("mine-gap", "2x2", algorithms=bad_where(is_bad))
    assert Fraction.__new__ is constructor


def test_a_rare_exit_is_an_error_and_not_a_status_of_success():
    own = bad_where(lambda a: a == RARE and sys.exit(0))
    with pytest.raises(mec.InputError, match="mine raised SystemExit"):
        prove("2x2", "mine <= optimum + 0.1", algorithms=own)


def test_a_loose_bound_still_needs_the_trace():
    with pytest.raises(mec.InputError, match="multiplies"):
        prove("2x2", "mine <= optimum + 5", algorithms={"mine": a_product})
    assert verification.check(prove("2x2", "li <= optimum + 5").certificate)


def test_a_rare_output_that_is_no_coupling_is_shown_with_an_instance():
    def mine(marginals):
        cells = north_west(marginals)
        return {cell: mass for cell, mass in cells.items() if mass > Fraction(1, 10**4)}

    with pytest.raises(mec.InputError, match="returns no coupling") as error:
        worst("mine-gap", "2x2", algorithms={"mine": mine})
    rows = json.loads(str(error.value).removeprefix("on ").partition(", mine")[0])
    with pytest.raises(mec.InputError, match="no coupling"):
        mec.couple(rows, mine)


def test_a_run_resumes_and_knows_its_function(tmp_path):
    def interrupt(done, count):
        if done == 6:
            raise KeyboardInterrupt

    options = {"checkpoint": tmp_path / "run", "algorithms": OWN}
    with pytest.raises(mec.Interrupted) as stop:
        worst("closest - optimum", "2x3", progress=interrupt, **options)
    assert "whatever coupling" in str(verification.check(stop.value.result.certificate))
    resumed = worst("closest - optimum", "2x3", workers=2, **options)
    assert resumed.resumed == 6
    assert resumed.certificate == enclosed("closest - optimum", "2x3").certificate
    with pytest.raises(mec.InputError, match="another run"):
        worst("closest - optimum", "2x3", **options | {"algorithms": {"closest": north_west}})


def test_the_commands(run, tmp_path):
    own = "--algorithm", f"mine={ROOT / 'tests' / 'heuristics.py'}:closest"
    data = run("worst", "mine - optimum", "--shape", "2x3", "--json", *own).json
    assert data["low"] <= 0.16094 <= data["high"]
    assert (data["traced"], "tracer" in data["proviso"]) == (["mine"], True)
    report = run("prove", "2x3", "mine <= opt + 0.17", *own, "--certificate", tmp_path / "c")
    assert (report.status, "rests on the tracer" in report.out) == (0, True)
    assert "mine - optimum is at most 0.17 bits" in run("check", tmp_path / "c").out
    assert run("prove", "2x3", "mine <= opt + 0.16", *own).status == 1
    assert "needs an inequality" in run("prove", "2x3", *own).err


def test_the_picture_rings_the_worst_instance():
    ax = mec.plots.simplex("nw - optimum", [[10, 7]], algorithms=OWN, steps=17)
    assert ax.get_title() == "Ringed: 0.4057 bits, at [7, 7, 3]"
