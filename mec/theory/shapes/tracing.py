"""Run a user's function on linear forms. Whatever cannot be traced is refused, with its line."""

import sys
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import takewhile
from types import FrameType
from typing import Any, NoReturn

from ...algorithms.own import Function, NoCoupling, entries_of, exact, place_in, run
from ...core.coupling import Cell, Coupling
from ...core.deadlines import require_time
from ...core.errors import InputError
from ...core.limits import MAX_TRACED_LINES
from ...core.marginals import Marginals
from ...quantities.registry import Algorithm
from ...report.tables import paste
from . import masses
from .inequalities import Form
from .masses import Mass, fractions_of_masses, number

DIFFERS = "it does something else when it is run again on the same marginals"
_UNCOUNTED = (masses.__name__, "fractions", "numbers", "abc")


class Untraceable(BaseException):
    """An oracle raises it with the cause. It passes the user's `except Exception`."""


class Endless(Untraceable):
    """The line to blame is the one that ran most often, wherever the limit is met."""


class Crashed(Exception):
    """The function raised an exception, or returned no table. Perhaps it does on numbers too."""


def refusal(name: str, cause: str, place: str) -> InputError:
    return InputError(
        f"{name} cannot be traced: {cause}, {place}. "
        "`hunt` needs no tracing, and can still look for its worst case"
    )


class _Trace:
    """One run of one function, under a limit on its lines."""

    def __init__(self, name: str, function: Function, holds: Callable[[Form], bool]) -> None:
        self._name, self._function, self._holds = name, function, holds
        self.is_running = False
        self._lines = 0
        self._visits: Counter[tuple[FrameType, int]] = Counter()
        self._refusal: InputError | None = None
        self._caller: FrameType | None = None

    def holds(self, form: Form) -> bool:
        watcher = sys.gettrace()
        sys.settrace(None)
        try:
            return self._holds(form)
        except Endless as cause:
            self._refuse_at(str(cause), self._busiest())
        except Untraceable as cause:
            self.refuse(str(cause))
        finally:
            sys.settrace(watcher)

    def refuse(self, cause: str) -> NoReturn:
        stack = traceback.walk_stack(sys._getframe())
        inside = list(takewhile(lambda entry: entry[0] is not self._caller, stack))
        self._refuse_at(cause, reversed(inside))

    def _refuse_at(self, cause: str, frames: Iterator[tuple[FrameType, int]]) -> NoReturn:
        """The refusal is kept, since the function may swallow the exception."""
        place = place_in(frames, self._function)
        self._refusal = self._refusal or refusal(self._name, cause, place)
        raise Untraceable if self.is_running else self._refusal

    def _busiest(self) -> Iterator[tuple[FrameType, int]]:
        """The lines that have run, with the most frequent last."""
        return (place for place, _ in reversed(self._visits.most_common()))

    def call(self, marginals: list[list[Any]]) -> Any:
        self._caller = sys._getframe()
        watcher = sys.gettrace()
        self.is_running = True
        sys.settrace(self._on_call)
        try:
            output = self._function(marginals)
        except (Untraceable, Exception, SystemExit):
            if not self._refusal:
                raise
        finally:
            sys.settrace(watcher)
            self.is_running = False
        if self._refusal:
            raise self._refusal
        return output

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        module = frame.f_globals.get("__name__")
        return None if module in _UNCOUNTED or module == __name__ else self._on_line

    def _on_line(self, frame: FrameType, event: str, argument: Any) -> Any:
        self._lines += 1
        self._visits[frame, frame.f_lineno] += 1
        if not self._lines % 1024:
            require_time()
            if self._lines > MAX_TRACED_LINES:
                cause = f"a run does not end within the limit of {MAX_TRACED_LINES} lines"
                self._refuse_at(cause, self._busiest())
        return self._on_line


def trace(
    algorithm: Algorithm, marginals: Sequence[Sequence[Form]], holds: Callable[[Form], bool]
) -> dict[Cell, Form]:
    """The output on sorted marginals. `holds` is asked whether a form is at least 0."""
    assert algorithm.function
    oracle = _Trace(algorithm.name, algorithm.function, holds)
    zeros = (0,) * (len(marginals[0][0]) - 1)
    try:
        with fractions_of_masses():
            output = oracle.call([[number(form, oracle) for form in row] for row in marginals])
        entries = list(entries_of(output, list(map(len, marginals))))
        forms: dict[Cell, Form]
        forms = {c: x.form if isinstance(x, Mass) else (exact(x), *zeros) for c, x in entries}
    except (InputError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        place = place_in(traceback.walk_tb(error.__traceback__), algorithm.function)
        cause = error if isinstance(error, NoCoupling) else f"{type(error).__name__}: {error}"
        raise Crashed(refusal(algorithm.name, f"on forms it fails ({cause})", place)) from None
    return {cell: form for cell, form in forms.items() if any(form)}


def watched(algorithm: Algorithm) -> Algorithm:
    """The same algorithm, but a run on numbers must end as a traced one must."""
    if not algorithm.function:
        return algorithm
    return replace(algorithm, run=partial(_run_watched, algorithm.name, algorithm.function))


def require_same(algorithm: Algorithm, marginals: Marginals, traced: dict[Cell, Fraction]) -> None:
    """The real function must do on an instance what its trace says."""
    if dict(algorithm.run(marginals)) != {cell: mass for cell, mass in traced.items() if mass}:
        assert algorithm.function
        cause = f"on {paste(marginals)} its output differs from that of an earlier run"
        raise refusal(algorithm.name, cause, place_in(iter(()), algorithm.function))


def _run_watched(name: str, function: Function, marginals: Marginals) -> Coupling:
    return run(name, function, marginals, _Trace(name, function, bool).call)
