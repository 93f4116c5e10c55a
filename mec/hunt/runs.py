"""One job of a hunt: a run of the annealer, from a random point or from an earlier result."""

import time
from contextlib import suppress
from random import Random
from typing import NamedTuple

from ..algorithms.paper import step_bound
from ..core.coupling import Coupling
from ..core.deadlines import OutOfTime, seconds_left
from ..core.kernels import compiled, is_cached, packed
from . import annealing, moves
from .annealing import Schedule
from .finds import case_of
from .moves import BEST, Chain, Point
from .scores import OPTIMUM, TOTAL, scorer
from .targets import Target

HOPELESS = -1e9
_SECONDS_A_SLICE = 0.02


class Peak(NamedTuple):
    """The best point of a run. It is plain JSON, and is stored in checkpoints as it is."""

    score: float
    atoms: list[int]
    groups: list[list[int]]

    def coupling(self) -> Coupling:
        return Coupling.of(zip(zip(*self.groups, strict=True), self.atoms, strict=True), TOTAL)


def is_compiled(quantity: Target, shape: tuple[int, ...]) -> bool:
    return quantity.recipe is not None and (quantity.recipe[0] != OPTIMUM or len(shape) == 2)


def steps_a_job(quantity: Target, shape: tuple[int, ...]) -> int:
    """A second or two of work."""
    if not quantity.recipe or not is_compiled(quantity, shape):
        return 300
    if quantity.recipe[0] == OPTIMUM:
        return max(200, 4 * 10**6 // max(shape) ** 3)
    return max(1000, 10**8 // ((len(shape) + 6) * max(*shape, 8) * 2))


def atom_count(shape: tuple[int, ...]) -> int:
    return min(step_bound(shape), 2 * max(shape))


def run(
    quantity: Target, shape: tuple[int, ...], steps: int, seed: str, parent: Peak | None
) -> tuple[int, Peak]:
    """The evaluations made, which only the deadline makes fewer than `steps`, and the best."""
    dice = Random(seed)
    origin = parent or _random_point(dice, shape)
    hot = 10 ** dice.uniform(*((-5.0, -2.6) if parent else (-3.3, -2.3)))
    if steps < 10_000:  # A short run has no time to climb out of a dip.
        hot = min(hot, 0.003)
    chain = _chain(quantity, shape, origin)
    schedule = Schedule(steps, hot, min(hot / 30, 1e-5))
    compiled(annealing.start)(chain, dice.getrandbits(31))
    if is_compiled(quantity, shape):
        made = _anneal_compiled(chain, schedule)
    else:
        made = _anneal_in_python(quantity, chain, schedule)
    score = max(float(chain.scores[BEST]), HOPELESS)
    return made, Peak(score, chain.best.atoms.tolist(), chain.best.groups.tolist())


def must_compile(quantity: Target, shape: tuple[int, ...]) -> bool:
    last_compiled = annealing.anneal if is_compiled(quantity, shape) else moves.propose
    return not is_cached(last_compiled)


def compile_for(quantity: Target, shape: tuple[int, ...]) -> None:
    """Fill the cache, so that the workers of one machine need not each compile."""
    chain = _chain(quantity, shape, _random_point(Random(0), shape))
    schedule = Schedule(1, 1.0, 1.0)
    compiled(annealing.start)(chain, 0)
    if is_compiled(quantity, shape):
        compiled(annealing.anneal)(chain, schedule, 1, 1)
    else:
        compiled(annealing.threshold)(chain, schedule, 0)
        compiled(moves.propose)(chain)


def _random_point(dice: Random, shape: tuple[int, ...]) -> Peak:
    count = atom_count(shape)
    spread = dice.choice((0.3, 1.0, 1.5))
    used = dice.randint((count + 1) // 2, count)
    atoms = [int(10**6 * dice.lognormvariate(0, spread)) * (a < used) for a in range(count)]
    moves.rescale(atoms)
    return Peak(HOPELESS, atoms, [[dice.randrange(n) for _ in atoms] for n in shape])


def _chain(quantity: Target, shape: tuple[int, ...], origin: Peak) -> Chain:
    m = len(shape)
    n = max(shape)
    point = Point(origin.atoms, origin.groups, [[0] * n for _ in shape])
    recipe = quantity.recipe if quantity.recipe and is_compiled(quantity, shape) else (0, 0, 0)
    estimator = scorer(recipe, m, n)
    scores = [HOPELESS, HOPELESS]
    return packed(
        Chain([*shape], point, point, point, estimator, estimator.trace, estimator.binding, scores)
    )


def _anneal_compiled(chain: Chain, schedule: Schedule) -> int:
    """In slices, since compiled code cannot see the clock."""
    made = 0
    stride = 1
    while made < schedule.steps and seconds_left():
        began = time.monotonic()
        last = min(made + stride, schedule.steps)
        compiled(annealing.anneal)(chain, schedule, made, last)
        made = last
        if time.monotonic() - began < _SECONDS_A_SLICE:
            stride *= 2
    return made


def _anneal_in_python(quantity: Target, chain: Chain, schedule: Schedule) -> int:
    """The same moves, for a quantity that only Python can score."""
    durations = [0.0]

    def score() -> float:
        # Leave the time for this evaluation, and for the one that certifies the winner.
        if seconds_left() <= 2 * durations[-1]:
            raise OutOfTime
        began = time.monotonic()
        atoms = Peak(0, chain.trial.atoms.tolist(), chain.trial.groups.tolist()).coupling()
        value = quantity.value(case_of(quantity, atoms))
        durations.append(time.monotonic() - began)
        return HOPELESS if value is None else float(value)

    with suppress(OutOfTime):
        chain.scores[:] = score()
        for step in range(schedule.steps):
            enough = compiled(annealing.threshold)(chain, schedule, step)
            changed = compiled(moves.propose)(chain)
            annealing.judge(chain, changed, score(), enough)
        return schedule.steps
    return min(len(durations) - 1, schedule.steps - 1)
