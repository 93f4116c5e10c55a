"""A detached process that compiles one kernel into the cache, and may outlive the run that asked.

A thread would not do: it slows the search, and a process cannot safely end while one compiles.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from typing import Any

from .limits import MAX_COMPILER_SECONDS

_PROGRAM = f"import sys; from {__name__} import serve; serve(sys.argv[1])"


def start(job: Callable[[], Any], lock: str) -> Thread:
    """The thread ends when the process does. Jobs with the same lock file take turns."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM, lock],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,
    )
    assert child.stdin
    child.stdin.write(pickle.dumps(job))
    watcher = Thread(target=child.communicate, daemon=True)
    watcher.start()
    return watcher


def serve(lock: str) -> None:
    with open(lock, "a") as file:
        if sys.platform != "win32":
            import fcntl

            if os.fork():  # A pool kills the descendants of its workers, so cease to be one.
                os._exit(0)
            os.nice(5)  # The search has a deadline, and this has none.
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(MAX_COMPILER_SECONDS)
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
        pickle.load(sys.stdin.buffer)()
