"""Run a depth-first kernel on every core, with a result that does not depend on timing.

A kernel `advance(state, steps)` resumes where it stopped. Lanes run in rounds of so many steps.
Only between rounds do they share the incumbent, and does an idle lane take work from a busy one.
"""

import os
import time
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, repeat
from typing import Any, NamedTuple

from ..core.kernels import compiled_if_ready, packed
from ..core.limits import MAX_COMPILED_TOTAL

DONE, FOUND, PAUSED = range(3)
MARGIN = 1e-10
"""Floats prune only this far above the incumbent; docs/mathematics.md bounds their error."""

_LANES = 8
_FIRST_ROUND, _SHARED_ROUND, _LONGEST_ROUND = 100, 3200, 12_800
_INTERPRETED_STEPS = 200
_PATIENCE = 0.3
"""Seconds of interpreted search in this process, after which the compiler is worth starting."""
_interpreted_seconds: dict[Any, float] = {}

Rounds = Generator[int, None, None]
"""It yields often, with the number of steps taken since it last did."""


class Lanes(NamedTuple):
    advance: Callable[[Any, int], int]
    brief: Callable[[Any], None]
    """Tells a lane what is known, before each round."""
    debrief: Callable[[Any, int], None]
    """Takes what a lane has, after each round, with its outcome."""
    share: Callable[[Any, Any], Any] | None
    """From a busy lane and an idle one or None: a lane with some of the work, or None."""

    def run(self, root: Any) -> Rounds:
        busy = [root]
        idle: list[Any] = []
        steps = _FIRST_ROUND
        with ThreadPoolExecutor(min(_LANES, os.cpu_count() or 1)) as pool:
            while busy:
                if steps >= _SHARED_ROUND:
                    self._fill(busy, idle)
                for state in busy:
                    self.brief(state)
                if fast := _compiled(self.advance, root):
                    busy = list(map(packed, busy))
                    spread = pool.map if len(busy) > 1 else map
                    outcomes = list(spread(fast, busy, repeat(steps)))
                else:
                    outcomes = []
                    for state in busy:
                        outcomes.append((yield from _interpret(self.advance, state, steps)))
                ended = list(zip(busy, outcomes, strict=True))
                for state, outcome in ended:
                    self.debrief(state, outcome)
                idle += [state for state, outcome in ended if outcome == DONE]
                busy = [state for state, outcome in ended if outcome != DONE]
                yield steps * len(busy)
                if FOUND not in outcomes:
                    steps = min(2 * steps, _LONGEST_ROUND)

    def _fill(self, busy: list[Any], idle: list[Any]) -> None:
        for state, _ in zip(cycle(list(busy)), range(_LANES - len(busy)), strict=False):
            if self.share and (helper := self.share(state, idle[-1] if idle else None)):
                busy.append(helper)
                del idle[-1:]


def _compiled(advance: Any, state: Any) -> Any:
    if state.total > MAX_COMPILED_TOTAL or _interpreted_seconds.get(advance, 0) <= _PATIENCE:
        return None
    return compiled_if_ready(advance, lambda: (packed(state), _FIRST_ROUND))


def _interpret(advance: Any, state: Any, steps: int) -> Generator[int, None, int]:
    outcome = PAUSED
    while steps and outcome == PAUSED:
        start = time.perf_counter()
        stride = min(steps, _INTERPRETED_STEPS)
        outcome = advance(state, stride)
        steps = steps - stride
        spent = time.perf_counter() - start
        _interpreted_seconds[advance] = _interpreted_seconds.get(advance, 0) + spent
        yield 0
    return outcome
