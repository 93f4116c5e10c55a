"""The `mec` command. Exit status: 0, 1 for a rejection or a failed claim, 2 for bad input,
and 3 for want of memory or workers, or if Coq breaks.
"""

import sys
from collections.abc import Sequence

import typer

from verification import Rejected

from .. import __version__
from ..checker import ignoring_closed_pipes
from ..core.errors import CoqFailed, InputError, WorkerLost
from ..core.kernels import say_if_compiling
from ..report.markup import printable
from . import causal, checking, claims, couplings, hunting, records, shapes

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    couplings.solve,
    couplings.vertices,
    couplings.certify,
    checking.check,
    claims.claims,
    shapes.prove,
    shapes.worst,
    hunting.hunt,
    records.records,
    causal.causal,
):
    # A typed marginal may start with a minus sign, and should then be refused for that.
    typed = command in (couplings.solve, couplings.vertices)
    # A summary that is given is wrapped. One that Typer takes from the docstring is cut short.
    summary = (command.__doc__ or "").partition("\n")[0]
    app.command(short_help=summary, context_settings={"ignore_unknown_options": typed})(command)


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: bool = typer.Option(False, "--version", help="Print the version."),
) -> None:
    """Minimum entropy coupling, exactly and with certificates."""
    if version:
        print(f"mec {__version__}")
        raise typer.Exit
    if not context.invoked_subcommand:
        print(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with ignoring_closed_pipes():
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        status = app(arguments, prog_name="mec", standalone_mode=False)
        say_if_compiling()
        return int(status or 0)
    except InputError as error:
        return _fail(str(error), 2)
    except typer.TyperException as error:
        return _fail(getattr(error, "format_message", error.__str__)(), 2)
    except Rejected as rejection:
        return _fail(f"the checker rejected the result: {rejection}", 1)
    except (WorkerLost, CoqFailed) as error:
        return _fail(str(error), 3)
    except MemoryError:
        return _fail("out of memory", 3)
    except (KeyboardInterrupt, typer.Abort):
        return _fail("interrupted", 130)


def _fail(message: str, status: int) -> int:
    print(f"error: {printable(message)}", file=sys.stderr)
    return status
