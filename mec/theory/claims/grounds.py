"""What a value on one instance rests on: its certificate, and the rung of each part."""

from collections.abc import Container
from contextlib import suppress
from fractions import Fraction
from typing import Any

from ...api.bounding import Bound, lower_bound
from ...api.certificates import about, at_order, extended, merged, step
from ...api.evidence import Evidence
from ...api.result import with_author
from ...checker import statements
from ...core.entropy import as_fraction
from ...core.errors import InputError
from ...core.rungs import SOLVER_ALONE, Grounds
from ...quantities.registry import Algorithm
from .case import Case, solved_optimum
from .linear import Linear

_SECONDS_TO_REPLAY = 30
_LONGEST_WRITTEN = 10**12


def evidence_of(case: Case, value: Any) -> Evidence:
    """Every fact that was asked for, and a floor under `value` if it is a sum of them."""
    parts = [with_author(case.result(algorithm)).certificate for algorithm in list(case._couplings)]
    parts += [result.certificate for result in case._results.values()]
    for name, bound in case._bounds.items():
        proved = (
            bound
            if isinstance(bound, Bound)
            else lower_bound(case.marginals, name, order=case.order)
        )
        parts.append(proved.certificate)
    if solved_optimum(case):
        with suppress(InputError):
            case.optimal = case.optimal.replay(_SECONDS_TO_REPLAY)
        parts.append(case.optimal.certificate)
    base = about(case.marginals, case._shown, step("lower-bound", method="major-profile"))
    certificate = merged(at_order(base, case.order), *parts)
    if isinstance(value, Linear) and value.parts.weights:
        terms = {quantity.term: str(weight) for quantity, weight in value.parts.weights.items()}
        stated = step("inequality", terms=terms, exceeds=str(_threshold(value)))
        certificate = extended(certificate, stated)
    return Evidence(certificate, case.order)


def grounds_of(
    case: Case, value: Any, evidence: Evidence, set_aside: Container[Algorithm] = ()
) -> Grounds:
    """Whatever the case was asked counts, since a test may branch on it.

    For the algorithms set aside, the caller itself says that their authorship is not replayed.
    """
    marginals = case.marginals
    grounds: Grounds = {}
    for algorithm, x in case._couplings.items():
        if algorithm in set_aside:
            grounds[f"{algorithm.term} is a coupling's"] = evidence.has(
                statements.IsCoupling, marginals, x
            )
            continue
        rung = evidence.has(statements.IsOutput, marginals, x, algorithm=algorithm.name)
        grounds[f"{algorithm.term} is the entropy of {algorithm.title}"] = rung
    if best := solved_optimum(case):
        grounds["the optimum is no lower"] = evidence.optimum_at_least(marginals, best.entropy)
    if "terms" in vars(case):
        grounds["the terms of Theorems 2 and 3"] = SOLVER_ALONE
    if "subadditive" in case._bounds:
        grounds["the subadditive tables are the best"] = SOLVER_ALONE
    if not isinstance(value, Linear) or not value.parts.weights:
        return grounds | {"the outcome of the function under test": SOLVER_ALONE}
    total = value - value.rest
    grounds[f"{value.parts} is {total:.6f} bits"] = evidence.sum_is(marginals, value.parts, total)
    # A number of many digits was most likely computed, in floats, where no checker saw it.
    rest = as_fraction(value.rest)
    if rest is None or rest.denominator > _LONGEST_WRITTEN:
        grounds[f"the other terms are {value.rest:.6f} bits"] = SOLVER_ALONE
    return grounds


def _threshold(value: Linear) -> Fraction:
    """A short rational just below the sum of the named parts, and not below -rest if it can be."""
    parts, scale = value - value.rest, 10**6
    while True:
        threshold = Fraction(round(parts * scale), scale)
        threshold -= Fraction(parts <= threshold, scale)
        if threshold < parts and (value <= 0 or -value.rest <= threshold):
            return threshold
        scale *= 10**3
