import contextlib
import io
import random
from fractions import Fraction as F

import numpy as np
import openpyxl
import pandas as pd
import pytest
from tables import as_solve as read

import mec
from mec.causal.binning import Binning
from mec.causal.tabulating import table_in
from mec.reading.grids.sources import load_bytes
from mec.reading.joints import joint_in
from mec.reading.marginals import marginals_in
from mec.reading.options import Options, Reading

CLEAN = [[0.5, 0.3, 0.2], [0.6, 0.25, 0.15]]
EXACT = [(F(1, 2), F(3, 10), F(1, 5)), (F(3, 5), F(1, 4), F(3, 20))]
PLAIN = "0.5,0.3,0.2\n0.6,0.25,0.15\n"
NAMED = "name,a,b,café\np,0.5,0.3,0.2\nq,0.6,0.25,0.15\n"


def saved(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book.save)


FORMS = {
    **{code: NAMED.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "crlf": NAMED.replace("\n", "\r\n"),
    "decimal commas": NAMED.replace(",", ";").replace(".", ","),
    "spaced decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": '"0,5","0,3","0,2"\n"0,6","0,25","0,15"',
    "tabs": NAMED.replace(",", "\t"),
    "spaces": NAMED.replace(",", "   "),
    "percent": "50%,30 %,20%\n60%,25%,15%",
    "fractions": "1/2, 3/10, 1/5\n6e-1, 2.5E-1, 3/20",
    "comments": "# source; 2024\n" + PLAIN + "# 0.1,0.9\n",
    "title": "My survey, final\n\n" + NAMED,
    "bare title": "Results\n" + PLAIN,
    "empty rows and trailing separators": "\n,,,\n" + PLAIN.replace("\n", ",\n\n"),
    "sep line": "sep=;\n" + PLAIN.replace(",", ";"),
    "totals": "name,a,b,c,Total\np,0.5,0.3,0.2,1\nq,0.6,0.25,0.15,1\n",
    "labels last": "a,b,c,name,remark\n0.5,0.3,0.2,p,ok\n0.6,0.25,0.15,q,ok\n",
    "columns": "state,p,q\n1,0.5,0.6\n2,0.3,0.25\n3,0.2,0.15\n",
    "savetxt": saved(np.savetxt, CLEAN, "%.6e", header="a b c"),
    "to_csv": pd.DataFrame(CLEAN).to_csv(),
    "to_csv, no index": pd.DataFrame(CLEAN).to_csv(index=False),
    "to_csv, no header": pd.DataFrame(CLEAN).to_csv(header=False),
    "to_csv, by column": pd.DataFrame(CLEAN).T.to_csv(),
    "to_csv, counts": pd.DataFrame([[5, 3, 2], [12, 5, 3]]).to_csv(),
    "json": str(CLEAN),
    "json, named": '{"marginals": {"p": ["1/2", 0.3, 0.2], "q": {"a": 12, "b": 5, "c": 3}}}',
    "npy": saved(np.save, np.array(CLEAN, np.float32)),
    "xlsx": workbook([["Title"], [], [None, "a", "b", "c"], ["p", *CLEAN[0]], ["q", *CLEAN[1]]]),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_as_the_clean_file(form):
    marginals = read(FORMS[form])
    assert list(marginals) == EXACT
    assert marginals.repair == 0


def test_labels_survive_a_code_page():
    assert list(read(NAMED.encode("cp1252")).labels[0]) == ["a", "b", "café"]


def test_savetxts_long_decimals_are_its_floats():
    assert list(read(saved(np.savetxt, CLEAN))) == EXACT


@pytest.mark.parametrize("text", ["1,1\n1,1,2\n", "p,q\n0.5,0.25\n0.5,0.25\n,0.5\n"])
def test_rows_of_unequal_length(text):
    assert read(text).weights == ((2, 2), (1, 1, 2))


@pytest.mark.parametrize(
    ("content", "option", "settled", "shape"),
    [
        ("0,1,2\n5,3,2\n1,1,8\n", "--header", {"header": True}, (3, 3)),
        ("0,5,3\n1,1,8\n", "--labels", {"labels": True}, (2, 2)),
        ("p,10,2O,30\nq,1,2,3\n", "--header", {"header": True}, (3,)),
        ("name,10,20,30\np,0.2,0.3,0.5\n", "--header", {"header": True}, (3,)),
        ("group,2019,2021\nA,10,20\nB,5,50\n", "--header", {"header": True}, (2, 2)),
        ("age,yes,no\n20,10,20\n30,5,50\n40,7,9\n", "--labels", {"labels": True}, (2, 2, 2)),
        ("x,1,2\n1,70,80\n2,90,60\n", "--header", {"header": True}, (2, 2)),
        ("0,25\n0,75\n", "--delimiter", {"delimiter": "semicolon"}, (2,)),
        (workbook([[1, 2]], [[3, 4, 5]]), "--sheet", {"sheet": "Sheet2"}, (3,)),
    ],
    ids=range(9),
)
def test_an_ambiguous_file_names_the_option_that_settles_it(content, option, settled, shape):
    with pytest.raises(mec.InputError, match=option):
        read(content)
    assert read(content, **settled).shape == shape


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Table 2\np 0.5 0.5\nq 0.5 0.5\n", "title"),
        ("a,b\n", "no numbers"),
        ("0.5,,0.5\n,0.5,0.5\n0.5,0.5,\n", "is empty"),
        ("nan,nan\n0.5,0.5\n", "nan"),
        ("1,234;2,345\n1;2\n", "thousands"),
        ("0.1,0.2\n0.3,0.4\n", "--margins"),
        ("#1,0.5,0.5\nq,0.5,0.5\n", "comment"),
        ("1e999999999,1\n", "limit"),
        ("[[1e999999999]]", "limit"),
        ("[" * 100_000, "limit"),
        ("[[NaN]]", "finite"),
        ('{"p": [1], "p": [2]}', "repeats"),
        (saved(np.save, np.array([None])), "real numbers"),
        (
            saved(np.save, np.zeros(1)).replace(b"(1,), }" + b" " * 11, b"(999999999999,), }"),
            "real",
        ),
        (workbook([[0.5, "=1-A1"]]), "no saved value"),
        (b"PK\x03\x04junk", "xlsx"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_bad_file_names_its_cause(content, cause):
    with pytest.raises(mec.InputError, match=cause):
        read(content)


def test_columns_that_sum_to_one_beat_rows_that_nearly_do():
    table = [[0.5, 0.49], [0.5, 0.51]]
    for marginals in (read("0.5,0.49\n0.5,0.51\n"), mec.couple(pd.DataFrame(table)).marginals):
        assert marginals.weights == ((50, 50), (49, 51))


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode())))
    assert run("solve", "-", "--json").json["marginals"][1] == ["3/5", "1/4", "3/20"]


@pytest.mark.parametrize("seed", range(4))
def test_fuzzed_files_give_a_result_or_an_input_error(seed):
    dice, accepted = random.Random(seed), 0
    starts = [form.encode() if isinstance(form, str) else form for form in FORMS.values()]
    scraps = [
        *(bytes([byte]) for byte in b',;\t \n"#%/-.e019[]{}:\0\xff'),
        b"nan",
        b"1e999",
        b"null",
        b"",
    ]
    for _ in range(600):
        raw = bytearray(dice.choice(starts))
        for _ in range(dice.randint(1, 6)):
            at = dice.randrange(len(raw) + 1)
            raw[at : at + dice.choice((0, 1, 1, 5, 30))] = dice.choice(scraps)
        flags = ("header", "labels", "columns", "totals", "counts")
        options = Options(True, **{f: dice.choice((None, None, None, True, False)) for f in flags})
        for reader in (marginals_in, joint_in, lambda d, r: table_in(d, Binning(), r)):
            with contextlib.suppress(mec.InputError):
                reading = Reading(options, from_file=True)
                reader(load_bytes(bytes(raw), "file", reading), reading)
                accepted += 1
    assert 100 < accepted < 1700
