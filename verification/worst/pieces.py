"""Quantities of sorted marginals, as the entropies of linear forms."""

from collections.abc import Callable
from itertools import accumulate

from ..algorithms import AtLeast, Rows, greedy_masses, least, two_phase_masses
from ..forms import Form, minus, plus


def meet(marginals: Rows, at_least: AtLeast) -> list[Form]:
    prefixes = [list(accumulate(row, plus)) for row in marginals]
    # A marginal's last prefix is 1, so it is the least only when every other is 1 too.
    lowest = [
        least([sums[j] for sums in prefixes if j < len(sums) - 1] or prefixes[0][-1:], at_least)
        for j in range(max(map(len, marginals)))
    ]
    return [lowest[0], *map(minus, lowest[1:], lowest)]


PIECES: dict[str, Callable[[Rows, AtLeast], list[Form]]] = {
    "greedy": greedy_masses,
    "two-phase": two_phase_masses,
    "meet": meet,
}
