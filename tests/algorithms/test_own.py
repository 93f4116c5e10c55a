"""A plain function as an algorithm, on one instance."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from heuristics import algorithm_1, north_west

import mec
import verification
from mec.quantities.expressions import read_quantity
from mec.quantities.registry import with_own


def test_a_function_gets_sorted_marginals_and_its_cells_are_mapped_back():
    seen = []

    def mine(marginals):
        seen.append([list(row) for row in marginals])
        return north_west(marginals)

    result = mec.couple([[1, 3, 0], [1, 1, 2]], mine)
    quarters = [[[3, 1, 0], [2, 1, 1]]]
    assert [[[4 * mass for mass in row] for row in rows] for rows in seen] == quarters
    assert {cell: 4 * mass for cell, mass in result.coupling.items()} == {
        (1, 2): 2,
        (1, 0): 1,
        (0, 1): 1,
    }
    assert (result.method, result.kkt.local_minimum, result.optimal) == ("mine", True, True)
    assert "IsCoupling" in {type(f).__name__ for f in verification.check(result.certificate).facts}


def test_algorithm_1_as_a_function_has_the_built_in_entropy():
    random = Random(0)
    for _ in range(30):
        rows = [[1, *(random.randint(0, 4) for _ in range(3))] for _ in range(random.randint(2, 3))]
        assert mec.couple(rows, algorithm_1).entropy == mec.couple(rows).entropy


def test_a_function_cannot_pass_for_the_built_in_one_of_its_name():
    def greedy(marginals):
        return np.outer(*marginals)

    result = mec.couple([[1, 2], [1, 1]], greedy)
    assert result.method == "custom"
    assert "algorithm-output" not in verification.check(result.certificate).rules


def test_floats_stand_for_the_masses_that_they_round():
    result = mec.couple([[1, 2], [3, 4]], lambda rows: north_west([[*map(float, r)] for r in rows]))
    assert result.coupling == mec.couple([[1, 2], [3, 4]], north_west).coupling


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        (None, "expected {cell: mass}"),
        ({0: 1}, "not a tuple of 2"),
        ({(0, -1): 1}, "outside the shape"),
        ({(0, 0): "1"}, "not a number"),
        ({(0, 0): 1}, "state 0 of marginal 0 gets 1, not 2/3"),
        ({(0, 0): 2, (1, 1): Fraction(-1)}, "has the mass -1"),
        ({(0, 0): 0.123}, "rounded float"),
    ],
)
def test_an_output_that_is_no_coupling_is_shown_with_its_instance(output, cause):
    with pytest.raises(mec.InputError, match=r"on \[\[4, 2\], \[3, 3\]\]") as error:
        mec.couple([[1, 2], [1, 1]], lambda marginals: output)
    assert cause in str(error.value)


def test_an_exception_is_shown_with_the_user_s_line():
    def mine(marginals):
        return marginals[0][7]

    with pytest.raises(mec.InputError, match=r"IndexError.*`return marginals\[0\]\[7\]`"):
        mec.couple([[1], [1]], mine)


@pytest.mark.parametrize("name", ["greedy", "OPT", "my-gap", "2nd", "a b", "", 3, "x" * 31])
def test_a_name_must_be_free_and_readable(name):
    with pytest.raises(mec.InputError, match="name"):
        with_own({name: north_west})


def test_a_name_is_read_as_it_was_given():
    known = with_own({"Two_opt": north_west, "nw_2": north_west})
    assert str(read_quantity("two_opt - NW_2 - opt", known)) == "two-opt - nw-2 - optimum"
