"""Set up the packer, and make its best trial an exact vertex."""

from fractions import Fraction
from math import inf
from typing import Any

from ...algorithms.paper import ranked_positive, run_greedy, step_bound
from ...core.coupling import Cell, Coupling
from ...core.limits import MAX_PACKED_STATES
from ...core.marginals import Marginals, positive_states
from ..incumbent import Incumbent, Work
from ..lanes import DONE, Lanes
from ..recouple import to_vertex
from .kernel import BEST, BEST_DEPTH, NO_CAP, WIDTH, Packer, Trial, advance

_FINENESS = 2**20
"""Caps are rounded to this fraction of a whole weight."""
_WORTH_BUILDING = 0.002


def fits(marginals: Marginals) -> bool:
    sizes = list(map(len, positive_states(marginals)))
    return len(sizes) > 2 and len(sizes) * max(sizes) <= MAX_PACKED_STATES


def pack(incumbent: Incumbent, trials: int) -> Work:
    """Anneal for so many trials. Their number is the seed too."""
    marginals = incumbent.marginals
    orders, rows = ranked_positive(marginals.weights)
    finds = []
    known = float(incumbent.coupling.entropy)

    def debrief(packer: Packer, outcome: int) -> None:
        nonlocal known
        gain = known - packer.tally[BEST]
        if gain > (-_WORTH_BUILDING if outcome == DONE else _WORTH_BUILDING):
            known = packer.tally[BEST]
            cells = packer.best_cells[: packer.count[BEST_DEPTH]]
            head = [tuple(map(list.__getitem__, orders, cell)) for cell in cells]
            finds.append(completed(marginals, head, packer.best_caps))

    start = _packer(rows, marginals.total, trials)
    for _ in Lanes(advance, lambda _: None, debrief, None).run(start):
        if finds:
            incumbent.offer((yield from to_vertex(finds.pop())))
        yield None


def completed(marginals: Marginals, head: list[Cell], caps: list[float]) -> Coupling:
    """Fill these cells in turn, each up to its cap, and leave the rest to Algorithm 1."""
    total = marginals.total * _FINENESS
    left = [[weight * _FINENESS for weight in row] for row in marginals.weights]
    placed = []
    for cell, cap in zip(head, caps, strict=False):
        states = list(zip(left, cell, strict=True))
        weight = min(int(Fraction(cap) * total), *(row[state] for row, state in states))
        placed.append((cell, weight))
        for row, state in states:
            row[state] -= weight
    placed += zip(*run_greedy(left), strict=True)
    return Coupling.of_masses(Coupling.of(placed, total))


def _packer(rows: list[list[int]], total: int, trials: int) -> Packer:
    m = len(rows)
    n = max(map(len, rows))
    depth = 2 * step_bound(list(map(len, rows)))
    packer = Packer(
        total=1,
        trials=trials,
        count=[0, 0, trials, 0],
        tally=[1.0, 0.0, inf, inf, inf],
        trial=Trial([NO_CAP] * depth, [0.0] * depth),
        current=Trial([NO_CAP] * depth, [0.0] * depth),
        best_caps=[NO_CAP] * depth,
        best_cells=_table(0, depth, m),
        kept=_table(1, depth + 1, m),
        rests=_table(0.0, 3, m, WIDTH, n),
        parent=_table(0, depth + 1, m, WIDTH),
        state=_table(0, depth + 1, m, WIDTH),
        scores=[0.0] * WIDTH,
    )
    for packings, row in zip(packer.rests[0], rows, strict=True):
        packings[0][: len(row)] = [weight / total for weight in row]
    return packer


def _table(value: float, size: int, *inner: int) -> list[Any]:
    return [_table(value, *inner) for _ in range(size)] if inner else [value] * size
