"""Each kind of table that is easy to misread."""

import json
import unicodedata
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from cases import DATA
from tables import as_causal, as_certify, as_solve, shares

import mec

FOLDER = DATA / "reading"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
TABLE = ((9, 2, 1), (1, 2, 5))
CELLS = [(x, y, TABLE[i][j]) for i, x in enumerate("ab") for j, y in enumerate("uvw")]
READERS = {"solve": as_solve, "certify": as_certify, "causal": as_causal}
each_case = pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
each_reader = pytest.mark.parametrize("read", [as_certify, as_causal])


def long(header, line):
    rows = (line.format(*cell, n=n) for n, cell in enumerate(CELLS, 1))
    return "\n".join([header, *rows]) + "\n"


def warnings_of(table):
    return [note for note in table.notes if note.startswith("warning")]


@each_case
def test_a_command_treats_the_file_as_the_clean_one(case, run, tmp_path):
    clean = tmp_path / "clean.json"
    clean.write_text(json.dumps(case.get("table") or case["marginals"]))
    for command in case["commands"]:
        quick = ["--time-limit", 0] if command == "causal" else []
        key = "scores" if quick else "coupling"
        found = run(command, FOLDER / case["file"], *case["options"], *quick, "--json")
        wanted = run(command, clean, *quick, *(["--counts"] if quick else []), "--json")
        assert (found.err, found.json[key]) == ("", wanted.json[key])


def resaved(text):
    """The same table, as other programs and people would have saved it."""
    yield from (text.encode(code) for code in ("utf-8-sig", "utf-16"))
    yield text.replace("\n", "\r\n\r\n")
    if text[0] in "[{ 1":  # A printed matrix.
        return
    yield from (text.upper(), text.lower())
    yield from (f"{title}\n\n{text}" for title in ("Results", "Table 2: results, by group"))
    yield text + "\nSource: a survey\n"
    lines = text.splitlines()
    if "," in lines[0] and ";" not in text:
        for separator in ";\t|":
            parts = [line.split('"') for line in lines]
            for line in parts:
                line[::2] = [part.replace(",", separator) for part in line[::2]]
            yield "\n".join('"'.join(line) for line in parts)
        yield "\n".join(["Results,,", ",,", *(f",{line}," for line in lines), ",,"])


@each_case
def test_another_saving_changes_nothing(case):
    flags = case["options"]
    options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    if "bins" in options:
        options["bins"] = int(options["bins"])
    for content in resaved((FOLDER / case["file"]).read_text()):
        for command in case["commands"]:
            found = READERS[command](content, **options)
            if command == "solve":
                assert [list(map(str, row)) for row in found] == case["marginals"], content
            else:
                assert shares(found.weights) == shares(case["table"]), content


@each_reader
@pytest.mark.parametrize(
    "text",
    [
        long("x,y,0", "{},{},{}"),
        long("x,y,Anzahl", "{},{},{}"),
        long("x,freq,y", "{0},{2},{1}"),
        long("id,x,y,n", "{n},{},{},{}"),
        long("#,x,y,n", "{n},{},{},{}"),
        long("line,x,y,n", "{n},{},{},{}"),
        long(",x,y,n", "r{n},{},{},{}"),
        long("x,y,n,percent", "{0},{1},{2},{2}0"),
        long("x,y,count", "{},{},{}") + "a,All,12\nb,All,8\nAll,u,10\nAll,All,20\n",
        long("x,y,count", "{},{},{}") + ",,20\n",
        "x,y,n\n1,1,9\n1,2,2\n1,3,1\n2,1,1\n2,2,2\n2,3,5\n",
        "x,y,count\na,u,9\n,v,2\n,w,1\nb,u,1\n,v,2\n,w,5\n",
        json.dumps([dict(zip(("x", "y", "n"), cell, strict=True)) for cell in CELLS]),
    ],
)
def test_long_tables(read, text):
    table = read(text)
    assert (table.weights, table.samples, warnings_of(table)) == (TABLE, 20, [])


@pytest.mark.parametrize(
    "text",
    [long("x,y,students", "{},{},{}"), long("k,x,y", "{2},{0},{1}"), long("", "{},{},{}")],
)
def test_weights_are_found_by_their_values_alone(text):
    assert as_certify(text).weights == as_causal(text).weights == TABLE
    assert "--samples" in warnings_of(as_causal(text))[0]


@each_reader
def test_two_measures_need_the_option(read):
    text = long("x,y,cases,n_controls", "{0},{1},{2},{n}")
    with pytest.raises(mec.InputError, match="--weight"):
        read(text)
    assert read(text, weight="CASES").weights == read(text, weight="3").weights == TABLE


def test_named_weights_may_be_any_numbers_on_any_rows():
    text = "x,y,w\n" + "a,u,0.5\na,u,1.25\nb,v,0.25\n" * 10
    assert shares(as_causal(text, weight="w").weights) == [[F(7, 8), 0], [0, F(1, 8)]]
    assert as_causal(text).samples == 30


def test_measurements_are_not_weights():
    frame = pd.DataFrame(np.random.default_rng(0).random((40, 3)), columns=["x", "y", "weight"])
    assert as_causal(frame.to_csv(index=False)).samples == 40


def test_a_long_table_is_no_list_of_marginals_unless_each_group_sums_to_one():
    with pytest.raises(mec.InputError, match="--margins"):
        as_solve(long("x,y,count", "{},{},{}"))
    tidy = as_solve("name,state,p\np,a,0.5\np,b,0.5\nq,a,0.25\nq,b,0.75\n")
    assert (tidy.names, tidy.weights) == (("p", "q"), ((2, 2), (1, 3)))


@each_reader
@pytest.mark.parametrize(
    "text",
    [
        ",u,v,w,Row total\na,9,2,1,12\nb,1,2,5,8\nGesamt,10,4,6,20\n",
        ",u,v,w,Both\na,9,2,1,12\nb,1,2,5,8\nBoth,10,4,6,20\n",
        ",u,v,w\nTOTAL,10,4,6\na,9,2,1\nb,1,2,5\n",
        ",u,v,w\na,9,2,1\nSubtotal A,9,2,1\nb,1,2,5\nSubtotal B,1,2,5\nTotal,10,4,6\n",
        ",u,v,w\na,9,2,1\nb,1,2,5\n,10,4,6\n",
        ",u,v,w\n,(n),(n),(n)\na,9,2,1\nb,1,2,5\n",
        ",count,count,count\ny,1,2,3\nx,,,\na,9,2,1\nb,1,2,5\n",
        "y  u  v  w\nx\na  9  2  1\nb  1  2  5\n",
        "   y\nx   u v w\n  a 9 2 1\n  b 1 2 5\n",
    ],
)
def test_wide_tables(read, text):
    table = read(text)
    assert (table.weights, warnings_of(table)) == (TABLE, [])


def test_totals_may_be_rounded():
    text = ",u,v,All\na,0.167,0.167,0.333\nb,0.333,0.333,0.667\nAll,0.5,0.5,1.0\n"
    assert as_certify(text).labels == (("a", "b"), ("u", "v"))


@each_reader
@pytest.mark.parametrize(
    "text",
    [",u,v,w\na,9,2,1\nb,1,2,5\nBoth,10,4,6\n", long("x,y,n", "{},{},{}") + "any,any,20\n"],
)
def test_sums_under_any_other_label_need_the_option(read, text):
    with pytest.raises(mec.InputError, match="--totals or --no-totals"):
        read(text)
    assert read(text, totals=True).weights == TABLE
    assert read(text, totals=False).samples == 40


@pytest.mark.parametrize("text", ["9,2,1\n1,2,5\n10,4,6\n", ",u,v\na,1,2\nb,3,4\nAll,9,9\n"])
def test_a_plausible_reading_is_kept_with_a_warning(text, run, tmp_path):
    (tmp_path / "in").write_text(text)
    report = run("certify", tmp_path / "in", "--json")
    assert len(report.json["marginals"][0]) == 3
    assert "--totals" in report.err


def test_an_index_is_no_mass():
    text = "k,p,q\n1,5,1\n2,3,1\n3,1,7\n4,1,1\n"
    assert as_solve(text, columns=True).weights == ((5, 3, 1, 1), (1, 1, 7, 1))


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ('"1,200",300\n1,1', (4, 1)),
        ("1 200;300\n1;1", (4, 1)),
        ("1'200\t300\n1\t1", (4, 1)),
        ("1,200,000\t300,000\n1\t1", (4, 1)),
        ("1.200.000;300.000\n1;1", (4, 1)),
    ],
)
def test_thousands_separators(text, weights):
    assert as_solve(text)[0] == tuple(F(w, 5) for w in weights)


@pytest.mark.parametrize(
    ("text", "mark"), [("1,200;300\n1;1", "point"), ("1.200;300\n1;1", "comma")]
)
def test_a_mark_that_could_be_either_needs_the_option(text, mark):
    with pytest.raises(mec.InputError, match="--decimal"):
        as_solve(text)
    assert as_solve(text, decimal=mark)[0] == (F(4, 5), F(1, 5))


def test_one_label_in_two_unicode_forms():
    forms = [unicodedata.normalize(form, "é") for form in ("NFC", "NFD")]
    assert mec.causal.tabulate([0, 1], forms).weights == ((1,), (1,))


@pytest.mark.parametrize(
    "text",
    [
        "array([[0.5 , 0.5 ],\n       [0.25, 0.75]], dtype=float32)",
        "tensor([[0.5000, 0.5000],\n        [0.2500, 0.7500]])",
        "[[5.0e-01\n  5.0e-01]\n [2.5e-01\n  7.5e-01]]",
        "Matrix([\n[1/2, 1/2],\n[1/4, 3/4]])",
        "A = [0.5, 0.5\n     0.25, ...\n 0.75];",
        "A =\n\n    0.5000    0.5000\n    0.2500    0.7500\n",
        "A =\n\n   1.0e-01 *\n\n  Column 1\n\n 5.0\n 2.5\n\n  Column 2\n\n 5.0\n 7.5\n",
        "2\u00d72 Matrix{Rational{Int64}}:\n 1//2  1//2\n 1//4  3//4",
        "Rational{Int64}[1//2 1//2; 1//4 3//4]",
        "Out[1]= {{0.5`, 5.*^-1}, {0.25`20., 3/4}}",
        "     [,1]\n[1,] 0.50\n[2,] 0.25\n     [,2]\n[1,] 0.50\n[2,] 0.75",
        "  [,1] [,2]\np 0.50 0.50\nq 0.25 0.75",
        "[1] 0.5\n[2] 0.5\n[1] 0.25 0.75",
    ],
)
def test_printed_matrices(text):
    assert as_solve(text).weights == ((2, 2), (1, 3))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (str(np.ones((40, 40), int)), "left out"),
        ("{{1/2, Sqrt[2]}}", "JSON"),
        ("[__import__('os') 1; 1 1]", "JSON"),
    ],
)
def test_a_printed_matrix_is_never_evaluated_or_completed(text, cause):
    with pytest.raises(mec.InputError, match=cause):
        as_solve(text)


def test_dates_in_a_file_are_binned():
    days = pd.date_range("2020-01-01", periods=101)
    text = pd.DataFrame({"day": days, "y": "u"}).to_csv(index=False)
    assert as_causal(text).weights == ((10,),) * 9 + ((11,),)
