"""Replay of a certificate whose marginals are runs. No step goes through the states."""

from collections.abc import Callable
from typing import Any

from .. import steps
from ..parsing import AboutRuns
from ..reading import within
from ..statements import Derivation, HasRuns, order_of
from . import bounds, outputs, packings
from .instance import RunInstance

_CHECKS: dict[type[steps.Step], Callable[[RunInstance, Any], object]] = {
    steps.RunOutput: outputs.run_output,
    steps.RunStart: outputs.run_start,
    steps.Packing: packings.packing,
    steps.LowerBound: bounds.lower_bound,
    steps.MeetsBound: bounds.meets_bound,
    steps.Inequality: bounds.inequality,
}


def replay(certificate: AboutRuns) -> Derivation:
    with within("marginals"):
        instance = RunInstance(certificate.marginals, certificate.order)
    derived: Derivation = [("marginals", HasRuns(instance.marginals, instance.total))]
    derived += order_of(certificate.order)
    for number, step in enumerate(certificate.steps):
        rule = steps.rule_of(step)
        with within(f"step {number} ({rule})"):
            derived.append((rule, _CHECKS[type(step)](instance, step)))
    return derived
