"""Quantities of sorted marginals, as the entropies of linear forms.

Only `at_least` looks at a number. Each list of states stays sorted, so that it asks little.
"""

from collections.abc import Callable
from itertools import accumulate
from operator import add

from ..forms import Form, minus

AtLeast = Callable[[Form, Form], bool]
Rows = list[list[Form]]


def greedy(marginals: Rows, at_least: AtLeast) -> list[Form]:
    left = [list(row) for row in marginals]
    masses = []
    while all(left):
        largest = [row.pop(0) for row in left]
        masses.append(_place(largest, left, at_least))
    return masses


def two_phase(marginals: Rows, at_least: AtLeast) -> list[Form]:
    shortest = min(map(len, marginals))
    left = [row[shortest:] for row in marginals]
    first = [_place(list(rank), left, at_least) for rank in zip(*marginals, strict=False)]
    return first + greedy(left, at_least)


def meet(marginals: Rows, at_least: AtLeast) -> list[Form]:
    prefixes = [list(accumulate(row, lambda a, b: tuple(map(add, a, b)))) for row in marginals]
    # A marginal's last prefix is 1, so it is the least only when every other is 1 too.
    least = [
        _least([sums[j] for sums in prefixes if j < len(sums) - 1] or prefixes[0][-1:], at_least)
        for j in range(max(map(len, marginals)))
    ]
    return [least[0], *map(minus, least[1:], least)]


PIECES: dict[str, Callable[[Rows, AtLeast], list[Form]]] = {
    "greedy": greedy,
    "two-phase": two_phase,
    "meet": meet,
}


def _place(states: list[Form], left: Rows, at_least: AtLeast) -> Form:
    """Take the least of these states from each, and put what remains into `left`."""
    mass = _least(states, at_least)
    for state, row in zip(states, left, strict=True):
        if any(rest := minus(state, mass)):
            smaller = (at for at, other in enumerate(row) if at_least(rest, other))
            row.insert(next(smaller, len(row)), rest)
    return mass


def _least(forms: list[Form], at_least: AtLeast) -> Form:
    least = forms[0]
    for form in forms[1:]:
        least = least if at_least(form, least) else form
    return least
