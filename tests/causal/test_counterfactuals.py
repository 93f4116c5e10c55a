import json
import random
from dataclasses import replace
from fractions import Fraction as F
from itertools import product
from math import inf, log2, nan

import pandas as pd
import pytest

import mec
from mec.causal import counterfactual, counterfactuals, model
from verification import check

TABLE = [[7, 3], [4, 6]]
DRUG = pd.DataFrame(TABLE, ["placebo", "drug"], ["ill", "<b>well</b>"])


def test_the_optimum_settles_what_the_table_leaves_open():
    answer = model(TABLE, "optimum").counterfactual(1, 1, had=0)
    assert dict(answer) == {0: 1, 1: 0}
    assert answer.bounds == {0: (F(1, 2), 1), 1: (0, F(1, 2))}
    ranges = counterfactual(TABLE, 1, 1, had=0)
    assert dict(ranges) == ranges.reached == {0: (1, 1), 1: (0, 0)}
    assert counterfactual(TABLE, 1, 1, had=0, within=1) == answer.bounds
    assert answer.rung == ranges.rung == "replayed"
    assert ranges.optimal and not ranges.outer


def test_optimal_models_can_disagree():
    assert counterfactual([[1, 1], [1, 1]], 0, 0, had=1)[0] == (0, 1)


def test_the_probabilities_of_causation():
    answer = model(TABLE).counterfactual(1, 1, had=0)
    both = "necessity and sufficiency"
    assert answer.causation == {"necessity": 1, "sufficiency": F(6, 7), both: F(3, 5)}
    assert answer.causation["sufficiency"] == model(TABLE).counterfactual(0, 0, had=1)[1]
    assert answer.causation_bounds[both] == (F(3, 10), F(3, 5))
    assert counterfactual(TABLE, 1, 1, had=0).causation[both] == (F(3, 5), F(3, 5))
    assert "sufficiency" not in model([[0, 1], [1, 1]]).counterfactual(1, 1, had=0).causation
    assert model([[1, 1, 1], [1, 2, 3]]).counterfactual(1, 1, had=0).causation == {}


def test_the_observed_cause_gives_the_observed_outcome():
    answer = counterfactual(TABLE, 1, 1, had=1, within=1)
    assert dict(answer) == answer.bounds == {0: (0, 0), 1: (1, 1)}
    assert answer.rung == "replayed" and "the outcome is the same" in str(answer)


def entropy(masses):
    return -sum(mass * log2(mass) for mass in masses if mass > 0)


def by_brute_force(table, x, y, had, within):
    """Every vertex within the level, and the crossing on every segment between two vertices."""
    occurring = [at for at, row in enumerate(table) if any(row)]
    seen, asked = occurring.index(x), occurring.index(had)
    vertices = [dict(v) for v in mec.vertices([table[at] for at in occurring], normalize=True)]
    level = min(entropy(v.values()) for v in vertices) + within + 1e-12
    points = [v for v in vertices if entropy(v.values()) <= level]
    for inner, outer in product(list(points), vertices):
        if within and entropy(outer.values()) > level:
            low, high = 0.0, 1.0
            for _ in range(30):
                s = (low + high) / 2
                point = {c: (1 - s) * inner.get(c, 0) + s * outer.get(c, 0) for c in inner | outer}
                low, high = (s, high) if entropy(point.values()) <= level else (low, s)
            points.append(point)
    p = F(table[x][y], sum(table[x]))
    for outcome in range(len(table[0])):
        chances = [
            sum(mass for c, mass in point.items() if (c[seen], c[asked]) == (y, outcome)) / p
            for point in points
        ]
        yield min(chances), max(chances)


@pytest.mark.parametrize("seed", range(24))
def test_ranges_agree_with_brute_force_on_ties_and_zeros(seed):
    dice = random.Random(seed)
    height, width = dice.choice([(2, 2), (2, 3), (2, 3), (3, 2)])
    table = [[dice.randint(0, dice.choice([2, 9])) for _ in range(width)] for _ in range(height)]
    x, had = dice.sample(range(height), 2)
    y = dice.randrange(width)
    table[x][y] += 1
    table[had][dice.randrange(width)] += 1
    if seed % 3 == 0:
        table, x, had = [[0] * width, *table], x + 1, had + 1
    for within in (0, 0.03, 0.2):
        answer = counterfactual(table, x, y, had=had, within=within, time_limit=None)
        assert answer.rung == "replayed" and not answer.outer
        for outcome, expected in enumerate(by_brute_force(table, x, y, had, within)):
            (low, high), (least, most) = answer[outcome], answer.reached[outcome]
            assert (low, high) == (pytest.approx(expected, abs=1.1e-6) if within else expected)
            assert 0 <= least - low <= F(1, 10**6) and 0 <= high - most <= F(1, 10**6)
            assert answer.bounds[outcome][0] <= low <= answer.in_model[outcome] <= high
            assert high <= answer.bounds[outcome][1]
    assert counterfactual(table, x, y, had=had, within=9) == answer.bounds


def test_a_limit_gives_outer_ranges_and_says_so(monkeypatch):
    table = [[5, 2, 4], [1, 7, 3]]
    late = counterfactual(table, 0, 0, had=1, time_limit=0)
    monkeypatch.setattr(counterfactuals, "MAX_COUNTERFACTUAL_BASES", 3)
    large = counterfactual(table, 0, 0, had=1, time_limit=None)
    for answer, cause in ((late, "time limit"), (large, "too many vertices")):
        assert answer.outer and not answer.optimal and answer.reached == {}
        assert answer == answer.bounds and answer.rung == "replayed"
        assert "(outer)" in str(answer) and cause in str(answer)


def test_a_range_that_the_checker_did_not_state_is_not_replayed():
    answer = counterfactual(TABLE, 1, 1, had=0, within=0.1)
    for change in ({"within": F(1, 5)}, {"_values": answer._reached}, {"_reached": answer._values}):
        assert replace(answer, **change).rung == "by the solver alone"


def test_labels_name_everything_and_stay_text():
    answer = counterfactual(DRUG, "drug", "<b>well</b>", had="placebo", within="1/10")
    assert answer["ill"] == (F(980602, 10**6), 1)
    assert "0.980602 to 1" in repr(answer) and "1/2 to 1" in repr(answer)
    assert "<b>" not in answer._repr_html_() and "P(necessity)" in answer._repr_html_()
    assert "dead" not in answer and answer.get(["ill"]) is None
    with pytest.raises(mec.InputError, match="no value 'dead': choose from 'ill'"):
        answer["dead"]


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ((0, 1, 2), "chance 0"),
        ((1, 0, 2), "chance 0"),
        ((0, 0, 1), "never occurs"),
        ((3, 0, 0), "X has no value 3"),
        ((0, "0", 2), "Y has no value '0'"),
        ((0, 0, [2]), "X has no value"),
    ],
)
def test_a_bad_question_is_named(question, message):
    table, (x, y, had) = [[2, 0], [0, 0], [1, 1]], question
    with pytest.raises(mec.InputError, match=message):
        counterfactual(table, x, y, had=had)
    with pytest.raises(mec.InputError, match=message):
        model(table).counterfactual(x, y, had=had)


@pytest.mark.parametrize("within", [-0.1, nan, inf, "near", None, True, 10**400])
def test_a_bad_number_of_bits_is_named(within):
    with pytest.raises(mec.InputError, match="within must be a number of bits from 0"):
        counterfactual(TABLE, 1, 1, had=0, within=within)


@pytest.fixture
def causal(run, tmp_path):
    (tmp_path / "t.csv").write_text("dose,ill,well\nnone,7,3\nfull,4,6\n")
    return lambda *arguments: run("causal", tmp_path / "t.csv", "--counts", *arguments)


def test_the_command_gives_all_three_in_words_and_json(causal, tmp_path):
    question = ["--counterfactual", "full", "well", "none", "--within", "0.1"]
    words = causal(*question, "--certificate", str(tmp_path / "c.json")).out
    assert all(part in words for part in ("an optimal model", "0.980602 to 1", "1/2 to 1"))
    assert "counterfactual-range" in check(json.loads((tmp_path / "c.json").read_text())).rules
    data = causal(*question, "--json").json
    row = {"model": "1", "range": ["490301/500000", "1"], "bounds": ["1/2", "1"]}
    assert data["outcomes"][0] == {"y": "ill", **row, "reached": ["980603/1000000", "1"]}
    assert data["causation"]["necessity"] == row
    assert (data["outer"], data["rung"]) == (False, "replayed")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--within 1", "needs --counterfactual"),
        ("--counterfactual full well none --bootstrap 5", "leave out --bootstrap"),
        ("--counterfactual half well none", "choose from 'none', 'full'. Read as: "),
    ],
)
def test_the_command_refuses(causal, arguments, message):
    assert message in causal(*arguments.split()).err
