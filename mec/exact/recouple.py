"""Local search at any size: take out a few cells, and couple what they held anew."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Generator
from random import Random

from ..core.coupling import Cell, Coupling, cells_of, marginal_weights, pieces, total_of
from ..core.entropy import Entropy
from ..core.kernels import h
from ..core.marginals import Marginals
from ..kkt.system import System
from ..kkt.witnesses import descend
from .incumbent import Incumbent, Work
from .pairs.search import search_briefly

Cells = dict[Cell, int]

_CELLS_TO_SEARCH, _CELLS_TO_REFILL = 9, 60
_TRIES_A_PASS = 200


def recouple(incumbent: Incumbent, passes: int) -> Work:
    random = Random(0)
    for _ in range(passes):
        cells = dict(pieces(incumbent.coupling))
        total = total_of(incumbent.coupling)
        changed = False
        listed = list(cells)
        for attempt in range(_TRIES_A_PASS):
            sample = [c for c in random.sample(listed, min(len(listed), 400)) if c in cells]
            if attempt % 20:
                size = random.randint(3, _CELLS_TO_REFILL)
                old = {cell: cells[cell] for cell in sample[:size]}
                new = _refill(old, random)
                yield None
            else:
                old = {cell: cells[cell] for cell in _related(sample, random)}
                new = yield from _solve_as_pair(old, random)
            if _bits(new, total) < _bits(old, total) - 1e-12:
                for cell in old:
                    del cells[cell]
                for cell, weight in new.items():
                    cells[cell] = cells.get(cell, 0) + weight
                listed = list(cells)
                changed = True
        if changed:
            incumbent.offer((yield from to_vertex(Coupling.of(cells.items(), total))))


def _bits(cells: Cells, total: int) -> float:
    return sum(h(weight / total) for weight in cells.values())


def to_vertex(coupling: Coupling) -> Generator[None, None, Coupling]:
    """Descend along cycles until none is left."""
    while cycle := next(System(cells_of(coupling)).cycles(), None):
        _, coupling = descend(coupling, cycle)
        yield None
    return coupling


def _refill(cells: Cells, random: Random) -> Cells:
    """Algorithm 1, except that each mass may come from any state large enough for it."""
    rows = []
    for states in zip(*cells, strict=True):
        held: Counter[int] = Counter()
        for state, weight in zip(states, cells.values(), strict=True):
            held[state] += weight
        rows.append(sorted((weight, state) for state, weight in held.items()))
    filled: Cells = {}
    while mass := min((row[-1][0] for row in rows), default=0):
        cell = []
        for row in rows:
            fit = bisect_left(row, (mass, 0))
            exact = row[fit][0] == mass
            weight, state = row.pop(fit if exact else random.randrange(fit, len(row)))
            insort(row, (weight - mass, state))
            cell.append(state)
        filled[tuple(cell)] = mass
    return filled


def _related(cells: list[Cell], random: Random) -> list[Cell]:
    """A few of the cells, with a preference for those that share a state."""
    chosen = [cells.pop()]
    states = set[tuple[int, int]]()
    while cells and len(chosen) < _CELLS_TO_SEARCH:
        states.update(enumerate(chosen[-1]))
        near = (at for at, cell in enumerate(cells) if not states.isdisjoint(enumerate(cell)))
        chosen.append(cells.pop(next(near, 0) if random.random() < 0.7 else 0))
    return chosen


def _solve_as_pair(cells: Cells, random: Random) -> Generator[object, None, Cells]:
    """One marginal's states against the rest of each cell are a two-marginal problem."""
    k = random.randrange(len(next(iter(cells))))
    total = sum(cells.values())
    states = list(dict.fromkeys(cell[k] for cell in cells))
    rests = list(dict.fromkeys(cell[:k] + cell[k + 1 :] for cell in cells))
    pairs = [(states.index(cell[k]), rests.index(cell[:k] + cell[k + 1 :])) for cell in cells]
    start = Coupling.of(zip(pairs, cells.values(), strict=True), total)
    marginals = Marginals.of(marginal_weights(start, (len(states), len(rests))))
    local = Incumbent(marginals, start, Entropy({}))
    yield from search_briefly(local)
    return {
        (*rests[j][:k], states[i], *rests[j][k:]): int(mass * total)
        for (i, j), mass in local.coupling.items()
    }
