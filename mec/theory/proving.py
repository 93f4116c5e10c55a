"""`prove`: a statement about all the marginals of a shape."""

from collections.abc import Callable
from typing import Any, Literal, overload

from ..checker import statements
from ..core.errors import InputError, quote
from ..quantities.expressions import is_inequality
from ..quantities.registry import Functions, with_own
from ..reading.files import FilePath
from ..reading.shapes import Shape
from .shapes.regions import ShapeProof, prove_theorem_1
from .suprema.answers import Decision
from .suprema.enclosing import decide
from .suprema.runs import RunOptions


@overload
def prove(  # type: ignore[overload-overlap]
    shape: Shape,
    method: Literal["greedy", "two-phase"] = "greedy",
    *,
    progress: Callable[[int], None] | None = None,
) -> ShapeProof: ...


@overload
def prove(
    shape: Shape,
    method: str,
    *,
    progress: Callable[[int, int], None] | None = None,
    tolerance: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    algorithms: Functions | None = None,
    order: Any = None,
) -> Decision: ...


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
    algorithms: Functions | None = None,
    order: Any = None,
) -> ShapeProof | Decision:
    """Prove an inequality, or the paper's Theorem 1, for all marginals of a shape.

    For the method "greedy" or "two-phase", prove Theorem 1 and the step bound, as a `ShapeProof`.

    >>> prove("2x2")
    <ShapeProof greedy on (2, 2): 8 regions>

    Given an inequality in place of the method, return a `Decision`. The other arguments are then as
    for `worst`. One that holds by less than the tolerance, 0.0001 by default, may stay undecided.

    >>> prove("2x2", "greedy <= optimum")
    <greedy <= optimum on 2x2: proved, replayed>
    """
    options = RunOptions(tolerance, time_limit, workers, scheduler, checkpoint, progress, order)
    if is_inequality(method):
        return decide(shape, method, with_own(algorithms), options)
    if algorithms or not isinstance(method, str) or method not in statements.ALGORITHMS:
        methods = " and ".join(statements.ALGORITHMS)
        raise InputError(
            f"cannot prove {quote(method)}: Theorem 1 is for the methods {methods}. "
            "For any other algorithm, give an inequality such as 'mine <= optimum + 0.3'"
        )
    for name, value in vars(options).items():
        if value is not None and name != "progress":
            raise InputError(f"the option {name.replace('_', ' ')} needs an inequality")
    return prove_theorem_1(shape, method, progress)
