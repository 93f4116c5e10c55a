"""Each library's object gives what its pandas or plain-list twin gives."""

import datetime
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import mec
from mec.causal import direction, tabulate

TABLE = ((9, 2, 1), (1, 2, 5))
SAMPLES = pd.DataFrame(
    [("ab"[i], "uvw"[j]) for (i, j), count in np.ndenumerate(TABLE) for _ in range(count)],
    columns=["x", "y"],
)
SIZES = SAMPLES.groupby(["x", "y"]).size()
LIBRARIES = [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch]
each_library = pytest.mark.parametrize("frame", LIBRARIES, ids=lambda make: make.__module__)


class Tensor:
    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, np.float32)


@each_library
def test_a_frame_of_numbers_is_not_transposed(frame):
    wide = frame({"u": [9, 1], "v": [2, 2], "w": [1, 5]})
    assert mec.couple(wide).marginals == mec.couple(TABLE).marginals
    assert mec.certify(wide).coupling == mec.certify(TABLE).coupling
    assert mec.certify(wide).labels == ((0, 1), ("u", "v", "w"))
    assert direction(wide, time_limit=0).table.weights == TABLE
    assert mec.couple(frame({"p": [0.5, 0.5], "q": [0.1, 0.9]})).marginals.names == ("p", "q")


@each_library
def test_a_column_of_labels_is_kept(frame):
    wide = frame({"x": ["a", "b"], "u": [9, 1], "v": [2, 2], "w": [1, 5]})
    assert mec.certify(wide).labels == (("a", "b"), ("u", "v", "w"))
    assert direction(wide, time_limit=0).table.weights == TABLE


@each_library
def test_samples_and_long_tables(frame):
    samples = frame(SAMPLES.to_dict("list"))
    indexed = frame(SAMPLES.reset_index().to_dict("list"))
    long = frame(SIZES.reset_index(name="len").to_dict("list"))
    for data in (samples, indexed, long):
        for table in (tabulate(data), direction(data, time_limit=0).table):
            assert (table.weights, table.names, table.samples) == (TABLE, ("x", "y"), 20)
    assert mec.certify(long).coupling == mec.certify(TABLE).coupling


@pytest.mark.parametrize(
    "counted",
    [
        SIZES,
        SIZES.reset_index(),
        SIZES.to_frame(),
        SIZES.reset_index(level=1),
        SAMPLES.groupby(["x", "y"], as_index=False).size(),
        pd.crosstab(SAMPLES.x, SAMPLES.y, margins=True),
        pd.crosstab(SAMPLES.x, SAMPLES.y, margins=True, margins_name="Both"),
        xr.DataArray(np.array(TABLE), {"x": ["a", "b"], "y": ["u", "v", "w"]}),
    ],
    ids=range(8),
)
def test_counts_as_they_come(counted):
    result = mec.certify(counted)
    assert result.coupling == mec.certify(TABLE).coupling
    assert (result.labels, result.marginals.names) == ((("a", "b"), ("u", "v", "w")), ("x", "y"))
    found = direction(counted, time_limit=0)
    assert found.table.weights == TABLE
    assert found.notes == result.notes != ()


def test_an_array_of_three_labelled_axes():
    coordinates = {"x": ["a", "b"], "y": ["u"], "z": [5, 7]}
    result = mec.certify(xr.DataArray([[[1, 2]], [[3, 4]]], coordinates))
    assert result.labels == (("a", "b"), ("u",), (5, 7))
    assert result.coupling[1, 0, 1] == F(2, 5)


@pytest.mark.parametrize(
    "make",
    [
        pl.Series,
        pa.array,
        lambda values: pa.chunked_array([values]),
        xr.DataArray,
        Tensor,
        lambda values: np.array([values]),
        lambda values: np.array([values]).T,
        lambda values: [[value] for value in values],
        lambda values: pl.DataFrame({"p": values}),
        pd.DataFrame,
    ],
    ids=range(10),
)
def test_one_marginal(make):
    assert mec.couple([make([0.1, 0.9]), [1]]).marginals[0] == (F(1, 10), F(9, 10))


def test_a_tensor_of_any_rank():
    assert mec.certify(Tensor(TABLE)).coupling == mec.certify(TABLE).coupling
    assert tabulate(Tensor([1, 2, 2]), pa.array(["a", "b", None])).weights == ((1, 0), (0, 1))


@pytest.mark.parametrize("binning", ["width", "frequency"])
@pytest.mark.parametrize(
    "values",
    [
        np.arange(101) / 100,
        (np.arange(101) / 100).astype(np.float32),
        pl.Series(np.arange(101) / 100, dtype=pl.Float32),
        np.arange(101) + 2**60,
        [Decimal(n) / 100 for n in range(101)],
        pl.Series([Decimal(n).scaleb(-2) for n in range(101)]),
        [F(n, 100) for n in range(101)],
        [datetime.timedelta(seconds=n) for n in range(101)],
        [datetime.date(2020, 1, 1) + datetime.timedelta(n) for n in range(101)],
        [datetime.time(n // 60, n % 60) for n in range(101)],
        pd.date_range("2020-01-01", periods=101, freq="h", tz="UTC"),
        pd.period_range("2020-01-01", periods=101),
        np.arange(101).astype("timedelta64[ns]"),
    ],
    ids=range(13),
)
def test_every_ordered_type_fills_the_same_bins(values, binning):
    assert tabulate(values, [0] * 101, binning=binning).weights == ((10,),) * 9 + ((11,),)


def test_weighted_samples():
    assert tabulate([1, 1, 2], ["a", "a", "b"], weights=[2, 3, 4]).weights == ((5, 0), (0, 4))
    assert tabulate(SAMPLES.assign(k=3), weights="k").samples == 60


def test_a_doubt_is_a_warning_and_a_note():
    frame = pd.DataFrame([*TABLE, (10, 4, 6)], ["a", "b", "c"])
    with pytest.warns(UserWarning, match="'c', adds up the others") as caught:
        result = mec.certify(frame)
    assert caught[0].filename == __file__
    assert "adds up the others" in result.notes[0]
