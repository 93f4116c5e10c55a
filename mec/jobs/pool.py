"""Where jobs run. A job is a pure function of its arguments, so the place changes no result."""

import logging
import marshal
import os
import signal
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing, contextmanager
from functools import partial
from pickle import PicklingError
from types import CodeType
from typing import Any, cast

from ..core.deadlines import seconds_left, until
from ..core.errors import InputError, WorkerLost, quote, require_whole
from ..core.limits import MAX_WORKERS

Job = Callable[[], Any]
GoOn = Callable[[], object]


_KEPT = "the finished jobs are in the checkpoint, if there is one"
_ATTEMPTS = 3
_SECONDS_TO_REPORT = 0.4
"""After the deadline, a job has this long to hand in what it has."""


class Pool:
    """Jobs run in this process."""

    def run(self, jobs: Mapping[int, Job], go_on: GoOn = seconds_left) -> Iterator[tuple[int, Any]]:
        """Each job's number and result, as it finishes. A job starts only while `go_on` says so."""
        for number, job in jobs.items():
            if go_on():
                yield number, job()


class _Workers(Pool, ABC):
    def __init__(self, width: int, loss: type[Exception]) -> None:
        self._width = width
        self._loss = loss

    @abstractmethod
    def _submit(self, job: Job) -> Future[Any]: ...

    def run(self, jobs: Mapping[int, Job], go_on: GoOn = seconds_left) -> Iterator[tuple[int, Any]]:
        waiting = deque(jobs)
        running: dict[Future[Any], int] = {}
        losses: Counter[int] = Counter()
        patience_ends = time.monotonic() + seconds_left() + _SECONDS_TO_REPORT
        while running or (waiting and go_on()):
            while waiting and go_on() and len(running) < self._width:
                # A job that lost its worker runs alone: with all the memory, and blaming no other.
                if running and any(losses[n] for n in (waiting[0], *running.values())):
                    break
                number = waiting.popleft()
                running[self._submit(jobs[number])] = number
            patience = min(patience_ends - time.monotonic(), threading.TIMEOUT_MAX)
            finished = wait(running, max(patience, 0), FIRST_COMPLETED).done
            if not finished:
                return
            for future in finished:
                number = running.pop(future)
                if isinstance(future.exception(), PicklingError):
                    raise InputError(
                        "your function uses something that cannot be sent to a worker, such as an "
                        "open file or a cached function; move that to a module, or use one worker"
                    ) from future.exception()
                if not isinstance(future.exception(), self._loss | MemoryError):
                    yield number, future.result()
                    continue
                losses[number] += 1
                if losses[number] == _ATTEMPTS:
                    raise WorkerLost(
                        f"a worker died {_ATTEMPTS} times on job {number}, perhaps for lack of "
                        f"memory; {_KEPT}"
                    )
                waiting.appendleft(number)


class _Processes(_Workers):
    def __init__(self, width: int) -> None:
        super().__init__(width, BrokenExecutor)
        self._executor = self._start()

    def _start(self) -> Any:
        import loky

        return loky.ProcessPoolExecutor(
            self._width, {CodeType: _with_its_file}, initializer=_serve, initargs=(os.getpid(),)
        )

    def _submit(self, job: Job) -> Future[Any]:
        # The processes of one machine share the clock, so a slow start counts against the limit.
        limited = partial(_run_until, time.monotonic() + seconds_left(), job)
        try:
            return cast(Future[Any], self._executor.submit(limited))
        except BrokenExecutor:
            self.close()
            self._executor = self._start()
            return cast(Future[Any], self._executor.submit(limited))

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


class _Cluster(_Workers):
    def __init__(self, client: Any, width: int | None) -> None:
        from distributed import KilledWorker

        super().__init__(width or max(2 * sum(client.nthreads().values()), 4), KilledWorker)
        self._client = client
        self._executor = client.get_executor(pure=False)

    def _submit(self, job: Job) -> Future[Any]:
        return cast(Future[Any], self._executor.submit(_run_for, seconds_left(), job))

    def run(self, jobs: Mapping[int, Job], go_on: GoOn = seconds_left) -> Iterator[tuple[int, Any]]:
        try:
            yield from super().run(jobs, go_on)
        except Exception as error:
            # Dask cancels what is running, and refuses what is new with errors of several types.
            if self._client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise WorkerLost(f"the connection to the scheduler was lost; {_KEPT}") from None


def _with_its_file(code: CodeType) -> tuple[Any, ...]:
    """cloudpickle drops the file's name, which an error needs to show the user's line."""
    return marshal.loads, (marshal.dumps(code),)


def _run_until(deadline: float, job: Job) -> Any:
    with until(deadline):
        return job()


def _run_for(seconds: float, job: Job) -> Any:
    return _run_until(time.monotonic() + seconds, job)


@contextmanager
def open_pool(workers: int | None, scheduler: str | None) -> Iterator[Pool]:
    """Every core by default; a Dask cluster if a scheduler's address is given."""
    import loky

    if workers is not None:
        require_whole(workers, "the number of workers", 1, MAX_WORKERS)
    if scheduler is not None:
        with _connect(scheduler) as client:
            yield _Cluster(client, workers)
    elif (workers := workers or loky.cpu_count()) == 1:
        yield Pool()
    else:
        with closing(_Processes(workers)) as pool:
            yield pool


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a cluster needs Dask: install this package's [cluster] extra") from None
    if not scheduler.strip():
        raise InputError("the scheduler's address is empty")
    logging.getLogger("distributed.client").addFilter(_is_news)
    try:
        return Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {quote(scheduler)}: {error}") from None


def _is_news(record: logging.LogRecord) -> bool:
    """A client that has lost its scheduler logs tracebacks of its own closing."""
    from asyncio import CancelledError

    return not (record.exc_info and record.exc_info[0] is CancelledError)


def _serve(parent: int) -> None:
    """Leave Ctrl-C and standard output to the parent, and do not outlive it if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
