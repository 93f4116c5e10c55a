"""Algorithms 1 and 2 of Kocaoglu, Dimakis, Vishwanath and Hassibi (arXiv 1701.08254).

Each marginal is a heap, in two parallel arrays: what is `left` of a state, and which `state` it is.
Algorithm 1 stands twice, for speed: `place_greedily` is for the compiler, and `_run_interpreted` is
for a process that has not loaded it, or for numbers past 64 bits. A few long marginals start in
`batches`, which needs no compiler.
"""

from collections.abc import Generator, Sequence
from heapq import heappop, heappush

from ..core.coupling import Cell, CellsByAxis, Coupling
from ..core.errors import InputError
from ..core.kernels import Array, compiled_if_ready, kernel
from ..core.limits import MAX_COMPILED_TOTAL, MAX_COORDINATES
from ..core.marginals import Marginals, Weights

Placed = tuple[list[list[int]], list[int]]
"""For each marginal the state of each cell, and then the masses."""

_STATES_A_MARGINAL_FOR_BATCHES = 1000
_MANY_UPDATES, _WORTH_COMPILING = 20_000, 600_000
"""In heap updates. Loading the compiler pays once a process's long runs add up to the second."""
_long_runs: list[int] = []
_ARITY = 8
"""A wide heap is shallow, and a node's children share a cache line."""


@kernel
def place_greedily(left: Array, state: Array, starts: Array, cells: Array, masses: Array) -> int:
    """Algorithm 1. Marginal k lies from starts[k] to starts[k + 1]. Returns the number of cells."""
    m = len(starts) - 1
    count = 0
    for k in range(m):
        for node in range((starts[k + 1] - starts[k]) // _ARITY, -1, -1):
            _sift(left, state, starts[k], starts[k + 1] - starts[k], node)
    while left[0] > 0:
        mass = left[0]
        for k in range(m):  # Take each marginal's largest state,
            cells[k][count] = state[starts[k]]
            mass = min(mass, left[starts[k]])
        masses[count] = mass  # place the least of them,
        for k in range(m):  # and subtract it.
            left[starts[k]] -= mass
            _sift(left, state, starts[k], starts[k + 1] - starts[k], 0)
        count += 1
    return count


@kernel
def _sift(left: Array, state: Array, start: int, size: int, node: int) -> None:
    weight, index = left[start + node], state[start + node]
    while _ARITY * node + 1 < size:
        child = first = start + _ARITY * node + 1
        largest = left[child]
        for other in range(first + 1, min(first + _ARITY, start + size)):
            if _before(left[other], state[other], largest, state[child]):
                child = other
                largest = left[other]
        if not _before(largest, state[child], weight, index):
            break
        left[start + node], state[start + node] = largest, state[child]
        node = child - start
    left[start + node], state[start + node] = weight, index


@kernel
def _before(weight: int, index: int, other_weight: int, other_index: int) -> bool:
    """Exhausted states need no order."""
    return weight > other_weight or (0 < weight == other_weight and index < other_index)


def greedy(marginals: Marginals) -> Coupling:
    """Algorithm 1."""
    cells, masses = run_greedy(marginals.weights)
    return Coupling(cells, masses, marginals.total)


def two_phase(marginals: Marginals) -> Coupling:
    """Algorithm 2: join the t-th largest states of all marginals, then run Algorithm 1."""
    cells, masses, left = first_phase(marginals.weights)
    more_cells, more_masses = run_greedy(left)
    return Coupling((*cells, *more_cells), (*masses, *more_masses), marginals.total)


def first_phase(weights: Weights) -> tuple[list[Cell], list[int], list[list[int]]]:
    """The cells and masses of Algorithm 2's first phase, and what it leaves of each marginal."""
    left = [list(row) for row in weights]
    rankings = [ranking(row) for row in left]
    ranked = [map(row.__getitem__, order) for row, order in zip(weights, rankings, strict=True)]
    masses = [mass for mass in map(min, zip(*ranked, strict=False)) if mass]
    for row, order in zip(left, rankings, strict=True):
        for state, mass in zip(order, masses, strict=False):
            row[state] -= mass
    return list(zip(*rankings, strict=False))[: len(masses)], masses, left


def ranking(row: Sequence[int]) -> list[int]:
    """The states from large to small, with ties to the lowest index."""
    return sorted(range(len(row)), key=row.__getitem__, reverse=True)


def ranked_positive(weights: Weights) -> tuple[list[list[int]], list[list[int]]]:
    """Each marginal's positive states from large to small, and their weights."""
    states = [[i for i in ranking(row) if row[i]] for row in weights]
    return states, [[row[i] for i in kept] for row, kept in zip(weights, states, strict=True)]


def step_bound(shape: Sequence[int]) -> int:
    """The most cells that a vertex can have."""
    return sum(shape) - len(shape) + 1


def require_room(marginals: int, cells: int) -> None:
    if marginals * cells > MAX_COORDINATES:
        raise InputError(f"cells times marginals could pass the limit of {MAX_COORDINATES}")


def run_greedy(weights: Weights) -> tuple[Sequence[Cell], list[int]]:
    """The cells and weights of Algorithm 1, on rows with any one total, even 0."""
    most = step_bound([len(row) for row in weights])
    require_room(len(weights), most)
    if len(weights) * most < _MANY_UPDATES:
        axes, masses = _run_interpreted(weights)
        return list(zip(*axes, strict=True)), masses
    if max(map(max, weights)) > MAX_COMPILED_TOTAL:
        axes, masses = _run_interpreted(weights)
    elif min(map(len, weights)) >= _STATES_A_MARGINAL_FOR_BATCHES * len(weights):
        axes, masses = _run_in_batches(weights)
    else:
        axes, masses = _run_on_heaps(weights)
    return CellsByAxis(axes), masses


def _run_in_batches(weights: Weights) -> Placed:
    from .batches import place_in_batches

    axes, masses, rest = place_in_batches(weights)
    if rest:
        more_axes, more_masses = _run_on_heaps(rest)
        masses += more_masses
        for axis, more in zip(axes, more_axes, strict=True):
            axis += more
    return axes, masses


def _run_on_heaps(weights: Weights) -> Placed:
    most = step_bound([len(row) for row in weights])
    _long_runs.append(len(weights) * most)
    if sum(_long_runs) > _WORTH_COMPILING and (done := _run_compiled(weights, most)):
        return done
    return _run_interpreted(weights)


def _run_interpreted(weights: Weights) -> Placed:
    """`place_greedily` at the interpreter's best speed. An entry is state - n * left."""
    n = max(map(len, weights))
    queues = [
        _least_first([state - n * weight for state, weight in enumerate(row) if weight])
        for row in weights
    ]
    tops = list(map(next, queues))
    axes: list[list[int]] = [[] for _ in weights]
    masses = []
    while mass := -(max(tops) // n):
        masses.append(mass)
        for k, top in enumerate(tops):
            axes[k].append(top % n)
            tops[k] = queues[k].send(n * mass)
    return axes, masses


def _least_first(entries: list[int]) -> Generator[int, int, None]:
    """Yield the least entry and add what is sent to it, while any is negative. Then yield 0.

    Most remainders are small, so they wait in a heap of their own and are sorted together.
    """
    while entries:
        remainders: list[int] = []
        for entry in sorted(entries):
            while remainders and remainders[0] < entry:
                least = heappop(remainders)
                if (rest := least + (yield least)) < 0:
                    heappush(remainders, rest)
            if (rest := entry + (yield entry)) < 0:
                heappush(remainders, rest)
        entries = remainders
    yield 0


def _run_compiled(weights: Weights, most: int) -> Placed | None:
    import numpy as np

    left = np.concatenate([np.array(row, np.int64) for row in weights])
    state = np.concatenate([np.arange(len(row)) for row in weights])
    starts = np.cumsum([0, *map(len, weights)])
    cells = np.empty((len(weights), most), np.int64)
    masses = np.empty(most, np.int64)
    arguments = left, state, starts, cells, masses
    if not (fast := compiled_if_ready(place_greedily, lambda: arguments)):
        return None
    count = fast(*arguments)
    return cells[:, :count].tolist(), masses[:count].tolist()
