"""The rule `subadditive`."""

from fractions import Fraction

from ..checker import Tables, limits, parsing, require, steps
from .instance import Instance, ProvedTables, require_shannon
from .reals import constant
from .syntax import integer, integers, listed


def subadditive(instance: Instance, name: str, step: steps.Subadditive) -> None:
    require("subadditive" not in instance.bounds, "the subadditive bound is given twice")
    instance.bounds["subadditive"] = None
    require_shannon(instance.order)
    script, rows = instance.script, instance.marginals.rows
    tables = _on_a_grid(step, instance.marginals)
    defined = script.define(f"{name}_tables", "Subadditive.tables", _written(tables, rows))
    are_valid = script.compute(defined, f"Subadditive.check_tables denominator {defined}")
    instance.tables = ProvedTables(defined, are_valid)

    value = constant(_guess(tables, rows))
    check = script.compute(name, f"Subadditive.check_bound {defined} weights {value.form}")
    proof = f"Subadditive.subadditive_sound marginals_check {value.proof} {are_valid} {check}"
    instance.bounds["subadditive"] = instance.floor(name, value, proof)


def _on_a_grid(step: steps.Subadditive, marginals: parsing.Weights) -> Tables:
    functions, scale = step.tables
    rows = marginals.rows
    require(rows and all(rows), "there must be a marginal, and each must have a state")
    require(len(functions) == len(rows), "each marginal needs one table")
    grid_steps = len(functions[0]) - 1
    require(grid_steps >= 1, "a table needs two points")
    require(
        len(functions) * grid_steps**2 <= limits.MAX_GRID_WORK,
        f"the grid is past the limit of {limits.MAX_GRID_WORK} for marginals times steps squared",
    )
    return Tables(functions, scale, top=max(1, *map(max, rows)))


def _written(tables: Tables, rows: list[list[int]]) -> str:
    grid_steps = len(tables.functions[0]) - 1
    largest_cell = max(0, min(map(max, rows)))
    last_point = -(-largest_cell * grid_steps // tables.top)
    numbers = " ".join(map(integer, (tables.scale, grid_steps, tables.top, last_point)))
    return f"Subadditive.Tables ({listed(map(integers, tables.functions))})%Z {numbers}"


def _guess(tables: Tables, rows: list[list[int]]) -> Fraction:
    """If a state is negative, Coq stops before it comes to the guess."""
    return tables.bound(rows) if min(map(min, rows)) >= 0 else Fraction(0)
