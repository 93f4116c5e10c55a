"""Values as text. Python's own `str` refuses an integer of over 4,300 digits, wherever it lies."""

from decimal import Decimal
from numbers import Rational


def as_text(value: object) -> str:
    """`str`, for a label or a number of any length."""
    try:
        return str(value)
    except ValueError:
        if not isinstance(value, Rational):
            return too_long(value)
        above = Decimal(int(value.numerator))
        below = Decimal(int(value.denominator))
        return f"{above}" if below == 1 else f"{above}/{below}"


def too_long(value: object) -> str:
    return f"<{type(value).__name__} too long to show>"


def counted(count: int, singular: str, plural: str | None = None) -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"
