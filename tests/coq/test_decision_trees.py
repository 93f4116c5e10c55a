"""Coq proves that an algorithm is the tree of a `shape` certificate, and tests each leaf."""

import copy
from functools import cache

import pytest

import mec
import verification

pytestmark = pytest.mark.usefixtures("library")


@cache
def true_tree(shape, method):
    return mec.theory.prove(shape, method=method).certificate


@pytest.mark.parametrize(
    ("shape", "method", "number"),
    [("3x3", "greedy", 1), ("2x3", "two-phase", 2), ("2x1x2", "two-phase", 2)],
)
def test_a_shape_becomes_three_theorems(shape, method, number, in_coq_alone):
    certificate = true_tree(shape, method)
    sizes = certificate["shape"]
    outcome = in_coq_alone(certificate)
    assert (outcome.rung, outcome.not_in_coq) == ("proved in Coq", ())
    closed_form, always_vertex, regions = outcome.theorems
    everywhere = f"forall ps, sorted_of_shape [{'; '.join(map(str, sizes))}]%nat ps ->"
    assert closed_form == f"closed_form : {everywhere} algorithm_{number} ps = placed_by tree ps"
    assert always_vertex == (
        f"always_vertex : {everywhere} strict_local_minimum ps (output_{number} ps) /\\ "
        f"(length (algorithm_{number} ps) <= {sum(sizes) - len(sizes) + 1})%nat"
    )
    count = sum("point" in leaf for leaf in certificate["leaves"])
    assert f"N.of_nat (length paths) = {count}%N" in regions


def first(kind, leaves):
    return next(leaf for leaf in leaves if kind in leaf)


def drop_a_region(leaves):
    leaves.remove(first("point", leaves))


def change_a_mass(leaves):
    first("point", leaves)["masses"][-1][1][0] += 1


def swap_two_cells(leaves):
    a, b = first("point", leaves)["masses"][-2:]
    a[0], b[0] = b[0], a[0]


def call_a_region_empty(leaves):
    region = first("point", leaves)
    leaves[leaves.index(region)] = {"path": region["path"], "empty": [[0, "1"], [1, "1"]]}


def negate_the_multipliers(leaves):
    leaf = first("empty", leaves)
    leaf["empty"] = [[position, f"-{factor}"] for position, factor in leaf["empty"]]


def stop_at_the_root(leaves):
    leaves[:] = [first("point", leaves) | {"path": ""}]


def move_a_point(leaves):
    regions = [leaf for leaf in leaves if "point" in leaf]
    regions[0]["point"] = regions[-1]["point"]


def forged(forge):
    certificate = copy.deepcopy(true_tree("2x2", "greedy"))
    forge(certificate["leaves"])
    with pytest.raises(verification.Rejected):
        verification.check(certificate)
    return certificate


@pytest.mark.parametrize(
    ("forge", "place"),
    [
        (drop_a_region, "leaves"),
        (change_a_mass, "leaves"),
        (swap_two_cells, "leaves"),
        (call_a_region_empty, "leaves"),
        (negate_the_multipliers, "leaves"),
        (stop_at_the_root, "leaves"),
        (move_a_point, "points"),
    ],
)
def test_a_forgery_is_rejected_by_coq_alone(forge, place, in_coq_alone):
    assert in_coq_alone(forged(forge)).reason == f"The test of the {place} fails."


@pytest.mark.parametrize(
    ("forge", "reason"),
    [
        (lambda leaves: leaves.append(leaves[0]), "listed twice"),
        (lambda leaves: leaves[0].update(path="1"), "goes through a leaf"),
        (lambda leaves: leaves[0].update(path="0" * 10**5), "longer than"),
        (lambda leaves: leaves[0].update(path="*)"), "0s and 1s"),
        (lambda leaves: leaves[0].update(empty=[[10**30, "1"]]), "no inequality"),
        (lambda leaves: first("point", leaves)["masses"].append([[10**30], [1]]), "outside"),
    ],
)
def test_leaves_that_are_no_tree_state_nothing(forge, reason, in_coq_alone):
    outcome = in_coq_alone(forged(forge))
    assert outcome.source is None
    assert reason in outcome.reason
