"""One true certificate for each rule of the checker, forgeries of each, and a way to damage any."""

import copy
import json
from fractions import Fraction
from functools import cache

from cases import DATA, NO_STATE_EXHAUSTED, NOT_GREEDY

import mec
from mec.api.certificates import _pack_coupling, _pack_marginals, about, extended, merged, step
from mec.api.optimising import first_incumbent
from mec.exact.ceilings import Pass
from mec.exact.masses.search import one_pass


def mass_tree(rows, floor):
    incumbent, hints = first_incumbent(mec.Marginals.of(rows)), []
    list(one_pass(incumbent, Pass(float(Fraction(floor)), hints=hints)))
    return about(incumbent.marginals, {}, step("mass-tree", of=[0, 1, 2], floor=floor, hints=hints))


@cache
def true_certificates():
    greedy, best = mec.couple(NOT_GREEDY), mec.optimum(NOT_GREEDY).replay()
    triple = mec.optimum(NO_STATE_EXHAUSTED, "pivot").replay()
    packed = {
        "marginals": _pack_marginals(greedy.marginals),
        "couplings": {"greedy": _pack_coupling(greedy.coupling)},
    }
    return {
        "pair": extended(
            merged(greedy.kkt.certificate, best.certificate),
            step("algorithm-output", coupling="greedy", algorithm="greedy"),
            step("inequality", terms={'H("greedy")': "1", 'H("optimum")': "-1"}, exceeds="7/100"),
        ),
        "two-phase": extended(
            mec.couple(NOT_GREEDY, "two-phase").certificate,
            step(
                "inequality", terms={'H("two-phase")': "1", "major-profile": "-1"}, exceeds="1/10"
            ),
        ),
        "product": mec.certify([[1, 2], [2, 4]]).certificate,
        "triple": triple.certificate,
        "boxes": mec.optimum(NO_STATE_EXHAUSTED).replay().certificate,
        "divided": with_a_subtree(mec.optimum(NO_STATE_EXHAUSTED).replay().certificate),
        "branches": json.loads((DATA / "formats" / "certificate-1-pair.json").read_text()),
        "dense": mec.certify([[1, 2], [3, 4]]).certificate,
        "tight": mec.couple([[1, 1], [1, 1, 2]]).certificate,
        "bound": mec.lower_bound([[1, 2, 4]] * 31 + [[2, 2, 3]], "subadditive").certificate,
        "packed": greedy.certificate | packed,
        "masses": mass_tree([[5, 3, 2], [6, 3, 1], [7, 3]], "33/20"),
        "half": mec.optimum([[8, 14, 9, 7], [10, 14, 1, 8]], order="1/2").replay().certificate,
        "squares": mec.optimum([[9, 11], [3, 3, 13], [3, 3, 14]], order=2).replay().certificate,
        "parts": mec.optimum([[10, 11, 19, 20], [9, 12, 17, 22]], order=0).certificate,
        "relations": mec.optimum([[1009, 2003], [4001, 7001], [503, 907]] * 2, order=0).certificate,
    }


def with_a_subtree(certificate):
    tree = next(step for step in certificate["steps"] if "hints" in step)
    tree["subtrees"] = [[0, len(tree["hints"])]]
    return certificate


def alter(certificate, dice):
    """Replace, drop or repeat one part, chosen by a random descent."""
    node = certificate
    while True:
        key = dice.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], list | dict) and node[key] and dice.random() < 0.9):
            break
        node = node[key]
    move = dice.random()
    if move < 0.15:
        del node[key]
    elif move < 0.3 and isinstance(node, list):
        node.append(node[key])
    else:
        near = [0, 1, 2, -1, "0", "1", "-1", "1/2", "3/100", "greedy", "optimum"]
        node[key] = dice.choice([*near, None, True, 1.5, 10**5000, [], {}, [[]], "1/0", "9" * 3000])


def put(key, value):
    return lambda step, certificate: step.update({key: value})


def first_entry(rows):
    return next(row for block in rows for row in block if row)[0]


def greedy_as_optimum(step, certificate):
    certificate["couplings"]["other"] = mec.couple(certificate["marginals"]).certificate[
        "couplings"
    ]["greedy"]
    step["coupling"] = "other"


def product_as_optimum(step, certificate):
    product = mec.certify([[1, 1, 2], [1, 1, 2]]).certificate
    certificate["couplings"]["other"] = product["couplings"]["given"]
    step["coupling"] = "other"


def stretch_the_relations(step, certificate):
    step["basis"] = [[1000 * entry for entry in row] for row in step["basis"]]


FORGERIES = [
    ("pair", "elimination-order", lambda s, c: s["order"].reverse(), "is used later"),
    ("pair", "elimination-order", lambda s, c: s.update(order=[0] * len(s["order"])), "distinct"),
    ("triple", "right-inverse", lambda s, c: first_entry(s["inverse"]).__setitem__(1, "7"), "G W"),
    ("pair", "radius", put("radius", "1/2"), "not below"),
    ("pair", "radius", put("radius", "0"), "not positive"),
    ("pair", "u-vectors", lambda s, c: s["u"][0][0].append(["1", "3"]), "u sums to"),
    ("dense", "unbalanced-cycle", lambda s, c: s["y"].pop(), "y G"),
    ("dense", "unbalanced-cycle", put("y", []), "y is zero"),
    ("dense", "descent", put("better", "given"), "better mass"),
    ("tight", "lower-bound", put("method", "greedy"), "unknown lower bound"),
    ("bound", "subadditive", lambda s, c: s["tables"][1].__setitem__(-1, "99"), "exceeds F"),
    ("bound", "subadditive", lambda s, c: s.update(tables=[["0", "1", "1"]] * 32), "above h"),
    ("bound", "subadditive", lambda s, c: s.update(tables=[["0"] * 10**4] * 32), "limit"),
    ("triple", "vertex-list", lambda s, c: s["bases"].pop(), "not listed"),
    ("triple", "vertex-list", put("count", 13), "number of vertices"),
    ("triple", "vertex-list", put("perturbed", ["0"] * 4), "strictly feasible"),
    ("triple", "least-vertex", greedy_as_optimum, "entropy of a vertex"),
    ("triple", "least-vertex", lambda s, c: c.update(steps=[s]), "no earlier step"),
    (
        "triple",
        "lower-bound",
        lambda s, c: c["steps"].append(
            {"rule": "branch-tree", "coupling": "optimum", "branches": []}
        ),
        "number of marginals",
    ),
    ("branches", "branch-tree", greedy_as_optimum, "below the coupling's entropy"),
    ("branches", "branch-tree", put("branches", [[0, "1/7", "1/7"]]), "absent state"),
    (
        "pair",
        "lower-bound",
        lambda s, c: c["steps"].append(
            {"rule": "meets-bound", "coupling": "greedy", "bound": "major-profile"}
        ),
        "below",
    ),
    ("pair", "pair-tree", put("floor", 'H("greedy")'), "below the floor"),
    ("pair", "pair-tree", put("hints", [0]), "capped bound"),
    ("pair", "pair-tree", put("hints", [2]), "no earlier step has tables"),
    ("pair", "pair-tree", put("hints", [-1]), "no earlier node"),
    ("pair", "pair-tree", put("of", [0, 0]), "distinct"),
    ("pair", "pair-tree", lambda s, c: s["hints"].pop(), "hints end"),
    ("pair", "pair-tree", lambda s, c: s["hints"].append(0), "tree ends"),
    ("boxes", "box-tree", put("floor", "17/10"), "below the floor"),
    ("boxes", "box-tree", put("hints", [0]), "capped bound"),
    ("boxes", "box-tree", put("hints", [3, 2**32]), "may be smaller"),
    ("boxes", "box-tree", put("hints", [4]), "do not solve"),
    ("boxes", "box-tree", put("hints", [5]), "path rule"),
    ("boxes", "box-tree", put("of", [0, 1]), "hint"),
    ("boxes", "box-tree", put("rule", "pair-tree"), "number of marginals"),
    ("divided", "box-tree", put("floor", "17/10"), "below the floor"),
    ("tight", "meets-bound", put("bound", "meet"), "unknown bound"),
    ("tight", "meets-bound", product_as_optimum, "below the coupling's entropy"),
    ("pair", "algorithm-output", put("coupling", "optimum"), "gives cell"),
    ("pair", "inequality", put("exceeds", "2/25"), "does not exceed"),
    ("pair", "radius", put("rule", "trust-me"), "unknown rule"),
    ("pair", "radius", put("note", "optimal"), "unknown key"),
    ("pair", "radius", lambda s, c: c.update(version=2), "version"),
    (
        "pair",
        "radius",
        lambda s, c: c["couplings"]["greedy"][0].update(mass="1/3"),
        "mass in state",
    ),
    ("pair", "radius", lambda s, c: c["marginals"][0].append("1e999999999"), "not a string like"),
    (
        "packed",
        "lower-bound",
        lambda s, c: c["couplings"]["greedy"]["weights"].reverse(),
        "mass in",
    ),
    ("packed", "lower-bound", lambda s, c: c["marginals"].update(total=101), "sum of marginal"),
    ("masses", "mass-tree", put("floor", "2"), "still has a packing"),
    ("masses", "mass-tree", lambda s, c: c.update(order="2"), "for Shannon's"),
    ("half", "pair-tree", lambda s, c: c.update(order="2"), "below the floor"),
    ("half", "pair-tree", lambda s, c: c.pop("order"), "below the floor"),
    ("half", "pair-tree", lambda s, c: c.update(order="inf"), "finite order"),
    ("half", "pair-tree", lambda s, c: c.update(order="-1"), "negative"),
    ("half", "pair-tree", lambda s, c: c.update(order="999999/1000000"), "limit"),
    ("squares", "box-tree", lambda s, c: c.update(order="1/2"), "may be smaller"),
    ("squares", "box-tree", lambda s, c: c.update(order="0"), "may be smaller"),
    ("bound", "subadditive", lambda s, c: c.update(order="2"), "for Shannon's"),
    ("branches", "branch-tree", lambda s, c: c.update(order="2"), "for Shannon's"),
    ("parts", "balanced-parts", lambda s, c: s.update(cells=s["cells"] + 1), "fewer cells"),
    ("parts", "balanced-parts", put("of", [1, 1]), "distinct"),
    ("parts", "balanced-parts", lambda s, c: c.pop("order"), "for order 0"),
    ("relations", "few-relations", lambda s, c: s.update(cells=s["cells"] + 1), "leave room"),
    ("relations", "few-relations", lambda s, c: s["basis"][0].__setitem__(0, 7), "does not hold"),
    ("relations", "few-relations", stretch_the_relations, "do not generate"),
    ("relations", "few-relations", lambda s, c: c.update(order="2"), "for order 0"),
]


def forged(name, rule, forge):
    certificate = copy.deepcopy(true_certificates()[name])
    forge(next(step for step in certificate["steps"] if step["rule"] == rule), certificate)
    return certificate
