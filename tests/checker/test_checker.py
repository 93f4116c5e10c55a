import copy
import json
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from cases import DATA, LARGE, ROOT, SMALL
from certificates import alter, true_certificates

import mec
from verification import Rejected, check
from verification.steps import RULES


def put(key, value):
    return lambda step, certificate: step.update({key: value})


def first_entry(rows):
    return next(row for block in rows for row in block if row)[0]


def greedy_as_optimum(step, certificate):
    certificate["couplings"]["other"] = mec.couple(certificate["marginals"]).certificate[
        "couplings"
    ]["greedy"]
    step["coupling"] = "other"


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
    ("tight", "meets-bound", put("bound", "meet"), "unknown bound"),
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
]


def test_every_rule_has_a_forgery():
    assert {rule for _, rule, _, _ in FORGERIES} == set(RULES)


@pytest.mark.parametrize(("name", "rule", "forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected(name, rule, forge, reason):
    certificate = copy.deepcopy(true_certificates()[name])
    assert rule in check(certificate).rules
    forge(next(step for step in certificate["steps"] if step["rule"] == rule), certificate)
    with pytest.raises(Rejected, match=reason):
        check(certificate)


@pytest.mark.parametrize(
    ("case", "key"), [(LARGE[0], "hints"), (SMALL[15], "hints"), (SMALL[15], "bases")]
)
def test_a_full_size_proof_needs_each_of_its_parts(case, key):
    certificate = (
        mec.optimum(case["weights"], "pivot" if key == "bases" else "auto").replay().certificate
    )
    parts = next(step[key] for step in certificate["steps"] if key in step)
    middle = len(parts) // 2
    del parts[parts.index(0, middle) if key == "hints" else middle]
    with pytest.raises(Rejected):
        check(certificate)


def test_a_printed_bound_is_cut_off_and_so_still_true():
    statements = check(mec.lower_bound([[1, 1, 1]]).certificate).statements
    assert statements[0] == "the marginals are (1/3, 1/3, 1/3)"
    assert statements[1].endswith("below 1.584962500... bits")


def test_repeated_steps_cannot_keep_the_checker_busy():
    certificate = true_certificates()["tight"]
    with pytest.raises(Rejected, match="limit"):
        check(certificate | {"steps": certificate["steps"][:1] * 3000})


@pytest.mark.parametrize(
    "name", ["pair", "triple", "boxes", "branches", "dense", "tight", "bound", "packed"]
)
def test_an_altered_certificate_is_rejected_or_still_true(name):
    dice, original, rejected = random.Random(name), true_certificates()[name], 0
    best = mec.optimum(check(original)._instance.marginals).entropy
    for _ in range(250):
        certificate = copy.deepcopy(original)
        alter(certificate, dice)
        try:
            proved = check(certificate)
            assert proved.statements
        except Rejected:
            rejected += 1
            continue
        assert_true(certificate, proved._instance, best)
    assert rejected > 200


def assert_true(certificate, instance, best):
    """Each accepted claim, against the solvers' own answer."""
    for bound in instance.bounds.values():
        assert mec.Entropy(bound().terms, bound().scale) <= best
    for step in certificate["steps"]:
        if x := instance.couplings.get(step.get("coupling")):
            result = mec.certify({c: Fraction(w) for c, w in zip(x.cells, x.weights, strict=True)})
            if step["rule"] in ("meets-bound", "least-vertex", "branch-tree"):
                assert result.entropy == best
            if step["rule"] in ("elimination-order", "right-inverse", "radius", "descent"):
                assert result.kkt.local_minimum == (step["rule"] != "descent")


@pytest.mark.parametrize(
    "path", sorted((DATA / "formats").glob("certificate-*")), ids=lambda p: p.stem
)
def test_stored_certificates_still_open(path):
    assert check(json.loads(path.read_text())).statements


def test_the_checker_runs_on_the_standard_library_alone(tmp_path):
    def status(text):
        (tmp_path / "c.json").write_text(text)
        command = [sys.executable, "-S", "-E", "-m", "verification", tmp_path / "c.json"]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done.returncode

    assert status(json.dumps(true_certificates()["pair"])) == 0
    assert status("{}") == 1
    assert status("{") == status("[" * 100_000) == 2
