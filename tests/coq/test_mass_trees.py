"""Coq and the Python checker agree on `mass-tree`."""

import random
from fractions import Fraction
from functools import cache

import pytest

import mec
import verification
from mec.api.certificates import about, step
from mec.api.optimising import first_incumbent
from mec.coq.translation import translate
from mec.exact.ceilings import Pass
from mec.exact.masses.search import one_pass
from mec.reading.marginals import as_marginals
from verification.trees.masses import CLOSE, EXTEND, NARROW, SOLVE, SPLIT, UNIT

pytestmark = pytest.mark.usefixtures("library")

TENTHS = [[5, 3, 2], [6, 3, 1], [4, 4, 2], [7, 2, 1], [9, 1], [8, 1, 1], [4, 3, 3], [5, 4, 1]]
TENTHS += [[11, 5, 4], [13, 4, 3]]
HALVES = [[1, 1], [1, 1]]


def floor_step(rows, floor, of):
    hints = []
    incumbent = first_incumbent(as_marginals([rows[k] for k in of]))
    list(one_pass(incumbent, Pass(float(Fraction(floor)), hints=hints)))
    return step("mass-tree", of=of, floor=floor, hints=hints)


def by_hand(rows, floor, hints):
    claim = step("mass-tree", of=[0], floor=str(Fraction(floor)), hints=hints)
    return about(as_marginals(rows), {}, claim)


def theorems_of(certificate):
    verification.check(certificate)
    outcome = mec.coq.check(certificate)
    assert (outcome.rung, outcome.unchecked) == ("proved in Coq", ())
    return outcome.theorems


def assert_both_reject(certificate, reason, in_coq_alone):
    with pytest.raises(verification.Rejected, match=reason):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith("(mass-tree) fails.")


@cache
def solved():
    return mec.optimum(TENTHS).replay()


def tree_of(certificate):
    return next(found for found in certificate["steps"] if found["rule"] == "mass-tree")


def test_an_optimum_of_ten_marginals_is_proved_whole():
    assert SOLVE in tree_of(solved().certificate)["hints"]
    assert theorems_of(solved().certificate)[-1].endswith("= OPT ps")


def test_seventy_marginals_with_ties_and_zeros_have_floors_from_all_and_from_some():
    dice = random.Random(0)
    cuts = [sorted(dice.choices(range(21), k=dice.choice([1, 2]))) for _ in range(70)]
    rows = [[b - a for a, b in zip([0, *c], [*c, 20], strict=True)] for c in cuts]
    greedy = mec.couple(rows)
    trees = floor_step(rows, "12/5", list(range(70))), floor_step(rows, "7/4", [69, 3, 40, 7])
    theorems = theorems_of(about(greedy.marginals, {"x": greedy.coupling}, *trees))
    assert theorems[-2:] == ("step_0 : 12 / 5 <= OPT ps", "step_1 : 7 / 4 <= OPT ps")


def test_a_floor_is_told_from_the_entropy_to_nine_decimals(in_coq_alone):
    """The entropy of (1/3, 2/3) is 0.9182958340..."""
    rows, hints = [[1, 2], [1, 2]], [CLOSE, 0]
    assert theorems_of(by_hand(rows, "0.918295833", hints))
    assert_both_reject(by_hand(rows, "0.918295835", hints), "still has a packing", in_coq_alone)


def test_naming_more_masses_than_there_are_does_not_lose_the_optimum(in_coq_alone):
    certificate = by_hand(HALVES, "1.001", [EXTEND] * 4 + [NARROW, 0, CLOSE, 0])
    assert_both_reject(certificate, "still has a packing", in_coq_alone)


@pytest.mark.parametrize(
    ("hints", "reason"),
    [
        ([EXTEND, SPLIT, 0, UNIT // 2, CLOSE, 0], "hints end before"),
        ([CLOSE, 2], "a marginal's number"),
        ([SOLVE], "no coupling's entropy"),
    ],
)
def test_a_tree_must_be_whole(hints, reason, in_coq_alone):
    assert_both_reject(by_hand(HALVES, "0.9", hints), reason, in_coq_alone)


def test_equations_close_a_node_only_for_the_coupling_that_solves_them(in_coq_alone):
    """These masses fill the state of 1, but so does one mass alone."""
    halves = mec.certify([[1, 1]]).coupling
    claim = step("mass-tree", of=[0], floor='H("x")', hints=[EXTEND, EXTEND, SOLVE])
    certificate = about(as_marginals([[1], [1, 1]]), {"x": halves}, claim)
    assert_both_reject(certificate, "other masses", in_coq_alone)

    claim = tree_of(solved().certificate) | {"floor": 'H("x")'}
    certificate = about(solved().marginals, {"x": mec.couple(TENTHS, "li").coupling}, claim)
    assert_both_reject(certificate, "hint", in_coq_alone)


def test_another_order_is_left_out():
    assert translate(by_hand(HALVES, "0.9", [CLOSE, 0]) | {"order": "2"}).left_out == ("order",)
