"""From lists of numbers to exact distributions: counts, probabilities or percentages."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate
from math import gcd, isfinite, lcm
from operator import sub
from typing import Any

from ..core.errors import InputError, quote
from ..core.limits import MAX_COMPILED_TOTAL, MAX_INSTANCE_BITS
from ..core.marginals import over_one_total
from ..core.numbers import Ratio, common_denominator, read_number, rounding_error
from ..core.text import as_text

ROUNDING = Fraction(1, 10**6)
MOST_ROUNDING = Fraction(1, 100)
FINEST_GRID = 10**18
LONG = 10_000

Label = Callable[[int], Hashable]
"""Names a state by its position, for an error."""


@dataclass(frozen=True)
class Distribution:
    """Whole weights. They were meant to sum to `unit`, and miss it by rounding alone."""

    weights: list[int]
    unit: int
    error: Fraction = Fraction(0)
    """How far reading has already moved a state, at most."""
    counts: bool = False


def read_distribution(values: list[Any], label: Label, what: str, normalize: bool) -> Distribution:
    """Counts, probabilities or percentages. Any other sum is refused, unless `normalize`."""
    if not values:
        raise InputError(f"{what} has no states")
    kinds = set(map(type, values))
    if kinds == {float} and len(values) > LONG and (quick := _read_long_floats(values)):
        return quick
    ratios = _read_ratios(values, kinds, label, what)
    denominators = {below for _, below in ratios}
    unit = common_denominator(denominators)
    _require_room(len(values), unit)
    factors = {below: unit // below for below in denominators}
    weights = [above * factors[below] for above, below in ratios]
    if min(weights) < 0:
        at = weights.index(min(weights))
        raise InputError(f"{what}, state {quote(label(at))}: {quote(values[at])} is negative")
    total = sum(weights)
    if not total:
        raise InputError(f"{what} has no mass: every state is zero")

    signed = any(issubclass(kind, str) for kind in kinds) and any("%" in as_text(v) for v in values)
    if unit == 1 and not signed:
        return Distribution(weights, total, counts=True)
    error = Fraction(len(values) * max(map(rounding_error, kinds)))
    tolerance = max(ROUNDING, min(error, MOST_ROUNDING))
    for meant in (unit,) if signed else (unit, 100 * unit):
        if abs(total - meant) <= tolerance * meant:
            return Distribution(weights, meant)
    if normalize:
        return Distribution(weights, total)
    shown = Context(prec=9).divide(total, unit)
    raise InputError(
        f"{what} sums to {shown:g}, not 1; pass normalize=True (--normalize) to divide by the sum"
    )


def settle(distributions: list[Distribution]) -> tuple[tuple[tuple[int, ...], ...], int, Fraction]:
    """Weights over one total, and the largest change that it took to repair rounding."""
    rounded = {k: d for k, d in enumerate(distributions) if d.error or sum(d.weights) != d.unit}
    denominators = [sum(d.weights) // gcd(*d.weights) for d in distributions]
    grid = common_denominator(n for k, n in enumerate(denominators) if k not in rounded)
    if rounded and any(common > MAX_COMPILED_TOTAL for common in accumulate(denominators, lcm)):
        while grid * 10 <= FINEST_GRID:
            grid *= 10
        distributions = [
            _onto_grid(d, grid) if k in rounded else d for k, d in enumerate(distributions)
        ]
    _require_room(sum(len(d.weights) for d in distributions), grid)
    weights, total = over_one_total([d.weights for d in distributions])
    changes = (_largest_change(d, weights[k], total) for k, d in rounded.items())
    return weights, total, max(changes, default=Fraction(0))


def _read_long_floats(values: list[float]) -> Distribution | None:
    """Round straight onto the grid, if the floats are probabilities too fine for it anyway."""
    import numpy as np

    array = np.array(values)
    sample = set(values[:: len(values) // 100])
    if not (0 <= array.min() <= array.max() <= 1 and abs(array.sum() - 1) < 1e-7):
        return None
    if len(sample) < 20 or all(FINEST_GRID % read_number(value)[1] == 0 for value in sample):
        return None
    weights = np.maximum(np.rint(array / array.sum() * FINEST_GRID).astype(np.int64), array > 0)
    weights[array.argmax()] += FINEST_GRID - weights.sum()
    # The second term covers this subtraction's rounding, and the step to the shortest decimal.
    error = Fraction(abs(weights / FINEST_GRID - array).max()) + Fraction(array.max()) / 2**50
    return Distribution(weights.tolist(), FINEST_GRID, error)


def _read_ratios(values: list[Any], kinds: set[type], label: Label, what: str) -> list[Ratio]:
    if kinds == {float} and isfinite(sum(values)):
        return list(map(Decimal.as_integer_ratio, map(Decimal, map(repr, values))))
    ratios = []
    for n, value in enumerate(values):
        try:
            ratios.append(read_number(value))
        except InputError as error:
            raise InputError(f"{what}, state {quote(label(n))}: {error}") from None
    return ratios


def _require_room(states: int, denominator: int) -> None:
    if states * denominator.bit_length() > MAX_INSTANCE_BITS:
        raise InputError(
            f"states times bits of the denominator is past the limit of {MAX_INSTANCE_BITS}"
        )


def _onto_grid(distribution: Distribution, grid: int) -> Distribution:
    """Round each state, keeping it positive. The largest state takes up what is left over."""
    total = sum(distribution.weights)
    if total == grid:
        return distribution
    half = total // 2
    weights = [w and ((w * grid + half) // total or 1) for w in distribution.weights]
    weights[weights.index(max(weights))] += grid - sum(weights)
    return Distribution(weights, grid)


def _largest_change(before: Distribution, weights: Sequence[int], total: int) -> Fraction:
    if total == before.unit and list(weights) == before.weights:
        return before.error
    changes = map(sub, map(total.__mul__, before.weights), map(before.unit.__mul__, weights))
    return Fraction(max(map(abs, changes)), total * before.unit) + before.error
