"""One job of a hunt: a run of the annealer, from a random point or from an earlier result."""

import time
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

import numpy as np

from ..algorithms.paper import step_bound
from ..core.coupling import Coupling
from ..core.deadlines import OutOfTime, seconds_left
from ..core.kernels import compiled, compiled_if_ready, packed
from ..core.orders import SHANNON
from . import annealing, moves
from .annealing import Schedule
from .finds import case_of
from .moves import BEST, Chain, Point
from .scores import OPTIMUM, scorer
from .targets import Target

HOPELESS = -1e9
_SECONDS_A_SLICE = 0.02
_HIGHEST_ORDER_SEARCHED = 4
"""Above it, sums of powers are too small for the compiled search's fixed margins."""


class Peak(NamedTuple):
    """The best point of a run. It is plain JSON, and is stored in checkpoints as it is."""

    score: float
    atoms: list[int]
    groups: list[list[int]]

    def coupling(self) -> Coupling:
        cells = zip(*self.groups, strict=True)
        return Coupling.of(zip(cells, self.atoms, strict=True), sum(self.atoms))


def is_compiled(quantity: Target, shape: tuple[int, ...]) -> bool:
    can_search = len(shape) == 2 and quantity.order <= _HIGHEST_ORDER_SEARCHED
    return quantity.recipe is not None and (quantity.recipe[0] != OPTIMUM or can_search)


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
    chain, schedule, first = _begin(quantity, shape, steps, seed, parent)
    compiled(annealing.start)(chain, first)
    if is_compiled(quantity, shape):
        return _anneal_compiled(chain, schedule), _peak(chain)
    return _anneal_in_python(quantity, chain, schedule, compiled), _peak(chain)


def run_interpreted(
    quantity: Target, shape: tuple[int, ...], steps: int, seed: str, parent: Peak | None
) -> tuple[int, Peak]:
    """`run`, with no compiler. The moves then draw from numpy's generator, which is the user's."""
    chain, schedule, first = _begin(quantity, shape, steps, seed, parent)
    state = np.random.get_state()
    try:
        annealing.start(chain, first)
        return _anneal_in_python(quantity, chain, schedule, lambda plain: plain), _peak(chain)
    finally:
        np.random.set_state(state)


def is_ready(quantity: Target, shape: tuple[int, ...]) -> bool:
    """Whether `run` would start at once. If not, the compiler is set to work."""
    if quantity.shape:
        return True
    chain, schedule, _ = _begin(quantity, shape, 1, "", None)
    ready = [compiled_if_ready(annealing.start, lambda: (chain, 0))]
    if is_compiled(quantity, shape):
        ready.append(compiled_if_ready(annealing.anneal, lambda: (chain, schedule, 0, 0)))
    else:
        ready.append(compiled_if_ready(annealing.threshold, lambda: (chain, schedule, 0)))
        ready.append(compiled_if_ready(moves.propose, lambda: (chain,)))
    return all(ready)


def _begin(
    quantity: Target, shape: tuple[int, ...], steps: int, seed: str, parent: Peak | None
) -> tuple[Chain, Schedule, int]:
    """The last is the seed of the moves."""
    dice = Random(seed)
    origin = parent or _random_point(dice, shape)
    hot = 10 ** dice.uniform(*((-5.0, -2.6) if parent else (-3.3, -2.3)))
    if steps < 10_000:  # A short run has no time to climb out of a dip.
        hot = min(hot, 0.003)
    schedule = Schedule(steps, hot, min(hot / 30, 1e-5))
    return _chain(quantity, shape, origin), schedule, dice.getrandbits(31)


def _peak(chain: Chain) -> Peak:
    score = max(float(chain.scores[BEST]), HOPELESS)
    return Peak(score, chain.best.atoms.tolist(), chain.best.groups.tolist())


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
    estimator = scorer(recipe, m, n, quantity.order if quantity.recipe else SHANNON)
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


def _anneal_in_python(
    quantity: Target, chain: Chain, schedule: Schedule, prepared: Callable[[Any], Any]
) -> int:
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
            enough = prepared(annealing.threshold)(chain, schedule, step)
            changed = prepared(moves.propose)(chain)
            annealing.judge(chain, changed, score(), enough)
        return schedule.steps
    return min(len(durations) - 1, schedule.steps - 1)
