"""Writing certificates. docs/certificates.md gives the format."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from typing import Any

import verification

from ..checker import limits, statements
from ..core.coupling import Coupling, axes_of, counts_of, total_of, weights_of
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order
from ..core.run_couplings import RunCoupling
from ..core.runs import Counts, RunMarginals

Certificate = dict[str, Any]
Step = dict[str, Any]

_LONG = 10_000
"""Past this many states, the packed form saves most of the time to write and to check."""
_TOO_LONG_TO_WRITE = 10**limits.MAX_WRITTEN_DIGITS


def envelope(kind: str, **body: Any) -> Certificate:
    return {"format": verification.FORMAT, "version": verification.VERSION, "kind": kind, **body}


def about(marginals: Marginals, couplings: Mapping[str, Coupling], *steps: Step) -> Certificate:
    """A certificate about one instance, not yet checked."""
    long = is_long(marginals)
    return envelope(
        "instance",
        marginals=(_pack_marginals if long else write_marginals)(marginals),
        couplings={
            k: (_pack_coupling if long else write_coupling)(x) for k, x in couplings.items()
        },
        steps=list(steps),
    )


def at_order(certificate: Certificate, order: Order) -> Certificate:
    return certificate if order == SHANNON else certificate | {"order": str(order)}


def step(rule: str, **witnesses: Any) -> Step:
    return {"rule": rule, **witnesses}


def extended(certificate: Certificate, *steps: Step) -> Certificate:
    return certificate | {"steps": [*certificate["steps"], *steps]}


def merged(first: Certificate, *others: Certificate) -> Certificate:
    """One certificate with the claims of several about the same instance, at the first's order."""
    for other in others:
        first = extended(first, *(step for step in other["steps"] if step not in first["steps"]))
        if "couplings" in first:  # In runs, the steps hold them.
            first["couplings"] = first["couplings"] | other["couplings"]
    return first


def check(certificate: Certificate) -> verification.Proved:
    """The limit on work is for the certificates of strangers."""
    return verification.check(certificate, effort=inf)


def checked(certificate: Certificate) -> Certificate:
    check(certificate)
    return certificate


def output_steps(*names: str) -> list[Step]:
    """That each coupling is the output of the algorithm of its name, where the checker knows it."""
    known = (name for name in names if name in statements.ALGORITHMS)
    return [step("algorithm-output", coupling=name, algorithm=name) for name in known]


def is_long(marginals: Marginals) -> bool:
    return sum(marginals.shape) > _LONG


def require_short(number: int) -> None:
    if abs(number) >= _TOO_LONG_TO_WRITE:
        raise InputError(
            f"a number in the certificate is past the limit of {limits.MAX_WRITTEN_DIGITS} digits"
        )


def write_number(value: int | Fraction) -> str:
    """Raises `InputError` for a number that the checker would not read."""
    require_short(value.numerator)
    require_short(value.denominator)
    return str(value)


def write_numbers(weights: Sequence[int], total: int) -> list[str]:
    return [write_number(Fraction(weight, total)) for weight in weights]


def write_masses(counts: Counts, total: int) -> dict[str, Any]:
    """Runs, in the form that a file may give a marginal."""
    return {"runs": [[write_number(Fraction(w, total)), count] for w, count in counts.items()]}


def write_marginals(marginals: Marginals) -> list[Any]:
    if isinstance(marginals, RunMarginals):
        return [write_masses(row, marginals.total) for row in marginals.counts]
    return [write_numbers(row, marginals.total) for row in marginals.weights]


def write_coupling(coupling: Coupling) -> Any:
    if isinstance(coupling, RunCoupling):
        return write_masses(counts_of(coupling), total_of(coupling))
    return [{"cell": [*cell], "mass": write_number(mass)} for cell, mass in coupling.items()]


def _pack_marginals(marginals: Marginals) -> dict[str, Any]:
    require_short(marginals.total)
    return {"weights": list(map(list, marginals.weights)), "total": marginals.total}


def _pack_coupling(x: Coupling) -> dict[str, Any]:
    require_short(total_of(x))
    return {"states": axes_of(x), "weights": list(weights_of(x)), "total": total_of(x)}


def write_vector(vector: Mapping[int, Fraction]) -> list[list[Any]]:
    return [[position, write_number(value)] for position, value in sorted(vector.items())]


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause the cycle collector, which would scan a large certificate again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
