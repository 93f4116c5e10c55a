"""pandas objects, without importing pandas. What could be read in two ways is an error."""

from typing import Any

from ..core.errors import InputError, quote
from .numbers import read_fraction

SUM_TOLERANCES = (1e-6, 0.02)
"""For telling rows from columns: a close sum is a better sign than a rough one."""
TOTALS = ("total", "totals", "sum", "all", "grand total")
MASS_COLUMNS = ("mass", "count", "counts", "freq", "frequency", "probability")
"""A last column of this name marks a table with one cell a row."""


def is_frame(data: Any) -> bool:
    return hasattr(data, "columns") and hasattr(data, "iloc")


def marginals_of_frame(frame: Any) -> dict[Any, Any]:
    """One marginal a row, unless only the columns sum to 1."""
    if not (frame.index.is_unique and frame.columns.is_unique):
        raise InputError("the DataFrame repeats a label")
    refuse_totals(frame)
    for tolerance in SUM_TOLERANCES:
        if _sum_to_one(frame, tolerance):
            break
        if _sum_to_one(frame.T, tolerance):
            return dict(frame.items())
    return {name: frame.loc[name] for name in frame.index}


def listed_cells(data: Any) -> dict[Any, Any] | None:
    """{cell: mass}, for a Series with several index levels or a DataFrame with one cell a row."""
    if is_frame(data):
        if len(data.columns) < 2 or str(data.columns[-1]).lower() not in MASS_COLUMNS:
            return None
        cells = data.iloc[:, :-1].itertuples(index=False, name=None)
        masses = data.iloc[:, -1]
    elif getattr(getattr(data, "index", None), "nlevels", 1) > 1:
        cells, masses = data.index, data
    else:
        return None
    listed = dict(zip(cells, masses.to_numpy(), strict=True))
    if len(listed) < len(masses):
        raise InputError("a cell is listed twice")
    return listed


def refuse_totals(frame: Any) -> None:
    for side in (frame, frame.T):
        if len(side) > 1 and str(name := side.index[-1]).lower() in TOTALS:
            *parts, total = map(_sum, side.to_numpy())
            if abs(sum(parts) - total) <= 1e-6 * total:
                raise InputError(f"{quote(name)} holds totals, not a state: drop it")


def _sum(values: Any) -> float:
    try:
        return (
            float(sum(values)) if values.dtype != object else float(sum(map(read_fraction, values)))
        )
    except (InputError, OverflowError, TypeError):
        return float("nan")


def _sum_to_one(frame: Any, tolerance: float) -> bool:
    """Or to 100, if there are decimals. Roughly: it serves only to choose a layout."""
    rows = frame.to_numpy()
    units = (1, 100) if rows.dtype.kind == "f" and (rows % 1).any() else (1,)
    return len(rows) > 0 and all(
        any(abs(_sum(r) / unit - 1) < tolerance for unit in units) for r in rows
    )
