"""Call functions in other Python processes, as a way to save time and nothing more.

Each is a fresh interpreter that imports this package alone. So the caller's script never runs
again, nothing is forked, and a daemonic process may have them too.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from itertools import repeat
from pathlib import Path
from queue import SimpleQueue
from typing import Any, TypeVar

Answer = TypeVar("Answer")

_MOST_PROCESSES = 16
_PROGRAM = f"import sys; sys.path.append(sys.argv[1]); from {__name__} import serve; serve()"


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, _MOST_PROCESSES)


@contextmanager
def answers(calls: Sequence[Callable[[], Answer]], processes: int) -> Iterator[Iterator[Answer]]:
    """In order. A call that no other process answers is made in this one."""
    with ExitStack() as stack:
        given: Iterator[Answer | None] = repeat(None)
        if processes > 1 and sys.executable and not hasattr(sys, "frozen"):
            with suppress(OSError, RuntimeError):  # No process or no thread can be started.
                given = _spread(calls, processes, stack)
        paired = zip(calls, given, strict=False)
        yield (call() if answer is None else answer for call, answer in paired)


def _spread(calls: Sequence[Callable[[], Any]], processes: int, stack: ExitStack) -> Iterator[Any]:
    """The stack kills the processes first, which frees the threads that wait for them."""
    idle: SimpleQueue[Any] = SimpleQueue()

    def ask(call: Callable[[], Any]) -> Any:
        process = idle.get()
        try:
            pickle.dump(call, process.stdin)
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            return None
        finally:
            idle.put(process)

    pipes = stack.enter_context(ExitStack())
    pool = ThreadPoolExecutor(processes)
    stack.callback(pool.shutdown, cancel_futures=True)
    for _ in range(processes):
        process = _start()
        stack.callback(process.kill)
        pipes.callback(_close, process)
        idle.put(process)
    return pool.map(ask, calls)


def _start() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-I", "-S", "-B", "-c", _PROGRAM, str(Path(__file__).parents[2])]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)


def _close(process: Any) -> None:
    with suppress(OSError):  # What is still unwritten has no reader.
        process.stdin.close()
    process.stdout.close()
    process.wait()


def serve() -> None:
    """Until the pipe closes, which it also does if the caller is killed."""
    while sys.stdin.buffer.peek():  # type: ignore[union-attr]
        call = pickle.load(sys.stdin.buffer)
        pickle.dump(call(), sys.stdout.buffer)
        sys.stdout.buffer.flush()
