"""Hypothesis strategies, for testing your own conjectures.

>>> from hypothesis import given
>>> import mec
>>> @given(marginals())
... def test_greedy_is_above_the_bound(instance):
...     result = mec.couple(instance)
...     assert result.entropy >= result.lower_bound
"""

from fractions import Fraction
from math import prod

from hypothesis import strategies as st

from .core.coupling import Coupling
from .core.marginals import Marginals
from .reading.joints import as_joint

__all__ = ["couplings", "distributions", "marginals"]


def distributions(max_states: int = 4, max_weight: int = 30) -> st.SearchStrategy[list[Fraction]]:
    """Lists of Fractions that sum to 1. Ties and zeros are common.

    >>> from hypothesis import find
    >>> find(distributions(), lambda p: 0 < p[0] < 1)
    [Fraction(1, 2), Fraction(1, 2)]
    """
    return _weights(1, max_states, max_weight).map(lambda w: [Fraction(x, sum(w)) for x in w])


def marginals(
    min_marginals: int = 2, max_marginals: int = 3, max_states: int = 4, max_weight: int = 30
) -> st.SearchStrategy[Marginals]:
    """Instances, which shrink towards few marginals, few states and small denominators.

    >>> from hypothesis import find
    >>> len(find(marginals(), lambda instance: len(instance) > 2))
    3
    """
    rows = _weights(1, max_states, max_weight)
    return st.lists(rows, min_size=min_marginals, max_size=max_marginals).map(Marginals.of)


@st.composite
def couplings(
    draw: st.DrawFn, max_marginals: int = 3, max_states: int = 3, max_weight: int = 10
) -> Coupling:
    """Arbitrary joint distributions: most are not vertices.

    >>> from hypothesis import find
    >>> find(couplings(), lambda x: True).entropy
    Entropy(0.000000000 bits)
    """
    import numpy as np

    shape = draw(st.lists(st.integers(1, max_states), min_size=2, max_size=max_marginals))
    return as_joint(
        np.reshape(draw(_weights(prod(shape), prod(shape), max_weight)), shape)
    ).coupling


def _weights(fewest: int, most: int, max_weight: int) -> st.SearchStrategy[list[int]]:
    return st.lists(st.integers(0, max_weight), min_size=fewest, max_size=most).filter(any)
