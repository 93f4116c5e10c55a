"""Two algorithms that split the meet of the marginals.

Both are reconstructions, not their authors' code. Their outputs need not be vertices.
"""

from collections import deque
from collections.abc import Iterable, Iterator

from ..bounds.formulas import meet_pieces
from ..core.coupling import Cell, Coupling
from ..core.errors import InputError
from ..core.marginals import Marginals
from .greedy import ranking, require_room


def cgv(marginals: Marginals) -> Coupling:
    """Cicalese, Gargano and Vaccaro (arXiv 1901.07530): at most the meet's entropy plus 1."""
    if len(marginals) != 2:
        raise InputError(f"the cgv method takes two marginals, not {len(marginals)}")
    (p, q), z = _descending(marginals)
    if p[::-1] >= q[::-1]:
        return _in_callers_order(marginals, _fill_lines(p, q, z))
    return _in_callers_order(marginals, ((c[::-1], mass) for c, mass in _fill_lines(q, p, z)))


def li(marginals: Marginals) -> Coupling:
    """Li (arXiv 2006.07955): at most the meet's entropy plus 2 - 2**(2 - m)."""
    require_room(marginals.weights)
    rows, z = _descending(marginals)
    aliases, excesses = zip(*(_alias_table(row, z) for row in rows), strict=True)
    placed = []
    for x, rest in enumerate(z):
        owed = [excess[x] for excess in excesses]
        while rest:
            mass = min(max(part, rest - part) for part in owed)
            cell = tuple(a[x] if part >= mass else x for a, part in zip(aliases, owed, strict=True))
            placed.append((cell, mass))
            owed = [part - mass if part >= mass else part for part in owed]
            rest -= mass
    return _in_callers_order(marginals, placed)


def _fill_lines(p: list[int], q: list[int], z: list[int]) -> Iterator[tuple[Cell, int]]:
    """From the smallest states up, fill column i and then row i from a queue of carried pieces."""
    queues: tuple[deque[tuple[int, int]], ...] = (deque(), deque())
    for i in reversed(range(len(z))):
        diagonal = z[i]
        for side, room in ((1, q[i]), (0, p[i])):
            while z[i] < room:
                origin, mass = queues[side].popleft()
                yield ((origin, i) if side else (i, origin)), mass
                room -= mass
            if z[i] > room:
                queues[side].append((i, z[i] - room))
                diagonal -= z[i] - room
        yield (i, i), diagonal


def _alias_table(p: list[int], z: list[int]) -> tuple[list[int], list[int]]:
    """Turn z into p by sending `excess[y]` of each z[y] to the one larger state `alias[y]`."""
    alias, excess = list(range(len(z))), [0] * len(z)
    unassigned: deque[int] = deque()
    for x in reversed(range(len(z))):
        need = p[x] - z[x]
        while need > 0:
            y = unassigned.popleft()
            alias[y] = x
            need -= excess[y]
        excess[x] = -need
        if need:
            unassigned.append(x)
    return alias, excess


def _descending(marginals: Marginals) -> tuple[list[list[int]], list[int]]:
    n = max(marginals.shape)
    rows = [sorted(row, reverse=True) + [0] * (n - len(row)) for row in marginals.weights]
    return rows, meet_pieces(marginals)


def _in_callers_order(marginals: Marginals, placed: Iterable[tuple[Cell, int]]) -> Coupling:
    orders = [ranking(row) for row in marginals.weights]
    return Coupling.of(
        ((tuple(map(list.__getitem__, orders, cell)), mass) for cell, mass in placed if mass),
        marginals.total,
    )
