import dataclasses
import json
import pickle
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mec
import verification
from mec.algorithms import paper
from mec.api.certificates import about, step
from mec.core.kernels import compiled
from mec.quantities.registry import Algorithm, LowerBound, every
from mec.strategies import marginals

instances = marginals(1, 5, max_states=7)

FORMULAS = {name: bound.formula for name, bound in every(LowerBound).items() if bound.formula}


@given(instances, st.sampled_from(list(every(Algorithm))))
def test_marginals_are_exact(instance, method):
    if method == "cgv":
        instance = [instance[0], instance[-1]]
    result = mec.couple(instance, method)
    for k, marginal in enumerate(instance):
        sums = Counter()
        for cell, mass in result.coupling.items():
            sums[cell[k]] += mass
        assert tuple(sums[i] for i in range(len(marginal))) == marginal


@given(instances, st.sampled_from(["greedy", "two-phase"]))
def test_step_bound_and_agreement_with_the_checkers_own_run(instance, method):
    x = mec.couple(instance, method).coupling
    assert len(x) <= sum(instance.shape) - len(instance) + 1
    claim = step("algorithm-output", coupling="x", algorithm=method)
    assert "algorithm-output" in verification.check(about(instance, {"x": x}, claim)).rules


@given(instances, st.sampled_from(["greedy", "two-phase", "li"]), st.randoms())
def test_reordering_changes_no_entropy(instance, method, random):
    shuffled = [
        random.sample(row, len(row)) for row in random.sample(list(instance), len(instance))
    ]
    assert mec.couple(shuffled, method).entropy == mec.couple(instance, method).entropy


@given(instances)
def test_the_bounds_agree_with_the_checkers(instance):
    for name, formula in FORMULAS.items():
        assert formula(instance) == mec.lower_bound(instance, name)


def test_the_compiled_path_agrees_with_python_integers(monkeypatch):
    monkeypatch.setattr("mec.algorithms.paper._WORTH_COMPILING", 0)
    monkeypatch.setattr("mec.algorithms.paper.compiled_if_ready", lambda plain, _: compiled(plain))
    rows = np.random.default_rng(0).multinomial(10**5, np.ones(60) / 60, 50).tolist()
    small = mec.Marginals.of(rows)
    scaled = tuple(tuple(w << 70 for w in row) for row in small.weights)
    huge = dataclasses.replace(small, weights=scaled, total=small.total << 70)
    assert mec.couple(small).coupling == mec.couple(huge).coupling


@pytest.mark.parametrize("sweeps", [0.01, 1, 10**6])
@given(instance=instances)
def test_batches_place_the_same_cells_in_the_same_order(sweeps, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mec.algorithms.batches._FREE_SWEEPS", sweeps)
        patch.setattr("mec.algorithms.batches._ENTRIES_A_BATCH", 60)
        assert paper._run_in_batches(instance.weights) == paper._run_interpreted(instance.weights)


@pytest.mark.parametrize("total", [10**4, 10**6, 10**18])
@pytest.mark.parametrize("shape", [(6000, 6000), (2000, 9000), (3000, 3500, 3000)])
def test_long_marginals_with_ties_and_zeros_get_the_cells_of_the_heaps(shape, total):
    random = np.random.default_rng(0)
    rows = [random.multinomial(total, random.dirichlet(np.ones(n))).tolist() for n in shape]
    cells, masses = paper.run_greedy(rows)
    assert (cells.axes, masses) == paper._run_interpreted(rows)


def test_two_phase_may_leave_nothing_for_the_batches():
    row = list(range(1, 6000))
    assert len(mec.couple([row, row[::-1]], "two-phase").coupling) == len(row)


def test_a_long_certificate_survives_json_and_can_prove_optimality():
    row = list(range(1, 6000))
    result = mec.couple([row, row[::-1]])
    assert result.optimal
    certificate = json.loads(json.dumps(result.replay().certificate))
    assert verification.check(certificate).rules[-1] == "meets-bound"


def test_results_are_frozen_and_can_be_pickled():
    result = mec.couple([[1, 2], [3, 4]])
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.optimal = True
    with pytest.raises(TypeError):
        result.coupling[0, 0] = 1
    assert pickle.loads(pickle.dumps(result)).entropy == result.entropy
    assert pickle.loads(pickle.dumps(mec.lower_bound([[1, 1]]))) == 1
