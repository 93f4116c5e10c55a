"""A hunt: generations of annealing runs, each started afresh or from the best runs before it."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, count
from math import ceil
from random import Random
from typing import Any

from ..api.optimising import Interrupted
from ..core.coupling import Coupling
from ..core.deadlines import deadline_after
from ..core.errors import InputError, require_whole
from ..core.limits import MAX_HUNT_STATES
from ..core.marginals import describe_shape
from ..jobs.checkpoint import Checkpoint, digest
from ..jobs.pool import open_pool
from ..reading.files import FilePath
from ..reading.joints import as_joint
from ..reading.shapes import Shape, read_shape
from ..theory import Case, Claim
from ..theory.claims.shrinking import marginals_of, tidy
from . import moves, runs
from .finds import Find, best_and_simplest, case_of, certified_find
from .quantities import Quantity, as_quantity
from .runs import HOPELESS, Outcome
from .scores import OPTIMUM, TOTAL

GENERATION = 16
_ELITE = 12
_DEFAULT_SECONDS = 30


@dataclass(frozen=True, eq=False, repr=False)
class Hunt:
    quantity: str
    best: Find
    simplest: Find
    """Few marginals, few states and small denominators, within the tolerance of the best."""
    evaluations: int
    history: tuple[tuple[int, float], ...]
    """The evaluations spent and the best estimate, after each job. These floats prove nothing."""

    def __repr__(self) -> str:
        return f"<Hunt {self.quantity}: {self.best.value:.6f} bits, {self.evaluations} evaluations>"


def hunt(
    quantity: str | Claim | Callable[[Case], Any],
    shape: Shape = "8x8",
    *,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = 0,
    start: Any = None,
    tolerance: float = 0.005,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: Callable[[int, float], None] | None = None,
) -> Hunt:
    """Maximise a quantity over the instances with at most this shape.

    The quantity is a gap such as "greedy-gap" or "meet-gap", a claim or its id (for minus its
    slack), or a function of a `Case`. It stops after `time_limit` seconds or `evaluations`;
    with neither, after 30 s. With `evaluations` alone, the result depends on nothing but the seed.
    `start` is a coupling to begin from. `progress` is told the evaluations and the best estimate.
    The other options are those of `check_claims`. Raises `InputError`, and `Interrupted` on Ctrl-C.
    """
    target = as_quantity(quantity)
    sizes = read_shape(shape)
    _validate(target, sizes, seed, tolerance)
    steps = runs.steps_a_job(target, sizes)
    jobs = 10**9
    if evaluations is not None:
        require_whole(evaluations, "the number of evaluations", 1)
        steps = min(steps, ceil(evaluations / GENERATION))
        jobs = evaluations // steps
    elif time_limit is None:
        time_limit = _DEFAULT_SECONDS
    planted = [] if start is None else [_planted(as_joint(start).coupling, sizes)]
    run = {"quantity": target.identity, "shape": sizes, "seed": seed, "start": digest(planted)}
    saved = Checkpoint(checkpoint, run | {"evaluations a job": steps})
    spent = max((seconds for seconds, _ in saved.done.values()), default=0.0)
    began, deadline = time.monotonic() - spent, deadline_after(time_limit) - spent

    def outcomes(before: int) -> list[Outcome]:
        return [Outcome(*saved.done[number][1]) for number in sorted(saved.done) if number < before]

    try:
        with open_pool(workers, scheduler) as pool:
            for first in count(0, GENERATION):
                elite = _elite(outcomes(first)) or planted
                batch = {
                    number: partial(
                        runs.run,
                        target,
                        sizes,
                        steps,
                        f"{seed}:{number}",
                        _parent(elite, seed, number),
                    )
                    for number in range(first, min(first + GENERATION, jobs))
                    if number not in saved.done
                }
                for number, outcome in pool.run(batch, deadline):
                    saved.add(number, [time.monotonic() - began, outcome])
                    if progress:
                        progress(len(saved.done) * steps, max(o.score for o in outcomes(jobs)))
                if first + GENERATION >= jobs or not batch.keys() <= saved.done.keys():
                    break
    except KeyboardInterrupt:
        if not saved.done:
            raise
        raise Interrupted(_conclude(target, outcomes(jobs), steps, tolerance)) from None
    return _conclude(target, outcomes(jobs), steps, tolerance)


def _validate(quantity: Quantity, shape: tuple[int, ...], seed: int, tolerance: float) -> None:
    require_whole(seed, "the seed")
    if not isinstance(tolerance, int | float) or not tolerance >= 0:
        raise InputError("the tolerance must be 0 bits or more")
    if len(shape) * max(shape) > MAX_HUNT_STATES:
        raise InputError(f"marginals times states is past the limit of {MAX_HUNT_STATES}")
    if quantity.recipe and quantity.recipe[0] != OPTIMUM:
        probe = Coupling.of([((0,) * len(shape), 1)], 1)
        if quantity.value(case_of(quantity, probe)) is None:
            raise InputError(f"{quantity.name} needs {quantity.claim.hypotheses}")


def _planted(start: Coupling, shape: tuple[int, ...]) -> Outcome:
    """Repeat the last marginal to fill a longer shape."""
    start = tidy(start)
    own = marginals_of(start).shape
    groups = [list(axis) for axis in zip(*start, strict=True)]
    extra = len(shape) - len(own)
    spare = max(0, runs.atom_count(shape) - len(start))
    if extra < 0 or any(map(int.__gt__, (*own, *own[-1:] * extra), shape)):
        raise InputError(f"the start has shape {describe_shape(own)}, which does not fit")
    atoms = [int(mass * TOTAL) for mass in start.values()] + [0] * spare
    moves.rescale(atoms)
    return Outcome(HOPELESS, atoms, [axis + [0] * spare for axis in groups + groups[-1:] * extra])


def _elite(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """The best runs, one for each peak."""
    peaks: list[Outcome] = []
    for outcome in sorted(outcomes, key=lambda outcome: -outcome.score):
        if len(peaks) < _ELITE and (not peaks or peaks[-1].score - outcome.score > 2e-4):
            peaks.append(outcome)
    return peaks


def _parent(elite: list[Outcome], seed: int, number: int) -> Outcome | None:
    if not elite or number % 4 == 3:
        return None
    return elite[int(len(elite) * Random(f"parent:{seed}:{number}").random() ** 2.5)]


def _conclude(quantity: Quantity, outcomes: list[Outcome], steps: int, tolerance: float) -> Hunt:
    if not outcomes:
        raise InputError("the time limit ended before the first job began")
    winner = max(outcomes, key=lambda outcome: outcome.score)
    best, simplest = (
        certified_find(quantity, x)
        for x in best_and_simplest(quantity, winner.coupling(), tolerance)
    )
    if not best or not simplest:
        raise InputError(
            f"no instance of this shape was found to meet the hypotheses of {quantity.name}"
        )
    # Scores omit constants, so shift them to end at the certified value.
    shift = float(best.value) - winner.score
    estimates = accumulate((outcome.score + shift for outcome in outcomes), max)
    history = tuple((steps * (job + 1), estimate) for job, estimate in enumerate(estimates))
    return Hunt(quantity.name, best, simplest, steps * len(outcomes), history)
