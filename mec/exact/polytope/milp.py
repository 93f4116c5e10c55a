"""Vertices proposed by a mixed-integer program. The solver works in floats and decides nothing."""

from collections.abc import Generator, Iterator
from typing import Any

import pulp

from ...core.coupling import Coupling
from ...core.deadlines import seconds_left
from ...core.marginals import Marginals
from ..incumbent import Incumbent
from .pivots import walk_all
from .tableaux import Polytope

_SECONDS_A_SOLVE = 2

Region = dict[int, int]
"""The supports that agree with these switches: 1 for a column that is in, and 0 for one out."""


def propose_vertices(marginals: Marginals) -> Iterator[Coupling | None]:
    """Solve for a smallest support in a region, split the rest of the region, and repeat.

    Each support is solved again exactly. None stands for a region with no support, or with one that
    only rounding made feasible.
    """
    polytope = Polytope(marginals)
    regions: list[Region] = [{}]
    short_supports: list[list[int]] = []
    while regions:
        region = regions.pop()
        problem, switches = _program(polytope, marginals, region, short_supports)
        if not _solve(problem):
            yield None
            continue
        support = [column for column, switch in enumerate(switches) if switch.value() > 0.5]
        # A switch that the region holds on may carry no mass, so its column is the last choice.
        tableau = polytope.tableau(sorted(support, key=region.__contains__))
        vertex = polytope.vertex(tableau, 0) if (tableau.masses >= 0).all() else None
        if vertex:
            support = [column for column in support if polytope.cells[column] in vertex]
            if len(support) < len(polytope.sides):  # Idle switches would bring it back elsewhere.
                short_supports.append(support)
        regions += _parts_without(support, region)
        yield vertex


def _parts_without(support: list[int], region: Region) -> Iterator[Region]:
    """No vertex's support contains another's. So each other vertex has a first column it lacks."""
    free = [column for column in support if column not in region]
    for at, column in enumerate(free):
        yield region | dict.fromkeys(free[:at], 1) | {column: 0}


def enumerate_by_milp(incumbent: Incumbent) -> Generator[None, None, bool]:
    """Return whether the incumbent is optimal: exact pivots supply whatever the solver missed."""
    for vertex in propose_vertices(incumbent.marginals):
        if vertex:
            incumbent.offer(vertex)
        yield None
    return (yield from walk_all(incumbent))


def _program(
    polytope: Polytope, marginals: Marginals, region: Region, forbidden: list[list[int]]
) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("vertices", pulp.LpMinimize)
    masses, switches = [], []
    for column, cell in enumerate(polytope.cells):
        most = min(row[i] for row, i in zip(marginals.weights, cell, strict=True)) / marginals.total
        masses.append(problem.add_variable(f"x{column}", 0, most))
        ends = region.get(column, 0), region.get(column, 1)
        switches.append(problem.add_variable(f"z{column}", *ends, pulp.LpInteger))
        problem += masses[-1] <= most * switches[-1]
    for row, side in zip(polytope.matrix, polytope.sides, strict=True):
        members = (mass for mass, entry in zip(masses, row, strict=True) if entry)
        problem += pulp.lpSum(members) == side / marginals.total
    for support in forbidden:
        if all(region.get(column, 1) for column in support):
            problem += pulp.lpSum(switches[column] for column in support) <= len(support) - 1
    problem += pulp.lpSum(switches) <= len(polytope.sides)
    problem += pulp.lpSum(switches)
    return problem, switches


def _solve(problem: Any) -> bool:
    seconds = min(_SECONDS_A_SOLVE, seconds_left())
    # This heuristic's fixed effort is more than a small program takes to solve.
    solver = pulp.HiGHS(msg=False, timeLimit=seconds, mip_heuristic_run_feasibility_jump=False)
    outcome = problem.solve(solver)
    if hasattr(outcome, "has_solution"):  # PuLP 4 returns statistics, and PuLP 3 a status.
        return bool(outcome.has_solution)
    return problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
