"""The closed-form bounds on runs, and the rules that compare values."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from operator import sub

from ..bounds import pieces_under
from ..comparisons import exceeds
from ..logsum import LogSum
from ..optimality import require_at_least
from ..orders import entropy_at, entropy_by_size
from ..reading import choice, require
from ..statements import Exceeds, HasFloor, IsLeast, Masses
from ..steps import Inequality, LowerBound, MeetsBound, Run
from ..work import spend, spend_on_keys
from .instance import RunInstance, merged


def _entropy(instance: RunInstance, runs: list[Run]) -> LogSum:
    return Masses("", runs, instance.total, instance.order).entropy


def max_marginal(instance: RunInstance) -> LogSum:
    return max(_entropy(instance, row) for row in instance.marginals)


def meet(instance: RunInstance) -> LogSum:
    found, *others = instance.marginals
    for row in others:
        spend(5 * instance.cost * (len(found) + len(row)))
        found = _meet_of_two(found, row)
    return _entropy(instance, found)


def _meet_of_two(first: list[Run], second: list[Run]) -> list[Run]:
    """The steps of the lesser of the two partial sums. That of `lower` is behind by `lag`."""
    states = max(sum(count for _, count in row) for row in (first, second))
    lower, upper = ([(0, states), *reversed(row)] for row in (first, second))
    pieces: list[Run] = []
    lag = 0
    while states:
        (x, x_count), (y, y_count) = lower.pop(), upper.pop()
        span = min(x_count, y_count, states)
        lower += [(x, x_count - span)] * (x_count > span)
        upper += [(y, y_count - span)] * (y_count > span)
        states -= span
        if span * (x - y) <= lag:
            pieces.append((x, span))
            lag -= span * (x - y)
        else:  # The sums cross, within one step.
            before, lag_then = divmod(lag, x - y)
            pieces += [(x, before), (y + lag_then, 1), (y, span - before - 1)]
            lower, upper, lag = upper, lower, span * (x - y) - lag
    return merged(pieces)


def small_mass(instance: RunInstance, rows: list[list[Run]]) -> tuple[list[int], list[int]]:
    """Each state size, rising from 0, and the most that a marginal holds in states up to it."""
    spend(4 * instance.cost * sum(map(len, rows)))
    corners: list[tuple[int, int]] = []
    for row in rows:
        sums = accumulate(weight * count for weight, count in reversed(row))
        corners += ((weight, -below) for (weight, _), below in zip(row[::-1], sums, strict=True))
    sizes, held = [0], [0]
    for size, negated in sorted(corners):
        if -negated > held[-1]:
            sizes.append(size)
            held.append(-negated)
    spend_on_keys(sizes)
    return sizes, held


def profile(instance: RunInstance) -> LogSum:
    sizes, held = small_mass(instance, instance.marginals)
    widths = dict(zip(sizes[1:], map(sub, held[1:], held), strict=False))
    return entropy_by_size(instance.order, widths, instance.total)


def major_profile(instance: RunInstance) -> LogSum:
    pieces = pieces_under(*small_mass(instance, instance.marginals), instance.total)
    return entropy_at(instance.order, pieces, instance.total)


_FORMULAS: dict[str, Callable[[RunInstance], LogSum]] = {
    "max-marginal": max_marginal,
    "meet": meet,
    "profile": profile,
    "major-profile": major_profile,
}


def lower_bound(instance: RunInstance, step: LowerBound) -> HasFloor:
    name = choice(step.method, _FORMULAS, "lower bound")
    require(name not in instance.bounds, f"the {name} bound is given twice")
    instance.bounds[name] = HasFloor(name, partial(_FORMULAS[name], instance))
    return instance.bounds[name]


def meets_bound(instance: RunInstance, step: MeetsBound) -> IsLeast:
    x = instance.masses[choice(step.coupling, instance.masses, "coupling")]
    bound = instance.bounds[choice(step.bound, instance.bounds, "bound")]
    require_at_least(bound.value, x.entropy, f"the {step.bound} bound")
    return IsLeast(x)


def inequality(instance: RunInstance, step: Inequality) -> Exceeds:
    return exceeds(step, instance.bounds, instance.masses)
