"""The command `hunt`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..api.certificates import write_coupling
from ..api.optimising import Interrupted
from ..checker import Status
from ..core.errors import InputError
from ..core.orders import SHANNON, read_order
from ..reading.options import Options
from ..report.files import write_json
from . import options as o
from .algorithms import Algorithms, identity_of_all, load_algorithms
from .finds import find_json, say_find
from .inputs import read_joint
from .terminal import progress, say, then_say

if TYPE_CHECKING:
    from ..hunt import Hunt


def hunt(
    quantity: Annotated[
        str,
        Argument(help='A gap like greedy-gap, a sum like "li - meet", or a claim like theorem-2.'),
    ],
    shape: Annotated[str, Option(help="Like 8x8, or 8^20 for 20 marginals of 8 states.")] = "8x8",
    algorithms: Algorithms = None,
    order: o.Order = "1",
    time_limit: Annotated[float | None, Option(help="Seconds; 30 if no budget is set.")] = None,
    evaluations: Annotated[int | None, Option(help="A budget that repeats exactly.")] = None,
    seed: o.Seed = 0,
    start: Annotated[str | None, Option(help="A file with a coupling to begin from.")] = None,
    tolerance: Annotated[float, Option(help="Bits that the simplest instance may lose.")] = 0.005,
    certificate: o.Save = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Resume = None,
    as_json: o.Json = False,
) -> None:
    """Search for the instance that makes a gap largest, or a claim tightest."""
    from ..hunt import hunt as search
    from ..theory import CLAIMS

    if algorithms and quantity in CLAIMS:
        raise InputError(f'{quantity} has its own algorithm; hunt a sum, like "mine - optimum"')
    o.require_outputs([start] if start else [], certificate, checkpoint)
    origin = read_joint(start, Options()).coupling if start else None
    planted = origin and write_coupling(origin)
    functions = load_algorithms(algorithms)
    run = ["hunt", quantity, shape, time_limit, evaluations, seed, planted]
    run += identity_of_all(functions)
    run += [] if read_order(order) == SHANNON else [f"order {read_order(order)}"]
    status = Status.SUCCESS
    try:
        with (
            o.checkpoint_for(checkpoint, run) as path,
            progress("Hunting (Ctrl-C to pause)") as show,
        ):
            found = search(
                quantity,
                shape,
                algorithms=functions,
                order=order,
                time_limit=time_limit,
                evaluations=evaluations,
                seed=seed,
                start=origin,
                tolerance=tolerance,
                workers=workers,
                scheduler=scheduler,
                checkpoint=path,
                progress=lambda spent, score: show(f"{spent:,} evaluations, score {score:.6f}"),
            )
    except Interrupted as stop:
        found, status = stop.result, Status.INTERRUPTED

    with then_say(as_json, lambda: _json(found), lambda: _say_hunt(found, paused=bool(status))):
        if certificate:
            write_json(certificate, found.best.certificate)
    raise typer.Exit(status)


def _json(found: "Hunt") -> dict[str, Any]:
    spent: dict[str, Any] = {"evaluations": found.evaluations, "resumed": found.resumed}
    spent |= {"restarts": found.restarts, "restarts_agree": found.restarts_agree}
    simplest = find_json(found.simplest)
    return {"quantity": found.quantity, **find_json(found.best), "simplest": simplest, **spent}


def _say_restarts(found: "Hunt") -> None:
    from ..hunt.search import AGREEMENT

    ends = ", ".join(f"{estimate:z.4f}" for estimate in found.restarts)
    if found.restarts_agree is None:
        say("Only one restart has a result, so there is none to compare it with. Hunt for longer.")
    elif found.restarts_agree:
        say(f"Independent restarts agree to {AGREEMENT} bit: {ends}.")
        say("That is no proof that nothing is worse; `mec worst` gives one for a small shape.")
    else:
        say(f"Independent restarts DISAGREE: {ends}. A longer hunt may find worse.")


def _say_hunt(found: "Hunt", paused: bool) -> None:
    from ..theory import CLAIMS

    again = " Paused: the same command resumes it." if paused else ""
    say(f"{found.quantity}, after {found.evaluations:,} evaluations.{again}")
    if found.resumed:
        say(f"{found.resumed:,} came from a checkpoint. The values below were computed afresh.")
    if not found.evaluations:
        say("One evaluation takes longer than the time limit, so this is the trivial instance.")
    if found.quantity in CLAIMS:
        say("The value is minus the claim's slack: above 0, it refutes the claim.")
    if found.restarts:
        _say_restarts(found)
    say_find("Best", found.best)
    if found.simplest.marginals != found.best.marginals:
        say_find("Simplest nearly as good", found.simplest)
