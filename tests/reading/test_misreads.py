"""Files that are easy to misread, each with its right outcome."""

import pytest
from cases import DATA
from tables import as_causal, as_certify, as_solve

import mec


def content(name):
    return (DATA / "reading" / "misreads" / name).read_bytes()


@pytest.mark.parametrize(
    ("file", "names", "shape", "samples", "missing"),
    [
        ("hash_label_samples.csv", ("channel", "crop"), (3, 3), 60, 0),
        ("hash_na_first.csv", ("wage", "tenure"), (10, 10), 50, 10),
        ("hash_header.csv", ("# of visits", "plan"), (3, 3), 60, 0),
        ("orange_discrete.tab", ("soil", "crop"), (3, 3), 60, 0),
        ("orange_numeric.tab", ("tenure", "wage"), (10, 10), 60, 0),
        ("stata.txt", ("X", "Y"), (3, 3), 184, 0),
        ("star_numeric.txt", ("tenure", "wage"), (10, 10), 50, 10),
        ("star_discrete.txt", ("a", "b"), (3, 2), 50, 10),
        ("diagonal_31.csv", ("a", "b"), (31, 31), 1631, 0),
        ("large_codes.csv", ("code", "kind"), (3, 3), 40, 0),
    ],
)
def test_samples(file, names, shape, samples, missing):
    table = as_causal(content(file))
    assert (table.names, tuple(map(len, table.labels))) == (names, shape)
    assert (table.samples, table.missing) == (samples, missing)
    assert "warning" not in str(table.notes)


@pytest.mark.parametrize(
    ("file", "options", "rows", "columns"),
    [
        ("hash_header_table.csv", {}, [58, 52, 23], [73, 60]),
        ("stata.txt", {}, [64, 64, 56], [73, 60, 51]),
        ("fenced.csv", {}, [64, 64, 56], [73, 60, 51]),
        ("wide_scores.dat", {"labels": True}, [422, 374, 136, 72, 29], [968, 65]),
        ("crosstab_multi.csv", {}, [14, 21, 25], [8, 10, 11, 12, 8, 11]),
        ("crosstab_multirow_all.csv", {}, [7, 7, 11, 10, 11, 14], [22, 15, 23]),
        ("pivot_blank.csv", {}, [64, 58, 47], [64, 60, 45]),
        ("crosstab_split.json", {}, [14, 21, 25], [22, 15, 23]),
    ],
)
def test_joint_tables(file, options, rows, columns):
    table = as_certify(content(file), **options)
    assert list(map(sum, table.weights)) == rows
    assert list(map(sum, zip(*table.weights, strict=True))) == columns
    assert "warning" not in str(table.notes)


@pytest.mark.parametrize(
    ("read", "file", "options", "cause"),
    [
        (as_causal, "plots.arff", {}, "ARFF"),
        (as_causal, "plots5.arff", {}, "ARFF"),
        (as_causal, "tabyl_ns.csv", {}, r"87.2% \(41\)"),
        (as_causal, "tabyl_ns.csv", {"header": True}, r"87.2% \(41\)"),
        (as_certify, "wide_scores.dat", {}, "--labels or --no-labels"),
        (as_certify, "crosstab_nan.csv", {}, "column label is empty"),
        (as_solve, "typo.csv", {}, "'2x'"),
    ],
)
def test_refusals(read, file, options, cause):
    with pytest.raises(mec.InputError, match=cause):
        read(content(file), **options)


def test_labels():
    assert as_certify(content("hash_header_table.csv")).labels[1] == ("rent", "own")
    assert as_certify(content("crosstab_split.json")).labels[0] == ("clay", "loam", "sand")


def test_large_codes():
    table = as_causal(content("large_codes.csv"))
    assert table.labels[0] == (2**53, 2**53 + 1, 2**53 + 2)
    columns = [table.labels[1].index(kind) for kind in "uvw"]
    assert [[row[j] for j in columns] for row in table.weights] == [
        [9, 2, 1],
        [1, 8, 3],
        [2, 2, 12],
    ]


def test_a_plausible_reading_is_told():
    assert "outer keys are X" in str(as_causal(content("crosstab.json"), counts=True).notes)
    assert "--labels" in str(as_certify(content("wide_scores.dat"), normalize=True).notes)


def test_dates_with_names_of_months():
    table = as_causal(content("date_month_name.csv"), x="visit", y="response")
    assert "visit: 10 bins of equal width" in table.notes
