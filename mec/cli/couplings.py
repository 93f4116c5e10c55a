"""The commands `solve`, `vertices` and `certify`."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer
from typer import Option

from ..algorithms.on_runs import ON_RUNS
from ..api.certificates import checked, merged, without_collection, write_coupling
from ..api.costs import seconds_to_couple
from ..api.coupling import couple
from ..api.optimising import Interrupted, read_tolerance
from ..api.optimising import solve as solve_marginals
from ..api.result import Result, certified, is_out_of_time, standing_of, with_author
from ..api.run_results import shown_as
from ..api.run_solving import best_on_runs, couple_runs, is_searchable
from ..api.vertex_list import VertexList
from ..checker import Status
from ..core.brackets import as_floats, distance_below, float_below
from ..core.coupling import Coupling
from ..core.deadlines import deadline_after
from ..core.errors import InputError, choose
from ..core.marginals import Marginals
from ..core.orders import Order, read_order
from ..core.rungs import REPLAYED
from ..core.runs import RunMarginals, expanded, powers_of
from ..exact.plan import PLANS
from ..quantities.registry import GREEDY, Algorithm, Functions, every, spelt
from ..reading.options import WARNING, Options
from ..reading.runs import in_runs
from ..report import tables
from ..report.files import write_json
from . import options as o
from .algorithms import Algorithms, load_algorithms
from .inputs import Columns, Margins, read_joint, read_source, reads_a_table
from .results import (
    bits_of,
    certificates_of,
    coupling_json,
    input_json,
    result_json,
    say_coupling,
    say_result,
)
from .terminal import prints_aside, progress, say, say_facts, say_input, say_warnings, then_say

_VERTICES_SHOWN = 20
_TOO_LARGE = "too large to search"
_OUT_OF_TIME = "the time limit was reached"


@reads_a_table
def solve(
    context: typer.Context,
    source: o.Source,
    method: Annotated[
        str, Option(help="greedy, two-phase, cgv, li or your own; with --algorithm, that one.")
    ] = "greedy",
    algorithms: Algorithms = None,
    order: o.Order = "1",
    power: Annotated[
        int | None, Option(help="Couple so many independent copies of each marginal, as runs.")
    ] = None,
    solver: Annotated[str, Option(help="For the optimum: auto, search, pivot or milp.")] = "auto",
    time_limit: Annotated[float, Option(help="Seconds for the optimum; inf for no limit.")] = 10,
    tolerance: Annotated[float, Option(help="Stop once the bracket is so many bits wide.")] = 0,
    replay: Annotated[
        bool,
        Option(
            "--replay", help="Have the checker replay the optimum or floor, however long it takes."
        ),
    ] = False,
    certificate: o.Save = None,
    figure: Annotated[Path | None, Option(help="Save a picture: .png, .pdf or .svg.")] = None,
    as_json: o.Json = False,
    margins: Margins = False,
    columns: Columns = None,
    *,
    table: Options,
) -> None:
    """Couple the marginals, certify the coupling, and find the optimum."""
    o.require_outputs(source, certificate, figure)
    o.require_figure(figure)
    given = method if o.is_given(context, "method") else None
    algorithm = _chosen(given, load_algorithms(algorithms))
    read_order(order)
    choose(solver, PLANS, "method")
    width = read_tolerance(tolerance)
    start = time.monotonic()
    deadline_after(time_limit)  # Refuse a bad limit before any work.
    marginals = read_source(source, replace(table, columns=columns), margins)
    checks = 2 if certificate else 1
    if power is not None:
        marginals = powers_of(in_runs(marginals), power)
    is_on_runs = algorithm.name in ON_RUNS
    if isinstance(marginals, RunMarginals) and is_on_runs and not is_searchable(marginals):
        deadline = start + time_limit / checks
        result, best, remark = _solve_runs(marginals, algorithm, read_order(order), deadline)
    else:
        plan = _Plan(solver, time_limit, replay, checks, width)
        result, best, remark = _solve_states(expanded(marginals), algorithm, order, plan, start)
        result, best = shown_as(marginals, result), shown_as(marginals, best)
    outcome = result, best, remark
    with then_say(as_json, lambda: _solution_json(*outcome), lambda: _say_solution(*outcome)):
        if certificate:
            write_json(certificate, checked(merged(*certificates_of(result), best.certificate)))
        if figure:
            from ..plots.saving import save_summary

            save_summary(result, best, figure)
    if remark == "interrupted":
        raise typer.Exit(Status.INTERRUPTED)


class _Plan(NamedTuple):
    """How to look for the optimum."""

    solver: str
    time_limit: float
    replay: bool
    checks: int
    tolerance: Fraction


def _solve_runs(
    marginals: RunMarginals, algorithm: Algorithm, order: Order, deadline: float
) -> tuple[Result, Result, str | None]:
    with without_collection():
        result = couple_runs(marginals, algorithm.name, order, deadline)
        best = best_on_runs(marginals, order, deadline, result)
    if not result.finished:
        return result, best, "it stopped at the time limit, or at the limit on runs"
    return result, best, None if best.optimal else _TOO_LARGE


def _solve_states(
    marginals: Marginals, algorithm: Algorithm, order: str, plan: _Plan, start: float
) -> tuple[Result, Result, str | None]:
    seconds = plan.checks * seconds_to_couple(marginals)
    if seconds > plan.time_limit + 1:
        say_warnings([f"{WARNING}one checked coupling of this size takes over the time limit"])
    with prints_aside():
        result = couple(marginals, algorithm, order=order)
    # The checker's run of the algorithm takes as long as three couplings. Leave as much again.
    if plan.replay or 6 * seconds < plan.time_limit + 1:
        result = with_author(result)
    spent = time.monotonic() - start
    if plan.replay or 2 * seconds < max(plan.time_limit - spent, 1):
        best, remark = _find_optimum(result, plan, spent)
    else:
        best, remark = result, None if result.optimal else _OUT_OF_TIME
    return result, best, remark


def _chosen(method: str | None, functions: Functions) -> Algorithm:
    if method is None:
        if len(functions) > 1:
            raise InputError(f"choose one of {', '.join(functions)} with --method")
        method = next(iter(functions), GREEDY.name)
    own = {name: Algorithm.of(name, function) for name, function in functions.items()}
    return own.get(spelt(method)) or choose(method, every(Algorithm) | own, "method")


def _find_optimum(result: Result, plan: _Plan, spent: float) -> tuple[Result, str | None]:
    """The best coupling, and why its proof is missing if it is."""
    solver, time_limit, replay, checks, tolerance = plan
    best = None
    start = time.monotonic()
    try:
        with progress("Searching for the optimum (Ctrl-C keeps the best so far)") as show:
            best = solve_marginals(
                result.marginals,
                solver,
                time_limit,
                known=result.coupling,
                spent=spent,
                checks=checks,
                tolerance=tolerance,
                order=result.order,
                progress=lambda bits: show(f"{bits:.6f} bits, {time.monotonic() - start:.0f} s"),
            )
        remark = None
        if not best.optimal:
            remark = _OUT_OF_TIME if is_out_of_time(best) else _TOO_LARGE
            if tolerance and best.entropy - best.lower_bound <= tolerance:
                remark = "within the tolerance"
        if replay and best.rung != REPLAYED:
            with progress("Replaying the proof"):
                best = best.replay(floor=True)
        return best, remark
    except InputError as error:
        if best is None:
            raise
        return best, str(error)
    except KeyboardInterrupt as stop:
        return stop.result if isinstance(stop, Interrupted) else best or result, "interrupted"


def _solution_json(result: Result, best: Result, remark: str | None) -> dict[str, Any]:
    low, high = as_floats(best.bracket)
    found = {
        "coupling": write_coupling(best.coupling),
        "entropy": float(best.entropy) if best.optimal else high,
        "optimal": best.optimal,
        "replayed": best.replayed,
        "rung": best.rung,
        "lower_bound": low,
        "bracket": [low, high],
    }
    # Unless the best is optimal, the gap is only known to be at least this.
    gap = (float if best.optimal else float_below)(result.entropy - best.entropy)
    return result_json(result) | {"optimum": found, "gap": gap, "remark": remark}


def _say_solution(result: Result, best: Result, remark: str | None) -> None:
    say_result(result)
    gap = result.entropy - best.entropy
    if gap:
        say_coupling(best)
    else:
        say()
    status = standing_of(best).optimality + (f" ({remark})" if remark else "")
    hint = "" if best.rung == REPLAYED or (best.optimal and remark) else " (--replay)"
    if best.optimal:
        size = f"{gap:.6f}" if not gap or float(gap) >= 1e-6 else f"{gap:.1e}"
        verdict = "" if gap else f": {standing_of(result).title} is optimal here"
        title, distance = "Optimum", f"{size} bits{verdict}"
    else:
        title, distance = "Best found", f"in {distance_below(result.entropy, best.bracket)} bits"
    say_facts([(title, f"{bits_of(best)}, {status}{hint}"), ("Gap", distance)])


@reads_a_table
def vertices(
    source: o.Source,
    method: Annotated[str, Option(help="auto, pivot or milp.")] = "auto",
    limit: Annotated[int | None, Option(min=1, help="Stop after this many.")] = None,
    certificate: o.Save = None,
    as_json: o.Json = False,
    margins: Margins = False,
    columns: Columns = None,
    *,
    table: Options,
) -> None:
    """List the vertices of the polytope of couplings, which are its local minima."""
    o.require_outputs(source, certificate)
    marginals = expanded(read_source(source, replace(table, columns=columns), margins))
    listing = VertexList(marginals, method)
    found, stop = _collect(listing, limit)
    found.sort(key=lambda vertex: float(vertex.entropy))
    proof = listing.certificate
    complete = proof is not None and proof["steps"][0]["count"] == len(found)

    def in_json() -> dict[str, Any]:
        listed = list(map(coupling_json, found))
        outcome = {"count": len(found), "complete": complete, "rung": listing.rung}
        return input_json(marginals) | outcome | {"vertices": listed}

    def in_words() -> None:
        say_input(marginals)
        proved = f"proved complete, and {listing.rung} by the checker"
        say(f"{len(found)} vertices; the list is {proved if complete else 'NOT complete'}.", "bold")
        for vertex in found[:_VERTICES_SHOWN]:
            say(f"{vertex.entropy:.6f} bits  {_one_line(marginals, vertex)}")
        if len(found) > _VERTICES_SHOWN:
            say(f"... and {len(found) - _VERTICES_SHOWN} more (--json lists all)")

    with then_say(as_json, in_json, in_words):
        if certificate and proof:
            write_json(certificate, proof)
    if stop:
        raise stop
    if certificate and not proof:
        raise InputError("no certificate was saved, because the list is not complete")


def _collect(listing: VertexList, limit: int | None) -> tuple[list[Coupling], Exception | None]:
    """The checked vertices, and what to raise once they are shown, if the listing was cut short."""
    found: list[Coupling] = []

    def gather(more: Iterable[Coupling], description: str) -> None:
        with progress(description) as show:
            for vertex in islice(more, None if limit is None else limit - len(found)):
                found.append(vertex)
                show(f"{len(found)} vertices")

    try:
        gather(listing, "Listing (Ctrl-C keeps those found)")
    except InputError as error:
        return found, error
    except KeyboardInterrupt:
        with suppress(KeyboardInterrupt):
            gather(listing.found_after(len(found)), "Checking (Ctrl-C again keeps those checked)")
        return found, typer.Exit(Status.INTERRUPTED)
    return found, None


def _one_line(marginals: Marginals, coupling: Coupling) -> str:
    layout = tables.as_cells(marginals, coupling, len(coupling), len(marginals))
    masses = sorted(coupling.values(), reverse=True)
    cells = (",".join(map(str, row[:-1])) for row in layout.rows)
    return "  ".join(f"({c}) {tables.short(mass)}" for c, mass in zip(cells, masses, strict=True))


@reads_a_table
def certify(
    file: o.File,
    certificate: o.Save = None,
    as_json: o.Json = False,
    *,
    table: Options,
) -> None:
    """Decide whether a joint distribution is quasi-independent, and a local minimum."""
    o.require_outputs([file], certificate)
    coupling, marginals, _ = read_joint(file, table)
    result = certified(marginals, coupling, "given")
    optimal = {"optimal": result.optimal}
    with then_say(as_json, lambda: result_json(result) | optimal, lambda: say_result(result)):
        if certificate:
            write_json(certificate, checked(merged(*certificates_of(result))))
