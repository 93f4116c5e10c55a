import math
from fractions import Fraction as F

import pytest
from matplotlib.figure import Figure

import mec
from mec.hunt import hunt, records


def gap(marginals, order):
    return mec.couple(marginals, order=order).entropy - mec.optimum(marginals, order=order).entropy


def independent(marginals):
    return [[a * b for b in marginals[1]] for a in marginals[0]]


@pytest.mark.parametrize("order", [0, F(1, 2), 2, 64])
def test_a_find_is_replayed_at_its_order(order):
    find = hunt("greedy-gap", "3x3", order=order, evaluations=32_000, workers=1).best
    assert gap(find.marginals, order) >= find.value > 0
    assert (find.order, find.rung, find.certificate["order"]) == (order, "replayed", str(order))


def test_algorithm_1_has_no_gap_at_infinity():
    assert hunt("greedy-gap", "2x3", order=math.inf, evaluations=160, workers=1).best.value <= 0


@pytest.mark.parametrize("order", [0, F(1, 2), 2, math.inf])
def test_a_users_algorithm_is_hunted_at_the_order(order):
    own = {"mine": independent}
    found = hunt("mine - optimum", "2x2", algorithms=own, order=order, evaluations=800, workers=1)
    assert found.best.order == order
    assert found.best.value == 1


def test_rounding_is_not_repaired_where_it_would_count():
    own = {"mine": lambda marginals: independent([[float(x) for x in row] for row in marginals])}
    with pytest.raises(mec.InputError, match="mine"):
        hunt("mine - optimum", "3x3", algorithms=own, order=0, evaluations=160, workers=1)


def test_a_users_function_sees_the_order():
    found = hunt(lambda case: case.entropy(), "2x2", order=0, evaluations=160, workers=1)
    assert found.best.value == mec.Entropy.log2(3)


def test_a_hunt_keeps_to_its_order(run, tmp_path):
    command = ("hunt", "greedy-gap", "--shape", "2x3", "--evaluations", 1600, "--workers", 1)
    command += ("--checkpoint", tmp_path / "c", "--json")
    assert run(*command, "--order", 2).json["order"] == "2"
    assert run(*command).status == run(*command, "--order", 3).status == 2
    with pytest.raises(mec.InputError, match="says nothing at order 2"):
        hunt("theorem-2", order=2)


def test_the_records_of_other_orders_stand_apart(run, tmp_path):
    book = records(orders=True)
    assert {record.order for record in book} == {0, F(1, 2), 2}
    for record in book:
        witness = mec.core.orders.entropy_of(record.witness, record.order)
        assert record.value == mec.couple(record.marginals, order=record.order).entropy - witness
        assert record.value < record.at_most.bits
        high = "proved in Coq" if record.order else "holds"
        assert (record.rung, record.at_most.rung, record.published) == ("replayed", high, None)
    assert {record.order for record in records()} == {1}
    assert len(mec.plots.gaps_by_order(book, Figure().subplots()).lines) == 3
    assert run("records", "--orders", "--certificates", tmp_path).status == 0
    assert len(list(tmp_path.glob("*order*"))) == len(book)
