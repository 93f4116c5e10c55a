"""Numbers as users give them, read exactly. Text is parsed and never evaluated."""

import math
import re
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from .errors import InputError, quote
from .limits import MAX_DENOMINATOR_DIGITS, MAX_DIGITS

Ratio = tuple[int, int]
FLOAT_WHOLES = 2**53
"""From here on, one float stands for several whole numbers."""

_NUMBER = re.compile(
    r"(?P<decimal>[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE](?P<exponent>[+-]?[0-9]+))?)"
    r"(?:\s*//?\s*(?P<below>[0-9]+))?\s*(?P<percent>%)?"
)
_LARGEST_DENOMINATOR = 10**MAX_DENOMINATOR_DIGITS


def looks_numeric(text: str) -> bool:
    """Whether the text is written as a number, be it within the limits or not."""
    return _NUMBER.fullmatch(_plain(text)[: 2 * MAX_DIGITS].rstrip("/eE+-")) is not None and (
        len(text) > 2 * MAX_DIGITS or text.strip()[-1] not in "/eE+-"
    )


def read_number(value: object) -> Ratio:
    """The numerator and denominator, in lowest terms. A float means its shortest decimal."""
    counts_as_integer = type(value).__name__ in ("bool", "timedelta64")
    if counts_as_integer or not isinstance(value, str | Decimal | Real):
        raise InputError(f"{quote(value)} is not a rational number")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{value} is not a finite number")
    if not isinstance(value, Rational):
        return _read_text(str(value))
    above, below = int(value.numerator), int(value.denominator)
    if max(abs(above), below) >= _LARGEST_DENOMINATOR:
        raise InputError(f"a number is past the limit of {MAX_DENOMINATOR_DIGITS} digits")
    return above, below


def read_fraction(value: object) -> Fraction:
    return Fraction(*read_number(value))


def rounding_error(kind: type) -> float:
    """The relative error of one number of this type: 0 unless it is a float."""
    numpy = sys.modules.get("numpy")
    if numpy and issubclass(kind, numpy.floating):
        return float(numpy.finfo(kind).eps)
    return sys.float_info.epsilon if issubclass(kind, float) else 0


def common_denominator(denominators: Iterable[int]) -> int:
    common = 1
    for denominator in denominators:
        common = math.lcm(common, denominator)
        if common >= _LARGEST_DENOMINATOR:
            raise InputError(
                f"the common denominator is past the limit of {MAX_DENOMINATOR_DIGITS} digits"
            )
    return common


def _plain(text: str) -> str:
    return text.strip().replace("\N{MINUS SIGN}", "-")


def _read_text(text: str) -> Ratio:
    if len(text) > MAX_DIGITS:
        raise InputError(f"{quote(text)} is past the limit of {MAX_DIGITS} digits")
    match = _NUMBER.fullmatch(_plain(text))
    if not match:
        raise InputError(f"{quote(text)} is not a finite number like 3, 1/3, 0.25 or 25%")
    if abs(int(match["exponent"] or 0)) > MAX_DIGITS:
        raise InputError(f"the exponent of {quote(text)} is past the limit of {MAX_DIGITS}")
    above, below = Decimal(match["decimal"]).as_integer_ratio()
    below *= int(match["below"] or 1) * (100 if match["percent"] else 1)
    if not below:
        raise InputError(f"{quote(text)} divides by zero")
    common = math.gcd(above, below)
    return above // common, below // common
