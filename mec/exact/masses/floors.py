"""Which passes the search on masses makes, and in what order."""

from collections.abc import Callable, Generator
from fractions import Fraction
from math import floor, inf

from ..ceilings import Pass, within
from ..incumbent import Incumbent, MassPass, Work
from ..packing import search as packing
from .search import Stuck, one_pass

Steps = Generator[int, None, None]

_FIRST_BUDGET, _UNTIMED_STEPS = 2000, 300_000
_FEW_STATES = 30
_GROWTH = 4
"""Of the budget of a pass, over the cost of the last."""
_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.3, 0.02, 0.75
"""Of the bracket, for one pass to close."""
_ALL_BUT_CLOSED = 1e-5
_FINEST_TOLERANCE = 2e-6
"""Ceilings are rounded, and passes keep a margin, so a finer one is met only by closing."""
_FIRST_TRIALS, _STEPS_A_TRIAL = 100, 100
_OPTIMISM = (0.5, 0.35, 0.2, 0.1)


def patiently(incumbent: Incumbent, steps: Steps) -> Work:
    """These searches may never end, so one that nothing will stop gives up after a while."""
    is_stopped = incumbent.is_timed or incumbent.tolerance
    yield from within(steps, inf if is_stopped else _UNTIMED_STEPS)


def narrow(incumbent: Incumbent) -> Steps:
    """Raise the floor, and look for couplings in between. It ends when it can do no more."""
    scouting = scout(incumbent)
    scouted = 0
    spent = 0
    for steps in raise_floor(incumbent):
        spent += steps
        yield steps
        while 3 * scouted < spent - _FIRST_BUDGET:
            scouted += (steps := next(scouting))
            yield steps


def raise_floor(incumbent: Incumbent, enough: Callable[[], float] = lambda: inf) -> Steps:
    """A pass that overruns its budget is dropped for a lower one. None aims above `enough`."""
    budget = _FIRST_BUDGET * max(1, sum(incumbent.marginals.shape) // _FEW_STATES)
    share = _FIRST_SHARE
    closing_budget = 0
    tolerance = float(incumbent.tolerance) if incumbent.tolerance >= _FINEST_TOLERANCE else 0
    while not incumbent.is_near_enough and float(incumbent.low) < enough() - 2e-9:
        low, high = float(incumbent.low), float(incumbent.entropy)
        # Small denominators often close at once, so that is tried whenever the budget has grown.
        is_closing = budget > _GROWTH * closing_budget and high - low < 0.003
        must_close = high - low < _ALL_BUT_CLOSED and not tolerance
        is_closing = (is_closing or must_close) and enough() >= high
        highest = min(enough(), high - 0.999 * tolerance)
        aim = min(low + share * (high - low), highest)
        ceiling = None if is_closing else Fraction(floor(aim * 10**9), 10**9)
        try:
            cost = yield from _attempt(incumbent, ceiling, budget)
        except Stuck:
            if high - low < _ALL_BUT_CLOSED:
                return
            cost = None
        if incumbent.is_solved:
            return
        if is_closing:
            closing_budget = budget
            budget *= 2 if must_close else 1
        elif cost is None:
            share = max(share / 2, _LEAST_SHARE)
            budget = budget * 3 // 2
        else:
            share = min(share * (1.6 if 2 * cost < budget else 0.9), _MOST_SHARE)
            budget = max(budget, _GROWTH * cost)


def _attempt(
    incumbent: Incumbent, ceiling: Fraction | None, budget: float
) -> Generator[int, None, int | None]:
    """The steps that the pass took, or None if it did not end. No ceiling means the incumbent's."""
    cost = 0
    for steps in one_pass(incumbent, Pass(inf if ceiling is None else float(ceiling))):
        cost += steps
        yield steps
        if cost > budget:
            return None
    if ceiling is None or incumbent.entropy <= ceiling:
        incumbent.is_solved = True
        ceiling = None
    else:
        incumbent.floor = max(incumbent.floor, ceiling)
    incumbent.mass_passes.append(MassPass(ceiling, cost))
    return cost


def scout(incumbent: Incumbent) -> Steps:
    """Ever longer searches that prove nothing. It never ends."""
    trials = _FIRST_TRIALS
    while True:
        if packing.fits(incumbent.marginals):
            for _ in packing.pack(incumbent, trials):
                yield 0
            yield trials * sum(incumbent.marginals.shape) // 4
        for optimism in _OPTIMISM:
            try:
                rounds = one_pass(incumbent, Pass(optimism=optimism))
                if not (yield from within(rounds, trials * _STEPS_A_TRIAL)):
                    break
            except Stuck:
                yield 1
        trials *= 4
