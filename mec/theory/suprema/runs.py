"""Deal the parts of a shape to jobs, and gather their bounds."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import itemgetter
from typing import Any

from ...core.deadlines import OutOfTime, seconds_left
from ...jobs.checkpoint import Checkpoint
from ...jobs.pool import open_pool
from ...reading.files import FilePath
from .marks import Marks, Refuted
from .methods import Proving

_JOBS = 256
_WAVES = (0, 8, 32, 96, _JOBS)
"""A wave starts from the best value of those before it, so that timing changes no result."""
_FEW_PARTS = 100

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
    order: Any = None
    """As the user gave it. None is Shannon's."""


class Run:
    """Values are in bits, divided by the largest weight."""

    def __init__(self, method: Proving, tolerance: float, goal: float | None) -> None:
        self._method = method
        self._aim: dict[str, Any] = {"tolerance": tolerance, "goal": goal}
        self._part_count = 0
        self._jobs = range(0)
        self._done: dict[int, Share] = {}
        self._cut_short: list[Share] = []
        self.resumed = 0

    def work(self, best: float, options: RunOptions) -> None:
        """Until every part is done, the goal is passed, or the deadline comes."""
        parts = self._method.parts
        self._part_count = len(parts)
        self._jobs = range(min(_JOBS, len(parts)))
        identity = {"kind": "worst", "jobs": _JOBS, **self._method.identity, **self._aim}
        store = Checkpoint(options.checkpoint, identity)
        self._done = store.done
        self.resumed = len(store.done)
        is_small = len(parts) <= _FEW_PARTS and options.scheduler is None
        workers = 1 if is_small and options.workers is None else options.workers
        with open_pool(workers, options.scheduler) as pool:
            for start, stop in pairwise(_WAVES):
                best = max([best, *(store.done[n]["best"] for n in store.done if n < start)])
                waiting = (n for n in self._jobs[start:stop] if n not in store.done)
                job = partial(_bound_share, self._method, best, **self._aim)
                jobs = {n: partial(job, parts[n::_JOBS]) for n in waiting}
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
    def best_point(self) -> Any:
        outcomes = [o for o in (*self._done.values(), *self._cut_short) if o["point"]]
        best = max(outcomes, key=itemgetter("best", "point"), default=None)
        return best["point"] if best else None

    @property
    def highest(self) -> int | None:
        """The largest bound of a leaf, in the checker's units. None unless every part is done."""
        if not self._jobs or len(self._done) < len(self._jobs):
            return None
        return int(max(o["highest"] for o in self._done.values() if o["highest"] is not None))

    def bounds(self) -> list[Any]:
        parts: list[Any] = [None] * self._part_count
        for number, outcome in self._done.items():
            parts[number::_JOBS] = json.loads(zlib.decompress(b64decode(outcome["hints"])))
        return parts


def _bound_share(
    method: Proving, best: float, parts: Sequence[Any], tolerance: float, goal: float | None
) -> Share:
    """The hints are None if the job did not finish. They are compressed for the checkpoint."""
    marks = Marks(best, tolerance, goal)
    packed = None
    with suppress(OutOfTime, Refuted):
        bounds = [method.bound(part, marks) for part in parts]
        packed = b64encode(zlib.compress(json.dumps(bounds).encode())).decode()
    return {"hints": packed, "best": marks.best, "point": marks.point, "highest": marks.highest}
