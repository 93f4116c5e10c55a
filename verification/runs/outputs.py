"""Rules for what Algorithms 1 and 2 place, a run of equal cells at a time.

Which of two equal states is taken changes no mass, so the states need no names.
"""

from heapq import heapify, heappop, heappush

from ..bounds import pieces_under
from ..reading import Rejected, brief, choice, require, require_equal
from ..statements import ALGORITHMS, IsRunOutput, Masses, StartsOutput
from ..steps import Run, RunOutput, RunStart
from ..work import spend
from .bounds import small_mass
from .instance import RunInstance, merged, weight_of

Heap = list[Run]
"""What is left of a marginal, with each weight negated."""


def run_output(instance: RunInstance, step: RunOutput) -> IsRunOutput:
    """Each cell exhausts a state, which no later cell uses. So the output is a vertex (Lemma 3)."""
    placed, left = _follow(instance, step.algorithm, step.masses)
    require(not left[0], "the masses end before the marginals are used up")
    return IsRunOutput(instance.admit(step.coupling, placed), step.algorithm)


def run_start(instance: RunInstance, step: RunStart) -> StartsOutput:
    """The cells still to come are a vertex of what is left, in whole weights.

    So they are majorized by the pieces of `major-profile`, and they majorize the most even split
    into as many cells as a vertex can have.
    """
    placed, left = _follow(instance, step.algorithm, step.masses)
    require(left[0], "the masses use up the marginals")
    rest = weight_of(left[0])
    cells = sum(count for row in left for _, count in row) - len(left) + 1
    size, larger = divmod(rest, cells)
    finest = [(size + 1, larger), (size, cells - larger)]
    coarsest = list(pieces_under(*small_mass(instance, left), rest).items())
    low, high = (
        Masses("", merged(placed + last), instance.total, instance.order)
        for last in (coarsest, finest)
    )
    return StartsOutput(step.algorithm, low, high)


def _follow(
    instance: RunInstance, algorithm: str, masses: list[Run]
) -> tuple[list[Run], list[list[Run]]]:
    """All that is placed, and what is left. `masses` are those after Algorithm 2's first phase."""
    choice(algorithm, ALGORITHMS, "algorithm")
    instance.spend_on_marginals()
    first, rows = _first_phase(instance) if algorithm == "two-phase" else ([], instance.marginals)
    heaps = [[(-weight, count) for weight, count in row] for row in rows]
    for heap in heaps:
        heapify(heap)
    for mass, count in masses:
        require(heaps[0], "the marginals are used up before the masses end")
        spend(len(heaps) * instance.cost)
        # One marginal then has no state above the mass. So each cell has just that mass, for as
        # long as the largest state of every marginal has room for it.
        least = -max(heap[0][0] for heap in heaps)
        require_equal(least, mass, "the least of the largest states")
        for k, heap in enumerate(heaps):
            if not _take(heap, mass, count, instance.cost):
                raise Rejected(f"marginal {k} has no room for {brief(count)} of {brief(mass)}")
    return first + masses, [merged((-weight, count) for weight, count in heap) for heap in heaps]


def _first_phase(instance: RunInstance) -> tuple[list[Run], list[list[Run]]]:
    """Join the t-th largest states of all marginals, for as long as each has one."""
    placed, *others = instance.marginals
    for row in others:
        placed = merged((min(x, y), count) for x, y, count in instance.by_rank(placed, row))
    return placed, [
        merged((x - y, count) for x, y, count in instance.by_rank(row, placed))
        for row in instance.marginals
    ]


def _take(heap: Heap, mass: int, times: int, cost: float) -> bool:
    """Take the mass so many times, each from the largest state. False if that gets too small.

    Write a state as shares * mass + remainder. The largest has the most shares, and among those
    the largest remainder. So the states that are touched end within one share of each other.
    """
    touched: list[Run] = []
    states = held = peers = 0  # `peers` have as many shares as the last state drawn.
    last = None
    while heap:
        shares, remainder = divmod(-heap[0][0], mass)
        if shares != last:
            peers = 0
        if not shares or held - shares * states + peers >= times:  # So many come before this one.
            break
        weight, count = heap[0][0], 0
        while heap and heap[0][0] == weight:
            spend(2 * cost)
            count += heappop(heap)[1]
        touched.append((remainder, count))
        states, held, peers, last = states + count, held + shares * count, peers + count, shares
    if held < times:
        return False
    level, spared = divmod(held - times, states)
    for remainder, count in sorted(touched):  # The least remainders keep one share more.
        weight, kept = level * mass + remainder, min(spared, count)
        if kept:
            heappush(heap, (-weight - mass, kept))
            spared -= kept
        if weight and count > kept:
            heappush(heap, (-weight, count - kept))
    return True
