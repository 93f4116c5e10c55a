import pickle
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from mec import Entropy
from mec.core.entropy import working_precision
from verification import logsum

weights = st.lists(st.integers(1, 60), min_size=1, max_size=6)


def test_a_tie_between_different_masses():
    assert Entropy.of([4, 1, 1, 1, 1], 8) == Entropy.of([1] * 4, 4) == 2
    assert not Entropy.log2(6) - Entropy.log2(2) - Entropy.log2(3)


def test_a_difference_that_floats_cannot_see():
    n = 10**60
    near = Entropy.of([n + 1, n - 1], 2 * n)
    assert float(near) == 1
    assert near < 1
    assert float(1 - near) == pytest.approx(1e-120 / (2 * 0.6931471805599453), rel=1e-9, abs=0)


def test_arithmetic_with_plain_numbers():
    half = Entropy.log2(2) / 2
    assert half == 0.5 == Fraction(1, 2)
    assert half + 0.1 == Fraction(3, 5)
    assert -float("inf") < half < float("inf")
    assert not half < float("nan")
    assert half != "0.5"
    assert pickle.loads(pickle.dumps(half)) == half


@given(weights, weights)
def test_sympy_and_the_checker_agree(a, b):
    difference = Entropy.of(a, sum(a)) - Entropy.of(b, sum(b))
    sign = (logsum.entropy(a, sum(a)) - logsum.entropy(b, sum(b))).sign()
    assert (difference > 0) - (difference < 0) == sign
    assert float(sympy.N(difference.to_sympy())) == pytest.approx(float(difference), abs=1e-12)


@given(weights, weights)
def test_entropy_adds_exactly_over_a_product(a, b):
    product = [x * y for x in a for y in b]
    assert Entropy.of(product, sum(product)) == Entropy.of(a, sum(a)) + Entropy.of(b, sum(b))


def test_threads_take_turns_at_the_precision():
    from flint import ctx

    def seen_at(bits):
        with working_precision(bits):
            time.sleep(0.001)
            return ctx.prec

    before, wanted = ctx.prec, list(range(100, 140))
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(seen_at, wanted)) == wanted
    assert ctx.prec == before
