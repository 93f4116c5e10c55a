"""A hunt: generations of annealing runs, each started afresh or from the best runs before it."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from math import ceil, inf
from operator import attrgetter
from random import Random
from typing import Any

from ..api.optimising import Interrupted
from ..core.coupling import Coupling
from ..core.deadlines import deadline_after, seconds_left, until
from ..core.errors import InputError, require_whole
from ..core.kernels import wait_for_compilers
from ..core.limits import MAX_HUNT_STATES
from ..core.marginals import describe_shape
from ..core.orders import read_order
from ..jobs.checkpoint import Checkpoint, digest
from ..jobs.pool import Job, Pool, open_pool
from ..quantities.registry import Functions
from ..reading.files import FilePath
from ..reading.joints import as_joint
from ..reading.shapes import Shape, read_shape
from ..report.exhibits import Exhibit, Exhibited
from ..theory import Case, Claim
from ..theory.claims.shrinking import marginals_of, tidy
from . import moves, runs, walks
from .finds import Find, best_and_simplest, case_of, value_in_words
from .runs import HOPELESS, Peak
from .scores import OPTIMUM, TOTAL
from .targets import Target, as_target

GENERATION = 16
AGREEMENT = 0.001
_RESTARTS = 4
_ELITE = 12
_DEFAULT_SECONDS = 30
_INTERPRETED_STEPS = 300
_SECONDS_TO_CONCLUDE = 0.8

_Progress = Callable[[int, float], None]


@dataclass(frozen=True, eq=False, repr=False)
class Hunt(Exhibited):
    """What a search found. Its values bound the worst case from below, and never from above."""

    quantity: str
    best: Find
    simplest: Find
    """Few marginals, few states and small denominators, within the tolerance of the best."""
    evaluations: int
    history: tuple[tuple[int, float], ...]
    """The evaluations spent and the best estimate, after each job. These floats prove nothing."""
    resumed: int = 0
    """How many evaluations came from a checkpoint. The finds are always evaluated afresh."""
    restarts: tuple[float, ...] = ()
    """On your own algorithms, the estimate that each independent restart reached, best first."""

    @property
    def restarts_agree(self) -> bool | None:
        """Whether all came within 0.001 bit; None with under two. To agree is no proof."""
        return agreeing(self) == len(self.restarts) if len(self.restarts) > 1 else None

    def _exhibit(self) -> Exhibit:
        finding, table, notes = self.best._exhibit()
        search = f"It is the most that a search of {self.evaluations} instances found."
        return Exhibit(finding, table, [*notes, f"{search} Other instances may give more."])

    def __repr__(self) -> str:
        value = value_in_words(self.best)
        resumed = f", {self.resumed} from a checkpoint" if self.resumed else ""
        spent = f"{self.evaluations} evaluations{resumed}"
        if self.restarts_agree is not None:
            spent += f", {agreeing(self)} of {len(self.restarts)} restarts reached it"
        return f"<Hunt {self.quantity}: {value}, {spent}>"


def agreeing(found: Hunt) -> int:
    return sum(found.restarts[0] - estimate <= AGREEMENT for estimate in found.restarts)


def hunt(
    quantity: str | Claim | Callable[[Case], Any],
    shape: Shape = "8x8",
    *,
    algorithms: Functions | None = None,
    order: Any = 1,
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

    The quantity is a gap such as "greedy-gap", a sum such as "li - greedy", a claim or its id (for
    minus its slack), or a function of a `Case`. It stops after `time_limit` seconds or
    `evaluations`; with neither, after 30 s. With `evaluations` alone, the seed fixes the result.
    `start` is a coupling to begin from. `progress` is told the evaluations and the best estimate.
    The other options are those of `check_claims`. Raises `InputError`, and `Interrupted` on Ctrl-C.

    `algorithms` gives names to your own functions, as in "mine - optimum". A hunt on those seeks
    out ties, keeps to the very shape, and is split into independent restarts.

    >>> found = hunt("greedy - optimum", "2x3", evaluations=320, workers=1)
    >>> found.best.value > 0.2, found.best.rung
    (True, 'replayed')
    """
    sizes = read_shape(shape)
    target = as_target(quantity, algorithms, sizes, read_order(order))
    annealer, restarts = (walks, _RESTARTS) if target.shape else (runs, 1)
    _validate(target, sizes, seed, tolerance)
    steps = annealer.steps_a_job(target, sizes)
    jobs = 10**9
    if evaluations is not None:
        require_whole(evaluations, "the number of evaluations", 1)
        steps = min(steps, ceil(evaluations / GENERATION))
        jobs = evaluations // steps
    elif time_limit is None:
        time_limit = _DEFAULT_SECONDS
    planted = [] if start is None else [_planted(as_joint(start).coupling, sizes)]
    run = {"quantity": target.identity, "shape": sizes, "seed": seed, "start": digest(planted)}
    saved = Checkpoint(checkpoint, run | {"evaluations a job": steps}, functions=target.functions)
    log = _Log(saved, steps, restarts)
    deadline = deadline_after(time_limit) - log.seconds
    grace = max(_SECONDS_TO_CONCLUDE, 0.05 * (time_limit or 0))

    def generation(first: int) -> dict[int, Job]:
        # A restart builds on its own jobs alone, and only the first is given the start.
        elites = [_elite(log.outcomes(first, restart)) for restart in range(restarts)]
        elites[0] = elites[0] or planted
        numbers = (n for n in range(first, min(first + GENERATION, jobs)) if n not in saved.done)
        job = partial(annealer.run, target, sizes, steps)
        return {
            n: partial(job, f"{seed}:{n}", _parent(elites[n % restarts], seed, n // restarts))
            for n in numbers
        }

    try:
        with open_pool(workers, scheduler) as pool, until(deadline):
            if seconds_left() and generation(len(saved.done) // GENERATION * GENERATION):
                log.early = _until_compiled(target, sizes, seed, planted, evaluations or inf)
            # A job that had to wait for the compiler would pass the deadline.
            if deadline == inf or (seconds_left() and runs.is_ready(target, sizes)):
                for first in range(0, jobs, GENERATION):
                    if not log.run(pool, generation(first), progress):
                        break
    except KeyboardInterrupt:
        if not saved.done:
            raise
        raise Interrupted(_conclude(target, sizes, log, jobs, tolerance, inf)) from None
    return _conclude(target, sizes, log, jobs, tolerance, deadline + grace)


class _Log:
    """The jobs of a hunt. One that the deadline cut short is not saved, so a seed still repeats."""

    def __init__(self, saved: Checkpoint, steps: int, restarts: int) -> None:
        self._restarts = restarts
        self._saved = saved
        self._steps = steps
        self._cut_short: dict[int, tuple[int, Peak]] = {}
        self.early: list[tuple[int, Peak]] = []
        """Interpreted runs. They count only for want of any job, so that a seed still repeats."""
        self.resumed = steps * len(saved.done)
        spent = max((seconds for seconds, _ in saved.done.values()), default=0.0)
        self._began = time.monotonic() - spent

    @property
    def seconds(self) -> float:
        return float(time.monotonic() - self._began)

    def outcomes(self, before: float = inf, restart: int | None = None) -> list[Peak]:
        done = self._saved.done
        numbers = (n for n in sorted(done) if restart in (None, n % self._restarts))
        return [Peak(*done[number][1]) for number in numbers if number < before]

    def restarts(self, before: int) -> list[float]:
        """The best score of each that has met the hypotheses, best first."""
        scores = []
        for restart in range(self._restarts):
            peaks = [p for n, (_, p) in self._cut_short.items() if n % self._restarts == restart]
            peaks += self.outcomes(before, restart)
            scores.append(max((peak.score for peak in peaks), default=HOPELESS))
        return sorted((score for score in scores if score > HOPELESS), reverse=True)

    def runs(self, before: int) -> list[tuple[int, Peak]]:
        """Each with its number of evaluations."""
        finished = [(self._steps, outcome) for outcome in self.outcomes(before)]
        return [*finished, *self._cut_short.values()] or self.early

    def run(self, pool: Pool, jobs: dict[int, Job], progress: _Progress | None) -> bool:
        """Whether every job was finished."""
        for number, (made, outcome) in pool.run(
            jobs, lambda: seconds_left() and not self._cut_short
        ):
            if made == self._steps:
                self._saved.add(number, [self.seconds, outcome])
                if progress:
                    best = max(outcome.score for outcome in self.outcomes())
                    progress(len(self._saved.done) * self._steps, best)
            elif made:
                self._cut_short[number] = made, outcome
        return not self._cut_short and jobs.keys() <= self._saved.done.keys()


def _until_compiled(
    quantity: Target, shape: tuple[int, ...], seed: int, planted: list[Peak], budget: float
) -> list[tuple[int, Peak]]:
    """Interpreted runs, so that there is a find even if the deadline comes before the compiler."""
    early: list[tuple[int, Peak]] = []
    if runs.is_ready(quantity, shape):
        return early
    logging.getLogger("mec").warning("This hunt is slow until its kernel is compiled and cached.")
    budget = budget if seconds_left() < inf else 0
    while seconds_left() and not runs.is_ready(quantity, shape):
        steps = int(min(_INTERPRETED_STEPS, budget))
        if not steps:
            wait_for_compilers()
            break
        parent = _parent(_elite(peak for _, peak in early) or planted, seed, len(early))
        made, peak = runs.run_interpreted(quantity, shape, steps, f"{seed}:{len(early)}", parent)
        early += [(made, peak)] if made else []
        budget = budget - made if made == steps else 0
    return early


def _validate(quantity: Target, shape: tuple[int, ...], seed: int, tolerance: float) -> None:
    require_whole(seed, "the seed")
    if not isinstance(tolerance, int | float) or not tolerance >= 0:
        raise InputError("the tolerance must be 0 bits or more")
    if len(shape) * max(shape) > MAX_HUNT_STATES:
        raise InputError(f"marginals times states is past the limit of {MAX_HUNT_STATES}")
    if quantity.recipe and quantity.recipe[0] != OPTIMUM:
        probe = Coupling.of([((0,) * len(shape), 1)], 1)
        if quantity.value(case_of(quantity, probe)) is None:
            raise InputError(f"{quantity.name} needs {quantity.claim.hypotheses}")


def _planted(start: Coupling, shape: tuple[int, ...]) -> Peak:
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
    return Peak(HOPELESS, atoms, [axis + [0] * spare for axis in groups + groups[-1:] * extra])


def _elite(outcomes: Iterable[Peak]) -> list[Peak]:
    """The best runs, one for each peak."""
    peaks: list[Peak] = []
    for outcome in sorted(outcomes, key=lambda outcome: -outcome.score):
        if len(peaks) < _ELITE and (not peaks or peaks[-1].score - outcome.score > 2e-4):
            peaks.append(outcome)
    return peaks


def _parent(elite: list[Peak], seed: int, number: int) -> Peak | None:
    if not elite or number % 4 == 3:
        return None
    return elite[int(len(elite) * Random(f"parent:{seed}:{number}").random() ** 2.5)]


def _conclude(
    quantity: Target,
    shape: tuple[int, ...],
    log: _Log,
    jobs: int,
    tolerance: float,
    deadline: float,
) -> Hunt:
    """If time ran out before any evaluation, the instance is the one with a single cell."""
    made = log.runs(before=jobs)
    single_cell = Peak(0.0, [TOTAL], [[0]] * len(shape))
    winner = max((outcome for _, outcome in made), key=attrgetter("score"), default=single_cell)
    best, simplest = best_and_simplest(quantity, winner.coupling(), tolerance, deadline)
    # Scores omit constants, so shift them to end at the exact value.
    shift = float(best.value) - winner.score
    estimates = accumulate((outcome.score + shift for _, outcome in made), max)
    counts = [count for count, _ in made]
    history = tuple(zip(accumulate(counts), estimates, strict=True))
    resumed = min(log.resumed, sum(counts))
    restarts = tuple(score + shift for score in log.restarts(jobs)) if quantity.shape else ()
    return Hunt(quantity.name, best, simplest, sum(counts), history, resumed, restarts)
