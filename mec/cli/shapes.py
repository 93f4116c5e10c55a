"""The commands `prove` and `worst`."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..api.certificates import write_coupling, write_marginals
from ..api.optimising import Interrupted
from ..checker import Status
from ..core.brackets import float_above, float_below, rounded_down
from ..core.deadlines import OutOfTime, deadline_after
from ..core.errors import InputError
from ..core.marginals import describe_shape
from ..core.orders import SHANNON, of_order, read_order
from ..quantities.registry import algorithm_named, with_own
from ..report.files import write_json
from ..report.tables import paste
from ..report.wording import evidence
from . import options as o
from .algorithms import Algorithms, identity_of_all, load_algorithms
from .terminal import progress, say, then_say

if TYPE_CHECKING:
    from ..theory import Decision, ShapeProof, Worst

TimeLimit = Annotated[float | None, Option(help="Seconds; the bracket is valid even then.")]


def worst(
    quantity: Annotated[
        str, Argument(help='greedy-gap, two-phase-gap, or a sum such as "greedy - meet".')
    ],
    shape: Annotated[str, Option(help="Such as 3x3 or 2x2x2.")] = "3x3",
    tolerance: Annotated[float, Option(help="The width of the bracket, in bits.")] = 0.001,
    time_limit: TimeLimit = None,
    certificate: o.Save = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Resume = None,
    algorithm: Algorithms = None,
    order: o.Order = "1",
    as_json: o.Json = False,
) -> None:
    """Enclose the largest value of a gap, over all marginals of a shape."""
    from .. import theory

    o.require_outputs([], certificate, checkpoint)
    shared: dict[str, Any] = {
        "workers": workers,
        "scheduler": scheduler,
        "algorithms": load_algorithms(algorithm),
    }
    task = partial(theory.worst, quantity, shape, order=order, **shared)
    found, status = _resumably(task, checkpoint, tolerance, time_limit)
    with then_say(as_json, lambda: _worst_json(found), lambda: _say_worst(found)):
        if certificate:
            write_json(certificate, found.certificate)
    raise typer.Exit(status)


def prove(
    context: typer.Context,
    shape: Annotated[str, Argument(help="Such as 3x3 or 2x2x2.")],
    inequality: Annotated[
        str | None, Argument(help='Such as "greedy <= optimum + 0.29"; Theorem 1 by default.')
    ] = None,
    method: Annotated[str, Option(help="For Theorem 1: greedy or two-phase.")] = "greedy",
    tolerance: Annotated[
        float | None, Option(help="What holds by fewer bits may stay undecided; 0.0001 by default.")
    ] = None,
    time_limit: TimeLimit = None,
    certificate: o.Save = None,
    workers: o.Workers = None,
    scheduler: o.Scheduler = None,
    checkpoint: o.Resume = None,
    algorithm: Algorithms = None,
    order: o.Order = "1",
    as_json: o.Json = False,
) -> None:
    """Prove an inequality, or Theorem 1 and the step bound, for all marginals of a shape."""
    from .. import theory
    from ..quantities.expressions import read_inequality

    o.require_outputs([], certificate, checkpoint)
    own = load_algorithms(algorithm)
    shared: dict[str, Any] = {"workers": workers, "scheduler": scheduler, "algorithms": own}
    task: partial[Any] = partial(theory.prove, shape, **shared)
    if inequality is None:
        if own:
            raise InputError(
                f"--algorithm needs an inequality, such as '{min(own)} <= optimum + 1'"
            )
        if read_order(order) != SHANNON:
            raise InputError("--order needs an inequality; Theorem 1 is about Shannon's entropy")
        algorithm_named(method, "method")
        with progress("Splitting") as show:
            proof = task(
                method,
                tolerance=tolerance,
                time_limit=time_limit,
                checkpoint=checkpoint,
                progress=lambda leaves: show(f"{leaves} leaves"),
            )
        return _say_theorem_1(proof, certificate, as_json)
    if o.is_given(context, "method"):
        raise InputError("--method is for Theorem 1; name the algorithm in the inequality")
    read_inequality(inequality, with_own(own))  # So that no other text is taken for a method.
    task = partial(task, inequality, order=order)
    decision, status = _resumably(task, checkpoint, tolerance, time_limit)
    with then_say(as_json, lambda: _json(decision), lambda: _say_decision(decision)):
        if certificate:
            write_json(certificate, decision.certificate)
    if not status and not decision.proved:
        status = Status.REJECTED if decision.counterexample else Status.UNDECIDED
    raise typer.Exit(status)


def _resumably(
    task: "partial[Any]", checkpoint: Path | None, tolerance: float | None, time_limit: float | None
) -> tuple[Any, Status]:
    """The result and the exit status. Unfinished work stays in its checkpoint."""
    run = ["worst", task.args, tolerance, *identity_of_all(task.keywords["algorithms"])]
    if (order := read_order(task.keywords["order"])) != SHANNON:
        run.append(str(order))
    deadline = deadline_after(time_limit)
    try:
        with (
            o.checkpoint_for(checkpoint, run) as path,
            progress("Cutting (Ctrl-C to pause)") as show,
        ):
            result = task(
                tolerance=tolerance,
                time_limit=time_limit,
                checkpoint=path,
                progress=lambda done, count: show(f"{done} of {count} jobs"),
            )
            if time.monotonic() >= deadline:
                raise OutOfTime
    except OutOfTime:
        pass
    except Interrupted as stop:
        return stop.result, Status.INTERRUPTED
    return result, Status.SUCCESS


def _worst_json(found: "Worst") -> dict[str, Any]:
    return {
        "quantity": found.quantity,
        "shape": found.shape,
        "order": str(found.order),
        "low": float_below(found.low),
        "high": float_above(found.high),
        "closed": found.closed,
        "rung": found.rung,
        "low_rung": found.bracket.low_rung,
        "high_rung": found.bracket.high_rung,
        "marginals": write_marginals(found.marginals),
        "witness": write_coupling(found.witness),
        "resumed": found.resumed,
        "traced": found.traced,
        "proviso": found.proviso,
    }


def _json(decision: "Decision") -> dict[str, Any]:
    counterexample = decision.counterexample
    return _worst_json(decision.worst) | {
        "statement": decision.statement,
        "verdict": decision.verdict,
        "proved": decision.proved,
        "counterexample": counterexample and write_marginals(counterexample),
        "rung": decision.rung,
    }


def _say_proviso(found: "Worst") -> None:
    if found.proviso:
        say(f"  Not replayed: {found.proviso}.")


def _say_worst(found: "Worst") -> None:
    from ..theory.suprema.answers import is_searched

    say(f"On all marginals of shape {describe_shape(found.shape)}, the supremum of", "bold")
    bits = f"{found.bracket} bits{of_order(found.order)}"
    say(f"  {found.quantity} lies in {bits}, {evidence(found.rung)}.", "bold")
    say(f"  The low end is met at {paste(found.marginals)}.")
    _say_proviso(found)
    if found.resumed:
        say(f"  {found.resumed} jobs came from a checkpoint.")
    if not is_searched(found):
        say("  The search did not finish, so the high end is crude.")
        say("  The same command goes on from any jobs that did finish.")


def _say_decision(decision: "Decision") -> None:
    found = decision.worst
    shape = describe_shape(found.shape)
    statement = decision.statement
    if found.order != SHANNON:
        statement += f", at order {found.order}"
    if decision.proved:
        say(f"Proved for all marginals of shape {shape}, {evidence(decision.rung)}:", "bold")
        say(f"  {statement}")
        _say_proviso(found)
    elif decision.counterexample:
        say(f"Refuted, {evidence(decision.rung)}: {statement}", "bold")
        value = f"{found.quantity} is at least {rounded_down(found.low)} bits"
        say(f"  At {paste(found.marginals)}, {value}.")
        _say_proviso(found)
    else:
        say(f"Undecided: {statement}", "bold")
        _say_worst(found)
        if found.closed:
            say("  It is tight to within the tolerance, so more time will not help.")


def _say_theorem_1(proof: "ShapeProof", certificate: Path | None, as_json: bool) -> None:
    shape, title = describe_shape(proof.shape), algorithm_named(proof.method).title
    leaves = proof.certificate["leaves"]
    steps = [len(leaf["masses"]) for leaf in leaves if "masses" in leaf]
    empty = len(leaves) - len(steps)
    verdict = {"shape": proof.shape, "method": proof.method, "proved": True, "rung": proof.rung}
    counts = {"regions": len(steps), "empty_branches": empty, "most_steps": max(steps)}

    def in_words() -> None:
        say(f"Proved for all sorted marginals of shape {shape}, boundaries included:", "bold")
        say(f"  {title} gives a strict local minimum, in at most {max(steps)} steps.")
        say(f"  {len(steps)} regions and {empty} empty branches, {proof.rung}.")

    with then_say(as_json, lambda: verdict | counts, in_words):
        if certificate:
            write_json(certificate, proof.certificate)
