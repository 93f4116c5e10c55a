"""Writing to the terminal. Nothing that a user supplies is read as markup."""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from fractions import Fraction
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ..checker import printable
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..core.rungs import Grounds
from ..core.runs import describe_marginals
from ..reading.options import WARNING
from ..report.tables import Layout, short

_SECONDS_A_LINE = 3


@contextmanager
def then_say(
    as_json: bool, in_json: Callable[[], Any], in_words: Callable[[], None]
) -> Iterator[None]:
    """Save files in this block, before printing. If one cannot be saved, print all the same."""
    say_outcome: Callable[[], None] = (lambda: say_json(in_json())) if as_json else in_words
    try:
        yield
    except (InputError, KeyboardInterrupt):
        say_outcome()
        raise
    say_outcome()


def say(text: str = "", style: str = "") -> None:
    Console(soft_wrap=True).print(Text(printable(text), style))


def say_json(data: Any) -> None:
    print(json.dumps(data))


def say_facts(facts: Iterable[tuple[str, str]]) -> None:
    for name, value in facts:
        say(f"  {name:<13}{value}")


def say_grounds(grounds: Grounds) -> None:
    for statement, rung in grounds.items():
        say(f"  {rung}: {statement}")


def say_table(layout: Layout, justify: Any = "right") -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for number, name in enumerate(layout.header):
        table.add_column(_cell(name), justify=justify if number else "left", overflow="fold")
    for row in layout.rows:
        table.add_row(*map(_cell, row))
    console = Console()
    (console if console.is_terminal else Console(width=160)).print(table)
    if layout.omitted:
        say(f" ... and {layout.omitted} {layout.lighter}")


def read_as(notes: Sequence[str]) -> str:
    return f"Read as: {'; '.join(notes)}." if notes else ""


def say_warnings(notes: Sequence[str]) -> None:
    for note in notes:
        if note.startswith(WARNING):
            print(printable(note), file=sys.stderr)


def say_input(marginals: Marginals) -> None:
    say(f"Shape: {describe_marginals(marginals)}. {read_as(marginals.notes)}".rstrip())
    if marginals.repair:
        say(f"Rounding was repaired: no state moved by more than {float(marginals.repair):.1e}.")


def prints_aside() -> AbstractContextManager[Any]:
    """What a user's function prints goes to standard error, and not into the report."""
    return redirect_stdout(sys.stderr)


@contextmanager
def progress(description: str) -> Iterator[Callable[[str], None]]:
    """A live line on standard error. Where that is not a terminal, a line every few seconds.

    Whatever is printed meanwhile goes there too.
    """
    if sys.stderr.isatty():
        with prints_aside(), Console(stderr=True).status(description) as status:
            yield lambda text: status.update(Text(f"{description}: {printable(text)}"))
        return
    due = time.monotonic() + _SECONDS_A_LINE

    def log(text: str) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + _SECONDS_A_LINE
            print(f"{description}: {printable(text)}", file=sys.stderr, flush=True)

    with prints_aside():
        yield log


def _cell(entry: str | Fraction) -> Text:
    return Text(printable(entry) if isinstance(entry, str) else short(entry) if entry else ".")
