"""No guess is silent, and no advice leads to a misread."""

from itertools import pairwise, product
from random import Random

import pytest
from tables import as_causal, as_certify, as_solve

import mec

GRID = Random(0).sample(list(product(range(7), range(7))), 49)
GROWING = {
    "diagonal": lambda n: f"a{n},b{n},{n * n + 7}",
    "three keys": lambda n: f"a{n},b{n},c{n},{n * n + 7}",
    "grid of numbers": lambda n: f"{GRID[n][0]},{GRID[n][1]},{n * n + 7}",
}


def outcome(read, text):
    """Whether the rows were weighted, or None if the user was told of a doubt."""
    try:
        notes = str(read(text).notes)
    except mec.InputError:
        return None
    return None if "warning" in notes else "weighted" in notes


@pytest.mark.parametrize("read", [as_causal, as_certify])
@pytest.mark.parametrize("name", ["cases", "mass", "count", "k"])
@pytest.mark.parametrize("kind", GROWING)
def test_one_more_row_changes_no_layout_in_silence(read, name, kind):
    rows = list(map(GROWING[kind], range(45)))
    header = "x,y,z," if kind == "three keys" else "x,y,"
    outcomes = [outcome(read, "\n".join([header + name, *rows[:n]])) for n in range(19, 45)]
    assert all({a, b} != {True, False} for a, b in pairwise(outcomes))


@pytest.mark.parametrize("repeats", [5, 15])
def test_a_second_row_of_new_words_is_questioned_at_any_length(repeats):
    table = as_causal("x,y\nrare,odd\n" + "a,u\nb,v\n" * repeats, header=True)
    assert "--header-rows" in str(table.notes)


def test_a_large_square_of_counts_is_not_samples_in_silence():
    dice = Random(0)
    rows = (",".join(str(dice.randrange(9)) for _ in range(31)) for _ in range(31))
    assert "--counts" in str(as_causal("\n".join(rows)).notes)


@pytest.mark.parametrize("text", ["5,3,2x", "5,1O,2\n6,2O,2", "p,5,3,<5\nq,6,2,<5", "5,3,O.5"])
def test_a_mistyped_mass_is_no_label(text):
    with pytest.raises(mec.InputError, match="is no number"):
        as_solve(text)


@pytest.mark.parametrize("text", ["a,b,c\n5,3,2x\n6,2,2y", "2x,5,3\n2y,6,2", "5,x,2"])
def test_a_label_that_may_be_a_mistyped_mass_is_questioned(text):
    assert "is no number" in str(as_solve(text).notes)


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (as_certify, "dose,0.5,1.5\nno,410,355\nyes,12,19\n", "--header"),
        (as_certify, "dose,u,v\n0.5,0.1,0.2\n1.5,0.3,0.4\n", "--labels"),
        (as_certify, "x,u,v\na,0.5,0.5\nb,0.1,0.9\n", "conditional"),
        (as_certify, "x,u,v\na,9,2\n%,81.8,18.2\nb,1,3\n%,25.5,74.5\n", "counts alone"),
        (as_certify, "x,u,u pct,v\na,9,81.8,2\nb,1,25.5,3\n", "counts alone"),
        (as_certify, "x,u,v\na,9,2\nWomen,,\nb,1,3\n", "remove it"),
        (as_certify, "x,u,v,Total\na,900,,903\nb,1,3,4\n", "is empty"),
        (as_solve, "5,3,2x\n4,4,2\n", "'2x' stands over numbers"),
        (as_causal, "x,u,v\na,9,2\nb,NaN,3\n", "'NaN'"),
        (as_causal, "x,u,v\na,9,2\nb,1.041,3\n", "'1.041'"),
        (as_solve, "10.5,20\n29.5,40\n", "--margins"),
        (as_solve, "0.1,0.2\n0.3,0.399\n", "--margins"),
    ],
)
def test_an_error_names_the_true_cause(read, text, cause):
    with pytest.raises(mec.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("read", "text", "option"),
    [
        (as_solve, ",3,2\n6,2,2\n", "--no-header"),
        (as_causal, "x,y,n\na,u,about 9\na,v,2\nb,u,1\nb,v,8\n", "--weight"),
        (as_causal, "x,y,n\na,u,inf\na,v,2\nb,u,1\nb,v,8\n", "--weight"),
    ],
)
def test_one_spoilt_cell_changes_no_layout_in_silence(read, text, option):
    assert option in str(read(text).notes)


def test_a_grid_that_is_just_begun_is_questioned():
    assert "--weight" in str(as_certify("x,y,cases\n0,0,90\n0,1,31\n0,2,57\n1,0,44\n").notes)


def test_a_repeated_cell_makes_no_table_of_one_column_in_silence():
    assert "rows repeat" in str(as_certify("a,u,9\na,v,2\nb,u,4\nb,u,15\n").notes)


def test_one_cell_listed_twice_makes_no_samples_in_silence():
    text = "x,y,cases\na,u,9\na,v,2\nb,u,4\nb,v,15\n"
    assert as_causal(text).samples == 30
    assert "--weight 3" in str(as_causal(text + "b,v,6\n").notes)


def test_a_column_of_remarks_makes_no_long_table():
    assert as_certify(",u,v,w,note\na,9,2,1,ok\nb,1,2,5,ok\n").weights == ((9, 2, 1), (1, 2, 5))
