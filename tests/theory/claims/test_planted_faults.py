"""No test in the catalogue is idle: a fault in what it examines overturns its verdict.

A true claim is then refuted, and a false one is no longer. No fault touches a claim's own test.
"""

from dataclasses import replace
from itertools import combinations_with_replacement, product

import pytest
from cases import NO_STATE_EXHAUSTED

import mec
from mec.algorithms.paper import greedy
from mec.api.local import decide
from mec.theory import CLAIMS, Case, sweep, two_phase_terms
from mec.theory.claims import cardinality, lemmas
from mec.theory.claims.instances import given_instances
from mec.theory.claims.models import least_noise_entropy

UNIFORM_PAIR = [[1] * 4] * 2
UNIFORM_TRIPLE = [[1] * 3] * 3
UNEVEN_PAIR = [[2, 1, 1], [6, 1, 1]]
SPECIAL = [[1] * 4, [3, 3, 1, 1]]


def couples_independently(monkeypatch, claim):
    return replace(claim, algorithm=lemmas.product_coupling)


def runs_algorithm_1_instead(monkeypatch, claim):
    return replace(claim, algorithm=greedy)


def takes_greedy_for_the_optimum(monkeypatch, claim):
    monkeypatch.setattr(Case, "optimal", property(lambda case: mec.couple(case.marginals)))


def takes_a_bound_for_the_optimum(monkeypatch, claim):
    monkeypatch.setattr(Case, "optimum", property(lambda case: case.bound()))


def forgets_all_marginals_but_one(monkeypatch, claim):
    monkeypatch.setattr(cardinality, "Case", lambda rows, order: Case([rows[0]] * 2, order=order))


def misjudging(monkeypatch, mistake):
    def faulty(*arguments):
        kkt, certificate = decide(*arguments)
        return mistake(kkt), certificate

    monkeypatch.setattr("mec.api.result.decide", faulty)


def finds_u_only_at_vertices(monkeypatch, claim):
    misjudging(monkeypatch, lambda kkt: replace(kkt, quasi_independent=kkt.local_minimum))


def takes_stationary_for_minimal(monkeypatch, claim):
    misjudging(monkeypatch, lambda kkt: replace(kkt, local_minimum=kkt.quasi_independent))


def builds_g_from_one_marginal(monkeypatch, claim):
    incidence = lemmas._incidence
    monkeypatch.setattr(lemmas, "_incidence", lambda x: incidence([cell[:1] for cell in x]))


def halves_t(monkeypatch, claim):
    def terms(case):
        true = two_phase_terms(case.marginals)
        return replace(true, T=true.T / 2)

    monkeypatch.setattr(Case, "terms", property(terms))


def overstates_the_meet(monkeypatch, claim):
    bound = Case.bound
    monkeypatch.setattr(Case, "bound", lambda case, name: bound(case, name) + int(name == "meet"))


FAULTS = [
    ("lemma-1", takes_greedy_for_the_optimum, NO_STATE_EXHAUSTED),
    ("lemma-1", takes_a_bound_for_the_optimum, NO_STATE_EXHAUSTED),
    ("lemma-2", finds_u_only_at_vertices, UNEVEN_PAIR),
    ("lemma-3", builds_g_from_one_marginal, UNEVEN_PAIR),
    ("lemma-4", halves_t, UNEVEN_PAIR),
    ("lemma-5", halves_t, NO_STATE_EXHAUSTED),
    ("theorem-1", couples_independently, UNIFORM_PAIR),
    ("theorem-2", couples_independently, UNIFORM_PAIR),
    ("theorem-3", couples_independently, UNIFORM_TRIPLE),
    ("step-count", couples_independently, UNIFORM_PAIR),
    ("special-family", couples_independently, SPECIAL),
    ("cardinality", forgets_all_marginals_but_one, cardinality.WRONG_DIRECTION._instances(1)[1]),
    ("greedy-profile-pair", couples_independently, UNIFORM_PAIR),
    ("greedy-profile", couples_independently, UNIFORM_TRIPLE),
    ("greedy-by-m", couples_independently, UNIFORM_PAIR),
    ("greedy-meet-pair", couples_independently, UNIFORM_PAIR),
    ("greedy-constant", couples_independently, UNIFORM_PAIR),
    ("greedy-constant-priced", couples_independently, UNIFORM_PAIR),
    ("greedy-renyi", couples_independently, UNIFORM_PAIR),
    ("two-phase-constant", couples_independently, UNIFORM_TRIPLE),
    ("greedy-meet", couples_independently, UNIFORM_PAIR),
    ("cgv-meet", couples_independently, UNIFORM_PAIR),
    ("li-meet", couples_independently, UNIFORM_TRIPLE),
    ("bound-order", overstates_the_meet, UNEVEN_PAIR),
    ("theorem-2-sharp", couples_independently, UNIFORM_PAIR),
    ("theorem-3-sharp", couples_independently, UNIFORM_TRIPLE),
    ("two-phase-split", couples_independently, UNIFORM_TRIPLE),
    ("kkt-implies-local-minimum", takes_stationary_for_minimal, UNEVEN_PAIR),
    ("greedy-is-optimal", takes_greedy_for_the_optimum, NO_STATE_EXHAUSTED),
    ("optimum-exhausts-a-state", takes_greedy_for_the_optimum, NO_STATE_EXHAUSTED),
    ("two-phase-within-one-bit", runs_algorithm_1_instead, UNEVEN_PAIR),
]


def test_every_claim_has_a_planted_fault():
    assert {name for name, _, _ in FAULTS} == set(CLAIMS)


@pytest.mark.parametrize(
    ("name", "plant", "instance"), FAULTS, ids=[f"{name}: {f.__name__}" for name, f, _ in FAULTS]
)
def test_a_planted_fault_overturns_the_verdict(name, plant, instance, monkeypatch):
    # As the claim's own source, so that its known instance is tried too.
    claim = replace(CLAIMS[name], _instances=lambda effort: given_instances([instance]))
    assert claim.check(workers=1).verdict == claim.expected
    faulty = plant(monkeypatch, claim) or claim
    assert {faulty.check(workers=1).verdict, claim.expected} == {"holds", "refuted"}


def test_the_enumeration_finds_what_trying_every_mechanism_finds():
    def reproduces(noise, row):
        return any(
            all(sum(w for w, to in zip(noise, g, strict=True) if to == x) == row[x] for x in (0, 1))
            for g in product((0, 1), repeat=len(noise))
        )

    rows = [[12, 12], [16, 8], [18, 6]]
    on_grid = (noise for noise in combinations_with_replacement(range(25), 4) if sum(noise) == 24)
    models = (noise for noise in on_grid if all(reproduces(noise, row) for row in rows))
    assert least_noise_entropy(mec.Marginals.of(rows)) == min(mec.Entropy.of(n, 24) for n in models)


@pytest.mark.parametrize(("shape", "denominator"), [("3x3", 10), ("4x4", 7), ("2x2x2", 12)])
def test_the_enumerated_models_reach_the_optimum(shape, denominator):
    for marginals in sweep(shape, denominator):
        assert least_noise_entropy(marginals) == mec.optimum(marginals).entropy
