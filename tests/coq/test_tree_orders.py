"""Coq and the Python checker agree on `pair-tree` and `box-tree` at whole Rényi orders."""

import copy
from fractions import Fraction

import pytest

import mec
import verification
from mec.api.certificates import about, at_order, step
from mec.reading.marginals import as_marginals

pytestmark = pytest.mark.usefixtures("library")

PAIR = [[8, 14, 0, 9, 7], [10, 14, 1, 8]]
TRIPLE = [[9, 11], [3, 3, 13], [3, 3, 14]]
COUNTED = [[6, 34], [29, 11], [7, 26, 7]]
SOLVED = [(PAIR, 2, "pair-tree"), (TRIPLE, 3, "box-tree"), (COUNTED, 0, "box-tree")]


def optimum(marginals, order):
    return copy.deepcopy(mec.optimum(marginals, order=order).replay().certificate)


def tree_of(certificate, rule):
    return next(found for found in certificate["steps"] if found["rule"] == rule)


def by_the_bound(rule, order, floor, couplings=None):
    """The best coupling of these marginals has the cells 1/2, 1/4 and 1/4."""
    tree = step(rule, of=[0, 1], floor=str(floor), hints=[0])
    return at_order(about(as_marginals([[3, 1], [2, 2]]), couplings or {}, tree), order)


def assert_both_reject(certificate, rule, in_coq_alone):
    with pytest.raises(verification.Rejected, match=rule):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith(f"({rule}) fails.")


@pytest.mark.parametrize(("marginals", "order", "rule"), SOLVED)
def test_an_optimum_is_proved_and_no_more(marginals, order, rule, in_coq_alone):
    certificate = optimum(marginals, order)
    outcome = in_coq_alone(certificate)
    assert outcome.rung == "proved in Coq"
    claim = f"renyi_entropy {order} ps x0 <= renyi_OPT {order} ps"
    assert any(theorem.endswith(claim) for theorem in outcome.theorems)

    above = Fraction(float(mec.optimum(marginals, order=order).entropy)) + Fraction(1, 10**9)
    tree_of(certificate, rule)["floor"] = str(above)
    assert_both_reject(certificate, rule, in_coq_alone)


def test_at_order_0_a_floor_rises_to_a_number_of_cells(in_coq_alone):
    outcome = in_coq_alone(by_the_bound("pair-tree", 0, "11/10"))
    assert outcome.theorems[-1] == "step_0 : log2 3 <= renyi_OPT 0 ps"
    assert_both_reject(by_the_bound("pair-tree", 0, "8/5"), "pair-tree", in_coq_alone)


def test_shannons_floor_does_not_hold_at_order_2(in_coq_alone):
    outcome = in_coq_alone(by_the_bound("pair-tree", 2, "7/5"))
    assert outcome.theorems[-1] == "step_0 : 7 / 5 <= renyi_OPT 2 ps"
    assert_both_reject(by_the_bound("pair-tree", 2, "3/2"), "pair-tree", in_coq_alone)


@pytest.mark.parametrize(("rule", "order"), [("pair-tree", 0), ("pair-tree", 40), ("box-tree", 2)])
def test_a_worse_coupling_is_no_floor(rule, order, in_coq_alone):
    worse = mec.certify([[3, 3], [1, 1]]).coupling
    certificate = by_the_bound(rule, order, 'H("worse")', {"worse": worse})
    assert_both_reject(certificate, rule, in_coq_alone)
