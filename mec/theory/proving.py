"""`prove`: a statement about all the marginals of a shape."""

from collections.abc import Callable
from typing import Any

from ..core.errors import InputError
from ..reading.files import FilePath
from ..reading.shapes import Shape
from .shapes.regions import prove_theorem_1
from .suprema.combinations import is_inequality
from .suprema.enclosing import decide


def prove(
    shape: Shape,
    method: str = "greedy",
    *,
    progress: Callable[..., None] | None = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
) -> Any:
    """Prove Theorem 1 and the step bound for "greedy" or "two-phase", as a `ShapeProof`.

    >>> prove("2x2")
    <ShapeProof greedy on (2, 2): 8 regions>

    Given an inequality in place of the method, return a `Decision`. The other arguments are then as
    for `worst`. One that holds by less than the tolerance, 0.0001 by default, may stay undecided.

    >>> prove("2x2", "greedy <= optimum")
    <greedy <= optimum on 2x2: proved, replayed>
    """
    if is_inequality(method):
        options = {"workers": workers, "scheduler": scheduler, "checkpoint": checkpoint}
        return decide(shape, method, tolerance, time_limit, progress=progress, **options)
    if any(
        option is not None for option in (tolerance, time_limit, workers, scheduler, checkpoint)
    ):
        raise InputError("a tolerance, a time limit, workers and checkpoints need an inequality")
    return prove_theorem_1(shape, method, progress)
