"""The `mec` command. `Status` gives the meaning of each exit status."""

import sys
from collections.abc import Sequence

import typer

from verification import Rejected

from .. import __version__
from ..checker import Status, fail, guarded
from ..core.errors import CoqFailed, InputError, WorkerLost
from . import causal, checking, claims, couplings, hunting, ladders, records, shapes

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
    ladders.ladder,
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
    return guarded(lambda: _run(list(sys.argv[1:] if arguments is None else arguments)))


def _run(arguments: list[str]) -> int:
    # Calling `app` would take any EOFError for Ctrl-C, and end any broken pipe with status 1.
    command = typer.main.get_command(app)
    try:
        with command.make_context("mec", arguments) as context:
            command.invoke(context)
    except typer.Exit as end:
        return end.exit_code
    except InputError as error:
        return fail(str(error), Status.BAD_INPUT)
    except typer.TyperException as error:
        return fail(getattr(error, "format_message", error.__str__)(), Status.BAD_INPUT)
    except Rejected as rejection:
        fault = "the checker rejected mec's own result, which is a fault in mec"
        return fail(f"{fault}: {rejection}", Status.NO_VERDICT)
    except (WorkerLost, CoqFailed) as error:
        return fail(str(error), Status.NO_VERDICT)
    return Status.SUCCESS
