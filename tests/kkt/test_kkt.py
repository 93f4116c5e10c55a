import random
from fractions import Fraction as F
from math import prod

import numpy as np
import pytest
import sympy
from cases import NO_STATE_EXHAUSTED
from hypothesis import given

import mec
import verification
from mec.strategies import couplings, marginals


def test_a_product_is_quasi_independent_and_not_a_local_minimum():
    result = mec.certify(np.outer([1, 2, 4], [3, 5]))
    assert result.kkt.quasi_independent
    assert not result.kkt.local_minimum
    assert result.kkt.radius is None
    assert result.kkt.better.entropy < result.entropy
    assert mec.certify(result.kkt.better).marginals == result.marginals


def test_an_unbalanced_cycle_is_the_witness_against_quasi_independence():
    result = mec.certify([[1, 2], [3, 4]])
    assert result.kkt.u is None
    assert prod(result.coupling[cell] ** y for cell, y in result.kkt.cycle.items()) in (
        F(2, 3),
        F(3, 2),
    )


def test_a_vertex_with_no_elimination_order():
    result = mec.optimum(NO_STATE_EXHAUSTED)
    assert {"right-inverse", "radius", "u-vectors"} <= set(
        verification.check(result.kkt.certificate).rules
    )


@given(couplings())
def test_the_verdicts_match_numpy_and_u_solves_the_system(coupling):
    kkt = mec.certify(coupling).kkt
    G, a = np.array(kkt.G, float), np.array(kkt.a, float)
    rank = np.linalg.matrix_rank(G)
    assert kkt.local_minimum == (rank == len(G))
    assert kkt.quasi_independent == (np.linalg.matrix_rank(np.hstack([G, a]), 1e-9) == rank)
    if kkt.quasi_independent:
        assert len(kkt.free_parameters) == G.shape[1] - rank
        values = {symbol: 3 * k + 1 for k, symbol in enumerate(kkt.free_parameters)}
        u = sympy.Matrix([entry for row in kkt.general_u for entry in row]).subs(values)
        assert G @ np.array(u, float) == pytest.approx(a, abs=1e-9)


@given(marginals(max_marginals=2, max_states=3))
def test_entropy_rises_at_the_radius_towards_every_other_vertex(instance):
    result = mec.couple(instance)
    x = result.coupling
    for other in mec.vertices(instance):
        moves = {cell: other.get(cell, 0) - x.get(cell, 0) for cell in {*x, *other}}
        if distance := sum(map(abs, moves.values())) / 2:
            share = min(1, result.kkt.radius / distance)
            near = {cell: x.get(cell, 0) + share * move for cell, move in moves.items()}
            assert mec.Coupling.of_masses(near).entropy > x.entropy


def test_a_radius_of_astronomical_length_is_refused_before_it_is_built():
    dice = random.Random(1)
    kkt = mec.couple([[dice.randrange(1, 1000) for _ in range(3)] for _ in range(60)]).kkt
    with pytest.raises(mec.InputError, match="radius is past the limit"):
        kkt.radius  # noqa: B018
