"""Rules that replay a search: no coupling has entropy below a floor.

Suppose that one has. Then so has an optimum, and a node is *live* if such an optimum has the node's
cells as its largest. The root is live, a live node has a live child, and yet no leaf can be.
Each rule compares couplings by majorization, so it serves every finite order.
"""

from fractions import Fraction
from functools import partial
from math import inf, prod

from ..instance import Instance
from ..limits import MAX_TREE_CELLS, MAX_TREE_MARGINALS, MAX_TREE_STATES
from ..logsum import LogSum, constant
from ..orders import SHANNON
from ..reading import choice, indices, require, require_equal
from ..statements import Coupling, HasFloor
from ..steps import BoxTree, MassTree, PairTree
from ..work import spend, words
from . import pairs, subtrees
from .boxes import BoxReplay
from .floors import Floor, fewest_cells
from .hints import Hints
from .masses import MassReplay

_MASS_WORTH = 10
"""A hint of `mass-tree` has the checker go through many packings."""


def pair_tree(instance: Instance, step: PairTree) -> HasFloor:
    of, floor, hints, spans = step
    rows = _chosen(instance, of)
    require_equal(len(rows), 2, "the number of marginals")
    value = _floor(instance, floor)
    tables = instance.tables if of == list(range(len(instance.marginals))) else None
    walk = partial(pairs.walk, Floor(value, instance.total, instance.order), tables)
    subtrees.replay(walk, pairs.root(rows, tables), hints, spans, _worth(rows))
    return _proved(instance, value)


def box_tree(instance: Instance, step: BoxTree) -> HasFloor:
    of, floor, hints, spans = step
    rows = _chosen(instance, of)
    require(len(rows) <= MAX_TREE_MARGINALS, f"past the limit of {MAX_TREE_MARGINALS} marginals")
    require(prod(map(len, rows)) <= MAX_TREE_CELLS, f"past the limit of {MAX_TREE_CELLS} cells")
    value = _floor(instance, floor)
    replay = BoxReplay(rows, value, instance.order)
    subtrees.replay(replay.walk, replay.root(), hints, spans, _worth(rows))
    return _proved(instance, value)


def _worth(rows: list[list[int]]) -> float:
    """Of a hint. A node goes through every state."""
    return sum(map(len, rows)) / 10


def mass_tree(instance: Instance, step: MassTree) -> HasFloor:
    require(instance.order == SHANNON, "this rule is for Shannon's entropy")
    rows = _sorted_rows(instance, step.of)
    value = _floor(instance, step.floor)
    spend(sum(map(len, rows)) * words(instance.total))
    MassReplay(rows, value, _named(instance, step.floor), Hints(step.hints, _MASS_WORTH)).run()
    return _proved(instance, value)


def _chosen(instance: Instance, numbers: list[int]) -> list[list[int]]:
    rows = _sorted_rows(instance, numbers)
    require(sum(map(len, rows)) <= MAX_TREE_STATES, f"past the limit of {MAX_TREE_STATES} states")
    return rows


def _sorted_rows(instance: Instance, numbers: list[int]) -> list[list[int]]:
    """These marginals, sorted downward. Leaving the others out can only lower the optimum."""
    indices(numbers, len(instance.marginals), "a marginal's number")
    require(numbers and len(set(numbers)) == len(numbers), "the marginals must be distinct")
    spend(sum(len(instance.marginals[k]) for k in numbers) / 10)
    return [sorted(filter(None, instance.marginals[k]), reverse=True) for k in numbers]


def _named(instance: Instance, floor: Fraction | str) -> Coupling | None:
    """The coupling whose entropy the floor is."""
    couplings = {f'H("{name}")': x for name, x in instance.couplings.items()}
    return couplings[choice(floor, couplings, "entropy")] if isinstance(floor, str) else None


def _floor(instance: Instance, floor: Fraction | str) -> LogSum:
    require(instance.order < inf, "a tree is for a finite order")
    if x := _named(instance, floor):
        return x.entropy
    assert not isinstance(floor, str)
    return LogSum({fewest_cells(constant(floor)): 1}) if instance.order == 0 else constant(floor)


def _proved(instance: Instance, value: LogSum) -> HasFloor:
    """Of several trees, the highest floor counts."""
    earlier = instance.bounds.pop("tree").value if "tree" in instance.bounds else value
    return instance.add_bound("tree", partial(max, [value, earlier]))
