"""Tables as pandas and R really save and print them."""

import io

import pandas as pd
import pytest
from tables import as_causal, as_certify, shares

import mec
from mec.causal.tabulating import as_table

TABLE = ((9, 2, 6), (1, 8, 5), (7, 3, 4))
WORDS = ("a", "b", "c")
NUMBERS = (3, 4, 8)
each_reader = pytest.mark.parametrize("read", [as_certify, as_causal])


def samples(rows=WORDS, columns=("u", "v w", "z")):
    pairs = [
        (x, y)
        for x, counts in zip(rows, TABLE, strict=True)
        for y, count in zip(columns, counts, strict=True)
        for _ in range(count)
    ]
    return pd.DataFrame(pairs, columns=["x", "y"])


def crosstab(rows, columns, **options):
    frame = samples(rows, columns)
    return pd.crosstab(frame.x, frame.y, **options)


def workbook(data):
    stream = io.BytesIO()
    data.to_excel(stream)
    return stream.getvalue()


def by_label(table):
    rows, columns = table.labels
    return {
        (x, y): weight
        for x, row in zip(rows, table.weights, strict=True)
        for y, weight in zip(columns, row, strict=True)
    }


def warnings_of(table):
    return " ".join(note for note in table.notes if note.startswith("warning"))


@each_reader
@pytest.mark.parametrize("save", [workbook, str, pd.Series.to_string])
@pytest.mark.parametrize("rows", [WORDS, NUMBERS])
def test_a_label_that_pandas_writes_once_belongs_to_its_whole_group(read, save, rows):
    frame = samples(rows)
    sizes = frame.groupby(["x", "y"]).size()
    # Over numbers, the header "x, y, 0" of a nameless series could be data, and is refused.
    for counts in (frame.value_counts(), sizes.rename("n") if rows == NUMBERS else sizes):
        table = read(save(counts))
        assert by_label(table) == {(str(x), y): n for (x, y), n in counts.items()}
        assert not warnings_of(table)


def test_a_series_that_was_printed_in_part_is_refused():
    with pd.option_context("display.max_rows", 4), pytest.raises(mec.InputError):
        as_causal(str(samples().value_counts()))


@each_reader
@pytest.mark.parametrize("save", [workbook, pd.DataFrame.to_csv, pd.DataFrame.to_string])
@pytest.mark.parametrize(("rows", "margins"), [(WORDS, False), (WORDS, True), (NUMBERS, True)])
def test_row_numbers_before_the_labels_are_left_out(read, save, rows, margins):
    table = read(save(crosstab(rows, "uvw", margins=margins).reset_index()))
    assert (table.weights, warnings_of(table)) == (TABLE, "")


def test_numbers_as_labels_are_read_or_questioned():
    assert as_table(crosstab(NUMBERS, NUMBERS).reset_index()).weights == TABLE
    table = crosstab(NUMBERS, "uvw")
    assert "--labels" in warnings_of(as_certify(table.to_csv()))
    assert as_certify(table.to_csv(), labels=True).weights == TABLE
    assert "labels" in warnings_of(as_certify(table.reset_index().to_csv()))
    with pytest.warns(UserWarning, match="first column"):
        as_table(table.reset_index())
    assert as_certify("x,u,v\n3,0.1,0.2\n8,0.3,0.4\n").weights == ((1, 2), (3, 4))


@pytest.mark.parametrize(
    "text",
    [
        '"3" "4" "8"\n"0" 9 2 6\n"5" 1 8 5\n"7" 7 3 4\n',
        '"3" "4" "8"\n"a" 9 2 6\n"b" 1 8 5\n"c" 7 3 4\n',
        "3 4 8\na 9 2 6\nb 1 8 5\nc 7 3 4\n",
    ],
)
def test_r_writes_no_corner_before_numbers_as_names(text):
    assert as_certify(text).weights == TABLE


@pytest.mark.parametrize("name", ["0", "proportion", "n"])
def test_a_small_long_table_may_lack_its_empty_cells(name):
    table = as_causal(f"x,y,{name}\n0,u,9\n0,v,2\n1,u,6\n2,u,1\n3,u,8\n")
    assert shares(table.weights) == shares([(9, 2), (6, 0), (1, 0), (8, 0)])


def test_json_lines():
    assert as_causal(samples().to_json(orient="records", lines=True)).weights == TABLE


@pytest.mark.parametrize("rows", [WORDS, NUMBERS])
def test_samples_are_not_certified_in_silence(rows):
    assert "samples" in warnings_of(as_certify(samples(rows, NUMBERS).to_csv(index=False)))


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("x,u,v\na,#DIV/0!,2\nb,1,8\nc,7,3\n", "--counts"),
        ("u,v,x\n9,2,a\n1,8,b\n7,3,c\n", "--counts"),
        ("x,u,v,remark\na,9,2,new\nb,1,8,\nc,7,3,\n", "--counts"),
        ("x,y,count\na,u,about 9\na,v,2\nb,u,1\nb,v,8\n", "--weight"),
    ],
)
def test_an_untidy_table_is_not_taken_for_samples_in_silence(text, option):
    assert option in warnings_of(as_causal(text))


@pytest.mark.parametrize("twin", ["A", "a.", "\uff41"])
def test_two_spellings_of_a_label_are_questioned(twin):
    assert "two states" in warnings_of(as_causal(samples(("a", twin, "c")).to_csv(index=False)))
    assert "two states" in warnings_of(
        as_certify(samples(("a", twin, "c")).value_counts().to_csv())
    )
