"""One job of a hunt on the user's own algorithm: annealing that seeks out ties.

The user's function sets the pace, so this is plain Python and waits for no compiler.
"""

import time
from collections.abc import Generator
from contextlib import suppress
from functools import cached_property
from math import ceil, exp, inf, log
from random import Random

from ..algorithms.paper import ranked_positive, run_greedy, step_bound
from ..core.deadlines import OutOfTime, seconds_left
from ..core.limits import MAX_PAIR_STATES
from ..core.orders import Order
from ..exact.gauges import Gauge
from ..exact.lanes import DONE, FOUND
from ..exact.pairs import kernel as pair_kernel
from ..exact.pairs.kernel import COLUMN, MASS, ROW
from ..exact.pairs.search import root
from .estimates import entropy, estimate, rows_of
from .runs import HOPELESS, Peak
from .scores import TOTAL
from .targets import Target
from .ties import Ties, near_round_numbers

_STEPS_A_WITNESS = 40
_SEARCH_ROUNDS, _SEARCH_STEPS, _TIE = 6, 40, 1e-6
_MOST_ATOMS_FOR_TIES = 40
_DRAWS = 20
_IDLE_STEPS_A_STATE = 25
_PROGRESS = 1e-5


class _Spot:
    """An instance, with a witness. It is never changed, so what is known about it can be kept."""

    def __init__(self, shape: tuple[int, ...], atoms: list[int], groups: list[list[int]]) -> None:
        self.shape, self.atoms, self.groups = shape, atoms, groups
        self._improved: _Spot | None = None

    @cached_property
    def ties(self) -> Ties:
        return Ties(self.atoms, self.groups, self.shape)

    def improved(self, order: Order) -> "_Spot":
        """The same marginals, with the best witness that a short search finds."""
        self._improved = self._improved or self._improve(order)
        return self._improved

    def _improve(self, order: Order) -> "_Spot":
        rows = rows_of(self.atoms, self.groups, self.shape)
        total = sum(self.atoms)
        cells, atoms = run_greedy(rows)
        found = [(list(atoms), [list(axis) for axis in zip(*cells, strict=True)])]
        bits = entropy(order, self.atoms, total) - _TIE
        if len(rows) == 2 and max(self.shape) <= MAX_PAIR_STATES and order < inf:
            found += _searched(order, rows, min(bits, entropy(order, atoms, total) - _TIE))
        best = _Spot(self.shape, *found[-1])
        return best if entropy(order, best.atoms, total) < bits else self


_Walk = Generator[_Spot, float, None]
"""It yields each instance to try, and is sent its score."""


def steps_a_job(target: Target, shape: tuple[int, ...]) -> int:
    return 1500 if target.combination else 300


def run(
    target: Target, shape: tuple[int, ...], steps: int, seed: str, parent: Peak | None
) -> tuple[int, Peak]:
    """As `runs.run`."""
    dice = Random(seed)
    best, made, seconds = None, 0, 0.0
    walk = _climbs(target, shape, dice, parent)
    trial = next(walk)
    with suppress(OutOfTime):
        # Leave the time for this evaluation, and for the one that certifies the winner.
        while made < steps and seconds_left() > 2 * seconds:
            began = time.monotonic()
            found = estimate(target, trial.atoms, trial.groups)
            seconds = time.monotonic() - began
            score = HOPELESS if found is None else found
            if best is None or score > best.score:
                best = Peak(score, trial.atoms, trial.groups)
            made += 1
            trial = walk.send(score)
    return made, best or Peak(HOPELESS, trial.atoms, trial.groups)


def _climbs(target: Target, shape: tuple[int, ...], dice: Random, parent: Peak | None) -> _Walk:
    """Many short climbs, since a heuristic's gap has wide plateaus and narrow peaks."""
    while True:
        if parent and dice.random() < 0.7:
            here = _spot(shape, parent.atoms, parent.groups)
            score = yield here
        else:
            # Small numbers come first: they tie often, and show a function's faults simply.
            here = _random_spot(dice, shape, 1)
            score = yield here
            for draw in range(1, _DRAWS):
                trial = _random_spot(dice, shape, 1.5**draw)
                if (found := (yield trial)) > score:
                    here, score = trial, found
        yield from _climb(target, dice, here, score)


def _climb(target: Target, dice: Random, here: _Spot, score: float) -> _Walk:
    """Metropolis's rule, until it has long gained nothing."""
    temperature = 10 ** dice.uniform(-3.5, -1.7)
    record, idle = score, 0
    while idle < _IDLE_STEPS_A_STATE * sum(here.shape):
        idle += 1
        is_due = target.by_witness and idle % _STEPS_A_WITNESS == 0
        better = here.improved(target.order) if is_due else here
        trial = _moved(here, dice) if better is here else better
        found = yield trial
        if found >= score + temperature * log(1 - dice.random()):
            here, score = trial, found
        if found > record + _PROGRESS:
            record, idle = found, 0


def _spot(shape: tuple[int, ...], atoms: list[int], groups: list[list[int]]) -> _Spot:
    """With one atom for each cell that has mass."""
    masses: dict[tuple[int, ...], int] = {}
    for cell, atom in zip(zip(*groups, strict=True), atoms, strict=True):
        if atom:
            masses[cell] = masses.get(cell, 0) + atom
    return _Spot(shape, list(masses.values()), list(map(list, zip(*masses, strict=True))))


def _random_spot(dice: Random, shape: tuple[int, ...], scale: float) -> _Spot:
    count = dice.randint(max(shape), step_bound(shape))
    spread = dice.choice((0.3, 0.7, 1.2))
    sizes = [ceil(scale * dice.lognormvariate(0, spread)) for _ in range(count)]
    unit = TOTAL // sum(sizes)
    groups = [dice.sample([a % n for a in range(count)], count) for n in shape]
    return _spot(shape, [size * unit for size in sizes], groups)


def _moved(here: _Spot, dice: Random) -> _Spot:
    atoms, groups = here.atoms.copy(), [states.copy() for states in here.groups]
    a, b = dice.randrange(len(atoms)), dice.randrange(len(atoms))
    k = dice.randrange(len(groups))
    kind = dice.random()
    if kind < 0.35 and len(atoms) <= _MOST_ATOMS_FOR_TIES:
        atoms = here.ties.slide(dice)
    elif kind < 0.5:
        atoms = near_round_numbers(atoms, dice)
    elif kind < 0.65:  # Shift mass between two atoms.
        moved = int(atoms[a] * min(1, exp(0.3 - 5 * dice.random())))
        atoms[a] -= moved
        atoms[b] += moved
    elif kind < 0.75 and len(atoms) < step_bound(here.shape):  # Split an atom.
        atoms.append(int(atoms[a] * dice.choice((0.5, dice.random() ** 2))))
        atoms[a] -= atoms[-1]
        for states, size in zip(groups, here.shape, strict=True):
            states.append(dice.choice((states[a], dice.randrange(size))))
    elif kind < 0.87:  # Move an atom to another state, or swap two.
        groups[k][a] = dice.randrange(here.shape[k])
    else:
        groups[k][a], groups[k][b] = groups[k][b], groups[k][a]
    return _spot(here.shape, atoms, groups)


def _searched(
    order: Order, rows: list[list[int]], ceiling: float
) -> list[tuple[list[int], list[list[int]]]]:
    """Ever better couplings of two marginals, each below the ceiling."""
    (first, second), weights = ranked_positive(rows)
    gauge = Gauge(order, ceiling)
    search = root(weights, sum(rows[0]), gauge=gauge)
    search.ceiling[0] = gauge.ceiling(ceiling) - _TIE
    found = []
    for _ in range(_SEARCH_ROUNDS):
        outcome = pair_kernel.advance(search, _SEARCH_STEPS)
        if outcome == DONE:
            break
        if outcome == FOUND:
            frames = search.frames[: search.depth[0]]
            groups = [[first[f[ROW]] for f in frames], [second[f[COLUMN]] for f in frames]]
            found.append(([f[MASS] for f in frames], groups))
            search.ceiling[0] = search.cost[search.depth[0]] - _TIE
    return found
