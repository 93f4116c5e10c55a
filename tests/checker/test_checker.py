import copy
import json
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from cases import DATA, LARGE, ROOT, SMALL
from certificates import FORGERIES, alter, forged, true_certificates

import mec
from verification import Rejected, check, statements
from verification.steps import RULES


def test_every_rule_has_a_forgery():
    assert {rule for _, rule, _, _ in FORGERIES} == set(RULES)


@pytest.mark.parametrize(("name", "rule", "forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected(name, rule, forge, reason):
    assert rule in check(true_certificates()[name]).rules
    certificate = forged(name, rule, forge)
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
    said = check(mec.lower_bound([[1, 1, 1]]).certificate).statements
    assert said[0] == "the marginals are (1/3, 1/3, 1/3)"
    assert said[1].endswith("below 1.584962500... bits")


def test_repeated_steps_cannot_keep_the_checker_busy():
    certificate = true_certificates()["tight"]
    with pytest.raises(Rejected, match="limit"):
        check(certificate | {"steps": certificate["steps"][:1] * 3000})


@pytest.mark.parametrize(
    "name", ["pair", "triple", "boxes", "branches", "dense", "tight", "bound", "packed"]
)
def test_an_altered_certificate_is_rejected_or_still_true(name):
    dice, original, rejected = random.Random(name), true_certificates()[name], 0
    best = mec.optimum(check(original).facts[0].marginals.rows).entropy
    for _ in range(250):
        certificate = copy.deepcopy(original)
        alter(certificate, dice)
        try:
            proved = check(certificate)
            assert proved.statements
        except Rejected:
            rejected += 1
            continue
        assert_true(proved, best)
    assert rejected > 200


def assert_true(proved, best):
    """Each accepted claim, against the solvers' own answer."""
    for fact in proved.facts:
        if isinstance(fact, statements.HasFloor):
            assert mec.Entropy(fact.value.terms, fact.value.scale) <= best
        if x := getattr(fact, "x", None):
            result = mec.certify({c: Fraction(w) for c, w in zip(x.cells, x.weights, strict=True)})
            if isinstance(fact, statements.IsOptimal):
                assert result.entropy == best
            if isinstance(fact, statements.IsVertex | statements.HasRadius):
                assert result.kkt.local_minimum
            if isinstance(fact, statements.IsNotLocalMinimum):
                assert not result.kkt.local_minimum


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
