"""A true certificate of the kind `shape-bound`, and forgeries of it."""

from functools import cache

from mec.theory import worst
from verification.worst import BOUND, CUT, FLAT
from verification.worst.regions import GRID


@cache
def true_bracket():
    return worst("greedy-gap", "2x3")


def longest(certificate):
    return max(certificate["cases"], key=len)


def drop_a_region(certificate):
    """The last one of a case."""
    hints = longest(certificate)
    last = max(at for at in range(len(hints) - 1) if hints[at : at + 2] == [BOUND, GRID])
    del hints[last:]


def spoil_a_multiplier(certificate):
    """The last of a leaf, which is followed by a cut."""
    hints = longest(certificate)
    ends = (at for at in range(len(hints) - 1) if hints[at] > GRID // 100 and hints[at + 1] == CUT)
    for at in list(ends):
        hints[at] *= 5


def in_every_case(hints):
    return lambda certificate: certificate.update(cases=[hints] * len(certificate["cases"]))


FORGERIES = [
    (drop_a_region, "hints end"),
    (lambda c: c["cases"].pop(), "length of the cases"),
    (lambda c: c["cases"].__setitem__(0, []), "hints end"),
    (spoil_a_multiplier, "too high|no interior"),
    (lambda c: c.update(at_most="2877/10000"), "too high"),
    (lambda c: c.update(cases=None), "needs its cases"),
    (lambda c: c.update(shape=[3, 3]), "case"),
    (lambda c: c.update(terms={"two-phase": "1", "optimum": "-1"}), "case"),
    (lambda c: c["terms"].update(optimum="1"), "negative weight"),
    (lambda c: c["terms"].update(profile="1"), "unknown quantity"),
    (in_every_case([FLAT, 0]), "no interior"),
    (in_every_case([FLAT, 1, 0, 1]), "no interior"),
    (in_every_case([FLAT, 1, 0, -1]), "not positive"),
    (in_every_case([CUT, 0, 0, 0, 0, 0, FLAT, 1, 9, 1, FLAT, 1, 9, 1]), "needs a variable"),
    (in_every_case([BOUND, GRID, 1, 1, 1, 1, 0]), "no cut decides"),
]
