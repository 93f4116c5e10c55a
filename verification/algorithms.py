"""The checker's own Algorithms 1 and 2, which borrow nothing from the solvers.

They stand three times. `on_numbers` keeps heaps, for instances of a million states. The other two
run on linear forms, where only `at_least` looks at a number. The questions that they ask are part
of a certificate's format: `by_scanning` asks those of the kind `shape`, and `greedy_masses` and
`two_phase_masses` the fewer ones of `shape-bound`.
"""

from collections.abc import Callable, Sequence
from heapq import heapify, heappop, heappush
from typing import Any

from .forms import Form, minus
from .statements import Cell

AtLeast = Callable[[Any, Any], bool]
Rows = list[list[Form]]


def on_numbers(marginals: list[list[int]], two_phases: bool, most: int) -> dict[Cell, int]:
    """With ties to the lowest index. It stops once it has placed `most` cells."""
    left = [list(marginal) for marginal in marginals]
    output: dict[Cell, int] = {}

    def place(cell: Cell) -> None:
        mass = min(marginal[i] for marginal, i in zip(left, cell, strict=True))
        if mass:
            output[cell] = mass
            for marginal, i in zip(left, cell, strict=True):
                marginal[i] -= mass

    if two_phases:
        ranked = [sorted(range(len(p)), key=p.__getitem__, reverse=True) for p in left]
        for cell in zip(*ranked, strict=False):
            place(cell)
    heaps = [[(-weight, i) for i, weight in enumerate(marginal)] for marginal in left]
    for heap in heaps:
        heapify(heap)
    while heaps[0][0][0] and len(output) < most:
        cell = tuple(heappop(heap)[1] for heap in heaps)
        place(cell)
        for heap, marginal, i in zip(heaps, left, cell, strict=True):
            heappush(heap, (-marginal[i], i))
    return output


def by_scanning(
    marginals: Sequence[Sequence[Any]], two_phases: bool, at_least: AtLeast
) -> dict[Cell, Form]:
    """With ties to the lowest index. It looks through each marginal for its largest state."""
    left = [list(marginal) for marginal in marginals]
    zero = (0,) * len(left[0][0])
    masses: dict[Cell, Form] = {}

    def largest(marginal: list[Form], states: list[int]) -> int:
        best = states[0]
        for state in states[1:]:
            best = best if at_least(marginal[best], marginal[state]) else state
        return best

    def place(cell: Cell) -> bool:
        mass = least([marginal[i] for marginal, i in zip(left, cell, strict=True)], at_least)
        if at_least(zero, mass):
            return False
        masses[cell] = mass
        for marginal, state in zip(left, cell, strict=True):
            marginal[state] = minus(marginal[state], mass)
        return True

    unranked = [list(range(len(marginal))) for marginal in left]
    while two_phases and all(unranked):
        cell = tuple(map(largest, left, unranked))
        for states, taken in zip(unranked, cell, strict=True):
            states.remove(taken)
        if not place(cell):
            break
    while True:
        live = [[i for i, form in enumerate(marginal) if any(form)] for marginal in left]
        if not (all(live) and place(tuple(map(largest, left, live)))):
            return masses


def greedy_masses(marginals: Rows, at_least: AtLeast) -> list[Form]:
    """Of sorted marginals. Each list of states stays sorted, so that it asks little."""
    left = [list(row) for row in marginals]
    masses = []
    while all(left):
        largest = [row.pop(0) for row in left]
        masses.append(_take_least(largest, left, at_least))
    return masses


def two_phase_masses(marginals: Rows, at_least: AtLeast) -> list[Form]:
    shortest = min(map(len, marginals))
    left = [row[shortest:] for row in marginals]
    first = [_take_least(list(rank), left, at_least) for rank in zip(*marginals, strict=False)]
    return first + greedy_masses(left, at_least)


def _take_least(states: list[Form], left: Rows, at_least: AtLeast) -> Form:
    """Take the least of these states from each, and put what remains into `left`."""
    mass = least(states, at_least)
    for state, row in zip(states, left, strict=True):
        if any(rest := minus(state, mass)):
            smaller = (at for at, other in enumerate(row) if at_least(rest, other))
            row.insert(next(smaller, len(row)), rest)
    return mass


def least(forms: list[Form], at_least: AtLeast) -> Form:
    found = forms[0]
    for form in forms[1:]:
        found = found if at_least(form, found) else form
    return found
