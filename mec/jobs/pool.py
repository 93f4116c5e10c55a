"""Where jobs run. A job is a pure function of its arguments, so the place changes no result."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from typing import Any

from ..core.errors import InputError, quote, require_whole
from ..core.limits import MAX_WORKERS

Job = Callable[[], Any]


class Pool:
    """Without an executor, jobs run in this process."""

    def __init__(self, executor: Executor | None = None, width: int = 1) -> None:
        self._executor, self._width = executor, width

    def run(
        self, jobs: Mapping[int, Job], deadline: float = float("inf")
    ) -> Iterator[tuple[int, Any]]:
        """Each job's number and result, as it finishes. No job starts after the deadline."""
        running: dict[Future[Any], int] = {}
        for number, job in jobs.items():
            if time.monotonic() >= deadline:
                break
            if self._executor is None:
                yield number, job()
                continue
            running[self._executor.submit(job)] = number
            if len(running) >= self._width:
                yield from _collect(running)
        while running:
            yield from _collect(running)


def _collect(running: dict[Future[Any], int]) -> Iterator[tuple[int, Any]]:
    for future in wait(running, return_when=FIRST_COMPLETED).done:
        yield running.pop(future), future.result()


@contextmanager
def open_pool(workers: int | None, scheduler: str | None) -> Iterator[Pool]:
    """Every core by default; a Dask cluster if a scheduler's address is given."""
    import loky

    if workers is not None:
        require_whole(workers, "the number of workers", 1, MAX_WORKERS)
    if scheduler is not None:
        with _connect(scheduler) as client:
            threads = sum(client.nthreads().values())
            yield Pool(client.get_executor(pure=False), workers or max(2 * threads, 4))
    elif (workers := workers or loky.cpu_count()) == 1:
        yield Pool()
    else:
        executor = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(),))
        try:
            yield Pool(executor, workers)
        finally:
            executor.shutdown(kill_workers=True)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: install this package's [cluster] extra") from None
    if not scheduler.strip():
        raise InputError("the scheduler's address is empty")
    try:
        return Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {quote(scheduler)}: {error}") from None


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
