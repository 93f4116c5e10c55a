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


def propose_vertices(marginals: Marginals) -> Iterator[Coupling | None]:
    """Solve for a smallest support, forbid it, and repeat until none is left.

    No vertex's support contains another's, so a cut removes no other vertex. Each support is solved
    again exactly; None stands for one that only rounding made feasible.
    """
    polytope = Polytope(marginals)
    problem, switches = _program(polytope, marginals)
    while _solve(problem):
        support = [column for column, switch in enumerate(switches) if switch.value() > 0.5]
        problem += pulp.lpSum(switches[column] for column in support) <= len(support) - 1
        tableau = polytope.tableau(support)
        yield polytope.vertex(tableau, 0) if (tableau.masses >= 0).all() else None


def enumerate_by_milp(incumbent: Incumbent) -> Generator[None, None, bool]:
    """Return whether the incumbent is optimal: exact pivots supply whatever the solver missed."""
    for vertex in propose_vertices(incumbent.marginals):
        if vertex:
            incumbent.offer(vertex)
        yield None
    return (yield from walk_all(incumbent))


def _program(polytope: Polytope, marginals: Marginals) -> tuple[Any, list[Any]]:
    problem = pulp.LpProblem("vertices", pulp.LpMinimize)
    masses, switches = [], []
    for column, cell in enumerate(polytope.cells):
        most = min(row[i] for row, i in zip(marginals.weights, cell, strict=True)) / marginals.total
        masses.append(problem.add_variable(f"x{column}", 0, most))
        switches.append(problem.add_variable(f"z{column}", 0, 1, pulp.LpInteger))
        problem += masses[-1] <= most * switches[-1]
    for row, side in zip(polytope.matrix, polytope.sides, strict=True):
        members = (mass for mass, entry in zip(masses, row, strict=True) if entry)
        problem += pulp.lpSum(members) == side / marginals.total
    problem += pulp.lpSum(switches) <= len(polytope.sides)
    problem += pulp.lpSum(switches)
    return problem, switches


def _solve(problem: Any) -> bool:
    outcome = problem.solve(pulp.HiGHS(msg=False, timeLimit=min(_SECONDS_A_SOLVE, seconds_left())))
    if hasattr(outcome, "has_solution"):  # PuLP 4 returns statistics, and PuLP 3 a status.
        return bool(outcome.has_solution)
    return problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
