"""Instances at whole orders of Rényi's entropy."""

from fractions import Fraction

import pytest
from certificates import true_certificates

import mec
import verification
from mec.api.certificates import about, at_order, step
from mec.coq.translation import translate

pytestmark = pytest.mark.usefixtures("library")

BOUNDS = {
    "max-marginal": "renyi_max_marginal {} ps",
    "meet": "renyi_meet {} ps",
    "profile": "renyi_profile {} ps",
    "major-profile": "renyi {} pieces",
}
UNEVEN = [[5, 0, 5, 3, 1], [0, 6, 4, 4], [9, 5]]


def about_greedy(marginals, order, *steps):
    given = mec.couple(marginals)
    return at_order(about(given.marginals, {"x": given.coupling}, *steps), order)


def lower_bound(method):
    return step("lower-bound", method=method)


def assert_both_reject(certificate, rule, reason, in_coq_alone):
    with pytest.raises(verification.Rejected, match=reason):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith(f"({rule}) fails.")


@pytest.mark.parametrize("order", [0, 2, 64])
def test_entropies_and_bounds_are_renyis(order, in_coq_alone):
    is_output = step("algorithm-output", coupling="x", algorithm="greedy")
    certificate = about_greedy(UNEVEN, order, *map(lower_bound, BOUNDS), is_output)
    outcome = in_coq_alone(certificate)
    assert outcome.rung == "proved in Coq"
    for number, bound in enumerate(BOUNDS.values()):
        assert f"step_{number} : {bound.format(order)} <= renyi_OPT {order} ps" in outcome.theorems
    (x,) = verification.check(certificate).facts_of(verification.statements.IsCoupling)
    digits = str(x.x.entropy).removesuffix("...")
    assert f"x0_entropy : {digits} <= renyi_entropy {order} ps x0 <=" in "".join(outcome.theorems)


@pytest.mark.parametrize("order", [0, 3])
def test_a_coupling_that_meets_a_bound_is_optimal(order, in_coq_alone):
    steps = lower_bound("major-profile"), step("meets-bound", coupling="x", bound="major-profile")
    outcome = in_coq_alone(about_greedy([[8, 2], [4, 3, 3]], order, *steps))
    bits = f"renyi_entropy {order} ps"
    assert outcome.theorems[-1] == (
        f"step_1 : (forall y, coupling ps y -> {bits} x0 <= {bits} y) /\\ "
        f"{bits} x0 = renyi_OPT {order} ps"
    )
    forgery = about_greedy([[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]], order, *steps)
    assert_both_reject(forgery, "meets-bound", "below", in_coq_alone)


def test_an_inequality_is_strict(in_coq_alone):
    def exceeds(threshold):
        terms = {'H("x")': "1", "max-marginal": "-1/2"}
        claim = step("inequality", terms=terms, exceeds=str(threshold))
        return about_greedy([[1] * 4, [2, 2]], 2, lower_bound("max-marginal"), claim)

    theorem = in_coq_alone(exceeds(Fraction(99, 100))).theorems[-1]
    assert theorem.endswith("< renyi_entropy 2 ps x0 - 1 / 2 * (renyi_max_marginal 2 ps)")
    assert_both_reject(exceeds(1), "inequality", "does not exceed", in_coq_alone)


def test_the_local_rules_stay_shannons(in_coq_alone):
    certificate = true_certificates()["dense"]
    shannons, renyis = (in_coq_alone(c) for c in (certificate, at_order(certificate, 2)))
    assert renyis.rung == "proved in Coq"
    refutations = {theorem for theorem in shannons.theorems if "~" in theorem}
    assert len(refutations) == 2
    assert refutations < set(renyis.theorems)
    assert "<= entropy ps x0 - entropy ps x1 <=" in "".join(renyis.theorems)


@pytest.mark.parametrize("order", ["1/2", "inf"])
def test_other_orders_are_left_out(order):
    translation = translate(about_greedy(UNEVEN, 1) | {"order": order})
    assert (translation.script, translation.left_out) == (None, ("order",))
