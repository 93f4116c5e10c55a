"""The closed-form bounds on runs, and the rules that compare values."""

from collections.abc import Callable, Iterable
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
        found = _meet_of_two(instance.by_rank(found, row))
    return _entropy(instance, found)


def _meet_of_two(spans: Iterable[tuple[int, int, int]]) -> list[Run]:
    """The steps of the lesser of two partial sums. The first is ahead by `lead`."""
    pieces: list[Run] = []
    lead = 0
    for first, second, span in spans:
        lesser, greater = (first, second) if lead <= 0 else (second, first)
        if span * (lesser - greater) <= abs(lead):
            pieces.append((lesser, span))
        else:  # The sums cross, within one step.
            before, lag = divmod(abs(lead), lesser - greater)
            pieces += [(lesser, before), (greater + lag, 1), (greater, span - before - 1)]
        lead += span * (first - second)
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
