import pytest
from cases import ROOT
from heuristics import closest, north_west

import mec
from mec.cli.algorithms import identity_of_all, load_algorithms
from mec.theory import CLAIMS, Claim, check_claims, sweep

FILE = ROOT / "tests" / "heuristics.py"
SWEEP = ("--sweep", "3x3", "--denominator", 10, "--workers", 1)
NEAR = Claim("near", "", lambda case: case.optimum + 0.1 - case.entropy("mine"))


def test_a_named_function_gets_sorted_marginals_and_an_unnamed_one_does_not():
    unsorted = [[[1, 2], [2, 1]]]
    claim = CLAIMS["greedy-is-optimal"]
    assert claim.check(unsorted, algorithm="a", algorithms={"a": north_west}).verdict == "holds"
    plain = claim.check(unsorted, algorithm=lambda x: north_west(list(map(list, x))))
    assert plain.verdict == "refuted"


def test_a_test_and_an_inequality_find_the_same_counterexample():
    claims = [NEAR, "mine <= optimum + 0.1"]
    one, other = check_claims(claims, sweep("3x3", 10), algorithms={"mine": closest}, workers=1)
    assert one.counterexample == other.counterexample
    x = one.counterexample
    assert mec.couple(x, closest).entropy > mec.optimum(x).entropy + 0.1
    assert one.rung == other.rung == "by the solver alone"


def test_a_proof_is_not_lent_to_the_users_function():
    options = {"instances": sweep("2x2", 4), "algorithms": {"mine": closest}}
    assert CLAIMS["theorem-1"].check(**options).rung == "proved in Coq"
    report = CLAIMS["theorem-1"].check(algorithm="mine", **options)
    assert report.rung == "holds"
    assert "no proof" in str(report)


def test_a_checkpoint_notices_another_function(tmp_path):
    options = {"instances": sweep("2x2", 6), "checkpoint": tmp_path / "c.json"}
    NEAR.check(algorithms={"mine": closest}, **options)
    assert NEAR.check(algorithms={"mine": closest}, **options).resumed
    with pytest.raises(mec.InputError, match="another run"):
        NEAR.check(algorithms={"mine": north_west}, **options)


def test_an_automatic_checkpoint_is_named_after_the_code(tmp_path):
    def identity(number):
        (tmp_path / "f.py").write_text(f"class A:\n    n = {number}\ndef f(_):\n    return A.n\n")
        return identity_of_all(load_algorithms([f"{tmp_path / 'f.py'}:f"]))

    assert identity(1) == identity(1) != identity(2)


def test_the_command_says_that_a_sweep_proves_nothing(run, tmp_path):
    mine = ("--algorithm", f"mine={FILE}:closest")
    report = run("claims", "mine <= optimum + 0.25", *SWEEP, *mine)
    assert report.status == 0
    for words in ("NOT PROVED", "`mec hunt`", "`mec prove`"):
        assert words in report.out
    saved = ("--certificates", tmp_path)
    assert run("claims", "mine <= optimum + 1/10", *SWEEP, *mine, *saved).status == 1
    assert run("check", *tmp_path.iterdir()).status == 0


def test_the_command_tests_the_catalogue_on_one_function(run):
    both = ("--algorithm", f"{FILE}:closest", "--algorithm", f"{FILE}:north_west")
    command = ("claims", "step-count", *SWEEP)
    assert run(*command, *both[:2], "--json").json[0]["algorithm"] == "closest"
    assert "choose one of" in run(*command, *both).err
    chosen = run(*command, *both, "--algorithm", "north-west", "--json")
    assert chosen.json[0]["algorithm"] == "north-west"


def test_one_inequality_needs_no_list():
    (report,) = check_claims("greedy <= optimum + 0.1", [[[4, 3], [3, 2, 2]]], workers=1)
    assert report.counterexample
