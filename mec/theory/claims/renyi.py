"""The guarantee of Algorithm 1 at any positive order of Rényi's entropy."""

from fractions import Fraction
from math import inf
from typing import Any

from ...core.entropy import working_precision
from ...core.orders import SHANNON, Order

_DECIMALS = 6


def guarantee(order: Order, e: Any) -> Any:
    """A ball around it, in bits, as precise as the ball `e`. It has limits at 1 and infinity."""
    from flint import arb

    if order == inf:
        return arb(0)
    if order == SHANNON:
        return (e.sqrt() * 4 / 3).log_base(2)
    above, below = Fraction(order).as_integer_ratio()
    alpha = arb(above) / below
    difference = arb(2) ** (1 - alpha) - (arb(3) / 2) ** (1 - alpha)
    factor = (1 + alpha + 2 * difference) / (2 * alpha)
    return factor.log_base(2) / (1 - alpha)


def guarantee_above(order: Order) -> Fraction:
    """Rounded up, to six decimals."""
    from flint import arb

    with working_precision(128):
        scaled = guarantee(order, arb.const_e()) * 10**_DECIMALS
        return Fraction(int(scaled.upper().ceil().unique_fmpz()), 10**_DECIMALS)
