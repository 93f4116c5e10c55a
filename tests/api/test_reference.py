from cases import LARGE, SMALL, bits, cells, each

import mec


@each(SMALL + LARGE)
def test_algorithms_and_bounds(case):
    for key in case.keys() & {"greedy", "two_phase"}:
        result = mec.couple(case["weights"], key.replace("_", "-"))
        assert float(result.entropy) == bits(case[key])
        assert result.kkt.local_minimum
    for key in case.keys() & {"max_marginal", "meet", "profile", "major_profile"}:
        assert float(mec.lower_bound(case["weights"], key.replace("_", "-"))) == bits(case[key])


@each(SMALL + LARGE)
def test_optimum(case):
    result = mec.optimum(case["weights"])
    assert result.optimal
    assert float(result.entropy) == bits(case["optimum"])
    assert result.lower_bound == result.entropy


@each([case for case in SMALL if cells(case) <= 12])
def test_milp(case):
    result = mec.optimum(case["weights"], "milp")
    assert result.optimal
    assert float(result.entropy) == bits(case["optimum"])
    if case.get("vertices"):
        assert len(list(mec.vertices(case["weights"], "milp"))) == case["vertices"]


@each([case for case in SMALL if case.get("vertices")])
def test_pivots(case):
    vertices = list(mec.vertices(case["weights"], "pivot"))
    assert len(vertices) == case["vertices"]
    assert float(mec.optimum(case["weights"], "pivot").entropy) == bits(case["optimum"])


@each([case for case in SMALL + LARGE[:5] if len(case["weights"]) == 2 or cells(case) <= 16])
def test_the_optimum_replays(case):
    assert mec.optimum(case["weights"]).replay().replayed


def test_the_rivals_reproduce_their_published_gap():
    (case,) = (case for case in SMALL if "CGV and Li" in case["name"])
    for method in ("cgv", "li"):
        gap = float(mec.couple(case["weights"], method).entropy) - case["optimum"]
        assert round(gap, 6) == 0.626555
