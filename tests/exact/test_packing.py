"""The heuristic for many marginals."""

import random

import pytest

import mec
from mec.api.optimising import first_incumbent
from mec.core.coupling import marginal_weights
from mec.core.kernels import compiled, packed
from mec.exact.packing import kernel, search


def packed_coupling(marginals, trials):
    incumbent = first_incumbent(marginals)
    list(search.pack(incumbent, trials))
    return incumbent.coupling


def test_it_finds_an_optimum_in_which_no_cell_exhausts_a_state():
    best = mec.optimum([[1, 1], [2, 1], [3, 1]])
    assert packed_coupling(best.marginals, 300).entropy == best.entropy


def test_it_recovers_a_planted_noise_that_greedy_misses():
    dice = random.Random(0)
    noise = [34, 25, 17, 11, 8, 5]
    rows = [[0] * 4 for _ in range(8)]
    for row in rows:
        for weight in noise:
            row[dice.randrange(4)] += weight
    planted = mec.couple([noise, noise]).entropy
    greedy = mec.couple(rows)
    assert packed_coupling(greedy.marginals, 300).entropy <= planted < greedy.entropy


@pytest.mark.parametrize("seed", range(20))
def test_it_gives_a_vertex_with_ties_zeros_and_huge_weights(seed):
    dice = random.Random(seed)
    weights = [0, 1, 1, 2, 3, 7, 10 ** dice.choice([1, 30])]
    rows = [[1, *dice.choices(weights, k=dice.randint(0, 5))] for _ in range(dice.randint(3, 6))]
    marginals = mec.Marginals.of(rows)
    coupling = packed_coupling(marginals, 30)
    assert mec.Marginals.of(marginal_weights(coupling, marginals.shape)) == marginals
    assert mec.certify(dict(coupling)).kkt.local_minimum


def test_compiled_and_interpreted_runs_agree():
    rows = [[50, 30, 20], [45, 35, 15, 5], [61, 22, 17], [40, 33, 27]]
    plain = search._packer(rows, 100, 50)
    fast = packed(search._packer(rows, 100, 50))
    kernel.advance(plain, 10**6)
    compiled(kernel.advance)(fast, 10**6)
    assert plain.count[kernel.TRIAL] == 50
    assert fast.best_cells.tolist() == plain.best_cells
    assert fast.best_caps.tolist() == pytest.approx(plain.best_caps)
