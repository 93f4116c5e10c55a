"""One result, on the terminal and in JSON."""

from typing import Any

from ..api.certificates import Certificate, write_coupling, write_marginals
from ..api.result import Result
from ..core.marginals import Marginals
from ..report import tables
from .terminal import say, say_facts, say_table

_MOST_CELLS_FOR_U = 200
_MOST_STATES_SHOWN = 40


def is_small(result: Result) -> bool:
    """Whether to write out u and the radius, which can be far larger than the coupling."""
    shape = result.marginals.shape
    small = max(len(result.coupling), sum(shape)) <= _MOST_CELLS_FOR_U
    return small and result.coupling._total < 10**30 and len(shape) <= 8


def certificates_of(result: Result) -> list[Certificate]:
    return [result.certificate, *([result.kkt.certificate] if is_small(result) else [])]


def input_json(marginals: Marginals, notes: list[str]) -> dict[str, Any]:
    return {
        "marginals": write_marginals(marginals),
        "names": list(map(str, marginals.names)),
        "labels": [list(map(str, axis)) for axis in marginals.labels],
        "read_as": notes,
        "repair": str(marginals.repair),
    }


def result_json(result: Result) -> dict[str, Any]:
    kkt, small = result.kkt, is_small(result)
    better = kkt.better and {
        "coupling": write_coupling(kkt.better),
        "entropy": float(kkt.better.entropy),
    }
    return {
        "method": result.method,
        "coupling": write_coupling(result.coupling),
        "entropy": float(result.entropy),
        "quasi_independent": kkt.quasi_independent,
        "local_minimum": kkt.local_minimum,
        "u": [list(map(str, row)) for row in kkt.u] if small and kkt.u else None,
        "radius": str(kkt.radius) if small and kkt.radius else None,
        "better": better,
        "lower_bound": float(result.lower_bound),
    }


def say_coupling(result: Result) -> None:
    say()
    say(f"{tables.title(result)}: {len(result.coupling)} cells", "bold")
    say_table(tables.summary(result.marginals, result.coupling))


def say_result(result: Result) -> None:
    marginals, kkt, small = result.marginals, result.kkt, is_small(result)
    say_coupling(result)
    facts = [("Entropy", f"{result.entropy:.6f} bits")]
    if small and sum(marginals.shape) <= _MOST_STATES_SHOWN and kkt._values:
        for name, row in zip(marginals.names, kkt._values, strict=True):
            facts.append(
                (f"u({tables.name_of(name)}) ", " ".join(f"{u:7.3f}" for u in row).strip())
            )
    radius = f", within total variation {tables.short(kkt.radius)}" if small and kkt.radius else ""
    facts.append(("Certified", tables.local_facts(result) + radius))
    facts.append(("Lower bound", f"{tables.rounded_down(result.lower_bound)} bits (major-profile)"))
    say_facts(facts)
    if kkt.better:
        say()
        say(f"A better coupling: {kkt.better.entropy:.6f} bits", "bold")
        say_table(tables.summary(marginals, kkt.better))
