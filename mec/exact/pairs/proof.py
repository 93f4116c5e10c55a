"""The tree that lets the checker replay a two-marginal optimum.

The checker knows only the plain capped bound, so this tree is larger than the search's.
"""

from functools import partial
from itertools import product, takewhile

from ...bounds.formulas import major_profile_pieces
from ...core.entropy import Entropy
from ...core.kernels import h
from ...core.marginals import Marginals
from ..capped_bound import MOST_PIECES
from ..incumbent import Work
from ..lanes import MARGIN

Branch = tuple[int, int, int]
"""The parent's number, and the weights of the row and the column that the next cell joins."""
Node = tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]
"""The cells placed, and what is left of the rows and the columns."""


def grow_tree(marginals: Marginals, optimum: Entropy, branches: list[Branch]) -> Work:
    """Append every branch whose bound is below the optimum."""
    total = marginals.total
    target = float(optimum)

    def is_open(node: Node, cap: int) -> bool:
        pieces = major_profile_pieces(node[1:], cap)
        for mass in node[0]:
            pieces[mass] = pieces.get(mass, 0) + 1
        estimate = sum(min(count, MOST_PIECES) * h(mass / total) for mass, count in pieces.items())
        if abs(estimate - target) > MARGIN:
            return estimate < target
        return Entropy.of(pieces, total) < optimum

    rows, columns = (tuple(sorted(filter(None, row))) for row in marginals.weights)
    nodes: list[Node] = [((), rows, columns)]
    seen = set(nodes)
    for number, node in enumerate(nodes):
        placed, rows, columns = node
        masses = sorted({w for w in rows + columns if not placed or w <= placed[-1]}, reverse=True)
        open_masses = set(takewhile(partial(is_open, node), masses))
        for row, column in product(sorted(set(rows)), sorted(set(columns))):
            if (mass := min(row, column)) in open_masses:
                child = (*placed, mass), _take(rows, row, mass), _take(columns, column, mass)
                if child not in seen and is_open(child, mass):
                    seen.add(child)
                    nodes.append(child)
                    branches.append((number, row, column))
        yield


def _take(states: tuple[int, ...], state: int, mass: int) -> tuple[int, ...]:
    at = states.index(state)
    return tuple(sorted(w for w in (*states[:at], state - mass, *states[at + 1 :]) if w))
