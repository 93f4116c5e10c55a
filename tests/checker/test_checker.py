import copy
import json
import random
import subprocess
import sys
from functools import cache

import pytest
from cases import DATA, LARGE, ROOT, SMALL
from certificates import FORGERIES, alter, forged, true_certificates

import mec
from mec.api.evidence import _bits
from mec.core.orders import entropy_of
from verification import Rejected, check
from verification import statements as says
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


@pytest.mark.parametrize("name", true_certificates())
def test_an_altered_certificate_is_rejected_or_still_true(name):
    assert fuzz(true_certificates()[name], lambda certificate: certificate, 250) > 200


@pytest.mark.parametrize("rule", RULES)
def test_an_altered_step_is_rejected_or_still_true(rule):
    def step_of(certificate):
        return next(step for step in certificate["steps"] if step["rule"] == rule)

    holders = [c for c in true_certificates().values() if rule in check(c).rules]
    assert holders
    for certificate in holders[:2]:
        assert fuzz(certificate, step_of, 60) > 30


def fuzz(original, part_of, count):
    """How many alterations of this part are rejected. The others must prove only true things."""
    dice, rejected = random.Random(0), 0
    rows = check(original).facts[0].marginals.rows
    best_at = cache(lambda order: mec.optimum(rows, order=order).entropy)
    for _ in range(count):
        certificate = copy.deepcopy(original)
        alter(part_of(certificate), dice)
        try:
            proved = check(certificate)
            assert proved.statements
        except Rejected:
            rejected += 1
            continue
        for fact in proved.facts[1:]:
            assert is_true(fact, proved, best_at), str(fact)
    return rejected


def is_true(fact, proved, best_at):
    """By the solvers' own answer. A statement that this does not know fails."""
    rows = proved.facts[0].marginals.rows
    (order,) = [each.order for each in proved.facts_of(says.HasOrder)] or [1]
    best = best_at(order)

    def masses(x):
        return {cell: x.mass(at) for at, cell in enumerate(x.cells)}

    def kkt(x):
        return mec.certify(masses(x)).kkt

    match fact:
        case says.HasOrder():
            return True
        case says.IsCoupling(x):
            return mec.certify(masses(x)).marginals == mec.Marginals.of(rows)
        case says.IsOutput(x, algorithm):
            return masses(x) == dict(mec.couple(rows, algorithm).coupling)
        case says.IsVertex(x) | says.HasRadius(x):
            return kkt(x).local_minimum
        case says.IsNotLocalMinimum(x):
            return not kkt(x).local_minimum
        case says.IsQuasiIndependent(x):
            return kkt(x).quasi_independent
        case says.IsNotQuasiIndependent(x):
            return not kkt(x).quasi_independent
        case says.IsOptimal(x):
            return entropy_of(mec.Coupling.of_masses(masses(x)), order) == best
        case says.HasFloor():
            return _bits(fact.value) <= best
        case says.HasVertices(vertices):
            return len(vertices) == len(list(mec.vertices(rows)))
        case says.Exceeds(terms, threshold):
            couplings = (each.x for each in proved.facts_of(says.IsCoupling))
            known = {f'H("{x.name}")': mec.certify(masses(x)).entropy for x in couplings}
            known["major-profile"] = mec.lower_bound(rows)
            return sum(weight * known[name] for name, weight in terms.items()) > threshold
    return False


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


@pytest.mark.parametrize(
    ("rows", "columns", "reason"),
    [([0, 0, 1, 1], [0, 0, 1, 1], "listed twice"), ([0, 0, 1, 1], [0, 1, 0, 1], "is used later")],
)
def test_the_listed_order_is_no_proof_by_itself(rows, columns, reason):
    certificate = mec.couple([[1, 1], [1, 1]]).certificate | {
        "couplings": {"x": {"states": [rows, columns], "weights": [1] * 4, "total": 4}},
        "steps": [{"rule": "elimination-order", "coupling": "x", "order": [0, 1, 2, 3]}],
    }
    with pytest.raises(Rejected, match=reason):
        check(certificate)
