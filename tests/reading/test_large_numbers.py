"""Whole numbers that floats would merge stay apart, by every path."""

import io
import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from tables import as_causal

import mec
from mec.causal import tabulate

HOLDERS = {
    "list": list,
    "list with NaN": lambda values: [np.nan if v is None else v for v in values],
    "objects": lambda values: np.array(values, object),
    "masked": lambda values: np.ma.masked_equal([v or 0 for v in values], 0),
    "pandas objects": lambda values: pd.Series(values, dtype=object),
    "nullable": lambda values: pd.array(values, "Int64"),
    "unsigned": lambda values: pd.array(values, "UInt64"),
    "pandas on arrow": lambda values: pd.Series(values, dtype="int64[pyarrow]"),
    "polars": pl.Series,
    "polars, 128 bits": lambda values: pl.Series(values, dtype=pl.Int128),
    "arrow": pa.array,
    "arrow in chunks": lambda values: pa.chunked_array([values]),
    "decimals": lambda values: [v and Decimal(v) for v in values],
    "arrow decimals": lambda values: pa.array([v and Decimal(v) for v in values]),
    "fractions": lambda values: [v and v + Fraction(1, 2) for v in values],
}
CASES = [(3, ((1,),) * 3), (101, ((10,),) * 9 + ((11,),))]
each_case = pytest.mark.parametrize(("count", "weights"), CASES, ids=["categories", "bins"])


def codes(count, start=2**60):
    return [*range(start, start + count), None]


@each_case
@pytest.mark.parametrize("binning", ["width", "frequency"])
@pytest.mark.parametrize("holder", HOLDERS)
def test_one_variable(holder, binning, count, weights):
    table = tabulate(HOLDERS[holder](codes(count)), [0] * (count + 1), binning=binning)
    assert (table.weights, table.missing) == (weights, 1)
    assert len(set(table.labels[0])) == len(weights)


@each_case
@pytest.mark.parametrize("frame", [pl.DataFrame, pl.LazyFrame, pa.table])
def test_frames(frame, count, weights):
    assert tabulate(frame({"x": codes(count), "y": [0] * (count + 1)})).weights == weights


@each_case
@pytest.mark.parametrize("start", [2**53, -(2**63), 2**64, 10**40])
def test_files(start, count, weights):
    values = codes(count, start)
    texts = [
        "x,y\n" + "".join(f"{v or ''},u\n" for v in values),
        "x;y\n" + "".join(f"{v},0;u\n" for v in values[:-1]),
        json.dumps([{"x": v, "y": "u"} for v in values]),
    ]
    assert [as_causal(text, counts=False).weights for text in texts] == [weights] * 3


@each_case
def test_an_unsigned_array(count, weights):
    array = np.array([(v, 0) for v in codes(count, 2**63)[:-1]], np.uint64)
    np.save(stream := io.BytesIO(), array)
    assert as_causal(stream.getvalue(), counts=False).weights == weights


@pytest.mark.skipif(np.finfo(np.longdouble).nmant < 63, reason="no wider float")
@each_case
def test_wide_floats(count, weights):
    values = np.array([np.nan if v is None else np.int64(v) for v in codes(count)], np.longdouble)
    table = tabulate(values, [0] * (count + 1))
    assert (table.weights, table.missing) == (weights, 1)


def test_beside_a_fraction():
    assert tabulate([2**53, 2**53 + 1, 0.5], [0] * 3).weights == ((1,),) * 3


@pytest.mark.parametrize(
    "frame",
    [
        pl.LazyFrame({"x": ["a"], "y": [1]}).select(pl.col("x").cast(int), "y"),
        pl.LazyFrame({"x": [1]}).select("absent"),
        pl.DataFrame({"x": [[1], [2, 3]], "y": [1, 2]}),
        pl.DataFrame({"x": [{"a": 1}, {"a": 2}], "y": [1, 2]}),
        pl.DataFrame({"x": [[1], [2]], "y": ["a", "b"], "z": [1, 2]}),
        pl.DataFrame({"x": pl.Series([[1, 2], [2, 3]], dtype=pl.Array(int, 2)), "y": [1, 2]}),
    ],
    ids=range(6),
)
@pytest.mark.parametrize("call", [tabulate, mec.certify, mec.couple, mec.causal.direction])
def test_no_error_of_polars_reaches_the_user(call, frame):
    with pytest.raises(mec.InputError):
        call(frame)
