"""Comments, missing values, and what other tools put around a table."""

import io
import json
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest
from tables import as_causal, as_certify, as_solve

import mec

PAIRS = [("a", "u")] * 9 + [("a", "v")] * 2 + [("b", "u")] * 4 + [("b", "v")] * 15
TABLE = ((9, 2), (4, 15))


def lines(form, pairs=PAIRS):
    return "".join(form.format(*pair) + "\n" for pair in pairs)


@pytest.mark.parametrize("separator", ",;\t| ")
@pytest.mark.parametrize(
    "labels", [("#tag", "b"), ("#ff0000", "#00ff00"), ("#1", "#2"), ("b", "#")]
)
@pytest.mark.parametrize("values", [("u", "v"), (5, 7)])
def test_labels_that_start_like_comments(separator, labels, values):
    if separator == " " and "#" in labels:
        labels = ("b", '"#"')
    pairs = [(labels[x == "b"], values[y == "v"]) for x, y in PAIRS]
    text = lines(f"{{}}{separator}{{}}", [("x", "y"), *pairs])
    table = as_causal(f"# a survey, of May\n#----\n{text}# the end\n")
    assert (table.weights, table.names) == (TABLE, ("x", "y"))
    assert "comment lines skipped: 3" in table.notes


@pytest.mark.parametrize(
    "error",
    [
        "#N/A",
        "#N/A N/A",
        "#DIV/0!",
        "#NAME?",
        "#REF!",
        "#WERT!",
        "#¡NUM!",
        "#NV",
        "#####",
        "Err:502",
    ],
)
@pytest.mark.parametrize("form", ["{},5\n", "1,{}\n"])
def test_a_spreadsheets_error_is_a_missing_value(error, form):
    table = as_causal("x,y\n" + form.format(error) + "1,5\n2,7\n" * 9 + form.format(error))
    assert (table.weights, table.missing) == (((9, 0), (0, 9)), 2)


@pytest.mark.parametrize("text", ["0.5\n#REF!\n0.5\n", "1,2\n3,4\n#REF!,1,2\n", "1,2\n#N/A,4\n"])
def test_a_spreadsheets_error_is_no_mass(text):
    with pytest.raises(mec.InputError, match="#"):
        as_solve(text)


def test_comments_stay_comments():
    assert as_solve("#p and q\n1,1\n#3,1\n# 1,5\n#note,,\n1,3\n").weights == ((2, 2), (1, 3))
    assert as_causal("# survey,final\nx,y\n" + lines("{},{}") + "# a,u\n").weights == TABLE
    doubtful = as_causal("x,y\n" + lines("{},{}") + "#a,u\n")
    assert doubtful.weights == TABLE
    assert "comment or a row" in str(doubtful.notes)


def test_a_numbered_label_among_numbers_is_not_dropped_in_silence():
    table = as_causal("x,y\n" + lines("{},{}").replace("a,", "#1,").replace("b,", "2,"))
    assert "comment or a row named '#1'" in str(table.notes)


def test_a_line_within_quotes_is_no_comment():
    table = as_causal("x,y\n" + lines('"{}\n# 1",{}'))
    assert (table.weights, table.labels[0]) == (TABLE, ("a\n# 1", "b\n# 1"))


with pl.Config(tbl_rows=-1):
    POLARS = str(pl.DataFrame(PAIRS, ["x", "y"], orient="row"))
STATA_LIST = lines("{:3}. | {}   {} |", [(n, *pair) for n, pair in enumerate(PAIRS, 1)])


@pytest.mark.parametrize(
    "text",
    [
        "| x | y |\n|:--|--:|\n" + lines("| {} | {} |"),
        "+---+---+\n| x | y |\n+---+---+\n" + lines("| {} | {} |") + "+---+---+\n30 rows in set\n",
        " x | y\n---+---\n" + lines(" {} | {}") + "(30 rows)\n",
        "=== ===\nx   y\n=== ===\n" + lines("{}   {}") + "=== ===\n",
        ". list\n     +-------+\n     | x   y |\n     |-------|\n"
        + STATA_LIST
        + "     +-------+\n",
        "Here it is:\n```\nx,y\n" + lines("{},{}") + "```\nEnjoy, and good luck\n",
        "x\ty\nd\td\n\tc\n" + lines("{}\t{}"),
        "x\ty\na b\tu v\n" + lines("{}\t{}"),
        "# A tibble: 30 x 2\n   x     y\n   <chr> <chr>\n"
        + lines("{:2} {}     {}", [(n, *pair) for n, pair in enumerate(PAIRS, 1)]),
        'x,y\nWhich?,Why?\n"{""ImportId"":""1""}","{""ImportId"":""2""}"\n' + lines("{},{}"),
        "Table: a survey\n\n|x  |y  |\n|:--|:--|\n" + lines("|{}  |{}  |"),
        "x    y\n---- ----\n" + lines("{}    {}") + "\n(30 rows affected)\n",
        "x y\n- -\n" + lines("{} {}") + "\n30 rows selected.\n",
        POLARS,
        pd.DataFrame(PAIRS, columns=["x", "y"]).to_json(orient="table"),
    ],
    ids=range(15),
)
def test_borders_and_declarations_are_no_samples(text):
    table = as_causal(text)
    assert (table.weights, table.names, table.missing) == (TABLE, ("x", "y"), 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("% made by hand\n@RELATION r\n@ATTRIBUTE x REAL\n@DATA\n1\n", "ARFF"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 4\n2 2 5\n", "Matrix Market"),
        ("x & u & v \\\\\na & 9 & 2 \\\\\n", "LaTeX"),
        (pd.DataFrame(TABLE).to_html(), "HTML"),
        (pd.DataFrame(PAIRS, columns=["x", "y"]).to_parquet(), "Parquet"),
        (str(pd.DataFrame(PAIRS * 9)), "rows left out"),
        (str(pl.DataFrame(PAIRS, orient="row")), "rows left out"),
        (" x |  u  v\n---+------\n a |  9  2\n   | 82  18\n b |  1  3\n   | 25  75\n", "Stata"),
        ("```\n1,2\n```\n```\n3,4\n```\n", "code fence"),
        ("x,u,v\na,9 (82%),2 (18%)\nb,4 (21%),15 (79%)\n", r"9 \(82%\)"),
        ("x,u,v\na,9 ± 1,2 ± 1\nb,4 ± 2,15 ± 3\n", "9 ± 1"),
        ("x u v\na 82% (9) 18% (2)\nb 21% (4) 79% (15)\n", r"82%\(9\)"),
        (" x | Freq.  Percent  Cum.\n---+---\n a |  1  25.00  25.00\n", "Stata"),
        ("||x||y||\n" + lines("|{}|{}|"), "wiki"),
        ('{| class="wikitable"\n! x !! y\n' + lines("|-\n| {} || {}") + "|}", "wiki"),
        ("1\u00d72 DataFrame\n Row │ x  y\n─────┼─────\n   1 │ a  u\n", "Julia"),
        ("#>    u  v\n#> a  9  2\n#> b  4 15\n", "R's output"),
    ],
    ids=range(17),
)
@pytest.mark.parametrize("read", [as_solve, as_certify, as_causal])
def test_other_formats_are_refused_by_name(read, content, cause):
    with pytest.raises(mec.InputError, match=cause):
        read(content)


def test_a_star_among_words_is_a_label():
    assert as_causal("x,y\n" + lines("{},{}").replace("v", "*")).weights == TABLE


def test_the_first_line_of_scikit_learns_files_is_no_header():
    table = as_causal("40,2,setosa,virginica\n" + "5,3,0\n6,2,1\n" * 20)
    assert (table.names, table.samples) == (("column 1", "column 2"), 40)
    assert "--no-header" in str(as_causal("5,unknown\n" + "5,3\n6,2\n" * 20).notes)


def test_json_is_aligned_by_its_keys():
    columns = {"x": dict(enumerate(x for x, _ in PAIRS))}
    columns["y"] = dict(reversed(list(enumerate(y for _, y in PAIRS))))
    assert as_causal(json.dumps(columns)).weights == TABLE
    table = as_causal(json.dumps([{"x": "a"}, *({"x": x, "y": y} for x, y in PAIRS)]))
    assert (table.weights, table.missing) == (TABLE, 1)


@pytest.mark.parametrize("orient", ["split", "table"])
def test_a_frame_in_json_keeps_its_rows(orient):
    frame = pd.DataFrame([[1, 3], [2, 2]], ["p", "q"], ["u", "v"])
    marginals = as_solve(frame.to_json(orient=orient))
    assert (marginals.weights, marginals.names) == (((1, 3), (2, 2)), ("p", "q"))


def test_a_formula_that_gave_empty_text_is_an_empty_cell():
    book = openpyxl.Workbook()
    for row in [("x", "y"), *PAIRS, ("a", '=""')]:
        book.active.append(row)
    book.save(unsaved := io.BytesIO())
    with zipfile.ZipFile(unsaved) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'r="B32"', b'r="B32" t="str"'))
    table = as_causal(saved.getvalue())
    assert (table.weights, table.missing) == (TABLE, 1)


@pytest.mark.parametrize("form", ["%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%Y/%m/%d", "%d.%m.%Y"])
def test_dates_in_other_spellings(form):
    days = pd.date_range("2020-01-01", periods=101).strftime(form)
    text = pd.DataFrame({"day": days, "y": "u"}).to_csv(index=False)
    assert as_causal(text).weights == ((10,),) * 9 + ((11,),)
