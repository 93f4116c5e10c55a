"""The kind `piecewise-bound`: its geometry, its quantities and its forgeries."""

import copy
import json
import random
from fractions import Fraction
from functools import cache, partial
from math import lcm

import pytest
from cases import DATA
from certificates import alter
from heuristics import bad_at_a_tie, closest

import mec
from mec.theory import worst
from verification import Rejected, check
from verification.forms import general_marginals
from verification.logsum import QUICK_DIGITS, ln_below, scaled_ln
from verification.piecewise import profiles
from verification.piecewise.polytopes import Polytope, dot


@cache
def true(quantity):
    shape = {"tie-gap": "2x2", "closest-gap": "2x3", "meet-gap": "3x3"}[quantity]
    return worst(quantity, shape, algorithms={"tie": bad_at_a_tie, "closest": closest})


def leaves(certificate):
    return [node for node in certificate["tree"] if isinstance(node, dict)]


def drop_a_branch(certificate):
    del certificate["tree"][-1]


def without_a_subtree(nodes):
    missing = 1
    while missing:
        missing += -1 if isinstance(nodes.pop(0), dict) else 1
    return nodes


def drop_a_question(certificate):
    """Only the last leaf is kept, and stands for both sides of every question."""
    del certificate["tree"][:-1]


def drop_the_tie(certificate):
    """With the tie go the leaves that are bad, and the rest meet a far lower bound."""
    first, second, *rest = certificate["tree"]
    assert second == [-c for c in first]
    certificate.update(tree=[first, second, *without_a_subtree(rest)], at_most="1/100")


def cover_the_tie_with_a_neighbour(certificate):
    drop_the_tie(certificate)
    certificate["tree"][1:2] = [[-c for c in certificate["tree"][1]]]


def lose_mass(certificate):
    leaves(certificate)[-1]["couplings"][0].pop()


def borrow_mass(certificate):
    """The marginals stay right."""
    leaf = leaves(certificate)[-1]
    masses = {(i, j): form for i, j, *form in leaf["couplings"][0]}
    for cell, sign in {(0, 0): 1, (1, 1): 1, (0, 1): -1, (1, 0): -1}.items():
        masses.setdefault(cell, [0, 0, 0, 0])[0] += sign
    leaf["couplings"][0] = [[*cell, *form] for cell, form in masses.items()]


def repeat_a_cell(certificate):
    (entries,) = leaves(certificate)[0]["couplings"]
    entries.append([*entries[0][:2], 0, 0, 0, 0])


def skip_the_cuts(certificate):
    """One basis, which is feasible somewhere in the leaf, for all of it."""
    leaf = next(leaf for leaf in leaves(certificate) if leaf["hints"][0] == 2)
    hints = leaf["hints"]
    while hints[0] == 2:
        del hints[:6]
    del hints[2 + 6 * hints[1] :]


def lower_the_bound(certificate):
    certificate["at_most"] = "4/25"


def take_a_built_in_name(certificate):
    certificate.update(terms={"greedy": "1", "optimum": "-1"}, algorithms=["greedy"])


@pytest.mark.parametrize(
    ("quantity", "forge", "reason"),
    [
        ("closest-gap", drop_a_branch, "leaves out a branch"),
        ("closest-gap", drop_a_question, "can be negative|other marginals"),
        ("tie-gap", drop_the_tie, "node"),
        ("tie-gap", cover_the_tie_with_a_neighbour, "one sign"),
        ("closest-gap", lose_mass, "other marginals"),
        ("closest-gap", borrow_mass, "can be negative"),
        ("closest-gap", repeat_a_cell, "listed twice"),
        ("meet-gap", skip_the_cuts, "not feasible on its whole region"),
        ("closest-gap", lower_the_bound, "too high"),
        ("closest-gap", take_a_built_in_name, "cannot name"),
        ("closest-gap", lambda c: c.update(algorithms=[]), "differ"),
        ("closest-gap", lambda c: c.update(tree=None), "needs its tree"),
        ("closest-gap", lambda c: c.update(tree=[]), "leaves out"),
        ("meet-gap", lambda c: c.update(tree=c["tree"][-1:]), "no cut decides"),
    ],
)
def test_a_forgery_is_rejected(quantity, forge, reason):
    certificate = copy.deepcopy(true(quantity).certificate)
    assert check(certificate).rules == ("piecewise-bound",)
    forge(certificate)
    with pytest.raises(Rejected, match=reason):
        check(certificate)


def test_no_alteration_gets_a_false_bound_accepted():
    found = true("meet-gap")
    false = found.certificate | {"at_most": str(Fraction(float(found.low)) - Fraction(1, 10**9))}
    dice = random.Random(0)
    for _ in range(100):
        tree = copy.deepcopy(false["tree"])
        alter(tree, dice)
        with pytest.raises(Rejected):
            check(false | {"tree": tree})


def test_an_altered_tree_never_crashes_the_checker():
    dice, rejected = random.Random(0), 0
    for _ in range(150):
        certificate = copy.deepcopy(true("closest-gap").certificate)
        alter(certificate, dice)
        try:
            assert check(certificate).statements
        except Rejected:
            rejected += 1
    assert rejected > 120


@pytest.mark.parametrize("shape", [[4, 5], [2, 3, 3], [2] * 8])
def test_a_short_tree_cannot_buy_a_large_shape(shape):
    leaf = {"scale": 1, "couplings": [], "hints": []}
    terms = {"profile": "1", "optimum": "-1"}
    certificate = true("meet-gap").certificate | {"shape": shape, "terms": terms, "tree": [leaf]}
    with pytest.raises(Rejected, match="past the limit"):
        check(certificate, effort=0.1)


def test_many_cuts_cannot_make_vertices_for_free():
    dice = random.Random(0)
    region, tree = Polytope.of_shape([8, 8]), []
    while len(tree) < 12:
        form = [dice.randint(-9, 9) for _ in range(15)]
        if all(halves := region.split(tuple(form))):
            region, tree = halves[0], [*tree, form]
    certificate = true("meet-gap").certificate | {"shape": [8, 8], "terms": {"profile": "1"}}
    with pytest.raises(Rejected, match="work is past the limit"):
        check(certificate | {"tree": tree}, effort=0.003)


def test_a_split_keeps_every_point_on_exactly_its_own_side():
    """The points of a coarse grid lie on many walls."""
    dice = random.Random(0)
    rows = [(a, b) for a in range(7) for b in range(a + 1) if 0 <= 6 - a - b <= b]
    for _ in range(40):
        region = Polytope.of_shape([3, 3])
        points = [(6, *p, *q) for p in rows for q in rows]
        for _ in range(12):
            form = (dice.choice([0, 0, -1]), *(dice.randint(-1, 1) for _ in range(4)))
            for form in (form, tuple(-c for c in form))[: dice.randint(1, 2)]:  # noqa: B020
                yes = dot(form, dice.choice(points)) >= 0
                points = [point for point in points if (dot(form, point) >= 0) == yes]
                region = region.split(form)[not yes]
                probe = (0, *(dice.randint(-5, 5) for _ in range(4)))
                highest = max(Fraction(dot(probe, v), v[0]) for v in region.vertices)
                assert all(Fraction(dot(probe, point), 6) <= highest for point in points)
                assert len(set(region.vertices)) == len(region.vertices)


def test_the_profiles_on_forms_are_the_profiles():
    dice = random.Random(0)
    for _ in range(100):
        sizes = [dice.randint(1, 4) for _ in range(dice.randint(1, 3))]
        rows = [sorted([1, *(dice.randint(0, 3) for _ in range(n - 1))])[::-1] for n in sizes]
        total = lcm(*map(sum, rows))
        point = (total, *(w * total // sum(row) for row in rows for w in row[:-1]))
        value = partial(dot, point=point)
        forms = general_marginals(sizes)

        def at_least(a, b, value=value):
            return value(a) >= value(b)

        squares = list(map(value, profiles.major_profile(forms, at_least)))
        assert mec.Entropy.of(squares, total) == mec.lower_bound(rows, "major-profile")
        steps = [(value(w), value(p)) for w, p in profiles.profile(forms, at_least)]
        bits = sum(mec.Entropy({total: w}, total) - mec.Entropy({p: w}, total) for w, p in steps)
        assert bits == mec.lower_bound(rows, "profile")


def test_the_logarithm_from_below():
    dice = random.Random(0)
    for n in [1, 2, 4095, 4096, *(dice.getrandbits(dice.randint(1, 300)) + 1 for _ in range(200))]:
        assert 2 <= scaled_ln(n, QUICK_DIGITS) - ln_below(n) < 10**10


def test_a_stored_tree_still_opens():
    stored = json.loads((DATA / "formats" / "certificate-1-piecewise-bound.json").read_text())
    assert "closest - optimum is at most 0.16" in str(check(stored))
