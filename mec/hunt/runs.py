"""One job of a hunt: a run of the annealer, from a random point or from an earlier result."""

from random import Random
from typing import Any, NamedTuple

from ..algorithms.paper import step_bound
from ..core.coupling import Coupling
from ..core.kernels import compiled, packed
from . import annealing, moves
from .finds import case_of
from .moves import Chain, Point
from .quantities import Quantity
from .scores import OPTIMUM, TOTAL, scorer

HOPELESS = -1e9


class Outcome(NamedTuple):
    """The best point of a run. It is plain JSON, and is stored in checkpoints as it is."""

    score: float
    atoms: list[int]
    groups: list[list[int]]

    def coupling(self) -> Coupling:
        return Coupling.of(zip(zip(*self.groups, strict=True), self.atoms, strict=True), TOTAL)


def is_compiled(quantity: Quantity, shape: tuple[int, ...]) -> bool:
    return quantity.recipe is not None and (quantity.recipe[0] != OPTIMUM or len(shape) == 2)


def steps_a_job(quantity: Quantity, shape: tuple[int, ...]) -> int:
    """A second or two of work."""
    if not quantity.recipe or not is_compiled(quantity, shape):
        return 300
    if quantity.recipe[0] == OPTIMUM:
        return max(200, 4 * 10**6 // max(shape) ** 3)
    return max(1000, 10**8 // ((len(shape) + 6) * max(*shape, 8) * 2))


def atom_count(shape: tuple[int, ...]) -> int:
    return min(step_bound(shape), 2 * max(shape))


def run(
    quantity: Quantity, shape: tuple[int, ...], steps: int, seed: str, parent: Outcome | None
) -> Outcome:
    dice = Random(seed)
    origin = parent or _random_point(dice, shape)
    hot = 10 ** dice.uniform(*((-5.0, -2.6) if parent else (-3.3, -2.3)))
    if steps < 10_000:  # A short run has no time to climb out of a dip.
        hot = min(hot, 0.003)
    chain = _chain(quantity, shape, origin)
    schedule = (dice.getrandbits(31), steps, hot, min(hot / 30, 1e-5))
    if is_compiled(quantity, shape):
        score = compiled(annealing.anneal)(chain, *schedule)
    else:
        score = _anneal_in_python(quantity, chain, *schedule)
    return Outcome(max(score, HOPELESS), chain.best.atoms.tolist(), chain.best.groups.tolist())


def _random_point(dice: Random, shape: tuple[int, ...]) -> Outcome:
    count = atom_count(shape)
    spread = dice.choice((0.3, 1.0, 1.5))
    used = dice.randint((count + 1) // 2, count)
    atoms = [int(10**6 * dice.lognormvariate(0, spread)) * (a < used) for a in range(count)]
    moves.rescale(atoms)
    return Outcome(HOPELESS, atoms, [[dice.randrange(n) for _ in atoms] for n in shape])


def _chain(quantity: Quantity, shape: tuple[int, ...], origin: Outcome) -> Chain:
    m = len(shape)
    n = max(shape)
    point = Point(origin.atoms, origin.groups, [[0] * n for _ in shape])
    recipe = quantity.recipe if quantity.recipe and is_compiled(quantity, shape) else (0, 0, 0)
    estimator = scorer(recipe, m, n)
    return packed(
        Chain([*shape], point, point, point, estimator, estimator.trace, estimator.binding)
    )


def _anneal_in_python(
    quantity: Quantity, chain: Chain, seed: int, steps: int, hot: float, cold: float
) -> float:
    """The same moves, for a quantity that only Python can score."""

    def score(point: Any) -> float:
        atoms = Outcome(0, point.atoms.tolist(), point.groups.tolist()).coupling()
        value = quantity.value(case_of(quantity, atoms))
        return HOPELESS if value is None else float(value)

    compiled(annealing.start)(chain, seed)
    value = record = score(chain.trial)
    for step in range(steps):
        enough = compiled(annealing.threshold)(value, step / steps, hot, cold)
        changed = compiled(moves.propose)(chain)
        found = score(chain.trial)
        annealing.settle(chain, changed, found >= enough)
        value = found if found >= enough else value
        if found > record:
            record = found
            annealing.copy(chain.current, chain.best, moves.ALL)
    return record
