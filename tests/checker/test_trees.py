"""No tree, however altered, gets a floor above the optimum accepted."""

import math
import random
from fractions import Fraction

import pytest

import mec
from mec.api.certificates import about, step
from mec.api.optimising import first_incumbent
from mec.exact.ceilings import Pass
from mec.exact.plan import tree_search
from verification import Rejected, check
from verification.logsum import constant, ln_above
from verification.trees.floors import Floor

SHAPES = [(4, 5), (2, 2, 3), (5, 5), (2, 3, 3), (2, 2, 2, 2)]


def suboptimal_greedy(dice, shape):
    while True:
        most = dice.choice([6, 20, 1000])
        greedy = mec.couple([[dice.randint(1, most) for _ in range(n)] for n in shape])
        best = mec.optimum(greedy.marginals, "pivot" if len(shape) > 2 else "auto")
        if best.entropy < greedy.entropy:
            return greedy, best


def hints_under(marginals, ceiling):
    hints = []
    list(tree_search(marginals, 1)(first_incumbent(marginals), Pass(float(ceiling), hints=hints)))
    return hints


def altered(hints, dice):
    hints = list(hints)
    for _ in range(dice.randint(0, 2)):
        at = dice.randrange(len(hints))
        new = dice.choice([0, 0, 1, 2, 3, 4, 5, -1 - dice.randrange(at + 1), 2 * hints[at]])
        hints[at : at + dice.choice([0, 1, 1, 2, 5])] = [new]
    return hints


def accepts(marginals, couplings, floor, hints):
    rule = "pair-tree" if len(marginals) == 2 else "box-tree"
    tree = step(rule, of=list(range(len(marginals))), floor=floor, hints=hints)
    try:
        check(about(marginals, couplings, tree))
    except Rejected:
        return False
    return True


@pytest.mark.parametrize("seed", range(15))
def test_no_altered_tree_proves_a_suboptimal_coupling(seed):
    dice = random.Random(seed)
    greedy, best = suboptimal_greedy(dice, SHAPES[seed % len(SHAPES)])
    marginals = greedy.marginals
    couplings = {"greedy": greedy.coupling, "best": best.coupling}
    barely_above = str(Fraction(float(best.entropy)) + Fraction(1, 10**13))
    for ceiling in (best.entropy, greedy.entropy):
        hints = hints_under(marginals, ceiling)
        assert accepts(marginals, couplings, 'H("best")', hints)
        for _ in range(30):
            floor = dice.choice(['H("greedy")', barely_above])
            assert not accepts(marginals, couplings, floor, altered(hints, dice))


def test_a_tree_for_some_marginals_bounds_them_all():
    marginals = mec.couple([[5, 3, 2], [1, 1, 8], [4, 4, 2]]).marginals
    pair = mec.optimum([marginals[2], marginals[0]])
    hints = hints_under(pair.marginals, 1.7)
    tree = step("pair-tree", of=[2, 0], floor="17/10", hints=hints)
    assert 1.7 < pair.entropy <= mec.optimum(marginals).entropy
    assert check(about(marginals, {}, tree)).statements[-1].endswith("below 1.700000000 bits")


def test_the_quick_logarithm_is_above_and_close():
    dice = random.Random(0)
    for n in (dice.getrandbits(dice.randint(1, 60)) + 1 for _ in range(2000)):
        floor = Floor(constant(0), n, 1)
        assert 0 < ln_above(n) - floor._ln_total < 1.1e-11 * 10**20
        assert ln_above(n) / 10**20 == pytest.approx(math.log(n), abs=2e-11)


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("row", [[2, 1], [5, 1, 1], [9, 2], [10**12, 1, 2]])
@pytest.mark.parametrize("hints", [[0], [1, 0], [3, 2**32]])
def test_rounding_to_the_grid_does_not_raise_a_bound(m, row, hints):
    best = mec.couple([row] * m)
    floor = str(Fraction(float(best.entropy)) + Fraction(1, 10**13))
    tree = step("box-tree", of=list(range(m)), floor=floor, hints=hints)
    with pytest.raises(Rejected):
        check(about(best.marginals, {}, tree))


def test_a_tree_cannot_fill_the_memory():
    tree = step("box-tree", of=[0], floor="0", hints=[1] * 30_000 + [0])
    with pytest.raises(Rejected, match="levels"):
        check(about(mec.couple([[1]]).marginals, {}, tree))
