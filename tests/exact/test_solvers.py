from fractions import Fraction

import numpy as np
import pytest
from cases import LARGE, MANY, NO_STATE_EXHAUSTED, NOT_GREEDY, SMALL, bits, each
from hypothesis import given, settings

import mec
from mec.api import vertex_list
from mec.api.evidence import Evidence
from mec.api.optimising import first_incumbent, solve
from mec.exact import lanes
from mec.exact.boxes import search as box_search
from mec.exact.ceilings import raise_ceiling
from mec.exact.pairs import search as pair_search
from mec.exact.pairs.kernel import TABLES
from mec.exact.plan import PLANS, by_search
from mec.exact.polytope import milp
from mec.reading.marginals import as_marginals
from mec.strategies import marginals


def random_instance(m, n, seed=0):
    return np.random.default_rng(seed).integers(1, 10**6, (m, n))


def by_kernel_alone(module, instance):
    """With no local search to find the answer first, and every ceiling in turn."""
    incumbent = first_incumbent(as_marginals(instance))
    list(raise_ceiling(incumbent, module.one_pass, Fraction(1, 100), []))
    assert incumbent.floor < incumbent.coupling.entropy or not incumbent.floor
    return incumbent.coupling.entropy


@settings(max_examples=25)
@given(marginals(max_marginals=2, max_states=3) | marginals(3, 3, max_states=2))
def test_the_solvers_agree_and_no_bound_is_above_them(instance):
    best = mec.optimum(instance, "pivot").entropy
    assert mec.optimum(instance, "milp").entropy == mec.optimum(instance, "search").entropy == best
    names = ("max-marginal", "meet", "profile", "major-profile")
    assert all(mec.lower_bound(instance, name) <= best for name in names)


@settings(max_examples=6)
@given(marginals(max_states=3))
def test_the_subadditive_bound_is_not_above_the_optimum(instance):
    assert mec.lower_bound(instance, "subadditive") <= mec.optimum(instance).entropy


@pytest.mark.parametrize("seed", range(40))
def test_the_pair_kernel_agrees_with_the_checkers_tree(seed):
    random = np.random.default_rng(seed)
    total = (20, 50, 200, 10**9)[seed % 4]
    rows = [
        random.multinomial(total, random.dirichlet(np.ones(n) * (1 + seed % 3))) for n in (7, 8)
    ]
    best = mec.optimum(rows).replay()
    assert best.replayed
    assert by_kernel_alone(pair_search, rows) == best.entropy


def awkward_rows(seed):
    """With ties, zeros and near ties."""
    random = np.random.default_rng(seed)
    shapes = [(2, 2, 2), (2, 2, 3), (3, 4), (2, 2, 2), (3, 2, 2), (2, 3, 3), (2, 2, 2, 2)]
    most = (3, 5, 12, 100, 10**9)[seed % 5]
    rows = [[*random.integers(0, most, n - 1).tolist(), most // 2] for n in shapes[seed % 7]]
    if seed % 3 == 0:
        scale = 10 ** int(random.integers(3, 14))
        rows = [[w * scale + int(random.integers(3)) if w else 0 for w in row] for row in rows]
    return rows


@pytest.mark.parametrize("batch", range(20))
def test_the_box_kernel_agrees_with_the_vertex_walk(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        rows = awkward_rows(seed)
        assert by_kernel_alone(box_search, rows) == mec.optimum(rows, "pivot").entropy, rows


@pytest.mark.parametrize("seed", range(35))
def test_the_checker_follows_the_box_kernel(seed):
    assert mec.optimum(awkward_rows(seed), "search").replay().replayed


@each([case for case in MANY if len(case["weights"][0]) ** len(case["weights"]) < 250][:13])
def test_the_reference_optima_of_many_marginals(case):
    assert float(solve(as_marginals(case["weights"]), in_full=False).entropy) == bits(
        case["optimum"]
    )


@pytest.mark.parametrize(("module", "case"), [(pair_search, LARGE[0]), (box_search, MANY[1])])
def test_lanes_that_share_at_once_lose_no_work(monkeypatch, module, case):
    monkeypatch.setattr(lanes, "_FIRST_ROUND", 5)
    monkeypatch.setattr(lanes, "_SHARED_ROUND", 5)
    monkeypatch.setattr(lanes, "_LONGEST_ROUND", 20)
    assert float(by_kernel_alone(module, case["weights"])) == bits(case["optimum"])


@pytest.mark.parametrize("case", [LARGE[10], MANY[0]], ids=["pair", "triple"])
def test_an_unfinished_search_has_a_floor_that_replays(monkeypatch, case):
    def stop_at_a_floor(incumbent):
        for _ in by_search(incumbent):
            if incumbent.floor > incumbent.bound + 0.01:
                return False
            yield

    monkeypatch.setitem(PLANS, "search", stop_at_a_floor)
    monkeypatch.setattr(pair_search, "QUICK_STEPS", 1)
    monkeypatch.setattr(box_search, "QUICK_STEPS", 1)
    result = solve(as_marginals(case["weights"]), "search", in_full=False)
    assert (result.optimal, result.rung) == (False, "by the solver alone")
    assert mec.lower_bound(case["weights"]) < result.lower_bound < case["optimum"]
    replayed = result.replay(floor=True)
    assert (replayed.optimal, replayed.rung) == (False, "replayed")
    assert Evidence(replayed.certificate).floors(result.marginals)["tree"] == replayed.lower_bound


def test_subadditive_tables_shorten_a_tree(monkeypatch):
    def hints():
        best = solve(as_marginals(LARGE[10]["weights"]), in_full=False).replay()
        return next(step["hints"] for step in best.certificate["steps"] if "hints" in step)

    plain = hints()
    monkeypatch.setattr(pair_search, "QUICK_STEPS", 1)
    monkeypatch.setattr(pair_search, "_STEPS_FOR_TABLES", 0)
    monkeypatch.setattr(pair_search, "_HEURISTIC_STEPS", 0)
    monkeypatch.setattr("mec.bounds.subadditive._ROUNDS", 3)
    assert TABLES in (shorter := hints())
    assert len(shorter) < len(plain)


def test_the_optimum_that_exhausts_no_state():
    for method in ("auto", "search", "pivot", "milp"):
        masses = mec.optimum(NO_STATE_EXHAUSTED, method).coupling.values()
        assert sorted(mass * 24 for mass in masses) == [1, 5, 7, 11]


@pytest.mark.parametrize("case", [LARGE[0], SMALL[15]], ids=["10x10", "3x3x3"])
def test_denominators_beyond_64_bits(case):
    rows = [[weight * 10**25 + 1 for weight in row] for row in case["weights"]]
    result = mec.optimum(rows)
    assert result.marginals.total > 2**64
    assert result.optimal
    assert float(result.entropy) == bits(case["optimum"])


def test_a_near_tie_is_decided_exactly():
    n = 10**30
    result = mec.optimum([[n + 1, n, n - 1], [n + 2, n, n - 2]])
    assert result.replay().replayed
    assert result.entropy == min(x.entropy for x in mec.vertices(result.marginals))


@pytest.mark.parametrize(("m", "n"), [(2, 60), (2, 1500), (3, 8), (12, 12)])
@pytest.mark.parametrize("limit", [0, 0.2])
def test_a_time_limit_leaves_an_honest_bracket(m, n, limit):
    instance = random_instance(m, n)
    result = mec.optimum(instance, time_limit=limit)
    assert not result.optimal
    assert result.lower_bound < result.entropy <= mec.couple(instance).entropy
    with pytest.raises(mec.InputError, match="not proved"):
        result.replay()


def test_local_search_improves_an_instance_too_large_to_search(monkeypatch):
    monkeypatch.setattr("mec.exact.plan._LOCAL_ROUNDS", 1)
    instance = random_instance(5, 8)
    result = mec.optimum(instance)
    assert not result.optimal
    assert result.kkt.local_minimum
    assert result.entropy < mec.couple(instance).entropy


def test_ctrl_c_keeps_the_best_so_far():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(mec.Interrupted) as stop:
        mec.optimum(random_instance(2, 40), progress=interrupt)
    assert not stop.value.result.optimal
    assert stop.value.result.kkt.local_minimum


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 1, 1], [1, 1, 1]],
        [[11, 29, 60], [7, 41, 52]],
        [[1, 2, 0, 3], [1, 2, 1, 2]],
        [[3, 4], [2, 5], [1, 2, 4]],
    ],
)
def test_the_milp_alone_proposes_each_vertex_of_a_tame_polytope_once(rows):
    proposed = filter(None, milp.propose_vertices(as_marginals(rows)))
    assert sorted(map(sorted, proposed)) == sorted(map(sorted, mec.vertices(rows)))


def test_pivots_supply_what_the_milp_misses(monkeypatch):
    monkeypatch.setattr(milp, "_solve", lambda problem: False)
    assert len(list(mec.vertices(NO_STATE_EXHAUSTED, "milp"))) == 14


def test_a_long_vertex_list_streams(monkeypatch):
    monkeypatch.setattr(vertex_list, "_HELD_BACK", 5)
    first = next(mec.vertices(random_instance(2, 8)))
    assert len(first) == 15


def test_the_subadditive_bound_closes_most_of_the_gap():
    case = LARGE[4]
    bound = mec.lower_bound(case["weights"], "subadditive")
    assert 0 < case["optimum"] - float(bound) < (case["optimum"] - case["major_profile"]) / 5


def test_a_solvers_word_is_told_apart_from_a_replay(monkeypatch):
    assert mec.optimum(NOT_GREEDY).replayed
    monkeypatch.setattr("mec.api.proofs._SECONDS_A_STATE_AND_HINT", 1e6)
    result = mec.optimum(NOT_GREEDY)
    assert (result.optimal, result.replayed) == (True, False)
    assert not result.replay(time_limit=0).replayed
    assert result.replay().replayed


def test_a_count_of_pieces_beyond_floats():
    n = 10**400
    rows = [
        [2 * n + 3, 11 * n - 1, n + 1, 6 * n - 3],
        [10 * n + 1, 2 * n + 1, 4 * n - 1, 4 * n - 1],
    ]
    assert mec.optimum(rows).entropy == mec.optimum(rows, "pivot").entropy
