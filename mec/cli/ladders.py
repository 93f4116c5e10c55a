"""The command `ladder`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..core.brackets import float_below, rounded_down
from ..report.files import write_json
from ..report.wording import evidence
from . import options as o
from .terminal import progress, say, say_grounds, then_say


def ladder(
    steps: Annotated[int, Option(help="Sizes in an octave. Each has its marginal.")] = 10,
    octaves: Annotated[int, Option(help="From the smallest atom to the largest.")] = 12,
    reach: Annotated[
        int, Option(help="The largest cell that a marginal plans for, over its threshold.")
    ] = 32,
    precision: Annotated[int, Option(help="Bits of the smallest atom.")] = 9,
    case: Annotated[
        Path | None, o.named_path(help="Save the atoms and their packings to this file.")
    ] = None,
    certificate: o.Save = None,
    as_json: o.Json = False,
) -> None:
    """Build marginals on which Algorithm 1 is far above the optimum, and replay the gap."""
    from ..hunt.ladders import Design, build_ladder
    from ..hunt.run_records import run_record

    design = Design(steps, octaves, reach, precision)
    o.require_outputs([], case, certificate)
    with progress("Ladder") as show:
        built = build_ladder(design, show)
        if case:  # Before the replay, which takes longer.
            write_json(case, built.case)
        show("running Algorithm 1, and the checker")
        record = run_record("greedy-gap", "any m", design.command, built.case)

    summary = {
        "command": record.command,
        "value": float_below(record.value),
        "rung": record.rung,
        "grounds": record.grounds,
        "size": record.size,
        "endless": built.endless,
    }

    def in_words() -> None:
        gap = f"at least {rounded_down(record.value)} bits above the optimum"
        say(f"Algorithm 1 is {gap}, {evidence(record.rung)}.", "bold")
        say(f"  {record.size}")
        say_grounds(record.grounds)
        say(f"More octaves would tend to about {built.endless:.3f}. That is an estimate.")

    with then_say(as_json, lambda: summary, in_words):
        if certificate:
            write_json(certificate, record.certificate)
