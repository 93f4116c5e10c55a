"""Standard streams that may be closed, full, or left by their reader, as in `| head`."""

import errno
import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TextIO


class Output:
    """It drops what cannot be written, so that a command finishes its work and saves its files."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or io.StringIO()
        self._is_closed = stream is None
        self.failure: str | None = None
        """Why text was lost. A reader that has left wanted no more, so that is no failure."""
        if hasattr(stream, "reconfigure"):
            self.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        if self._is_closed and text:
            self.failure = "it is closed"
        with self._until_broken():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._until_broken():
            self._stream.flush()

    @contextmanager
    def _until_broken(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not isinstance(error, BrokenPipeError):
                self.failure = error.strerror
            # Python flushes once more as it exits, and would change the status if that failed.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


class ClosedInput(io.TextIOBase):
    """It stands for the None that Python leaves, and fails as an unreadable file does."""

    def fileno(self) -> NoReturn:
        raise OSError(errno.EBADF, "standard input is closed")

    buffer = property(fileno)
