"""Python objects: data frames through narwhals, and arrays through numpy's protocols.

No library is imported before an object needs it.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set, Sized
from itertools import islice
from math import prod
from typing import Any

from ...core.errors import InputError, quote
from ...core.limits import MAX_DENSE_CELLS, MAX_STATES
from ...core.numbers import FLOAT_WHOLES
from ..files import errors_of
from .grid import Sheet

_ARRAY_PROTOCOLS = ("__array__", "__array_interface__", "__array_struct__", "__dlpack__")


def native(data: Any) -> Any:
    """A frame as a `Sheet`, and another library's array as numpy's or, if labelled, pandas'."""
    library = type(data).__module__.partition(".")[0]
    if library in ("builtins", "mec", "sympy") or isinstance(data, Mapping):
        return data
    if library == "numpy" and data.dtype.names and data.ndim == 1:
        return Sheet([data[name] for name in data.dtype.names], list(data.dtype.names))
    if hasattr(data, "iloc"):
        return _of_pandas(data) if data.ndim == 2 else data
    if has_coordinates(data):
        return native(data.to_pandas()) if data.ndim in (1, 2) else data
    if library in ("numpy", "pandas") or hasattr(data, "toarray"):
        return data
    if hasattr(type(data), "columns") and (sheet := _of_frame(data)):
        return sheet
    if any(hasattr(data, protocol) for protocol in _ARRAY_PROTOCOLS):
        return _to_numpy(data)
    return data


def unstacked(data: Any) -> Any:
    """A series with several levels of labels, as a `Sheet` with one cell a row."""
    return native(data.to_frame("mass")) if _is_series(data) and data.index.nlevels > 1 else data


def has_coordinates(data: Any) -> bool:
    return hasattr(data, "dims") and hasattr(data, "get_index") and hasattr(data, "ndim")


def _is_series(data: Any) -> bool:
    return hasattr(data, "iloc") and data.ndim == 1


def labelled(data: Any, what: str) -> tuple[Sequence[Hashable], list[Any]]:
    """The labels and the entries along the first axis."""
    data = native(data)
    if isinstance(data, Mapping) and not hasattr(data, "toarray"):
        return tuple(data), list(data.values())
    if _is_series(data):
        return tuple(data.index), listed(_values(data))
    if isinstance(data, Sheet):
        rows = zip(*map(listed, data.columns), strict=True)
        return row_labels(data), [dict(zip(data.names or (), row, strict=True)) for row in rows]
    if hasattr(data, "toarray") or hasattr(data, "getA"):  # A scipy or numpy matrix.
        if prod(data.shape) > MAX_DENSE_CELLS:
            raise InputError(f"{what} is past the limit of {MAX_DENSE_CELLS} cells")
        data = data.toarray() if hasattr(data, "toarray") else data.getA()
    elif type(data).__module__.startswith("sympy") and hasattr(data, "tolist"):
        data = data.tolist()
    if not is_collection(data) or isinstance(data, Set):
        raise InputError(f"{what} must be a list, array or mapping, not {quote(data)}")
    if isinstance(data, Sized) and len(data) > MAX_STATES:
        raise InputError(f"{what} is past the limit of {MAX_STATES} states")
    values = listed(data)
    return range(len(values)), values


def labelled_vector(data: Any, what: str) -> tuple[Sequence[Hashable], list[Any]]:
    """The same for one marginal, which may come as a row or a column of a matrix."""
    data = native(data)
    if getattr(data, "ndim", 0) == 2 and 1 in data.shape and hasattr(data, "flat"):
        data = data.getA1() if hasattr(data, "getA1") else data.reshape(-1)
    labels, values = labelled(data, what)
    if not values or not is_collection(values[0]):
        return labels, values
    if len(values) == 1:
        return labelled(values[0], what)
    if all(is_collection(value) and isinstance(value, Sized) for value in values):
        if any(len(value) != 1 for value in values):
            raise InputError(f"{what} is a table, and must be one row or one column")
        return labels, [labelled(value, what)[1][0] for value in values]
    return labels, values


def is_collection(value: Any) -> bool:
    if isinstance(value, str | bytes) or getattr(value, "ndim", 1) == 0:
        return False
    is_number = type(value).__module__.startswith("numpy") and not hasattr(value, "__len__")
    return isinstance(value, Iterable) or (hasattr(value, "__array__") and not is_number)


def listed(values: Any) -> list[Any]:
    # `tolist` is quick, but would widen a float32 and so change its shortest decimal.
    if getattr(values, "ndim", 0) == 1 and str(values.dtype) in ("float64", "int64"):
        return list(values.tolist())
    return list(islice(values, MAX_STATES + 1))


def row_labels(sheet: Sheet) -> tuple[Hashable, ...]:
    return tuple(range(sheet.height) if sheet.index is None else sheet.index)


def _of_pandas(frame: Any) -> Sheet:
    """narwhals has no index, and no repeated names."""
    kinds = set(frame.dtypes)
    if len(kinds) == 1 and _is_numpy_number(kinds.pop()):
        columns = frame.to_numpy().T
    else:
        columns = [_values(column) for _, column in frame.items()]
    return Sheet(
        columns, list(frame.columns), (), frame.index, (frame.index.name, frame.columns.name)
    )


def _values(series: Any) -> Any:
    return series.to_numpy() if _is_numpy_number(series.dtype) else series.array


def _is_numpy_number(dtype: Any) -> bool:
    return type(dtype).__module__.startswith("numpy") and dtype.kind in "iuf"


def _of_frame(data: Any) -> Sheet | None:
    import narwhals

    with errors_of(type(data).__name__):
        frame = narwhals.from_native(data, pass_through=True)
        if isinstance(frame, narwhals.LazyFrame):
            frame = frame.collect()
        elif not isinstance(frame, narwhals.DataFrame):
            if not hasattr(data, "__arrow_c_stream__"):
                return None
            frame = narwhals.from_arrow(data, backend="pyarrow")
        for name, kind in frame.schema.items():
            if kind.is_nested():
                raise InputError(f"the column {quote(name)} must hold single numbers or labels")
        return Sheet([_to_numpy(c.to_native()) for c in frame.iter_columns()], frame.columns)


def _to_numpy(data: Any) -> Any:
    import numpy as np

    only_dlpack = not any(hasattr(data, protocol) for protocol in _ARRAY_PROTOCOLS[:-1])
    to_list = getattr(data, "to_pylist", None) or getattr(data, "to_list", None)
    with errors_of(type(data).__name__):
        if to_list and str(getattr(data, "dtype", "")).endswith("Int128"):  # numpy has none.
            return np.fromiter(to_list(), object)
        array = np.from_dlpack(data) if only_dlpack else np.asarray(data)
        return np.fromiter(to_list(), object) if to_list and may_be_rounded(array) else array


def may_be_rounded(array: Any) -> bool:
    """Beside a missing value or a fraction, libraries turn whole numbers into floats."""
    return array.dtype == "float64" and bool((abs(array) >= FLOAT_WHOLES).any())
