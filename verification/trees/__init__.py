"""Rules that replay a search: no coupling has entropy below a floor.

Suppose that one has. Then so has an optimum, and a node is *live* if such an optimum has the node's
cells as its largest. The root is live, a live node has a live child, and yet no leaf can be.
"""

from math import prod
from typing import Any

from ..bounds import record
from ..instance import Fact, Instance
from ..limits import MAX_TREE_CELLS, MAX_TREE_MARGINALS, MAX_TREE_STATES
from ..logsum import LogSum, constant
from ..reading import array, choice, indices, rational, require, require_equal
from .boxes import BoxReplay
from .floors import Floor
from .hints import Hints
from .pairs import PairReplay


def pair_tree(instance: Instance, of: Any, floor: Any, hints: Any) -> Fact:
    rows = _chosen(instance, of)
    require_equal(len(rows), 2, "the number of marginals")
    value = _floor(instance, floor)
    tables = instance.tables if of == list(range(len(instance.marginals))) else None
    PairReplay(Floor(value, instance.total), Hints(hints), tables).run(rows)
    return _proved(instance, "pair-tree", value)


def box_tree(instance: Instance, of: Any, floor: Any, hints: Any) -> Fact:
    rows = _chosen(instance, of)
    require(len(rows) <= MAX_TREE_MARGINALS, f"past the limit of {MAX_TREE_MARGINALS} marginals")
    require(prod(map(len, rows)) <= MAX_TREE_CELLS, f"past the limit of {MAX_TREE_CELLS} cells")
    value = _floor(instance, floor)
    BoxReplay(rows, value, Hints(hints)).run()
    return _proved(instance, "box-tree", value)


def _chosen(instance: Instance, of: Any) -> list[list[int]]:
    """These marginals, sorted downward. Leaving the others out can only lower the optimum."""
    numbers = array(of, "the list of marginals")
    indices(numbers, len(instance.marginals), "a marginal's number")
    require(numbers and len(set(numbers)) == len(numbers), "the marginals must be distinct")
    rows = [sorted(filter(None, instance.marginals[k]), reverse=True) for k in numbers]
    require(sum(map(len, rows)) <= MAX_TREE_STATES, f"past the limit of {MAX_TREE_STATES} states")
    return rows


def _floor(instance: Instance, floor: Any) -> LogSum:
    if isinstance(floor, str) and floor.startswith("H"):
        couplings = {f'H("{name}")': x for name, x in instance.couplings.items()}
        return couplings[choice(floor, couplings, "entropy")].entropy
    return constant(rational(floor))


def _proved(instance: Instance, rule: str, value: LogSum) -> Fact:
    """Of several trees, the highest floor counts."""
    if "tree" in instance.bounds:
        value = max(value, instance.bounds.pop("tree")())
    return record(instance, rule, "tree", lambda: value)
