"""From a certificate to a Coq file.

No text of a certificate enters the file: only its integers, and names that are made here. The
Python checker lends its parser and some guesses of digits, but no verdict.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from ..checker import parsing, steps, within
from . import bounds, local
from .instance import Instance, Unchecked, write_instance
from .script import Script
from .shapes import write_shape_bound

WRITERS: dict[type[steps.Step], Callable[[Instance, str, Any], None]] = {
    steps.AlgorithmOutput: local.algorithm_output,
    steps.EliminationOrder: local.elimination_order,
    steps.RightInverse: local.right_inverse,
    steps.Radius: local.radius,
    steps.UVectors: local.u_vectors,
    steps.UnbalancedCycle: local.unbalanced_cycle,
    steps.Descent: local.descent,
    steps.LowerBound: bounds.lower_bound,
    steps.Subadditive: bounds.subadditive,
    steps.PairTree: bounds.tree,
    steps.BoxTree: bounds.tree,
    steps.MeetsBound: bounds.meets_bound,
    steps.Inequality: bounds.inequality,
}


@dataclass(frozen=True)
class Translation:
    script: Script | None
    """None if Coq covers nothing that the certificate claims."""
    unchecked: list[str]
    left_out: list[str]
    """The rules of those steps, or the kind."""
    names: dict[str, str] = field(default_factory=dict)
    """The Coq name of each coupling."""


def translate(certificate: Any) -> Translation:
    """Raises `verification.Rejected` for a certificate too malformed to state anything."""
    parsed = parsing.parse(certificate)
    if (order := getattr(parsed, "order", 1)) != 1:
        return Translation(
            None, [f"the whole certificate: the order {order} is not covered"], ["order"]
        )
    if isinstance(parsed, parsing.ShapeBound):
        return Translation(write_shape_bound(parsed), [], [])
    if not isinstance(parsed, parsing.AboutInstance):
        gap = f"the whole certificate: the kind {certificate['kind']} is not covered"
        return Translation(None, [gap], [certificate["kind"]])

    instance = write_instance(parsed)
    gaps = [_write_step(instance, number, step) for number, step in enumerate(parsed.steps)]
    unchecked = [gap for gap in gaps if gap]
    skipped = (steps.rule_of(step) for step, gap in zip(parsed.steps, gaps, strict=True) if gap)
    rules = list(dict.fromkeys(skipped))
    if not parsed.couplings and all(gaps):
        return Translation(None, unchecked, rules)
    instance.script.require_only_what_is_used()
    names = {name: x.name for name, x in instance.tensors.items()}
    return Translation(instance.script, unchecked, rules, names)


def _write_step(instance: Instance, number: int, step: steps.Step) -> str | None:
    """If Coq does not check the step, say which it is and why."""
    rule = steps.rule_of(step)
    place = instance.script.place = f"step {number} ({rule})"
    instance.script.heading(f"Step {number}: {rule}")
    with within(place):
        try:
            if type(step) not in WRITERS:
                raise Unchecked("the rule is not covered")
            WRITERS[type(step)](instance, f"step_{number}", step)
        except Unchecked as reason:
            instance.script.add("(* NOT CHECKED. This file proves nothing about this step. *)")
            return f"{place}: {reason}"
    return None
