"""The one decision of layout, the reasons that it gives, and the evidence for a header."""

import pandas as pd
import pytest
from tables import as_causal, as_certify, as_solve, opened

import mec
from mec.reading.anatomy.headers import find_header
from mec.reading.anatomy.layout import decide_layout
from mec.reading.anatomy.weights import SURE, UNNAMED, USUAL, naming_of
from mec.reading.grids.objects import native
from mec.reading.options import Reading

LONG = "x,y,n\na,u,9\na,v,2\nb,u,1\nb,v,8\n"
WIDE = ",u,v\na,9,2\nb,1,8\n"
WORDS = "x,y\n" + "a,u\nb,v\n" * 20
NUMBERS = "x,y\n" + "1,2\n3,5\n" * 20
MEASURED = "id,x,y\n" + "".join(f"r{n},{n}.5,0.25\n" for n in range(6))
EITHER = "joint or samples"


def reasons_for(text, wanted, **options):
    grid, reading = opened(text, options)
    return decide_layout(find_header(grid, reading, wanted == EITHER), wanted, reading)


@pytest.mark.parametrize(
    ("text", "wanted", "options", "layout", "cause"),
    [
        (LONG, EITHER, {}, "long", "'n' is left over"),
        (LONG, "joint", {}, "long", "beside variables of words"),
        (LONG, "marginals", {}, "long", "beside variables of words"),
        (LONG, EITHER, {"weight": "n"}, "long", "an option names"),
        (LONG, EITHER, {"counts": False}, "samples", "asked for"),
        (LONG, EITHER, {"wide": True}, "wide", "asked for"),
        ("name,a,count\np,1,2\nq,3,4\n", "marginals", {}, "wide", "asked for"),
        (WIDE, "joint", {}, "wide", "asked for"),
        (WIDE, EITHER, {}, "wide", "labels that never repeat"),
        (WORDS, EITHER, {}, "samples", "words stand"),
        (MEASURED, EITHER, {}, "samples", "beside the index"),
        (NUMBERS, EITHER, {}, "samples", "many rows"),
    ],
)
def test_the_last_reason_is_the_decision(text, wanted, options, layout, cause):
    (reason,) = reasons_for(text, wanted, **options)
    assert reason.layout == layout
    assert cause in reason.sentence
    assert (reason.roles is not None) == (layout == "long")


@pytest.mark.parametrize(
    ("frame", "layout", "cause"),
    [
        (pd.crosstab(pd.Series([1, 2]), pd.Series([1, 2], name="y")), "wide", "variable's name"),
        (pd.DataFrame([[1, 2, 3], [4, 5, 6]]), "wide", "few"),
        (pd.DataFrame([[1, 2], [3, 5]] * 20), "samples", "many rows"),
    ],
)
def test_a_frame_is_decided_by_the_same_function(frame, layout, cause):
    (reason,) = decide_layout(native(frame), EITHER, Reading())
    assert reason.layout == layout
    assert cause in reason.sentence


def test_a_doubt_is_a_reason_and_a_warning():
    text = "x,y,count\n" + "a,u,1\nb,v,2\n" * 20
    doubt, decision = reasons_for(text, EITHER)
    assert (doubt.layout, decision.layout) == (None, "samples")
    assert f"warning: {doubt.sentence}: pass {doubt.option}" in as_causal(text).notes


@pytest.mark.parametrize(
    ("read", "text", "question"),
    [
        (as_causal, "1,2\n3,4\n", "there are few rows, so .* --counts or --samples"),
        (as_causal, "x,u,v\na,1.5,2\nb,3,4\n", "no counts or shares, so .* --counts or --samples"),
        (as_causal, "x,y\na,u\na,v\n", "never come again, so .* --header or --no-header"),
        (as_causal, "0,1,2\n5,3,1\n4,4,2\n", "count up from 0, so .* --header or --no-header"),
        (as_certify, "u,2,3\n5,3,1\n4,4,2\n", "'u' stands over numbers, so .* --header"),
        (as_solve, "2001,2002\n5,3\n4,4\n", "as a variable's values do, so .* --header"),
    ],
)
def test_a_question_gives_its_cause(read, text, question):
    with pytest.raises(mec.InputError, match=question):
        read(text)


def test_a_sure_sign_of_a_header_outweighs_an_ambiguous_one():
    assert as_causal("x,y\na,u\na,v\n", x="x").names == ("x", "y")
    assert as_certify(",2001,2002\na,5,3\nb,4,9\n").labels[1] == ("2001", "2002")


@pytest.mark.parametrize(
    ("names", "rank"),
    [(["Count"], SURE), (["n_cases"], USUAL), (["age"], UNNAMED), (["size", "Freq."], SURE)],
)
def test_a_column_ranks_by_its_most_telling_name(names, rank):
    assert naming_of(names).rank == rank


def test_weights_beside_an_empty_column_are_refused():
    frame = pd.DataFrame({"x": [None, None], "w": [1, 2]})
    with pytest.raises(mec.InputError, match="variables is empty"):
        mec.causal.tabulate(frame, weights="w")


def test_a_column_that_is_not_read_as_weights_is_not_said_to_be():
    cells = [(x, y) for x in range(4) for y in range(3)]
    text = ",x,y,z\n" + "".join(f"r{n},{x},{y},{n * n}\n" for n, (x, y) in enumerate(cells))
    table = as_causal(text, x="x", y="y")
    assert table.samples == 12
    assert "though 'z' may hold weights: pass --weight 4" in " ".join(table.notes)
