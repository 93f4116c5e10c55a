"""Local search at any size: take out a few cells, and couple what they held anew."""

from random import Random

from ..core.coupling import Cell, Coupling, pieces
from ..core.entropy import Entropy
from ..core.marginals import Marginals
from ..kkt.system import System
from ..kkt.witnesses import descend
from .incumbent import Incumbent, Work
from .pair_search import search_briefly

_CELLS = 9
_TRIES_A_PASS = 30


def recouple(incumbent: Incumbent, passes: int) -> Work:
    """Split the marginals in two groups, and the chosen cells become a two-marginal problem."""
    random, m = Random(0), len(incumbent.marginals)
    for _ in range(passes if m > 1 else 0):
        cells, changed = dict(pieces(incumbent.coupling)), False
        listed = list(cells)
        for _ in range(_TRIES_A_PASS):
            sample = random.sample(listed, min(len(listed), 40 * _CELLS))
            chosen = _related([cell for cell in sample if cell in cells], random)
            group = set(random.sample(range(m), random.choice((1, random.randint(1, m - 1)))))
            old = {cell: cells[cell] for cell in chosen}
            local, halves = _two_marginals(old, group)
            before = local.coupling
            yield from search_briefly(local)
            if local.coupling is not before:
                changed = True
                for cell in old:
                    del cells[cell]
                for (i, j), mass in local.coupling.items():
                    cell = tuple(
                        halves[k not in group][j if k not in group else i][k] for k in range(m)
                    )
                    cells[cell] = cells.get(cell, 0) + int(mass * sum(old.values()))
        if changed:
            incumbent.offer(to_vertex(Coupling.of(cells.items(), incumbent.coupling._total)))


def to_vertex(coupling: Coupling) -> Coupling:
    """Descend along cycles until none is left."""
    while cycle := next(System(coupling._cells).cycles(), None):
        _, coupling = descend(coupling, cycle)
    return coupling


def _related(cells: list[Cell], random: Random) -> list[Cell]:
    """A few of the cells, with a preference for those that share a state."""
    chosen, states = [cells.pop()], set[tuple[int, int]]()
    while cells and len(chosen) < _CELLS:
        states.update(enumerate(chosen[-1]))
        near = (at for at, cell in enumerate(cells) if not states.isdisjoint(enumerate(cell)))
        chosen.append(cells.pop(next(near, 0) if random.random() < 0.7 else 0))
    return chosen


def _two_marginals(cells: dict[Cell, int], group: set[int]) -> tuple[Incumbent, list[list[Cell]]]:
    """The cells as a coupling of their two projections, and a cell behind each projected state."""
    halves: list[list[Cell]] = []
    weights, coordinates = [], []
    for inside in (True, False):
        keys = [tuple(i for k, i in enumerate(cell) if (k in group) == inside) for cell in cells]
        examples = dict(zip(keys, cells, strict=True))
        states = [list(examples).index(key) for key in keys]
        row = [0] * len(examples)
        for state, weight in zip(states, cells.values(), strict=True):
            row[state] += weight
        halves.append(list(examples.values()))
        weights.append(row)
        coordinates.append(states)
    pairs = zip(zip(*coordinates, strict=True), cells.values(), strict=True)
    return Incumbent(
        Marginals.of(weights), Coupling.of(pairs, sum(cells.values())), Entropy({})
    ), halves
