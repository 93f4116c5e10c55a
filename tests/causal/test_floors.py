"""Verdicts that rest on a floor, and the conditionals that can be left out."""

import copy
import random

import pytest

import mec
import verification
from mec.causal import direction
from mec.causal.essentials import essentials_of
from mec.causal.sides import Side
from mec.core.brackets import rounded_down, rounded_up
from mec.core.coupling import marginal_weights

SIX_BY_SIX = [
    [5, 19, 0, 0, 0, 0],
    [28, 26, 25, 0, 0, 0],
    [0, 3, 9, 4, 0, 0],
    [0, 0, 16, 25, 15, 0],
    [0, 0, 0, 16, 21, 13],
    [0, 0, 0, 0, 26, 7],
]


def test_equal_and_coarser_conditionals_are_left_out():
    rows = [[5, 5, 0, 0], [1, 2, 3, 4], [4, 3, 2, 1], [0, 10, 0, 0], [7, 1, 1, 1], [8, 0, 2, 0]]
    assert sorted(essentials_of(mec.couple(rows).marginals).kept) == [1, 4]


@pytest.mark.parametrize("seed", range(25))
def test_the_essential_conditionals_have_the_same_optimum(seed):
    dice = random.Random(seed)
    cuts = (sorted(dice.choices(range(7), k=2)) for _ in range(4))
    marginals = mec.couple([[a, b - a, 6 - b] for a, b in cuts]).marginals
    essentials = essentials_of(marginals)
    lifted = essentials.lifted(mec.optimum(essentials.marginals).coupling)
    assert mec.Marginals.of(marginal_weights(lifted, marginals.shape)) == marginals
    assert lifted.entropy == mec.optimum(marginals).entropy


def test_a_subset_of_the_conditionals_decides_a_verdict(monkeypatch):
    monkeypatch.setattr(Side, "buy_tables", lambda *_: None)
    assert not direction(SIX_BY_SIX, time_limit=0).certain
    found = direction(SIX_BY_SIX, time_limit=120)
    assert found.rung == "replayed"
    forged = copy.deepcopy(found.certificate)
    loser = forged["backward" if found.verdict == "X->Y" else "forward"]
    tree = loser["steps"].pop()
    assert len(tree["of"]) < 6
    with pytest.raises(verification.Rejected, match="do not separate"):
        verification.check(forged)


def test_the_brackets_of_a_certain_verdict_are_apart_when_printed():
    found = direction([[4, 16, 7], [31, 28, 30], [24, 13, 6]], "exogenous", time_limit=None)
    (_, winner), (loser, _) = sorted(found.scores.values())
    assert found.replayed
    assert float(rounded_up(winner)) < float(rounded_down(loser))
