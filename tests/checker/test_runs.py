import copy
import random
from functools import cache

import pytest
from certificates import alter, put
from runs import BOUNDS, listed, masses_of, seeded, stopped, true_certificates

import mec
from mec.algorithms.on_runs import ON_RUNS, place
from mec.api.certificates import envelope, step
from mec.api.evidence import _bits
from mec.api.run_certificates import about_runs, placement_step
from mec.core.orders import read_order
from mec.quantities.registry import QUANTITIES
from verification import Rejected, check
from verification import statements as says
from verification.steps import RUN_RULES


def of_runs(marginals, *steps):
    return envelope("runs", marginals=marginals, steps=list(steps))


def output(*masses):
    return step("run-output", coupling="x", algorithm="greedy", masses=list(masses))


def change(key, *path, to):
    def forge(step, certificate):
        node = step[key]
        for at in path[:-1]:
            node = node[at]
        node[path[-1]] = to

    return forge


def meets_meet(step, certificate):
    certificate["steps"].append({"rule": "meets-bound", "coupling": "two-phase", "bound": "meet"})


FORGERIES = [
    ("nested", "run-output", change("masses", 0, 1, to=7), "no room"),
    ("nested", "run-output", change("masses", 0, 1, to=5), "end before"),
    ("nested", "run-output", change("masses", 0, 1, to=0), "positive"),
    ("nested", "run-output", lambda s, c: s["masses"].append([1, 1]), "used up before"),
    ("nested", "run-output", put("coupling", 'x") - H("y'), "not a name"),
    ("nested", "run-output", lambda s, c: c["steps"].append(s), "given twice"),
    ("nested", "run-output", lambda s, c: c["marginals"][0].append([1, 1]), "sum of marginal 1"),
    ("coins", "run-output", put("algorithm", "greedy"), "least of the largest"),
    ("coins", "run-output", put("algorithm", "cgv"), "unknown algorithm"),
    ("coins", "run-start", change("masses", 0, 0, to=24), "least of the largest"),
    ("coins", "run-start", change("masses", 0, 1, to=2), "no room"),
    (
        "nested",
        "run-output",
        lambda s, c: s.update(rule="run-start") or s.pop("coupling"),
        "use up",
    ),
    ("record", "packing", change("packings", 2, 0, 1, to=2), "atom 0 is used more often"),
    ("record", "packing", lambda s, c: s["packings"][2].append([[[0, 1]], 1]), "used more often"),
    ("record", "packing", change("packings", 2, 0, 0, to=[[0, 2], [0, 1]]), "used more often"),
    ("record", "packing", change("packings", 2, 0, 0, to=[[-4, 2]]), "positive"),
    ("record", "packing", change("packings", 2, 0, 0, to=[[4, 2]]), "position"),
    ("record", "packing", lambda s, c: s["packings"].reverse(), "not the marginal's"),
    ("record", "packing", lambda s, c: s["packings"].pop(), "number of packings"),
    ("record", "packing", change("atoms", 3, 1, to=3), "sum of the atoms"),
    ("coins", "lower-bound", put("method", "subadditive"), "unknown lower bound"),
    ("coins", "lower-bound", put("rule", "pair-tree"), "unknown rule"),
    ("coins", "lower-bound", meets_meet, "below the coupling's entropy"),
    ("nested", "meets-bound", lambda s, c: c["steps"].pop(0), "unknown coupling"),
    ("record", "inequality", put("exceeds", "1/2"), "does not exceed"),
    ("record", "inequality", lambda s, c: c["steps"].pop(1), "unknown quantity"),
]


def test_every_rule_has_a_forgery():
    assert {rule for _, rule, _, _ in FORGERIES} == set(RUN_RULES)


@pytest.mark.parametrize(("name", "rule", "forge", "reason"), FORGERIES)
def test_a_forgery_is_rejected(name, rule, forge, reason):
    certificate = copy.deepcopy(true_certificates()[name])
    assert check(certificate).statements
    forge(next(step for step in certificate["steps"] if step["rule"] == rule), certificate)
    with pytest.raises(Rejected, match=reason):
        check(certificate)


def test_a_cell_from_a_state_that_is_not_the_largest_is_rejected():
    """Both lists are couplings. The second takes its first cell from the 4, and not from the 6."""
    marginals = [[[6, 1], [4, 1]], [[4, 1], [3, 2]]]
    assert check(of_runs(marginals, output([4, 1], [3, 1], [2, 1], [1, 1])))
    with pytest.raises(Rejected, match="no room for 2 of 3"):
        check(of_runs(marginals, output([4, 1], [3, 2])))


@pytest.mark.parametrize("seed", range(90))
def test_finder_and_checker_agree_with_the_expansion(seed):
    marginals = seeded(seed)
    order = read_order([1, 1, 1, 0, 2, "inf"][seed % 6])
    steps = [placement_step(place(marginals, name), name) for name in ON_RUNS]
    starts = (stopped(marginals, name) for name in ON_RUNS)
    steps += [placement_step(start, "") for start in starts if not start.is_finished]
    steps += [step("lower-bound", method=name) for name in BOUNDS]
    proved = check(about_runs(marginals, *steps) | {"order": str(order)})
    assert all(is_true(fact, proved) for fact in proved.facts)
    for floor in proved.facts_of(says.HasFloor):
        assert QUANTITIES[floor.name].formula(marginals, order) == _bits(floor.value)


@pytest.mark.parametrize("name", true_certificates())
def test_an_altered_certificate_is_rejected_or_still_true(name):
    dice, rejected = random.Random(0), 0
    for _ in range(600):
        certificate = copy.deepcopy(true_certificates()[name])
        alter(certificate, dice)
        try:
            proved = check(certificate)
            assert proved.statements
        except Rejected:
            rejected += 1
            continue
        assert all(is_true(fact, proved) for fact in proved.facts)
    assert rejected > 450


@cache
def optimum_of(rows, order):
    return mec.optimum(rows, order=order).entropy


def is_true(fact, proved):
    """By the solvers' answer on single states. A statement that this does not know fails."""
    rows = tuple(tuple(listed(row)) for row in proved.facts[0].marginals)
    (order,) = [each.order for each in proved.facts_of(says.HasOrder)] or [1]
    match fact:
        case says.HasRuns() | says.HasOrder():
            return True
        case says.IsRunOutput(x, algorithm):
            is_vertex = mec.couple(rows, algorithm).kkt.local_minimum
            return is_vertex and x.runs == masses_of(rows, algorithm)
        case says.StartsOutput(algorithm, low, high):
            entropy = mec.couple(rows, algorithm, order=order).entropy
            return _bits(low.entropy) <= entropy <= _bits(high.entropy)
        case says.PacksInto(x):
            return optimum_of(rows, order) <= _bits(x.entropy)
        case says.IsLeast(x):
            return optimum_of(rows, order) == _bits(x.entropy)
        case says.HasFloor():
            return _bits(fact.value) == mec.lower_bound(rows, fact.name, order=order)
        case says.Exceeds(terms, threshold):
            named = proved.facts_of(says.IsRunOutput) + proved.facts_of(says.PacksInto)
            known = {f'H("{f.x.name}")': mec.Entropy.of(dict(f.x.runs), f.x.total) for f in named}
            return sum(weight * known[name] for name, weight in terms.items()) > threshold
    return False


def test_runs_that_are_drawn_again_and_again_are_paid_for():
    """Each of many masses goes once round as many states, which lie within one share."""
    n, large = 1500, 10**12
    small = [[10**6 + k, n] for k in range(n, 0, -1)]
    close = [[large + k, 1] for k in range(n)]
    small.append([1, sum(weight for weight, _ in close) - sum(w * count for w, count in small)])
    certificate = of_runs([close, small], output(*small))
    with pytest.raises(Rejected, match="work is past the limit"):
        check(certificate)


def test_many_packings_of_many_atoms_are_paid_for():
    atoms = [[1, 1]] * 4000
    packing = step("packing", coupling="x", atoms=atoms, packings=[[]] * 4000)
    with pytest.raises(Rejected, match="work is past the limit"):
        check(of_runs([[[1, 4000]]] * 4000, packing))


@pytest.mark.parametrize("rule", ["meet", "two-phase"])
def test_one_long_marginal_against_many_is_paid_for(rule):
    n = 2000
    long = [[n + k, 1] for k in range(n)]
    long.append([1, 10**9 - sum(weight for weight, _ in long)])
    short = [[10**4, 10**5]]
    last = output() | {"algorithm": rule} if rule != "meet" else step("lower-bound", method=rule)
    with pytest.raises(Rejected, match="work is past the limit"):
        str(check(of_runs([long, *[short] * n], last)))


def test_a_statement_shows_its_runs():
    said = check(true_certificates()["nested"]).statements
    assert said[0] == "the marginals are (2 of 1/2), (6 of 1/6)"
    assert "quasi-independent and a strict local minimum" in said[1]
