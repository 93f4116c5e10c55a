from fractions import Fraction
from math import log
from random import Random

import numpy as np
import pytest
from cases import ROOT
from heuristics import algorithm_1, bad_at_a_tie, closest, north_west

import mec
from mec.cli.algorithms import load_algorithms
from mec.hunt import hunt, walks
from mec.hunt.estimates import estimate, rows_of
from mec.hunt.finds import case_of
from mec.hunt.runs import Peak
from mec.hunt.targets import as_target
from mec.hunt.ties import Ties
from mec.theory import Claim

FILE = ROOT / "tests" / "heuristics.py"


def hunted(function, shape, evaluations, quantity="mine - optimum", workers=1, **options):
    mine = {"mine": function}
    return hunt(
        quantity, shape, algorithms=mine, evaluations=evaluations, workers=workers, **options
    )


def test_a_supremum_beside_a_tie_is_neared_on_an_instance_that_shows_it():
    found = hunted(closest, "3x3", 12_000)
    assert 0.2754 < found.best.value < 0.275489
    marginals = found.best.marginals
    assert mec.couple(marginals, closest).entropy - mec.optimum(marginals).entropy > 0.2754
    assert found.restarts[0] == pytest.approx(float(found.best.value))


def test_a_fault_at_an_exact_tie_is_found_and_the_shape_is_kept():
    found = hunted(bad_at_a_tie, "2x2", 800)
    assert (found.best.value, found.best.marginals.shape, found.restarts_agree) == (1, (2, 2), True)


def test_restarts_that_had_too_little_time_disagree():
    found = hunted(closest, "6x6", 160)
    assert (len(found.restarts), found.restarts_agree) == (4, False)
    assert "1 of 4 restarts" in repr(found)


def test_a_built_in_quantity_is_hunted_as_without_algorithms():
    plain = hunt("greedy-gap", "3x3", evaluations=1600, workers=1)
    beside = hunted(closest, "3x3", 1600, "greedy-gap")
    assert (beside.history, beside.restarts_agree) == (plain.history, None)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("mine - optimum", (3, 4)),
        ("mine-gap", (2, 3, 2)),
        ("optimum - mine/2", (3, 3)),
        ("2 mine - li - major-profile", (3, 3)),
    ],
)
@pytest.mark.parametrize("order", [1, 0, 2, float("inf")])
def test_estimates_are_the_exact_values(text, shape, order):
    target, dice = as_target(text, {"mine": north_west}, shape, order), Random(0)
    spot = walks._random_spot(dice, shape, 10)
    for _ in range(30):
        spot = walks._moved(spot, dice)
        better = spot.improved(order)
        assert rows_of(better.atoms, better.groups, shape) == rows_of(
            spot.atoms, spot.groups, shape
        )
        exact = target.value(case_of(target, Peak(0, spot.atoms, spot.groups).coupling()))
        assert estimate(target, spot.atoms, spot.groups) == pytest.approx(float(exact), abs=1e-9)


def test_a_slide_reaches_ties_exactly_and_keeps_them():
    groups, dice = [[0, 0, 1, 2], [0, 1, 1, 2]], Random(0)

    def slides(atoms):
        ties = Ties([atom * 10**10 for atom in atoms], groups, (3, 3))
        return [rows_of(ties.slide(dice), groups, (3, 3)) for _ in range(300)]

    assert any(p[0] == q[1] for p, q in slides([31, 7, 29, 53]))
    assert sum(p[0] == q[1] for p, q in slides([31, 7, 31, 53])) > 150


def product(marginals):
    return np.outer(*marginals)


def product_in_floats(marginals):
    return np.outer(*(np.array(row, float) for row in marginals))


def by_logarithms(marginals):
    return north_west(marginals) if log(marginals[0][0]) > -0.1 else product(marginals)


@pytest.mark.parametrize("function", [product, product_in_floats, by_logarithms])
def test_what_cannot_be_traced_can_be_hunted(function):
    assert log(3, 2) - 0.01 < hunted(function, "3x3", 1600).best.value < log(3, 2) + 1e-9


@pytest.mark.parametrize("error", [Fraction(1, 10**14), 1e-6])
def test_only_the_rounding_of_floats_is_forgiven(error):
    def short(marginals):
        return product(marginals) * (1 - error)

    with pytest.raises(mec.InputError, match="returns no coupling"):
        hunted(short, "2x2", 16)


def test_claims_and_functions_of_a_case_know_the_name():
    claim = Claim("near", "", lambda case: case.optimum + 0.5 - case.entropy("mine"))
    assert hunted(bad_at_a_tie, "2x2", 160, claim).best.value > 0.3
    same = hunted(algorithm_1, "2x2x2", 64, lambda c: c.entropy("mine") - c.entropy("greedy"))
    assert same.best.value == 0


def test_workers_change_nothing_and_an_edit_is_noticed(tmp_path):
    alone = hunted(closest, "3x3", 320, checkpoint=tmp_path / "c.json")
    assert hunted(closest, "3x3", 320, checkpoint=tmp_path / "c.json").resumed == 320
    with pytest.raises(mec.InputError, match="another run"):
        hunted(north_west, "3x3", 320, checkpoint=tmp_path / "c.json")
    sent = load_algorithms([f"{FILE}:closest"])["closest"]
    assert hunted(sent, "3x3", 320, workers=2).restarts == alone.restarts


def test_the_command_says_whether_restarts_agree(run):
    command = ["hunt", "mine-gap", "--shape", "2x2", "--evaluations", "800", "--workers", "1"]
    command += ["--algorithm", f"mine={FILE}:bad_at_a_tie"]
    assert "restarts agree" in run(*command).out
    data = run(*command, "--json").json
    assert (data["value"], data["restarts_agree"], len(data["restarts"])) == (1, True, 4)
    assert "has its own algorithm" in run("hunt", "theorem-2", *command[2:]).err


@pytest.mark.parametrize(
    ("body", "words"),
    [("sys.exit(0)", "line 5 of f.py: `sys.exit(0)`"), ("return kept()", "cannot be sent")],
)
def test_a_fault_in_a_worker_is_put_into_words(run, tmp_path, body, words):
    text = f"import functools, sys\n@functools.cache\ndef kept(): ...\ndef f(_):\n    {body}\n"
    (tmp_path / "f.py").write_text(text)
    report = run("hunt", "f-gap", "--workers", 2, "--algorithm", f"{tmp_path / 'f.py'}:f")
    assert report.status == 2
    assert words in report.err
