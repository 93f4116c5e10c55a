"""Coq and the Python checker agree on `balanced-parts` and `few-relations`."""

import copy

import pytest

import mec
import verification
from mec.api.certificates import about, at_order, step
from mec.coq.translation import translate
from mec.exact.relations import floor_of, reduced_basis

pytestmark = pytest.mark.usefixtures("library")

RELATED = [[1009, 0, 2003], [4001, 7001], [503, 907]] * 2
CONDITIONALS = [[977, 131, 562, 48], [23, 719, 385, 901], [654, 807, 92, 311], [5, 443, 268, 739]]


def with_floor(marginals, rule, **witnesses):
    return at_order(about(mec.couple(marginals).marginals, {}, step(rule, **witnesses)), 0)


def relations_of(marginals):
    given = mec.couple(marginals).marginals
    basis = reduced_basis(given)
    return with_floor(
        marginals, "few-relations", basis=basis, cells=floor_of(basis, len(marginals)).cells
    )


def altered(certificate, **changes):
    forgery = copy.deepcopy(certificate)
    forgery["steps"][0].update(changes)
    return forgery


def assert_both_reject(certificate, in_coq_alone):
    with pytest.raises(verification.Rejected):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason.endswith(f"({certificate['steps'][0]['rule']}) fails.")


@pytest.mark.parametrize(
    ("marginals", "rule", "cells"),
    [([[10, 11, 19, 20], [9, 12, 17, 22]], "balanced-parts", 6), (RELATED, "few-relations", 4)],
)
def test_the_fewest_cells_are_proved(marginals, rule, cells, in_coq_alone):
    certificate = mec.optimum(marginals, order=0).certificate
    assert rule in verification.check(certificate).rules
    outcome = in_coq_alone(certificate)
    assert outcome.rung == "proved in Coq"
    assert any(found.endswith(f": log2 {cells} <= renyi_OPT 0 ps") for found in outcome.theorems)
    assert outcome.theorems[-1].endswith("renyi_entropy 0 ps x0 = renyi_OPT 0 ps")


@pytest.mark.parametrize(
    ("marginals", "of", "fewest"),
    [
        ([[1], [7, 0, 7, 3, 3, 3, 12], [7, 7, 2, 4, 0, 3, 5, 7]], [2, 1], 8),
        ([[3] * 4, [2] * 6], [0, 1], 8),
    ],
)
def test_balanced_parts_give_the_fewest_cells_and_no_more(marginals, of, fewest, in_coq_alone):
    certificate = with_floor(marginals, "balanced-parts", of=of, cells=fewest)
    assert verification.check(certificate)
    assert in_coq_alone(certificate).rung == "proved in Coq"
    assert_both_reject(altered(certificate, cells=fewest + 1), in_coq_alone)


def test_a_marginal_is_not_parted_against_itself(in_coq_alone):
    assert_both_reject(with_floor(RELATED, "balanced-parts", of=[1, 1], cells=2), in_coq_alone)


def test_relations_must_hold_and_leave_no_room(in_coq_alone):
    certificate = relations_of(CONDITIONALS)
    assert in_coq_alone(certificate).rung == "proved in Coq"
    (given,) = certificate["steps"]
    assert_both_reject(altered(certificate, cells=given["cells"] + 1), in_coq_alone)
    (first, *later), *others = given["basis"]
    assert_both_reject(altered(certificate, basis=[[first + 1, *later], *others]), in_coq_alone)


@pytest.mark.parametrize(
    "changes",
    [
        {"cells": 0},
        {"cells": 10**30},
        {"basis": []},
        {"basis": [[1]] * 6},
        {"basis": [[0] * 7] * 6},
    ],
)
def test_malformed_relations_are_rejected(changes):
    with pytest.raises(verification.Rejected, match="few-relations"):
        translate(altered(relations_of(RELATED), **changes))


def test_the_floors_are_for_order_0():
    with pytest.raises(verification.Rejected, match="for order 0"):
        translate(relations_of(RELATED) | {"order": "2"})


def test_very_long_relations_are_left_out():
    certificate = relations_of([[10**700 + 1, 10**700 + 8], [1, 2], [2, 3]])
    assert translate(certificate).left_out == ("few-relations",)
