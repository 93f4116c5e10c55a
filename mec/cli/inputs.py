"""The options that settle how a table is read, and the reading of a command's input."""

import inspect
import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Annotated, Any
from unicodedata import normalize

from typer import Option

from ..core.errors import InputError, quote
from ..core.marginals import Marginals
from ..reading.grids.sources import load
from ..reading.joints import Joint, joint_in
from ..reading.marginals import marginals_in, typed_marginals
from ..reading.options import Options, Reading
from .terminal import say_warnings

Margins = Annotated[bool, Option("--margins", help="The file is a joint table: take its margins.")]
Columns = Annotated[bool | None, Option("--columns/--rows", help="Which are the marginals.")]

_TABLE_OPTIONS = {
    "normalize": Annotated[bool, Option("--normalize", help="Divide by the sum, whatever it is.")],
    "header": Annotated[
        bool | None, Option("--header/--no-header", help="The first row is names.")
    ],
    "header_rows": Annotated[int | None, Option(help="How many rows are names or units.")],
    "labels": Annotated[
        bool | None, Option("--labels/--no-labels", help="The first column is names or an index.")
    ],
    "totals": Annotated[
        bool | None, Option("--totals/--no-totals", help="A row or column of sums is no state.")
    ],
    "weight": Annotated[
        str | None, Option(help="One cell a row: the column of weights, by name or position.")
    ],
    "wide": Annotated[bool, Option("--wide", help="Every number is a mass; none is a variable.")],
    "decimal": Annotated[str | None, Option(help="The decimal mark: point or comma.")],
    "delimiter": Annotated[str | None, Option(help="comma, semicolon, tab, space or a character.")],
    "encoding": Annotated[str | None, Option(help="The text encoding, such as cp1251.")],
    "sheet": Annotated[str | None, Option(help="The sheet of a workbook.")],
}
_TYPED = re.compile(
    r"[\s\[({]*(?:[-+.0-9]|nan|inf)[^a-df-z]*|.*[,;].*[^a-z]|(?:nan|inf),.*", re.IGNORECASE
)


def reads_a_table(command: Callable[..., None]) -> Callable[..., None]:
    """Offer the options above in place of the command's last parameter, `table: Options`."""

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        command(
            table=Options(**{name: arguments.pop(name) for name in _TABLE_OPTIONS}), **arguments
        )

    *own, last = inspect.signature(command).parameters.values()
    added = [
        last.replace(name=name, annotation=annotation, default=getattr(Options, name))
        for name, annotation in _TABLE_OPTIONS.items()
    ]
    vars(with_options)["__signature__"] = inspect.Signature([*own, *added])
    with_options.__annotations__ = {p.name: p.annotation for p in (*own, *added)}
    return with_options


def open_table(file: str, options: Options) -> tuple[Any, Reading]:
    names = {"x": options.x, "y": options.y, "weight": options.weight}
    composed: Any = {key: normalize("NFC", name) for key, name in names.items() if name}
    reading = Reading(replace(options, **composed), from_file=True)
    return load(file, reading), reading


def read_joint(file: str, options: Options) -> Joint:
    joint = joint_in(*open_table(file, options))
    say_warnings(joint.marginals.notes)
    return joint


def read_source(source: list[str], options: Options, margins: bool) -> Marginals:
    """From one file, or from marginals typed as arguments."""
    first = source[0]
    if unknown := [argument for argument in source if re.match("--|-[a-zA-Z]", argument)]:
        raise InputError(f"no such option: {quote(unknown[0])}")
    if len(source) == 1 and (first == "-" or os.path.exists(first) or not _TYPED.fullmatch(first)):
        if margins:
            marginals = read_joint(first, options).marginals
            notes = [note for note in marginals.notes if not note.startswith("a joint table")]
            return replace(marginals, notes=(*notes, "the margins of a joint table"))
        marginals = marginals_in(*open_table(first, options))
        say_warnings(marginals.notes)
        return marginals
    if margins:
        raise InputError("--margins takes a file that holds a joint table")
    if files := [argument for argument in source if os.path.isfile(argument)]:
        raise InputError(f"{quote(files[0])} is a file: give one file, or only typed marginals")
    return typed_marginals(source, options.normalize)
