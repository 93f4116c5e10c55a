import copy
import random

import pytest
import sympy
from certificates import alter
from heuristics import bad_at_a_tie, closest
from sympy import Rational, log
from sympy.abc import alpha, p, q

import mec
from mec.theory import prove, special_family, sweep, symbolic
from verification import Rejected, check


def is_zero(expression):
    """As an identity, for alpha = 1 + t/(1 + t) with any positive t."""
    t = sympy.Symbol("t", positive=True)
    inside = expression.subs(alpha, 1 + t / (1 + t))
    return (
        sympy.simplify(
            sympy.expand_log(inside.replace(log, lambda x: log(x.factor())), factor=True)
        )
        == 0
    )


@pytest.mark.parametrize("n", [2, 4, 6])
def test_the_special_familys_formulas_are_identities_in_alpha(n):
    case, epsilon = special_family(n), alpha - 1
    nats = case.entropy * log(2)
    second = log(n) - alpha / 2 * log(alpha) - (2 - alpha) / 2 * log(2 - alpha)
    assert is_zero(nats - log(n) + epsilon / 2 * log(epsilon) + (2 - alpha) / 2 * log(2 - alpha))
    assert is_zero(nats - second - log(1 + epsilon) / 2 - epsilon / 2 * log(1 + 1 / epsilon))
    assert not is_zero(nats - second)
    for (i, j), mass in case.coupling.items():
        assert sympy.simplify(case.u[0][i] + case.u[1][j] - log(mass, 2) - 1) == 0


def matches(cases, values, marginals, method):
    (case,) = (c for c in cases if all(bool(test.xreplace(values)) for test in c.conditions))
    masses = {cell: mass.xreplace(values) for cell, mass in case.coupling.items()}
    return masses == {c: Rational(m) for c, m in mec.couple(marginals, method).coupling.items()}


@pytest.mark.parametrize("method", ["greedy", "two-phase"])
def test_exactly_one_case_holds_at_each_point_and_matches_the_algorithm(method):
    marginals = [[p, 1 - p], [q, Rational(1, 3), Rational(2, 3) - q]]
    cases = symbolic(marginals, method=method)
    for a in range(7):
        for b in range(5):
            values = {p: Rational(a, 6), q: Rational(b, 6)}
            assert matches(
                cases, values, [[x.subs(values) for x in row] for row in marginals], method
            )


@pytest.mark.parametrize("method", ["greedy", "two-phase"])
@pytest.mark.parametrize("shape", ["3x3", "2x2x2"])
def test_the_regions_of_a_proof_match_the_algorithm(shape, method):
    regions = prove(shape, method).regions
    for instance in sweep(shape, 6):
        values = {
            sympy.Symbol(f"p{k}_{i}"): Rational(x)
            for k, row in enumerate(instance)
            for i, x in enumerate(row)
        }
        assert matches(regions, values, instance, method)


@pytest.mark.parametrize(
    ("marginals", "assumptions", "cause"),
    [
        ([[p**2, 1 - p**2]], [], "not linear"),
        ([[p, q]], [], "sum to 1"),
        ([[p, 1 - p]], [p > 2], "no parameters"),
        ([[p, 1 - p]], ["p > 0"], "not a sympy inequality"),
        ([["p", "1 - p"]], [], "not a finite number"),
    ],
)
def test_bad_symbolic_input(marginals, assumptions, cause):
    with pytest.raises(mec.InputError, match=cause):
        symbolic(marginals, assumptions)


def test_a_proof_needs_every_leaf(run, tmp_path):
    assert run("prove", "2x3", "--json", "--certificate", tmp_path / "c").json["most_steps"] == 4
    assert "all sorted marginals of shape 2x3" in run("check", tmp_path / "c").out
    certificate = prove("2x3").certificate
    leaves = certificate["leaves"]
    for at, leaf in enumerate(leaves):
        emptied = {"path": leaf["path"], "empty": [[0, "1"]]}
        for forged in ([], [emptied]):
            with pytest.raises(Rejected):
                check(certificate | {"leaves": leaves[:at] + forged + leaves[at + 1 :]})


def test_an_altered_proof_is_rejected_or_says_the_same():
    dice, original, rejected = random.Random(0), prove("2x2").certificate, 0
    for _ in range(300):
        alter(certificate := copy.deepcopy(original), dice)
        try:
            assert check(certificate).statements == check(original).statements
        except Rejected:
            rejected += 1
    assert rejected > 250


def test_a_mapping_gives_its_values_as_masses():
    (case,) = symbolic([{"a": p, "b": 1 - p}, [1]], sympy.And(p > 0.5, p < 1))
    assert dict(case.coupling) == {(0, 0): p, (1, 0): 1 - p}


@pytest.mark.parametrize("method", [closest, bad_at_a_tie, "li"])
def test_a_function_in_closed_form_is_the_function(method):
    p = sympy.Symbol("p")
    cases = symbolic([[p, 1 - p], ["1/3", "2/3"]], method=method)
    for value in (sympy.Rational(n, 12) for n in range(13)):
        (case,) = (case for case in cases if all(c.subs(p, value) for c in case.conditions))
        real = mec.couple([[str(value), str(1 - value)], [1, 2]], method).coupling
        assert {cell: mass.subs(p, value) for cell, mass in case.coupling.items()} == dict(real)
