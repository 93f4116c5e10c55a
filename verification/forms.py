"""Linear forms in the marginals of a shape.

A form is a constant and a coefficient for each variable. The variables are the states, marginal by
marginal, except each one's last, which is 1 less the others.
"""

from operator import add, sub
from typing import Any

from .limits import MAX_SHAPE_STATES
from .reading import indices, require, wholes

Form = tuple[int, ...]


def read_shape(data: Any, what: str) -> list[int]:
    shape = wholes(data, what)
    indices(shape, MAX_SHAPE_STATES, "a size")
    require(shape and min(shape) > 0, "there must be a marginal, and each must have a state")
    require(
        sum(shape) <= MAX_SHAPE_STATES, f"the shape is past the limit of {MAX_SHAPE_STATES} states"
    )
    return shape


def general_marginals(shape: list[int], scale: int = 1) -> list[list[Form]]:
    """Each state, times `scale`."""
    width = sum(shape) - len(shape) + 1
    units = iter([tuple(scale * (i == j) for j in range(width)) for i in range(width)])
    one = next(units)
    marginals = []
    for n in shape:
        free = [next(units) for _ in range(n - 1)]
        last = tuple(first - sum(rest) for first, *rest in zip(one, *free, strict=True))
        marginals.append([*free, last])
    return marginals


def minus(a: Form, b: Form) -> Form:
    return tuple(map(sub, a, b))


def plus(a: Form, b: Form) -> Form:
    return tuple(map(add, a, b))


def times(factor: int, form: Form) -> Form:
    return form if factor == 1 else tuple([factor * c for c in form])
