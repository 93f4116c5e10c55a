"""Writing certificates. docs/certificates.md gives the format."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import verification

from ..core.coupling import Coupling
from ..core.entropy import Entropy
from ..core.marginals import Marginals

Certificate = dict[str, Any]
Step = dict[str, Any]

_LONG = 10_000


def envelope(kind: str, **body: Any) -> Certificate:
    return {"format": verification.FORMAT, "version": verification.VERSION, "kind": kind, **body}


def about(marginals: Marginals, couplings: Mapping[str, Coupling], *steps: Step) -> Certificate:
    """A certificate about one instance, not yet checked."""
    return envelope(
        "instance",
        marginals=write_marginals(marginals),
        couplings={name: write_coupling(coupling) for name, coupling in couplings.items()},
        steps=list(steps),
    )


def step(rule: str, **witnesses: Any) -> Step:
    return {"rule": rule, **witnesses}


def extended(certificate: Certificate, *steps: Step) -> Certificate:
    return certificate | {"steps": [*certificate["steps"], *steps]}


def merged(first: Certificate, *others: Certificate) -> Certificate:
    """One certificate with the claims of several about the same instance."""
    for other in others:
        first = extended(first, *(step for step in other["steps"] if step not in first["steps"]))
        first["couplings"] = first["couplings"] | other["couplings"]
    return first


def checked(certificate: Certificate) -> Certificate:
    verification.check(certificate)
    return certificate


def proved_bounds(certificate: Certificate) -> dict[str, Entropy]:
    """Check the certificate, and return its lower bounds as the checker computed them."""
    instance = verification.check(certificate)._instance
    bounds = instance.bounds if instance else {}
    return {name: Entropy(value.terms, value.scale) for name, value in bounds.items()}


def write_numbers(weights: Sequence[int], total: int, count: int = 0) -> list[str]:
    """In lowest terms, unless there are so many that it would slow both writer and checker."""
    if count < _LONG:
        return [str(Fraction(weight, total)) for weight in weights]
    below = f"/{total}"
    return [f"{weight}{below}" for weight in weights]


def write_marginals(marginals: Marginals) -> list[list[str]]:
    states = sum(marginals.shape)
    return [write_numbers(row, marginals.total, states) for row in marginals.weights]


def write_coupling(coupling: Coupling) -> list[dict[str, Any]]:
    masses = write_numbers(coupling._weights, coupling._total, len(coupling))
    return [{"cell": [*cell], "mass": mass} for cell, mass in zip(coupling, masses, strict=True)]


def write_vector(vector: Mapping[int, Fraction]) -> list[list[Any]]:
    return [[position, str(value)] for position, value in sorted(vector.items())]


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
