"""Writing certificates in runs."""

from ..algorithms.on_runs import Placement
from ..core.packings import Packing
from ..core.runs import Counts, RunMarginals, weight_of
from .certificates import Certificate, Step, envelope, step


def about_runs(marginals: RunMarginals, *steps: Step, scale: int = 1) -> Certificate:
    """Not yet checked. Its weights are `scale` times those of the marginals."""
    rows = [write_runs(row, scale) for row in marginals.counts]
    return envelope("runs", marginals=rows, steps=list(steps))


def write_runs(counts: Counts, scale: int = 1) -> list[list[int]]:
    return [[weight * scale, count] for weight, count in counts.items()]


def placement_step(placement: Placement, name: str, scale: int = 1) -> Step:
    found = {"algorithm": placement.algorithm, "masses": write_runs(placement.greedy, scale)}
    if placement.is_finished:
        return step("run-output", coupling=name, **found)
    return step("run-start", **found)


def packing_step(packing: Packing, name: str) -> Step:
    return step("packing", coupling=name, atoms=packing.atoms, packings=packing.packings)


def scale_of(packing: Packing, marginals: RunMarginals) -> int:
    """Marginals are in lowest terms, which their atoms need not be."""
    return int(weight_of(packing.masses) // marginals.total)
