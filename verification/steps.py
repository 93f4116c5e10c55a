"""Replay of a certificate about one instance: its marginals, its couplings, then each step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from . import bounds, comparisons, local, optimality, trees, vertices
from .instance import Fact, Instance, read_coupling, read_marginals, show
from .limits import MAX_PARTS
from .reading import Rejected, array, brief, choice, fields, require

RULES: dict[str, tuple[Callable[..., Fact], tuple[str, ...]]] = {
    "elimination-order": (local.elimination_order, ("coupling", "order")),
    "right-inverse": (local.right_inverse, ("coupling", "inverse")),
    "radius": (local.radius, ("coupling", "inverse", "radius")),
    "u-vectors": (local.u_vectors, ("coupling", "u")),
    "unbalanced-cycle": (local.unbalanced_cycle, ("coupling", "y")),
    "descent": (local.descent, ("coupling", "y", "better")),
    "lower-bound": (bounds.lower_bound, ("method",)),
    "subadditive": (bounds.subadditive, ("tables",)),
    "pair-tree": (trees.pair_tree, ("of", "floor", "hints")),
    "box-tree": (trees.box_tree, ("of", "floor", "hints")),
    "vertex-list": (vertices.vertex_list, ("perturbed", "bases", "count")),
    "meets-bound": (optimality.meets_bound, ("coupling", "bound")),
    "least-vertex": (optimality.least_vertex, ("coupling",)),
    "branch-tree": (optimality.branch_tree, ("coupling", "branches")),
    "algorithm-output": (comparisons.algorithm_output, ("coupling", "algorithm")),
    "inequality": (comparisons.inequality, ("terms", "exceeds")),
}
OPTIMALITY = ("meets-bound", "least-vertex", "branch-tree")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name the place in any rejection."""
    try:
        yield
    except Rejected as rejection:
        raise Rejected(f"{place}: {rejection}") from None


def replay(body: Any) -> tuple[list[Fact], Instance]:
    marginals, couplings, steps = fields(body, "marginals", "couplings", "steps")
    with within("marginals"):
        instance = read_marginals(marginals)
    require(isinstance(couplings, dict), "the couplings must be an object")
    require(array(steps, "the steps") or couplings, "the certificate claims nothing")
    require(
        len(steps) + len(couplings) <= MAX_PARTS,
        f"past the limit of {MAX_PARTS} steps and couplings",
    )
    facts = [Fact("marginals", f"the marginals are {show(instance.marginals, instance.total)}")]
    for name, entries in couplings.items():
        with within(f"coupling {brief(name)}"):
            facts.append(read_coupling(instance, name, entries))
    for number, step in enumerate(steps):
        with within(f"step {number}"):
            require(isinstance(step, dict), "a step must be an object")
            rule = choice(step.get("rule"), RULES, "rule")
        with within(f"step {number} ({rule})"):
            apply, keys = RULES[rule]
            facts.append(apply(instance, *fields(step, "rule", *keys)[1:]))
    return facts, instance
