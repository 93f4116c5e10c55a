"""From a certificate to a Coq file.

No text of a certificate enters the file: only its integers, and names that are made here. The
Python checker lends its strict readers and some guesses of digits, but no verdict.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import verification
from verification.limits import MAX_PARTS
from verification.reading import array, choice, fields, require, require_equal
from verification.steps import RULES, within

from . import bounds, local
from .instance import Instance, Unchecked, write_instance
from .numbers import read_numbers
from .script import Script
from .shapes import write_shape_bound

WRITERS: dict[str, Callable[..., None]] = {
    "algorithm-output": local.algorithm_output,
    "elimination-order": local.elimination_order,
    "right-inverse": local.right_inverse,
    "u-vectors": local.u_vectors,
    "lower-bound": bounds.lower_bound,
    "pair-tree": bounds.pair_tree,
    "box-tree": bounds.box_tree,
    "meets-bound": bounds.meets_bound,
    "inequality": bounds.inequality,
}
_KINDS = ("instance", "shape", "shape-bound", "causal-model", "causal-direction")


@dataclass(frozen=True)
class Translation:
    script: Script | None
    """None if Coq covers nothing that the certificate claims."""
    unchecked: list[str]
    names: dict[str, str] = field(default_factory=dict)
    """The Coq name of each coupling."""


def translate(certificate: Any) -> Translation:
    """Raises `verification.Rejected` for a certificate too malformed to state anything."""
    require(isinstance(certificate, dict), "a certificate must be a JSON object")
    body = dict(certificate)
    require_equal(body.pop("format", None), verification.FORMAT, "the format")
    version = body.pop("version", None)
    require(type(version) is int, "the version must be a whole number")
    require_equal(version, verification.VERSION, "the version")
    kind = choice(body.pop("kind", None), _KINDS, "kind")
    if kind == "shape-bound":
        return Translation(write_shape_bound(body), [])
    if kind != "instance":
        return Translation(None, [f"the whole certificate: the kind {kind} is not covered"])

    marginals, couplings, steps = fields(body, "marginals", "couplings", "steps")
    steps = array(steps, "the steps")
    numbers = read_numbers(marginals, couplings)
    require(steps or couplings, "the certificate claims nothing")
    require(
        len(steps) + len(couplings) <= MAX_PARTS,
        f"past the limit of {MAX_PARTS} steps and couplings",
    )
    instance = write_instance(numbers)
    gaps = [_write_step(instance, number, step) for number, step in enumerate(steps)]
    unchecked = [gap for gap in gaps if gap]
    if not couplings and len(unchecked) == len(steps):
        return Translation(None, unchecked)
    names = {name: x.name for name, x in instance.tensors.items()}
    return Translation(instance.script, unchecked, names)


def _write_step(instance: Instance, number: int, step: Any) -> str | None:
    """If Coq does not check the step, say which it is and why."""
    with within(f"step {number}"):
        require(isinstance(step, dict), "a step must be an object")
        given = choice(step.get("rule"), RULES, "rule")
    rule = next(known for known in RULES if known == given)
    place = instance.script.place = f"step {number} ({rule})"
    instance.script.heading(f"Step {number}: {rule}")
    with within(place):
        _, keys = RULES[rule]
        _, *witnesses = fields(step, "rule", *keys)
        try:
            if rule == "subadditive":
                instance.bounds[rule] = None
            if rule not in WRITERS:
                raise Unchecked("the rule is not covered")
            WRITERS[rule](instance, f"step_{number}", *witnesses)
        except Unchecked as reason:
            instance.script.add("(* NOT CHECKED. This file proves nothing about this step. *)")
            return f"{place}: {reason}"
    return None
