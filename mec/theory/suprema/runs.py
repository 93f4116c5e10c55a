"""Deal the cases of a shape to jobs, and gather their hints."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import pairwise
from operator import itemgetter
from typing import Any

import verification

from ...checker.geometry import Case, cases_of
from ...core.deadlines import OutOfTime, require_time, seconds_left
from ...core.errors import InputError
from ...jobs.checkpoint import Checkpoint
from ...jobs.pool import open_pool
from ...reading.files import FilePath
from .trees import hints_of

_JOBS = 256
_WAVES = (0, 8, 32, 96, _JOBS)
"""A wave starts from the best value of those before it, so that timing changes no result."""
_FEW_CASES = 100

Progress = Callable[[int, int], None]
Share = dict[str, Any]


@dataclass(frozen=True)
class RunOptions:
    tolerance: float | None = None
    time_limit: float | None = None
    workers: int | None = None
    scheduler: str | None = None
    checkpoint: FilePath | None = None
    progress: Progress | None = None


class Run:
    """Values are in bits, divided by the largest weight."""

    def __init__(
        self, shape: list[int], weights: dict[str, int], tolerance: float, goal: float | None
    ) -> None:
        self._case_count = 0
        self._task: dict[str, Any] = {
            "shape": shape,
            "weights": weights,
            "tolerance": tolerance,
            "goal": goal,
        }
        self._jobs = range(0)
        self._done: dict[int, Share] = {}
        self._cut_short: list[Share] = []
        self.resumed = 0

    def work(self, best: float, options: RunOptions) -> None:
        """Until every case is done, the goal is passed, or the deadline comes."""
        self._case_count = len(_cases(self._task["shape"], self._task["weights"]))
        self._jobs = range(min(_JOBS, self._case_count))
        store = Checkpoint(options.checkpoint, {"kind": "worst", "jobs": _JOBS, **self._task})
        self._done = store.done
        self.resumed = len(store.done)
        is_small = self._case_count <= _FEW_CASES and options.scheduler is None
        workers = 1 if is_small and options.workers is None else options.workers
        with open_pool(workers, options.scheduler) as pool:
            for start, stop in pairwise(_WAVES):
                best = max([best, *(store.done[n]["best"] for n in store.done if n < start)])
                waiting = (n for n in self._jobs[start:stop] if n not in store.done)
                jobs = {n: partial(_cut_share, n, best, **self._task) for n in waiting}
                for number, outcome in pool.run(jobs):
                    if outcome["hints"] is None:
                        self._cut_short.append(outcome)
                        continue
                    store.add(number, outcome)
                    if options.progress:
                        options.progress(len(store.done), len(self._jobs))
                if self._cut_short or not seconds_left():
                    return

    @property
    def best_point(self) -> list[float] | None:
        outcomes = [o for o in (*self._done.values(), *self._cut_short) if o["point"]]
        best = max(outcomes, key=itemgetter("best", "point"), default=None)
        return best["point"] if best else None

    @property
    def highest(self) -> int | None:
        """The largest bound of a leaf, in the checker's units. None unless every case is done."""
        if not self._jobs or len(self._done) < len(self._jobs):
            return None
        return int(max(o["highest"] for o in self._done.values() if o["highest"] is not None))

    def hints(self) -> list[list[int]]:
        cases: list[list[int]] = [[]] * self._case_count
        for number, outcome in self._done.items():
            cases[number::_JOBS] = json.loads(zlib.decompress(b64decode(outcome["hints"])))
        return cases


def _cases(shape: list[int], weights: dict[str, int]) -> list[Case]:
    return _listed(tuple(shape), tuple(weights.items()))


@lru_cache(maxsize=1)
def _listed(shape: tuple[int, ...], weights: tuple[tuple[str, int], ...]) -> list[Case]:
    cases = []
    try:
        for case in cases_of(list(shape), dict(weights)):
            require_time()
            cases.append(case)
    except verification.Rejected as refusal:
        raise InputError(f"{refusal}; 4x5, 2x3x3 and 2x2x2x2 are within it") from None
    return cases


def _cut_share(
    number: int,
    best: float,
    shape: list[int],
    weights: dict[str, int],
    tolerance: float,
    goal: float | None,
) -> Share:
    """The hints are None if the job did not finish. They are compressed for the checkpoint."""
    from .cutting import Cutter, Refuted

    cutter = Cutter(best, tolerance, goal)
    packed = None
    with suppress(OutOfTime, Refuted):
        hints = [hints_of(cutter.cut_up(case)) for case in _cases(shape, weights)[number::_JOBS]]
        packed = b64encode(zlib.compress(json.dumps(hints).encode())).decode()
    return {"hints": packed, "best": cutter.best, "point": cutter.point, "highest": cutter.highest}
