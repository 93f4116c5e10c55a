"""An answer: two ends that enclose a number, and the evidence for each. Ends round outward."""

from collections.abc import Iterable
from fractions import Fraction
from math import fsum, inf, log2, nextafter

from .entropy import Entropy, exactly, roots_of, terms_of
from .rungs import SOLVER_ALONE, Rung, weakest

_MANY_TERMS = 2000
"""Past this, an exact comparison takes too long to spend on the last digits of a float."""
_RELATIVE_ERROR = 2**-48
"""32 roundings. A term has three and its logarithm's; the sum, the margin and printing one each."""


class Bracket(tuple[Entropy, Entropy]):
    """The pair (low, high), with `low_rung` and `high_rung`."""

    low_rung: Rung
    high_rung: Rung

    def __new__(
        cls, ends: Iterable[Entropy], low_rung: Rung = SOLVER_ALONE, high_rung: Rung = SOLVER_ALONE
    ) -> "Bracket":
        low, high = ends
        bracket = super().__new__(cls, (low, high))
        bracket.low_rung, bracket.high_rung = low_rung, high_rung
        return bracket

    @property
    def low(self) -> Entropy:
        """The number is at least this."""
        return self[0]

    @property
    def high(self) -> Entropy:
        """The number is at most this."""
        return self[1]

    @property
    def rung(self) -> Rung:
        """Of the whole bracket."""
        return weakest(self.low_rung, self.high_rung)

    def __str__(self) -> str:
        return f"[{rounded_down(self.low)}, {rounded_up(self.high)}]"


def shifted(bracket: Bracket, offset: Entropy) -> Bracket:
    low, high = bracket
    return Bracket((low + offset, high + offset), bracket.low_rung, bracket.high_rung)


def distance_below(value: Entropy, bracket: Bracket) -> Bracket:
    """How far the bracket's number is below this value."""
    low, high = bracket
    return Bracket((value - high, value - low), bracket.high_rung, bracket.low_rung)


def as_floats(bracket: Bracket) -> list[float]:
    return [float_below(bracket.low), float_above(bracket.high)]


def float_below(value: Entropy) -> float:
    """Both the float and the digits that print it are at most the value."""
    terms, scale = terms_of(value)
    if len(terms) > _MANY_TERMS and not roots_of(value) and abs(float(value)) > 1e-3:
        parts = [c / scale * log2(n) for n, c in terms.items()]
        return fsum(parts) - _RELATIVE_ERROR * fsum(map(abs, parts))
    bits = float(value)
    step = bits - nextafter(bits, -inf)
    while max(Fraction(bits), exactly(bits)) > value:
        bits, step = bits - step, 2 * step
    return bits


def float_above(value: Entropy) -> float:
    return 0.0 - float_below(-value)


def rounded_down(value: Entropy) -> str:
    return f"{_millionths_below(value) / 10**6:.6f}"


def rounded_up(value: Entropy) -> str:
    return f"{-_millionths_below(-value) / 10**6:.6f}"


def _millionths_below(value: Entropy) -> int:
    estimate = float(value) * 10**6
    nearest = round(estimate)
    if abs(estimate - nearest) < 1e-3:  # Too close for a float to tell the side.
        return nearest - 1 if value < Fraction(nearest, 10**6) else nearest
    return nearest - 1 if estimate < nearest else nearest
