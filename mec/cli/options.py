"""Options that several commands share."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Annotated, Any, TextIO

from typer import Argument, BadParameter, Context, Option

from ..core.errors import InputError, quote
from ..jobs.checkpoint import digest
from ..report.files import cache_folder, require_writable


def named_path(*flags: str, help: str, metavar: str = "PATH") -> Any:
    """An output that is no stream: a folder, or a file that is read again."""
    return Option(*flags, help=help, metavar=metavar, parser=_named)


def _named(name: str) -> Path:
    if name == "-":
        raise BadParameter("this cannot go to standard output; give a name, such as ./-")
    return Path(name)


def _destination(context: Context, name: str | None) -> Path | TextIO | None:
    """A certificate on standard output has that to itself, so the report goes to standard error."""
    if name != "-":
        return None if name is None else Path(name)
    stream = sys.stdout
    context.with_resource(redirect_stdout(sys.stderr))
    return stream


Source = Annotated[
    list[str],
    Argument(
        metavar="FILE | MARGINAL...",
        help="A table, JSON, .xlsx or .npy file, - for standard input, or: 0.5,0.5 1/3,2/3",
    ),
]
File = Annotated[str, Argument(metavar="FILE", help="A file, or - for standard input.")]
Json = Annotated[bool, Option("--json", help="Print JSON alone.")]
Save = Annotated[
    Any,
    Option(
        "--certificate",
        help="Save the certificate to this file, or - for standard output.",
        metavar="PATH",
        parser=str,
        callback=_destination,
    ),
]
Order = Annotated[
    str, Option(help="Of Rényi's entropy: 0, a positive rational such as 2 or 1/2, or inf.")
]
Seed = Annotated[int, Option(help="The same seed repeats a run.")]
Workers = Annotated[int | None, Option(help="How many processes; one a core by default.")]
Scheduler = Annotated[str | None, Option(help="The address of a Dask scheduler to run on.")]
Resume = Annotated[
    Path | None, named_path("--checkpoint", help="Save to this file, and resume from it.")
]


_FIRST_RELEASE = "0.1.0"
"""It named its files by its version, and a later one must find them."""


@contextmanager
def checkpoint_for(chosen: Path | None, run: list[Any]) -> Iterator[Path | None]:
    """The user's checkpoint, or one in the cache that lasts until this same run has finished."""
    if chosen:
        yield chosen
        return
    folder = cache_folder()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{digest([_FIRST_RELEASE, run])}.json"
    yield path if os.access(folder, os.W_OK) else None
    with suppress(OSError):
        path.unlink()


def is_given(context: Context, parameter: str) -> bool:
    """Whether the user typed it, be it with its default value."""
    source = context.get_parameter_source(parameter)
    return source is not None and source.name == "COMMANDLINE"


def require_outputs(inputs: list[str], *outputs: Path | TextIO | None) -> None:
    """Refuse at once an output that cannot be written, or that would replace an input."""
    taken = {os.path.realpath(name) for name in inputs if name != "-" and os.path.exists(name)}
    for output in (output for output in outputs if isinstance(output, Path)):
        require_writable(output)
        if os.path.realpath(output) in taken:
            raise InputError(f"writing {quote(str(output))} would replace another file of this run")
        taken.add(os.path.realpath(output))


def require_figure(figure: Path | None) -> None:
    if figure and figure.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError("the figure's name must end in .png, .pdf or .svg")
