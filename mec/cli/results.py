"""One result, on the terminal and in JSON."""

from collections.abc import Iterator
from typing import Any

from ..api.certificates import Certificate, write_coupling, write_marginals
from ..api.local import u_values, writable_radius
from ..api.result import Result, standing_of
from ..core.brackets import as_floats, float_above, float_below, rounded_down
from ..core.coupling import Coupling, total_of
from ..core.marginals import Marginals
from ..core.orders import SHANNON, of_order
from ..core.run_couplings import RunCoupling, describe_cells
from ..core.runs import RunMarginals
from ..core.text import as_text
from ..report import tables
from .terminal import say, say_facts, say_input, say_table

_MOST_CELLS_FOR_U = 200
_MOST_STATES_SHOWN = 40


def is_small(result: Result) -> bool:
    """Whether to write out u and the radius, which can be far larger than the coupling."""
    if isinstance(result.coupling, RunCoupling):
        return False
    shape = result.marginals.shape
    small = max(len(result.coupling), sum(shape)) <= _MOST_CELLS_FOR_U
    return small and total_of(result.coupling) < 10**30 and len(shape) <= 8


def certificates_of(result: Result) -> list[Certificate]:
    return [result.certificate, *([result.kkt.certificate] if is_small(result) else [])]


def input_json(marginals: Marginals) -> dict[str, Any]:
    labels = () if isinstance(marginals, RunMarginals) else marginals.labels
    return {
        "marginals": write_marginals(marginals),
        "names": list(map(as_text, marginals.names)),
        "labels": [list(map(as_text, axis)) for axis in labels] or None,
        "read_as": marginals.notes,
        "repair": as_text(marginals.repair),
    }


def coupling_json(coupling: Coupling) -> dict[str, Any]:
    return {"coupling": write_coupling(coupling), "entropy": float(coupling.entropy)}


def result_json(result: Result) -> dict[str, Any]:
    kkt = result.kkt
    small = is_small(result)
    radius = writable_radius(kkt) if small else None
    return input_json(result.marginals) | {
        "method": result.method,
        "method_rung": standing_of(result).author_rung,
        "order": str(result.order),
        "coupling": write_coupling(result.coupling),
        "entropy": float(result.entropy) if result.finished else float_above(result.entropy),
        "finished": result.finished,
        "entropy_bracket": None if result.finished else as_floats(result.entropy_bracket),
        "quasi_independent": kkt.quasi_independent,
        "local_minimum": kkt.local_minimum,
        "u": [list(map(as_text, row)) for row in kkt.u] if small and kkt.u else None,
        "radius": str(radius) if radius else None,
        "better": kkt.better and coupling_json(kkt.better),
        "rung": result.rung,
        "lower_bound": float_below(result.lower_bound),
    }


def bits_of(result: Result) -> str:
    bits = f"{result.entropy:.6f}" if result.finished else f"in {result.entropy_bracket}"
    return f"{bits} bits{of_order(result.order)}"


def say_coupling(result: Result) -> None:
    say()
    x = result.coupling
    size = describe_cells(x) if isinstance(x, RunCoupling) else f"{len(x)} cells"
    say(f"{standing_of(result).heading}: {size}", "bold")
    say_table(tables.summary(result.marginals, result.coupling))


def say_result(result: Result) -> None:
    kkt = result.kkt
    say_input(result.marginals)
    say_coupling(result)
    standing = standing_of(result)
    local_facts = standing.local_facts
    if is_small(result) and (radius := writable_radius(kkt)):
        local_facts += f", within total variation {tables.short(radius)}"
    say_facts(
        [
            ("Entropy", bits_of(result)),
            *_u_facts(result),
            ("Certified", f"{local_facts} ({standing.local_rung})"),
            ("Lower bound", f"{rounded_down(result.lower_bound)} bits (major-profile)"),
        ]
    )
    if kkt.better:
        say()
        whose = "" if result.order == SHANNON else ", by Shannon's entropy"
        say(f"A better coupling{whose}: {kkt.better.entropy:.6f} bits", "bold")
        say_table(tables.summary(result.marginals, kkt.better))


def _u_facts(result: Result) -> Iterator[tuple[str, str]]:
    if not is_small(result) or sum(result.marginals.shape) > _MOST_STATES_SHOWN:
        return
    for name, row in zip(result.marginals.names, u_values(result.kkt) or (), strict=False):
        yield f"u({tables.name_of(name)}) ", " ".join(f"{u:7.3f}" for u in row).strip()
