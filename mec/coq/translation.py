"""From a certificate to a Coq file.

No text of a certificate enters the file: only its integers, and names that are made here. The
Python checker lends its parser and some guesses of digits, but no verdict.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..checker import parsing
from . import causal, counterfactuals, decision_trees, piecewise, rules, runs, shapes
from .omissions import Omission, Unchecked
from .script import Script

KINDS: dict[type[parsing.Parsed], Callable[[Any], Script]] = {
    parsing.AboutInstance: rules.write_about_instance,
    parsing.AboutRuns: runs.write_about_runs,
    parsing.ShapeTree: decision_trees.write_shape_tree,
    parsing.ShapeBound: shapes.write_shape_bound,
    parsing.PiecewiseBound: piecewise.write_piecewise_bound,
    parsing.CausalModel: causal.write_model,
    parsing.CausalDirection: causal.write_direction,
    parsing.Counterfactual: counterfactuals.write_counterfactual,
}


@dataclass(frozen=True)
class Translation:
    script: Script | None
    """None if Coq covers nothing that the certificate claims."""
    omissions: list[Omission]

    @property
    def unchecked(self) -> tuple[str, ...]:
        return tuple(omission.words for omission in self.omissions)

    @property
    def left_out(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(omission.name for omission in self.omissions))


def translate(certificate: Any) -> Translation:
    """Raises `verification.Rejected` for a certificate too malformed to state anything."""
    parsed = parsing.parse(certificate)
    try:
        script = KINDS[type(parsed)](parsed)
    except Unchecked as reason:
        name = reason.name or certificate["kind"]
        return Translation(None, [Omission(name, f"the whole certificate: {reason}")])
    if script.omissions and len(script.theorems) <= 1:  # That the marginals are distributions.
        return Translation(None, script.omissions)
    script.require_what_is_cited()
    return Translation(script, script.omissions)
