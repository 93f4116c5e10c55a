"""Forgeries of the kind `shape-bound`."""

import copy
import random
from fractions import Fraction

import pytest
from certificates import alter
from shape_bounds import FORGERIES, true_bracket

from verification import Rejected, check


@pytest.mark.parametrize(("forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected(forge, reason):
    certificate = copy.deepcopy(true_bracket().certificate)
    assert check(certificate).rules == ("shape-bound",)
    forge(certificate)
    with pytest.raises(Rejected, match=reason):
        check(certificate)


def test_no_alteration_gets_a_false_bound_accepted():
    found = true_bracket()
    false = found.certificate | {"at_most": str(Fraction(float(found.low)) - Fraction(1, 10**9))}
    dice = random.Random(0)
    for _ in range(300):
        cases = copy.deepcopy(false["cases"])
        alter(cases, dice)
        with pytest.raises(Rejected):
            check(false | {"cases": cases})
