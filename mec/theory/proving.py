"""`prove`: a statement about all the marginals of a shape."""

from typing import Any

from ..core.errors import InputError
from ..reading.shapes import Shape
from .shapes.regions import prove_theorem_1
from .suprema.combinations import is_inequality
from .suprema.enclosing import decide


def prove(shape: Shape, method: str = "greedy", *, progress: Any = None, **options: Any) -> Any:
    """Prove Theorem 1 and the step bound for "greedy" or "two-phase", as a `ShapeProof`.

    >>> prove("2x2")
    <ShapeProof greedy on (2, 2): 8 regions>

    Given an inequality in place of the method, return a `Decision`. The options are then those of
    `worst`, with a tolerance of 0.0001.

    >>> prove("2x2", "greedy <= optimum")
    <greedy <= optimum on 2x2: proved, replayed>
    """
    if is_inequality(method):
        return decide(shape, method, progress=progress, **options)
    if options:
        raise InputError(f"the option {next(iter(options))} needs an inequality")
    return prove_theorem_1(shape, method, progress)
