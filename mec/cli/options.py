"""Options that several commands share, and the reading of their input."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import __version__
from ..core.errors import InputError, quote
from ..core.marginals import Marginals
from ..jobs.checkpoint import digest
from ..reading.readers import joint_in, marginals_in, typed_marginals
from ..reading.sources import Options, load
from ..report.files import require_writable

Source = Annotated[
    list[str],
    Argument(
        metavar="FILE | MARGINAL...",
        help="A table, JSON, .xlsx or .npy file, - for standard input, or: 0.5,0.5 1/3,2/3",
    ),
]
File = Annotated[str, Argument(metavar="FILE", help="A file, or - for standard input.")]
Json = Annotated[bool, Option("--json", help="Print JSON alone.")]
Save = Annotated[Path | None, Option("--certificate", help="Save the certificate to this file.")]
Normalize = Annotated[bool, Option("--normalize", help="Divide by the sum, whatever it is.")]
Margins = Annotated[bool, Option("--margins", help="The file is a joint table: take its margins.")]
Header = Annotated[bool | None, Option("--header/--no-header", help="The first row is names.")]
Labels = Annotated[bool | None, Option("--labels/--no-labels", help="The first column is names.")]
Columns = Annotated[bool | None, Option("--columns/--rows", help="Which are the marginals.")]
Delimiter = Annotated[str | None, Option(help="comma, semicolon, tab, space or a character.")]
Encoding = Annotated[str | None, Option(help="The text encoding, such as cp1251.")]
Sheet = Annotated[str | None, Option(help="The sheet of a workbook.")]
Seed = Annotated[int, Option(help="The same seed repeats a run.")]
Workers = Annotated[int | None, Option(help="How many processes; one a core by default.")]
Scheduler = Annotated[str | None, Option(help="The address of a Dask scheduler to run on.")]
Resume = Annotated[
    Path | None, Option("--checkpoint", help="Save to this file, and resume from it.")
]

_TYPED = re.compile(r"[\s\[(]*(?:[-+.0-9]|nan|inf)[^a-df-z]*|.*[,;].*[^a-z]|(?:nan|inf),.*", re.I)


def read_source(
    source: list[str], options: Options, margins: bool, normalize: bool
) -> tuple[Marginals, list[str]]:
    """The marginals, and notes on how they were read."""
    notes: list[str] = []
    first = source[0]
    if unknown := [argument for argument in source if re.match("--|-[a-zA-Z]", argument)]:
        raise InputError(f"no such option: {quote(unknown[0])}")
    if len(source) == 1 and (first == "-" or os.path.exists(first) or not _TYPED.fullmatch(first)):
        data = load(first, options, notes)
        if not margins:
            return marginals_in(data, options, normalize, notes), notes
        return joint_in(data, options, normalize, notes)[1], [
            *notes,
            "the margins of a joint table",
        ]
    if margins:
        raise InputError("--margins takes a file that holds a joint table")
    if files := [argument for argument in source if os.path.isfile(argument)]:
        raise InputError(f"{quote(files[0])} is a file: give one file, or only typed marginals")
    return typed_marginals(source, normalize), notes


@contextmanager
def checkpoint_for(chosen: Path | None, run: list[Any]) -> Iterator[Path | None]:
    """The user's checkpoint, or one in the cache that lasts until this same run has finished."""
    if chosen:
        yield chosen
        return
    folder = (
        Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "mec-testbed"
    )
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{digest([__version__, run])}.json"
    yield path if os.access(folder, os.W_OK) else None
    with suppress(OSError):
        path.unlink()


def require_outputs(inputs: list[str], *outputs: Path | None) -> None:
    """Refuse at once an output that cannot be written, or that would replace an input."""
    taken = {os.path.realpath(name) for name in inputs if os.path.exists(name)}
    for output in filter(None, outputs):
        require_writable(output)
        if os.path.realpath(output) in taken:
            raise InputError(f"writing {quote(str(output))} would replace another file of this run")
        taken.add(os.path.realpath(output))
