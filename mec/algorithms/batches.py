"""Algorithm 1 on long marginals, many steps at a time, in numpy alone.

The next steps join the t-th largest states of all marginals, until a remainder of one of those
steps is itself among the largest. On marginals of like shape, that is thousands of steps.
"""

from typing import Any, NamedTuple

import numpy as np

from ..core.marginals import Weights

_FREE_SWEEPS, _ENTRIES_A_STEP = 6, 60
"""A batch sweeps all that is left. A step on a heap costs about as much as so many entries."""
_ENTRIES_A_BATCH = 2000
"""What a batch costs however short it is."""


class Queue(NamedTuple):
    """One marginal's positive states in the order of Algorithm 1, and what is left of each."""

    left: Any
    states: Any


def place_in_batches(weights: Weights) -> tuple[list[list[int]], list[int], list[list[int]]]:
    """The first cells by axis, their masses, and the rows left if batches ceased to pay."""
    queues = [_queue(np.array(row, np.int64), np.arange(len(row)), "quicksort") for row in weights]
    axes, masses = [np.empty((len(weights), 0), np.int64)], [np.empty(0, np.int64)]
    credit = _FREE_SWEEPS * max(map(len, weights))
    while credit > 0 and len(queues[0].left):
        placed = _next_masses(queues)
        masses.append(placed)
        axes.append(np.array([queue.states[: len(placed)] for queue in queues]))
        credit += _ENTRIES_A_STEP * len(placed) - _ENTRIES_A_BATCH
        credit -= max(len(queue.left) for queue in queues)
        for queue in queues:
            queue.left[: len(placed)] -= placed
        queues = [_queue(*queue, "stable") for queue in queues]
    rest = list(map(_as_row, queues)) if len(queues[0].left) else []
    return np.hstack(axes).tolist(), np.concatenate(masses).tolist(), rest


def _as_row(queue: Queue) -> list[int]:
    row = np.zeros(queue.states.max() + 1, np.int64)
    row[queue.states] = queue.left
    return list(row.tolist())


def _queue(left: Any, states: Any, kind: Any) -> Queue:
    """The stable sort is the quicker one on what is mostly in order."""
    positive = np.flatnonzero(left)
    order = positive[np.argsort(-left[positive], kind=kind)]
    left, states = left[order], states[order]
    is_smaller = left[1:] < left[:-1]
    if not (is_smaller | (states[1:] > states[:-1])).all():  # Ties go to the lowest index.
        ranks = np.concatenate([[0], np.cumsum(is_smaller)])
        states = states[np.argsort(ranks * (states.max() + 1) + states, kind=kind)]
    return Queue(left, states)


def _next_masses(queues: list[Queue]) -> Any:
    """Of the steps before the first at which a remainder could be the largest of its marginal."""
    count = min(len(queue.left) for queue in queues)
    tops = np.array([queue.left[:count] for queue in queues])
    masses = tops.min(axis=0)
    remainders = np.maximum.accumulate(tops - masses, axis=1)
    return masses[: 1 + np.count_nonzero((remainders[:, :-1] < tops[:, 1:]).all(axis=0))]
