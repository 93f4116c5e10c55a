"""Causal models X = g(Y, E) of a small table, enumerated without a coupling or a solver.

Row y of the table is the distribution of X given Y = y. Masses are whole numbers of grid steps.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from math import prod

from ...core.entropy import Entropy
from ...core.marginals import Marginals

GRID_STEPS = 24

Masses = tuple[int, ...]


def grid_steps(conditionals: Marginals) -> int:
    """The finest grid of at most `GRID_STEPS` steps that holds the table, or 0 if none does."""
    return GRID_STEPS // conditionals.total * conditionals.total


def least_noise_entropy(conditionals: Marginals) -> Entropy:
    """The least H(E) of all models whose noise lies on the table's grid."""
    steps = grid_steps(conditionals)
    refinement = steps // conditionals.total
    rows = [tuple(refinement * weight for weight in row if weight) for row in conditionals.weights]
    # E is independent of Y, so one noise serves every y, each through its own function g(y, .).
    models = (noise for noise in _noises(steps) if all(_maps_onto(noise, row) for row in rows))
    return Entropy.of(next(models), steps)  # The uniform noise is always among them.


@cache
def _noises(steps: int) -> list[Masses]:
    """Every distribution on the grid, from the least entropy up: H falls as prod(w^w) rises."""
    noises = _partitions(steps, steps)
    return sorted(noises, key=lambda noise: prod(w**w for w in noise), reverse=True)


def _partitions(total: int, largest: int) -> Iterator[Masses]:
    if not total:
        yield ()
    for first in range(1, min(total, largest) + 1):
        for rest in _partitions(total - first, first):
            yield (first, *rest)


@lru_cache(maxsize=2**16)
def _maps_onto(noise: Masses, effect: Masses) -> bool:
    """Whether some function of the noise has the distribution `effect`, of the same total."""
    if not noise:
        return True
    mass = noise[0]
    for x, room in enumerate(effect):
        if mass <= room:
            left = sorted((*effect[:x], room - mass, *effect[x + 1 :]))
            if _maps_onto(noise[1:], tuple(left)):
                return True
    return False
