"""`worst`, and the proof of a user's inequality."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from numbers import Real
from typing import Any, Literal

from verification.limits import MAX_SHAPE_STATES
from verification.logsum import QUICK_DIGITS, scaled_ln
from verification.worst import crude_bound
from verification.worst.regions import GRID

from ...api.certificates import Certificate, checked, envelope
from ...api.optimising import Interrupted
from ...core.coupling import Coupling
from ...core.deadlines import OutOfTime, deadline_after, require_time, until
from ...core.entropy import Entropy, exactly, plain
from ...core.errors import InputError, quote
from ...core.marginals import Marginals, describe_shape
from ...core.rungs import REPLAYED, Rung
from ...reading.files import FilePath
from ...reading.shapes import Shape, read_shape
from ...report.tables import paste
from ...report.wording import bracket
from ..claims.case import Case, certificate_of
from .combinations import Combination, read_inequality, read_quantity
from .instances import roundings, samples
from .runs import Options, Progress, Run

_FINEST, _DECIDING = Fraction(1, 10**5), Fraction(1, 10**4)
_LAST_PLACE = Fraction(1, 10**7)
_SHARE_FOR_CUTS = 0.97
"""Of the tolerance. The rest is for rounding both ends."""


@dataclass(frozen=True, eq=False, repr=False)
class Worst:
    """low <= the supremum of a quantity, over all real marginals of a shape, <= high."""

    quantity: str
    shape: tuple[int, ...]
    low: Entropy
    high: Entropy
    marginals: Marginals
    """Where the quantity is `low`."""
    witness: Coupling
    """An optimum of those marginals if the quantity has one, and otherwise Algorithm 1's output."""
    closed: bool
    """Whether the two ends are within the tolerance."""
    certificate: Certificate
    """For `high`."""
    low_certificate: Certificate
    resumed: int
    """How many jobs came from a checkpoint. The checker replayed them like the others."""
    rung: Rung = REPLAYED

    def __repr__(self) -> str:
        where = f"{self.quantity} on {describe_shape(self.shape)}"
        state = "" if self.closed else ", not closed"
        return f"<Worst {where}: {bracket(self.low, self.high)} bits{state}, {self.rung}>"


@dataclass(frozen=True, eq=False, repr=False)
class Decision:
    """What became of an inequality, which says that `worst.quantity` is at most `bound`."""

    statement: str
    bound: Fraction
    worst: Worst

    @property
    def verdict(self) -> Literal["proved", "refuted", "undecided"]:
        if self.worst.high <= self.bound:
            return "proved"
        return "refuted" if self.worst.low > self.bound else "undecided"

    @property
    def proved(self) -> bool:
        return self.verdict == "proved"

    @property
    def counterexample(self) -> Marginals | None:
        return self.worst.marginals if self.verdict == "refuted" else None

    @property
    def certificate(self) -> Certificate:
        """Of the counterexample if there is one, and otherwise of the high end."""
        return self.worst.low_certificate if self.counterexample else self.worst.certificate

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        worst = self.worst
        detail = {
            "proved": f"proved, {worst.rung}",
            "refuted": f"refuted at {paste(worst.marginals)}, {worst.rung}",
            "undecided": f"undecided, in {bracket(worst.low, worst.high)} bits",
        }[self.verdict]
        return f"<{self.statement} on {describe_shape(worst.shape)}: {detail}>"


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
) -> Worst:
    """Enclose the supremum of "greedy-gap", "two-phase-gap", or a sum such as "greedy - meet".

    The bracket is valid at the time limit too. `progress` gets the jobs done and their number.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> worst("greedy-gap", "2x3")
    <Worst greedy - optimum on 2x3: [0.287760, 0.288390] bits, replayed>
    """
    options = Options(workers, scheduler, checkpoint, progress)
    return _enclose(read_quantity(quantity), shape, None, tolerance, time_limit, options)


def decide(
    shape: Shape,
    statement: str,
    tolerance: float | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Decision:
    """An inequality that holds by less than the tolerance may stay undecided.

    By default that is 0.0001 times the largest weight.
    """
    excess = read_inequality(statement)
    bound = -excess.constant
    if tolerance is None:
        tolerance = float(_DECIDING * excess.largest_weight)
    text = " ".join(statement.split())
    try:
        found = _enclose(excess, shape, bound, tolerance, time_limit, Options(**options))
    except Interrupted as stop:
        raise Interrupted(Decision(text, bound, stop.result)) from None
    return Decision(text, bound, found)


def _enclose(
    quantity: Combination,
    shape: Shape,
    goal: Fraction | None,
    tolerance: float,
    time_limit: float | None,
    options: Options,
) -> Worst:
    sizes = list(read_shape(shape))
    if sum(sizes) > MAX_SHAPE_STATES:
        raise InputError(f"the shape is past the limit of {MAX_SHAPE_STATES} states in all")
    unit = quantity.largest_weight
    width = _read_tolerance(tolerance, unit)
    deadline = deadline_after(time_limit)
    scaled_goal = None if goal is None else float(goal / unit)
    run = Run(sizes, quantity.whole_weights, _SHARE_FOR_CUTS * float(width / unit), scaled_goal)
    best = Case(next(samples(sizes)))
    was_interrupted = False
    try:
        with until(deadline), suppress(OutOfTime):
            best = _best_of(quantity, samples(sizes), goal)
            is_refuted = goal is not None and quantity.at(best) > goal
            is_obvious = goal is not None and _crude(quantity, sizes) <= goal
            if not (is_refuted or is_obvious):
                run.work(float(quantity.at(best) / unit), options)
    except KeyboardInterrupt:
        was_interrupted = True
    if point := run.best_point:
        best = _rounded(quantity, best, list(roundings(sizes, point)), goal, width)
    value = quantity.at(best)
    high, certificate = _high_end(quantity, sizes, run, goal)
    found = Worst(
        quantity=str(quantity),
        shape=tuple(sizes),
        low=plain(value),
        high=Entropy({}) + high,
        marginals=best.marginals,
        witness=best.optimal.coupling if "optimum" in quantity.weights else best.coupling(),
        closed=high - value <= width,
        certificate=certificate,
        low_certificate=certificate_of(best, value - (goal or 0)),
        resumed=run.resumed,
    )
    if was_interrupted:
        raise Interrupted(found)
    return found


def _read_tolerance(tolerance: float, unit: Fraction) -> Fraction:
    least = _FINEST * unit
    if isinstance(tolerance, bool) or not isinstance(tolerance, Real) or not 0 < tolerance < 1e9:
        raise InputError(f"the tolerance must be a positive number, not {quote(tolerance)}")
    if exactly(tolerance) < least:
        raise InputError(f"the tolerance must be at least {float(least):g} bit")
    return exactly(tolerance)


def _best_of(quantity: Combination, instances: Iterable[Marginals], enough: Any) -> Case:
    """The first that is above `enough`, or else the highest."""
    seen = []
    for case in map(Case, instances):
        require_time()
        if enough is not None and quantity.at(case) > enough:
            return case
        seen.append(case)
    return max(seen, key=quantity.at)


def _rounded(
    quantity: Combination, known: Case, nearer: list[Marginals], goal: Any, width: Fraction
) -> Case:
    """The simplest instance that does as well as the nearest."""
    nearest = quantity.at(Case(nearer[-1]))
    is_refuted = goal is not None and nearest > goal
    enough = goal if is_refuted else nearest - min(width / 100, _FINEST / 10)
    return max(known, _best_of(quantity, nearer, enough), key=quantity.at)


def _crude(quantity: Combination, shape: list[int]) -> Fraction:
    return crude_bound(shape, quantity.whole_weights) / quantity.denominator


def _high_end(
    quantity: Combination, shape: list[int], run: Run, goal: Fraction | None
) -> tuple[Fraction, Certificate]:
    bits = high = _crude(quantity, shape)
    cases = None
    if run.highest is not None:
        ln_two = scaled_ln(2, QUICK_DIGITS) + (-3 if run.highest > 0 else 3)
        bits = Fraction(run.highest, GRID * ln_two * quantity.denominator)
        last_place = _LAST_PLACE * min(quantity.largest_weight, Fraction(1))
        high = ceil(bits / last_place) * last_place
        cases = run.hints()
    if goal is not None and bits <= goal:
        high = goal  # The certificate states the inequality as it was asked.
    terms = {name: str(weight) for name, weight in quantity.weights.items()}
    body = {"shape": shape, "terms": terms, "at_most": str(high), "cases": cases}
    return high, checked(envelope("shape-bound", **body))
