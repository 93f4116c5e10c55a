"""Coq proves a `piecewise-bound`, and tests its tree for itself."""

import copy
import json
from functools import cache

import pytest
from cases import DATA
from heuristics import bad_at_a_tie, closest, north_west

import verification
from mec.coq.translation import translate
from mec.theory import worst

pytestmark = pytest.mark.usefixtures("library")

ALGORITHMS = {"tie": bad_at_a_tie, "closest": closest, "corner": north_west}
OUTPUT = "(tensor_of (placed_by tree_0 ps))"
ANY_2X3 = "distributions ps -> map (@length R) ps = [2; 3]%nat ->"


@cache
def _true(quantity, shape):
    return worst(quantity, shape, tolerance=0.01, algorithms=ALGORITHMS).certificate


def true(quantity, shape):
    return copy.deepcopy(_true(quantity, shape))


def theorems_of(certificate, in_coq_alone):
    assert verification.check(certificate).rules == ("piecewise-bound",)
    outcome = in_coq_alone(certificate)
    assert (outcome.rung, outcome.not_in_coq) == ("proved in Coq", ())
    return outcome.theorems


def test_a_stored_tree_gives_a_coupling_and_a_bound(in_coq_alone):
    stored = json.loads((DATA / "formats" / "certificate-1-piecewise-bound.json").read_text())
    everywhere = "forall ps, sorted_of_shape [2; 3]%nat ps ->"
    bound = stored["at_most"].replace("/", " / ")
    assert theorems_of(stored, in_coq_alone) == (
        f"tree_0_couples : {everywhere} coupling ps {OUTPUT}",
        f"piecewise_bound : {everywhere} entropy ps {OUTPUT} <= OPT ps + {bound}",
    )


@pytest.mark.parametrize(
    ("quantity", "shape", "claim"),
    [
        (
            "2*optimum - profile - major-profile",
            "2x3",
            f"forall ps pieces, {ANY_2X3} major_profile_pieces ps 1 pieces -> "
            "2 * OPT ps <= profile ps + H pieces + ",
        ),
        (
            "tie + max-marginal - corner - meet",
            "2x2",
            "ps)) + max_marginal ps <= ",
        ),
        (
            "greedy + two-phase - profile - max-marginal",
            "2x1x2",
            "entropy ps (output_1 ps) + entropy ps (output_2 ps) <= ",
        ),
    ],
)
def test_each_quantity_is_covered(quantity, shape, claim, in_coq_alone):
    assert claim in theorems_of(true(quantity, shape), in_coq_alone)[-1]


def without_a_tree(at_most):
    terms = {"closest": "1/2", "profile": "1", "major-profile": "-1"}
    return true("closest-gap", "2x3") | {"terms": terms, "at_most": at_most, "tree": None}


def test_without_a_tree_a_name_is_any_coupling(in_coq_alone):
    assert theorems_of(without_a_tree("9/2"), in_coq_alone) == (
        f"piecewise_bound : forall ps x0 pieces, {ANY_2X3} coupling ps x0 -> "
        "major_profile_pieces ps 1 pieces -> "
        "1 / 2 * entropy ps x0 + profile ps <= H pieces + 9 / 2",
    )
    assert in_coq_alone(without_a_tree("4")).reason == "The test of the bound without a tree fails."


def leaves(certificate):
    return [node for node in certificate["tree"] if isinstance(node, dict)]


def drop_a_branch(certificate):
    del certificate["tree"][-1]


def drop_the_tie(certificate):
    """Off the tie, which has no interior, every leaf meets a far lower bound."""
    first, second, tie, *_ = certificate["tree"]
    assert second == [-c for c in first]
    tie["hints"].clear()
    certificate["at_most"] = "1/10"


def lose_mass(certificate):
    leaves(certificate)[-1]["couplings"][0].pop()


def borrow_mass(certificate):
    """The marginals stay right, and the bound has room to spare."""
    (entries,) = leaves(certificate)[0]["couplings"]
    for entry in entries:
        entry[2] += 1 if entry[0] == entry[1] else -1
    certificate["at_most"] = "100"


def repeat_a_cell(certificate):
    (entries,) = leaves(certificate)[0]["couplings"]
    entries.append([*entries[0][:2], 0, 0, 0])


def use_one_basis_everywhere(certificate):
    for leaf in leaves(certificate):
        leaf["hints"] = [1, 1, 2**30, 1, 2**29, 2**29]
    certificate["at_most"] = "100"


def lower_the_bound(certificate):
    certificate["at_most"] = "499/1000"


@pytest.mark.parametrize(
    ("quantity", "forge"),
    [
        ("tie-gap", drop_a_branch),
        ("tie-gap", drop_the_tie),
        ("tie-gap", lose_mass),
        ("tie-gap", borrow_mass),
        ("tie-gap", repeat_a_cell),
        ("meet-gap", use_one_basis_everywhere),
        ("meet-gap", lower_the_bound),
    ],
)
def test_coq_itself_rejects_a_forgery(quantity, forge, in_coq_alone):
    certificate = true(quantity, "2x2")
    forge(certificate)
    with pytest.raises(verification.Rejected):
        verification.check(certificate)
    assert in_coq_alone(certificate).reason == "The test of the tree fails."


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"algorithms": []}, "differ"),
        ({"tree": [[0, 1]]}, "wrong length"),
        ({"tree": [[0, 1, 0]] * 2000}, "limit of its depth"),
        ({"tree": [{"scale": 1, "couplings": [[]], "hints": []}] * 2}, "after the end"),
        ({"tree": [{"scale": 0, "couplings": [[]], "hints": []}]}, "not positive"),
        ({"tree": [{"scale": 1, "couplings": [], "hints": []}]}, "number of couplings"),
        ({"tree": [{"scale": 1, "couplings": [[]], "hints": [1, 10**30]}]}, "hints end"),
        ({"tree": [{"scale": 1, "couplings": [[[10**9, 0, 1, 0, 0]]], "hints": []}]}, "outside"),
    ],
)
def test_a_malformed_tree_states_nothing(change, reason):
    with pytest.raises(verification.Rejected, match=reason):
        translate(true("tie-gap", "2x2") | change)


def test_another_order_is_left_out():
    assert translate(true("tie-gap", "2x2") | {"order": "2"}).left_out == ("order",)
