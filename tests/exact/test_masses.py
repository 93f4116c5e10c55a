"""The search on masses, and the rule that replays it."""

import copy
import random
from fractions import Fraction
from functools import cache
from math import floor

import pytest

import mec
from mec.api.certificates import about, step
from mec.api.optimising import first_incumbent
from mec.exact.ceilings import Pass, within
from mec.exact.masses.floors import narrow
from mec.exact.masses.search import one_pass
from mec.reading.marginals import as_marginals
from verification import Rejected, check
from verification.trees import masses as rule

TENTHS = [[5, 3, 2], [6, 3, 1], [4, 4, 2], [7, 2, 1], [9, 1], [8, 1, 1], [4, 3, 3], [5, 4, 1]]
TENTHS += [[11, 5, 4], [13, 4, 3]]


def with_ties(dice, shape):
    total = dice.choice([6, 10, 24, 100])
    cuts = [sorted(dice.randint(0, total) for _ in range(n - 1)) for n in shape]
    return [[b - a for a, b in zip([0, *c], [*c, total], strict=True)] for c in cuts]


def tree(incumbent, value):
    hints = []
    list(one_pass(incumbent, Pass(float(value), hints=hints)))
    claim = step(
        "mass-tree", of=list(range(len(incumbent.marginals))), floor=str(value), hints=hints
    )
    return about(incumbent.marginals, {}, claim)


@pytest.mark.parametrize("shape", [(2, 2, 2), (2, 3, 3), (2, 2, 2, 2), (2, 2, 2, 3), (3, 3, 3)])
def test_the_bracket_always_holds_the_least_vertex(shape):
    dice = random.Random(0)
    for _ in range(8):
        rows = with_ties(dice, shape)
        least = mec.optimum(rows, "pivot").entropy
        incumbent = first_incumbent(as_marginals(rows))
        if incumbent.meets_bound():
            continue
        for _ in within(narrow(incumbent), 1500):
            assert incumbent.low <= least <= incumbent.entropy
        assert incumbent.entropy - incumbent.low < 0.02 or incumbent.is_solved
        assert not incumbent.is_solved or incumbent.entropy == least
        below = Fraction(floor(float(least) * 100) - 1, 100)
        assert "mass-tree" in check(tree(incumbent, below)).rules


@cache
def solved():
    return mec.optimum(TENTHS).replay()


def test_a_table_past_the_search_on_cells_is_closed_and_replayed():
    assert solved().replayed
    assert "mass-tree" in check(solved().certificate).rules
    assert solved().entropy >= mec.optimum(TENTHS[:5]).entropy


def hints_of(certificate):
    return next(s for s in certificate["steps"] if s["rule"] == "mass-tree")["hints"]


def places_of(hints, kind):
    at = 0
    while at < len(hints):
        if hints[at] == kind:
            yield at
        at += {rule.CLOSE: 2, rule.NARROW: 2, rule.SPLIT: 3}.get(hints[at], 1)


def test_a_packing_cannot_be_dropped():
    """A marginal that narrows a node still has a packing there, and so cannot close it."""
    certificate = copy.deepcopy(solved().certificate)
    hints = hints_of(certificate)
    hints[:] = [rule.CLOSE, hints[next(places_of(hints, rule.NARROW)) + 1]]
    with pytest.raises(Rejected, match="still has a packing"):
        check(certificate)


def test_two_halves_can_have_no_gap_between_them():
    """A split has one point, so a gap takes a second split whose middle part is left out."""
    certificate = copy.deepcopy(solved().certificate)
    hints = hints_of(certificate)
    at = next(places_of(hints, rule.SPLIT))
    hints[at:at] = [rule.SPLIT, hints[at + 1], hints[at + 2] // 2]
    with pytest.raises(Rejected):
        check(certificate)


def test_the_floor_cannot_be_raised():
    best = solved()
    below = Fraction(floor(float(best.entropy) * 1000) - 2, 1000)
    certificate = tree(first_incumbent(best.marginals), below)
    assert check(certificate)
    certificate["steps"][0]["floor"] = str(below + Fraction(4, 1000))
    with pytest.raises(Rejected, match="still has a packing"):
        check(certificate)


def test_equations_close_a_node_only_for_the_coupling_that_solves_them():
    best = solved()
    worse = mec.couple(TENTHS, "li").coupling
    assert worse.entropy > best.entropy
    claim = step("mass-tree", of=list(range(10)), floor='H("x")', hints=hints_of(best.certificate))
    assert any(places_of(claim["hints"], rule.SOLVE))
    with pytest.raises(Rejected):
        check(about(best.marginals, {"x": worse}, claim))
    hints = [rule.EXTEND] * len(best.coupling) + [rule.SOLVE]
    with pytest.raises(Rejected, match="other masses"):
        check(about(best.marginals, {"x": best.coupling}, claim | {"hints": hints}))


def test_packings_are_paid_for_before_they_are_listed():
    marginals = as_marginals([list(range(1, 17))] * 3)
    claim = step("mass-tree", of=[0], floor="20", hints=[rule.EXTEND] * 20 + [rule.CLOSE, 0])
    with pytest.raises(Rejected, match="past the limit"):
        check(about(marginals, {}, claim), effort=0.1)


@pytest.mark.parametrize("value", ["-1" + "0" * 3000, "1" + "0" * 3000])
def test_a_long_floor_does_not_go_into_the_sums(value):
    claim = step("mass-tree", of=[0], floor=value, hints=[rule.CLOSE, 0])
    with pytest.raises(Rejected, match="still has a packing" if "-" in value else "above every"):
        check(about(as_marginals([[1], [1]]), {}, claim))


def test_a_wide_marginal_may_have_fewer_packings(monkeypatch):
    monkeypatch.setattr(rule, "MAX_LISTED_MASKS", 1000)
    claim = step("mass-tree", of=[0], floor="20", hints=[rule.EXTEND, rule.CLOSE, 0])
    with pytest.raises(Rejected, match="past the limit of 20 packings"):
        check(about(as_marginals([list(range(1, 51))] * 2), {}, claim))


def test_pools_are_given_up_before_they_fill_memory(monkeypatch):
    certificate = solved().certificate
    held = []
    children = rule.MassReplay._children

    def watched(replay, node):
        held.append(sum(len(pool[1]) for at in node.lineage() for pool in at.pools.values()))
        return children(replay, node)

    monkeypatch.setattr(rule.MassReplay, "_children", watched)
    assert check(certificate)
    unbounded = max(held)
    held.clear()
    monkeypatch.setattr(rule, "_MOST_WORDS", 300)
    assert check(certificate)
    assert 2 * max(held) < unbounded


@pytest.mark.parametrize("tolerance", [1e-7, 1e-12])
def test_a_tolerance_finer_than_the_ceilings_is_met_by_closing(tolerance):
    incumbent = first_incumbent(as_marginals(TENTHS))
    incumbent.tolerance = Fraction(tolerance)
    for _ in within(narrow(incumbent), 20_000):
        pass
    assert incumbent.is_solved


def generic():
    dice = random.Random(0)
    return [[dice.randint(1, 10**6) for _ in range(3)] for _ in range(9)]


def test_a_tolerance_stops_the_search(run):
    best = mec.optimum(generic(), tolerance=0.02)
    assert not best.optimal
    assert 0 < best.entropy - best.lower_bound <= 0.02 < best.entropy - mec.lower_bound(generic())
    assert best.replay(floor=True).rung == "replayed"
    rows = [",".join(map(str, row)) for row in generic()]
    assert (
        run("solve", *rows, "--tolerance", "0.03", "--json").json["remark"]
        == "within the tolerance"
    )
    for bad in (-1, float("nan"), "0.1", None):
        with pytest.raises(mec.InputError, match="tolerance"):
            mec.optimum(generic(), tolerance=bad)


def test_a_floor_too_dear_to_replay_gives_way_to_a_lower_one():
    best = mec.optimum(generic(), tolerance=0.02)
    passes = best._search.mass_passes
    passes[-1] = passes[-1]._replace(steps=10**9)
    lowered = mec.Result(**vars_of(best)).replay(30, floor=True)
    assert lowered.rung == "replayed"
    assert mec.lower_bound(generic()) < lowered.lower_bound < best.lower_bound


def test_a_replay_stops_at_its_limit_if_the_estimate_was_wrong(monkeypatch):
    unproved = mec.Result(**vars_of(mec.optimum(generic(), tolerance=0.02)))
    monkeypatch.setattr("mec.api.result._SECONDS_TO_FINISH", -1000)
    assert unproved.replay(100, floor=True).rung == "by the solver alone"


def test_a_proof_that_uses_up_the_time_still_leaves_a_lower_floor(monkeypatch):
    best = mec.optimum(generic(), tolerance=0.02)
    passes = best._search.mass_passes
    passes[-1] = passes[-1]._replace(steps=int(50 / mec.api.proofs._SECONDS_A_STEP))
    asked = []

    def until_the_dear_one(search, floor, *limits):
        asked.append(floor)
        return (
            [] if passes[-1].floor in asked else mec.api.proofs.floor_steps(search, floor, *limits)
        )

    monkeypatch.setattr("mec.api.result.floor_steps", until_the_dear_one)
    lowered = mec.Result(**vars_of(best)).replay(100, floor=True)
    assert passes[-1].floor in asked
    assert lowered.rung == "replayed"
    assert mec.lower_bound(generic()) < lowered.lower_bound < best.lower_bound


def vars_of(result):
    """Without any proof that the search had time for."""
    certificate = result.certificate
    steps = [each for each in certificate["steps"] if each["rule"] != "mass-tree"]
    kept = {
        name: getattr(result, name)
        for name in ("marginals", "coupling", "kkt", "method", "_search")
    }
    return kept | {"certificate": certificate | {"steps": steps}}
