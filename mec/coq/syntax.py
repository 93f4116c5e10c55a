"""Numbers and lists, as Coq reads them. Every datum of a certificate passes through `integer`."""

import textwrap
from collections.abc import Iterable
from fractions import Fraction

from ..checker import brief, limits, require
from .omissions import Unchecked

_TOO_LONG = 10**limits.MAX_WRITTEN_DIGITS
_WIDTH = 100
_CHUNK = 200
"""Coq's stack grows with the length of a written list, so a long one is written in parts."""


def integer(value: int) -> str:
    if abs(value) >= _TOO_LONG:
        raise Unchecked(f"it needs a number of over {limits.MAX_WRITTEN_DIGITS} digits")
    return f"{value:d}" if value >= 0 else f"({value:d})"


def natural(value: int) -> str:
    written = integer(value)
    require(written.isdigit(), f"{brief(value)} is negative")
    return written


def real(value: Fraction) -> str:
    if value.denominator == 1:
        return integer(value.numerator)
    return f"{integer(value.numerator)} / {integer(value.denominator)}"


def listed(items: Iterable[str]) -> str:
    entries = list(items)
    if len(entries) <= _CHUNK:
        return f"[{'; '.join(entries)}]"
    parts = (entries[start : start + _CHUNK] for start in range(0, len(entries), _CHUNK))
    return f"concat ({listed(map(listed, parts))})"


def integers(values: Iterable[int]) -> str:
    return listed(map(integer, values))


def naturals(values: Iterable[int]) -> str:
    written = listed(map(natural, values))
    return f"{written}%N" if written.startswith("[") else f"({written})%N"


def wrapped(sentence: str) -> str:
    """A long sentence breaks first after its name and type, then at its own line breaks, and then
    wherever it must."""
    if len(sentence) <= _WIDTH and "\n" not in sentence:
        return sentence
    head, mark, body = sentence.partition(" :=" if " :=" in sentence else " :")
    if not mark:
        head, mark, body = sentence.partition(".")
    wrapper = textwrap.TextWrapper(_WIDTH - 2, break_long_words=False, break_on_hyphens=False)
    lines = (line for part in body.strip().split("\n") for line in wrapper.wrap(part))
    return "\n  ".join([head + mark, *lines])
