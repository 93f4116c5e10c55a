"""A bound in JSON is on the safe side of the exact number, both as a float and as digits."""

import random
from fractions import Fraction

import pytest
from cases import ROOT

import mec
from mec.core.brackets import float_above, float_below
from mec.core.entropy import Entropy

ROWS = [[40, 30, 15, 8, 4, 3], [44, 18, 18, 15, 3, 2]]


def is_below(number, exact):
    return exact - Fraction(1, 10**11) < max(Fraction(number), Fraction(repr(number))) <= exact


def encloses(ends, bracket):
    return is_below(ends[0], bracket[0]) and is_below(-ends[1], -bracket[1])


@pytest.fixture
def spy(monkeypatch):
    """Gives the list of what a function returns from now on."""

    def on(module, name):
        returned, function = [], getattr(module, name)

        def noting(*arguments, **options):
            returned.append(function(*arguments, **options))
            return returned[-1]

        monkeypatch.setattr(module, name, noting)
        return returned

    return on


@pytest.mark.parametrize("count", [3, 5000])
@pytest.mark.parametrize("largest", [10**6, 10**40])
def test_floats_enclose_an_entropy(count, largest):
    dice = random.Random(count)
    for _ in range(5):
        pieces = [dice.randrange(1, largest) for _ in range(count)]
        exact = Entropy.of(pieces, sum(pieces))
        assert encloses([float_below(exact), float_above(exact)], [exact, exact])


@pytest.mark.parametrize("limit", [0, 100])
def test_solve(limit, run, spy):
    found = spy(mec.cli.couplings, "solve_marginals")
    typed = (",".join(map(str, row)) for row in ROWS)
    data = run("solve", *typed, "--time-limit", limit, "--json").json
    greedy, best = mec.couple(ROWS), found[0]
    assert best.optimal == bool(limit)
    assert is_below(data["lower_bound"], greedy.lower_bound)
    assert is_below(data["optimum"]["lower_bound"], best.lower_bound)
    assert encloses(data["optimum"]["bracket"], best.bracket)
    assert best.optimal or is_below(data["gap"], greedy.entropy - best.entropy)


def test_worst(run, spy):
    found = spy(mec.theory, "worst")
    data = run("worst", "greedy-gap", "--shape", "2x3", "--workers", 1, "--json").json
    assert encloses([data["low"], data["high"]], found[0].bracket)


def test_hunt(run, spy):
    found = spy(mec.hunt, "hunt")
    options = ("--shape", "4x4", "--evaluations", 5000, "--workers", 1, "--json")
    data = run("hunt", "greedy-gap", *options).json
    assert is_below(data["value"], found[0].best.value)
    assert is_below(data["simplest"]["value"], found[0].simplest.value)


def test_records(run, spy):
    books = spy(mec.hunt, "records")
    for data, record in zip(run("records", "--shapes", "--json").json, books[0], strict=True):
        assert encloses([data["value"], data["at_most"]["value"]], record.bracket)


def test_causal(run, spy):
    found = spy(mec.causal.directions, "direction")
    data = run("causal", ROOT / "examples" / "hair_eye.csv", "--json").json
    for name in ("X->Y", "Y->X"):
        assert encloses(data["scores"][name], found[0].scores[name])
        assert encloses(data["noise"][name], found[0].noise[name])
