"""`worst`, and the proof of a user's inequality."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil
from numbers import Real
from typing import Any

from ...api.certificates import Certificate
from ...api.evidence import Evidence
from ...api.optimising import Interrupted
from ...checker.geometry import GRID, QUICK_DIGITS, scaled_ln
from ...core.deadlines import OutOfTime, deadline_after, require_time, until
from ...core.entropy import Entropy, exactly, plain
from ...core.errors import InputError, quote
from ...core.orders import SHANNON, read_order
from ...core.rungs import weakest
from ...quantities.combinations import Combination
from ...quantities.expressions import read_inequality, read_quantity
from ...quantities.registry import OPTIMUM, Algorithm, Functions, Known, with_own
from ...reading.files import FilePath
from ...reading.shapes import Shape
from ...report.tables import paste
from ..claims.case import Case, value_of
from ..claims.grounds import evidence_of, grounds_of
from ..shapes.regions import read_small_shape
from ..shapes.tracing import watched
from .answers import Decision, Worst
from .instances import samples
from .methods import Proving, proving
from .runs import Progress, Run, RunOptions

_FINEST, _DECIDING = Fraction(1, 10**5), Fraction(1, 10**4)
_LAST_PLACE = Fraction(1, 10**7)
_SHARE_FOR_CUTS = 0.97
"""Of the tolerance. The rest is for rounding both ends."""


def worst(
    quantity: str,
    shape: Shape,
    tolerance: float = 0.001,
    time_limit: float | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: Progress | None = None,
    algorithms: Functions | None = None,
    order: Any = 1,
) -> Worst:
    """Enclose the supremum of "greedy-gap", "two-phase-gap", or a sum such as "greedy - meet".

    `algorithms` names your own functions, as `couple` takes them, so that the sum can use them.
    `order` is that of Rényi's entropy: a positive rational up to 8, with a denominator up to 8.
    The bracket is valid at the time limit too. `progress` gets the jobs done and their number.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> worst("greedy-gap", "2x3")
    <Worst greedy - optimum on 2x3: [0.287760, 0.288390] bits, replayed>
    """
    options = RunOptions(tolerance, time_limit, workers, scheduler, checkpoint, progress, order)
    return _enclose(read_quantity(quantity, with_own(algorithms)), shape, None, options)


def decide(shape: Shape, statement: str, known: Known, options: RunOptions) -> Decision:
    """An inequality that holds by less than the tolerance may stay undecided.

    By default that is 0.0001 times the largest weight.
    """
    excess = read_inequality(statement, known)
    bound = -excess.constant
    if options.tolerance is None:
        options = replace(options, tolerance=float(_DECIDING * excess.largest_weight))
    text = " ".join(statement.split())
    try:
        found = _enclose(excess, shape, bound, options)
    except Interrupted as stop:
        raise Interrupted(Decision(text, bound, stop.result)) from None
    return Decision(text, bound, found)


def _enclose(
    quantity: Combination, shape: Shape, goal: Fraction | None, options: RunOptions
) -> Worst:
    sizes = list(read_small_shape(shape))
    unit = quantity.largest_weight
    width = _read_tolerance(options.tolerance, unit)
    deadline = deadline_after(options.time_limit)
    scaled_goal = None if goal is None else float(goal / unit)
    quantity = _with_watched_runs(quantity)
    order = SHANNON if options.order is None else read_order(options.order)
    case_of = partial(Case, order=order)
    method = proving(quantity, sizes, order)
    run = Run(method, _SHARE_FOR_CUTS * float(width / unit), scaled_goal)
    best = case_of(next(samples(sizes)))
    was_interrupted = False
    try:
        with until(deadline), suppress(OutOfTime):
            best = _best_of(quantity, map(case_of, samples(sizes)), goal)
            is_refuted = goal is not None and value_of(quantity, best) > goal
            # Only its tree shows that a function always gives a coupling.
            is_obvious = goal is not None and not method.traced and _crude(method) <= goal
            if not (is_refuted or is_obvious):
                run.work(float(value_of(quantity, best) / unit), options)
    except KeyboardInterrupt:
        was_interrupted = True
    if point := run.best_point:
        best = _rounded(quantity, best, list(map(case_of, method.instances(point))), goal, width)
    found = _worst(method, run, best, goal, width)
    if was_interrupted:
        raise Interrupted(found)
    return found


def _with_watched_runs(quantity: Combination) -> Combination:
    weights = quantity.weights.items()
    return Combination({watched(q) if isinstance(q, Algorithm) else q: w for q, w in weights})


def _worst(method: Proving, run: Run, best: Case, goal: Fraction | None, width: Fraction) -> Worst:
    quantity = method.quantity
    value = value_of(quantity, best)
    high, certificate = _high_end(method, run, goal)
    if method.traced and value > high:
        raise InputError(
            f"{' or '.join(own.name for own in method.traced)} cannot be traced: on "
            f"{paste(best.marginals)} it does worse than its tree, so it tells traced masses from "
            "Fractions. `hunt` needs no tracing, and can still look for its worst case"
        )
    below = evidence_of(best, value - (goal or 0))
    low_rung = weakest(*grounds_of(best, value, below, method.traced).values())
    above = Evidence(certificate, method.order)
    high_rung = above.always_at_most(method.shape, quantity.by_name, high)
    found = Worst(
        quantity=str(quantity),
        shape=tuple(method.shape),
        low=plain(value),
        high=Entropy({}) + high,
        marginals=best.marginals,
        witness=best.optimal.coupling if OPTIMUM in quantity.weights else best.coupling(),
        closed=high - value <= width,
        certificate=certificate,
        low_certificate=below.certificate,
        resumed=run.resumed,
        order=method.order,
        traced=tuple(algorithm.name for algorithm in method.traced),
    )
    vars(found).update(_rungs=(low_rung, high_rung), rung=weakest(low_rung, high_rung))
    return found


def _read_tolerance(tolerance: float | None, unit: Fraction) -> Fraction:
    least = _FINEST * unit
    is_number = isinstance(tolerance, Real) and not isinstance(tolerance, bool)
    if not is_number or not 0 < (tolerance or 0) < 1e9:
        raise InputError(f"the tolerance must be a positive number, not {quote(tolerance)}")
    if exactly(tolerance) < least:
        raise InputError(f"the tolerance must be at least {float(least):g} bit")
    return exactly(tolerance)


def _best_of(quantity: Combination, cases: Iterable[Case], enough: Any) -> Case:
    """The first that is above `enough`, or else the highest."""
    seen = []
    for case in cases:
        require_time()
        if enough is not None and value_of(quantity, case) > enough:
            return case
        seen.append(case)
    return max(seen, key=partial(value_of, quantity))


def _rounded(
    quantity: Combination, known: Case, nearer: list[Case], goal: Any, width: Fraction
) -> Case:
    """The simplest instance that does as well as the nearest."""
    nearest = value_of(quantity, nearer[-1])
    is_refuted = goal is not None and nearest > goal
    enough = goal if is_refuted else nearest - min(width / 100, _FINEST / 10)
    return max(known, _best_of(quantity, nearer, enough), key=partial(value_of, quantity))


def _crude(method: Proving) -> Fraction:
    return method.crude() / method.quantity.denominator


def _high_end(method: Proving, run: Run, goal: Fraction | None) -> tuple[Fraction, Certificate]:
    quantity = method.quantity
    bits = high = _crude(method)
    bounds = None
    if run.highest is not None:
        ln_two = scaled_ln(2, QUICK_DIGITS) + (-3 if run.highest > 0 else 3)
        bits = Fraction(run.highest, GRID * ln_two * quantity.denominator)
        last_place = _LAST_PLACE * min(quantity.largest_weight, Fraction(1))
        high = ceil(bits / last_place) * last_place
        bounds = run.bounds()
    if goal is not None and bits <= goal and (bounds is not None or not method.traced):
        high = goal  # The certificate states the inequality as it was asked.
    return high, method.certificate(high, bounds)
