"""Run a depth-first kernel on every core, with a result that does not depend on timing.

A kernel `advance(state, steps)` resumes where it stopped. Its search tree is dealt to a fixed
number of lanes. They run in rounds of so many steps, and share the incumbent only between rounds.
"""

import os
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat
from typing import Any

from ..core.kernels import compiled_if_ready, make_way_for_compiler, packed
from ..core.limits import MAX_COMPILED_TOTAL

DONE, FOUND, PAUSED = range(3)
LANES = 8
MARGIN = 1e-10
"""Floats prune only this far above the incumbent; docs/mathematics.md bounds their error."""

_FIRST_ROUND, _LONGEST_ROUND, _INTERPRETED_STEPS = 200, 50_000, 200
_PATIENCE = 0.3
"""Seconds of interpreted search in this process, after which the compiler is worth starting."""
_interpreted_seconds: dict[Any, float] = {}


def run_lanes(
    advance: Callable[[Any, int], int],
    states: Sequence[Any],
    brief: Callable[[Any], None],
    debrief: Callable[[Any], None],
    budget: float = float("inf"),
) -> Generator[None, None, bool]:
    """Return whether every lane finished within the budget of steps.

    `brief` tells a lane the incumbent, and `debrief` takes what a lane has FOUND.
    """
    steps = _FIRST_ROUND
    with ThreadPoolExecutor(min(len(states), os.cpu_count() or 1)) as pool:
        while states and budget > 0:
            for state in states:
                brief(state)
            if fast := _compiled(advance, states[0]):
                states = [packed(state) for state in states]
                spread = pool.map if len(states) > 1 else map
                outcomes = list(spread(fast, states, repeat(steps)))
                yield
            else:
                outcomes = []
                for state in states:
                    outcomes.append((yield from _interpret(advance, state, steps)))
            for state, outcome in zip(states, outcomes, strict=True):
                if outcome == FOUND:
                    debrief(state)
            budget -= steps * len(states)
            if FOUND not in outcomes:
                steps = min(2 * steps, _LONGEST_ROUND)
            states = [s for s, outcome in zip(states, outcomes, strict=True) if outcome != DONE]
    return not states


def _compiled(advance: Any, state: Any) -> Any:
    if state.total > MAX_COMPILED_TOTAL:
        return None
    return compiled_if_ready(advance, state, _interpreted_seconds.get(advance, 0) > _PATIENCE)


def _interpret(advance: Any, state: Any, steps: int) -> Generator[None, None, int]:
    outcome = PAUSED
    while steps and outcome == PAUSED:
        start = time.perf_counter()
        stride = min(steps, _INTERPRETED_STEPS)
        outcome = advance(state, stride)
        steps = steps - stride
        spent = time.perf_counter() - start
        _interpreted_seconds[advance] = _interpreted_seconds.get(advance, 0) + spent
        make_way_for_compiler(advance, 4 * spent)
        yield
    return outcome
