"""Whether a table shows any dependence. Without it, a direction is one of sampling error."""

from typing import Any

import numpy as np

from .samples import Table

_FEWEST_SAMPLES = 20
_LEVEL = 0.05
_ROUNDING = 10**12
"""A product of floats differs from the exact one by far less than one part in so many."""
_MOST_SAMPLES = 2**53
_MOST_SAMPLES_TO_SHUFFLE, _CELLS_TO_SHUFFLE = 10**6, 10**6


def may_be_sampled(table: Table) -> bool:
    """Whole numbers past any real count are the weights of an exact table."""
    return table.samples is not None and table.samples <= _MOST_SAMPLES


def is_too_small_to_test(table: Table) -> bool:
    """So few samples would pass for independent, almost whatever their cause."""
    return table.samples is not None and table.samples < _FEWEST_SAMPLES


def is_independent(table: Table, seed: int) -> bool:
    """Whether the table is a product, or holds counts in which Pearson's test finds nothing."""
    if _is_product(table):
        return True
    if not may_be_sampled(table) or is_too_small_to_test(table):
        return False
    counts = np.array(table.weights, np.int64)
    return _p_value(_arranged(counts), seed) > _LEVEL


def _arranged(counts: Any) -> Any:
    """Without empty states, and with margins that no relabelling or swap of variables changes."""
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    counts = counts[counts.sum(axis=1).argsort()][:, counts.sum(axis=0).argsort()]
    return min(counts, counts.T, key=lambda cells: cells.sum(axis=1).tolist())


def _is_product(table: Table) -> bool:
    row_sums = list(map(sum, table.weights))
    column_sums = list(map(sum, zip(*table.weights, strict=True)))
    total = sum(row_sums)
    return all(
        abs(weight * total - row_sum * column_sum) * _ROUNDING <= row_sum * column_sum
        for row, row_sum in zip(table.weights, row_sums, strict=True)
        for weight, column_sum in zip(row, column_sums, strict=True)
    )


def _p_value(counts: Any, seed: int) -> float:
    from scipy import stats

    test = stats.chi2_contingency(counts.astype(float), correction=False)
    expected = test.expected_freq
    if expected.min() >= 5 or counts.sum() > _MOST_SAMPLES_TO_SHUFFLE:
        return float(test.pvalue)

    # The chi-squared law fails on a sparse table, so compare with others of the same margins.
    def statistic(cells: Any, axis: int) -> Any:
        return stats.chisquare(cells, expected.ravel(), axis=axis).statistic

    def shuffled(size: tuple[int, int]) -> Any:
        return tables.rvs(size[0]).reshape(size)

    tables = stats.random_table(counts.sum(axis=1), counts.sum(axis=0), seed=seed)
    # With 19 tables, the least p-value is just the level.
    count = min(999, max(19, _CELLS_TO_SHUFFLE // counts.size))
    test = stats.monte_carlo_test(
        counts.ravel(), shuffled, statistic, n_resamples=count, alternative="greater"
    )
    return float(test.pvalue)
