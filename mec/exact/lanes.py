"""Run a depth-first kernel on every core, with a result that does not depend on timing.

A kernel `advance(state, steps)` resumes where it stopped. Lanes run in rounds of so many steps.
Only between rounds do they share the incumbent, and does an idle lane take work from a busy one.
"""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import cycle, repeat
from typing import Any, NamedTuple

from ..core.kernels import compiled_if_ready, packed
from ..core.limits import MAX_COMPILED_TOTAL

DONE, FOUND, PAUSED = range(3)
MARGIN = 1e-10
"""Floats prune only this far above the incumbent; docs/mathematics.md bounds their error."""

_LANES = 8
_FIRST_ROUND, _SHARED_ROUND, _LONGEST_ROUND = 100, 3200, 12_800
_FIRST_STRIDE, _SECONDS_A_STRIDE = 8, 0.1
_PATIENCE = 0.3
"""Seconds of interpreted search in this process, after which the compiler is worth starting."""
_interpreted_seconds: dict[Any, float] = defaultdict(float)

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
        pace = _Pace(self.advance)
        with ThreadPoolExecutor(min(_LANES, os.cpu_count() or 1)) as pool:
            while busy:
                if steps >= _SHARED_ROUND:
                    self._fill(busy, idle)
                for state in busy:
                    self.brief(state)
                outcomes = yield from pace.round(busy, steps, pool)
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
    if state.total > MAX_COMPILED_TOTAL or _interpreted_seconds[advance] <= _PATIENCE:
        return None
    return compiled_if_ready(advance, lambda: (packed(state), _FIRST_ROUND))


@dataclass
class _Pace:
    """Steps differ vastly in cost, so a round goes in strides that are sized by the clock."""

    advance: Callable[[Any, int], int]
    stride: int = _FIRST_STRIDE

    def round(self, lanes: list[Any], steps: int, pool: Any) -> Generator[int, None, list[int]]:
        """Return the outcome of each lane. The lanes are packed in place, once that is due."""
        outcomes = [PAUSED] * len(lanes)
        while paused := [at for at, outcome in enumerate(outcomes) if steps and outcome == PAUSED]:
            stride = min(steps, self.stride)
            if fast := _compiled(self.advance, lanes[0]):
                lanes[:] = map(packed, lanes)
            spread = pool.map if fast and len(paused) > 1 else map
            start = time.perf_counter()
            reached = spread(fast or self.advance, [lanes[at] for at in paused], repeat(stride))
            for at, outcome in zip(paused, reached, strict=True):
                outcomes[at] = outcome
            spent = time.perf_counter() - start
            fitting = int(stride * _SECONDS_A_STRIDE / max(spent, 1e-6))
            self.stride = max(1, min(fitting, 8 * self.stride, _LONGEST_ROUND))
            if not fast:
                _interpreted_seconds[self.advance] += spent
            steps -= stride
            yield 0
        return outcomes
