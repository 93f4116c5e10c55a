"""Replay of a certificate about one instance: its marginals, its couplings, then each step."""

from collections.abc import Callable
from typing import Any

from . import bounds, comparisons, counting, local, optimality, steps, trees, vertices
from .instance import Instance
from .parsing import AboutInstance
from .reading import brief, within
from .statements import Derivation, HasMarginals, order_of

_CHECKS: dict[type[steps.Step], Callable[[Instance, Any], object]] = {
    steps.EliminationOrder: local.elimination_order,
    steps.RightInverse: local.right_inverse,
    steps.Radius: local.radius,
    steps.UVectors: local.u_vectors,
    steps.UnbalancedCycle: local.unbalanced_cycle,
    steps.Descent: local.descent,
    steps.LowerBound: bounds.lower_bound,
    steps.Subadditive: bounds.subadditive,
    steps.PairTree: trees.pair_tree,
    steps.BoxTree: trees.box_tree,
    steps.MassTree: trees.mass_tree,
    steps.BalancedParts: counting.balanced_parts,
    steps.FewRelations: counting.few_relations,
    steps.VertexList: vertices.vertex_list,
    steps.MeetsBound: optimality.meets_bound,
    steps.LeastVertex: optimality.least_vertex,
    steps.BranchTree: optimality.branch_tree,
    steps.AlgorithmOutput: comparisons.algorithm_output,
    steps.Inequality: comparisons.inequality,
}


def replay(certificate: AboutInstance) -> Derivation:
    with within("marginals"):
        instance = Instance(*certificate.marginals, certificate.order)
    derived: Derivation = [("marginals", HasMarginals(certificate.marginals))]
    derived += order_of(certificate.order)
    for name, listing in certificate.couplings.items():
        with within(f"coupling {brief(name)}"):
            derived.append(("coupling", instance.admit(name, listing)))
    for number, step in enumerate(certificate.steps):
        rule = steps.rule_of(step)
        with within(f"step {number} ({rule})"):
            derived.append((rule, _CHECKS[type(step)](instance, step)))
    return derived
