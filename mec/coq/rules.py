"""The steps of an instance, each written by the function for its rule."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

from verification import Rejected

from ..checker import parsing, steps, within
from . import bounds, branches, counting, local, masses, tables, trees, vertices
from .instance import Instance, write_instance
from .omissions import Omission, Unchecked
from .script import Script


class _Scripted(Protocol):
    script: Script


_Subject = TypeVar("_Subject", bound=_Scripted)
Writers = Mapping[type[steps.Step], Callable[[_Subject, str, Any], None]]
"""A writer is given what the steps speak of, the name of its theorem, and the step."""

WRITERS: dict[type[steps.Step], Callable[[Instance, str, Any], None]] = {
    steps.AlgorithmOutput: local.algorithm_output,
    steps.EliminationOrder: local.elimination_order,
    steps.RightInverse: local.right_inverse,
    steps.Radius: local.radius,
    steps.UVectors: local.u_vectors,
    steps.UnbalancedCycle: local.unbalanced_cycle,
    steps.Descent: local.descent,
    steps.LowerBound: bounds.lower_bound,
    steps.Subadditive: tables.subadditive,
    steps.PairTree: trees.tree,
    steps.BoxTree: trees.tree,
    steps.MassTree: masses.mass_tree,
    steps.BranchTree: branches.branch_tree,
    steps.BalancedParts: counting.balanced_parts,
    steps.FewRelations: counting.few_relations,
    steps.VertexList: vertices.vertex_list,
    steps.LeastVertex: vertices.least_vertex,
    steps.MeetsBound: bounds.meets_bound,
    steps.Inequality: bounds.inequality,
}


def write_about_instance(certificate: parsing.AboutInstance) -> Script:
    instance = write_instance(certificate, Script())
    write_steps(instance, certificate.steps, WRITERS)
    return instance.script


def write_steps(subject: _Subject, listed: list[steps.Step], writers: Writers[_Subject]) -> None:
    """A step that Coq does not check joins the script's omissions, with the reason."""
    script = subject.script
    for number, step in enumerate(listed):
        rule = steps.rule_of(step)
        place = script.place = f"step {number} ({rule})"
        script.heading(f"Step {number}: {rule}")
        with within(place):
            try:
                _write_step(subject, f"step_{number}", step, writers)
            except Unchecked as reason:
                script.add("(* NOT CHECKED. This file proves nothing about this step. *)")
                script.omissions.append(Omission(reason.name or rule, f"{place}: {reason}"))


def _write_step(subject: _Subject, name: str, step: steps.Step, writers: Writers[_Subject]) -> None:
    if type(step) not in writers:
        raise Unchecked("the rule is not covered")
    try:
        writers[type(step)](subject, name, step)
    except Rejected as rejection:
        if not subject.script.omissions:
            raise
        raise Unchecked(f"{rejection}, as an earlier step may have been needed") from None
