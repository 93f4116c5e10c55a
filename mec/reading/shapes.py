"""Shapes, as users write them."""

import re
from collections.abc import Sequence

from ..core.errors import InputError, quote, require_whole
from ..core.limits import MAX_SHAPE_SIDE

Shape = str | Sequence[int]


def read_shape(shape: Shape) -> tuple[int, ...]:
    """From "3x4" or (3, 4); "3^4" is four marginals of three states."""
    sizes = _parse(shape) if isinstance(shape, str) else shape
    if not isinstance(sizes, Sequence) or not 2 <= len(sizes) <= MAX_SHAPE_SIDE:
        raise InputError(f"{quote(shape)} is not a shape like 3x3 or 2x2x2")
    for size in sizes:
        require_whole(size, "the number of states", 1, MAX_SHAPE_SIDE)
    return tuple(map(int, sizes))


def _parse(text: str) -> list[int]:
    text = text.replace("\N{MULTIPLICATION SIGN}", "x")
    if power := re.fullmatch(r"([0-9]{1,6})\^([0-9]{1,4})", text):
        return [int(power[1])] * int(power[2])
    if re.fullmatch(r"[0-9]{1,6}(x[0-9]{1,6})+", text.lower()):
        return [int(size) for size in text.lower().split("x")]
    return []
