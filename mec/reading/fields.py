"""What one field of a table is. It may be text from a file, or any Python value.

The floats here serve only to choose a layout. Masses are read exactly, by `numbers`.
"""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, pairwise
from math import nan
from numbers import Real
from typing import Any

from ..core.errors import InputError
from ..core.numbers import looks_numeric, read_fraction
from ..core.text import as_text

Fields = Sequence[Any]

MISSING = frozenset(["", "na", "n/a", "#n/a", "nan", "null", "<na>", "nat", "?", "."])
_SPREADSHEET_ERROR = re.compile(
    r"#([¡¿]?[A-ZÀ-Þ\u0410-\u042f/0]{3,}[!?]|N/[ABD]( .*)?|N[AV]|\u041d/\u0414|"
    r"GETTING_DATA|##+)|Err:5.."
)
NO_NUMBER = re.compile(r"\*|\.[.a-z]|\\N")
"""Minitab, Stata and SQL write these for a missing number. Among words they may be labels."""
MISTYPED = re.compile(r"[-+$€£~<>]?[Ol]?\.?\d[\d.,]*(?: ?(?!st|nd|rd|th)[^-+\d\s]{1,2}\d*)?")
"""A word like 2x or 1O, which may be meant as a number."""
_INFINITE = ("inf", "-inf", "+inf", "infinity")
_END = r"(?:[eE][+-]?[0-9]+)?\s*%?"
_GAP = "[ '\u00a0\u202f\u2019]"
DECIMAL_COMMA = re.compile(rf"[+-]?[0-9]*,[0-9]+{_END}")
GROUPED_WITH_POINT = re.compile(
    rf"[+-]?[1-9][0-9]{{0,2}}(?:(?:,|{_GAP})[0-9]{{3}})+(?:\.[0-9]+)?{_END}"
)
"""Like 1,234.5: thousands set apart, and a decimal point if any."""
GROUPED_WITH_COMMA = re.compile(
    rf"[+-]?[1-9][0-9]{{0,2}}(?:(?:\.|{_GAP})[0-9]{{3}})+(?:,[0-9]+)?{_END}"
)
"""Like 1.234,5."""
SUM_TOLERANCES = (1e-6, 0.02)
"""For telling rows from columns: a close sum is a better sign than a rough one."""


def is_blank(field: Any) -> bool:
    return field is None or (isinstance(field, str) and not field)


def is_spreadsheet_error(field: Any) -> bool:
    """Such as #DIV/0!, in any language, or the ### of a narrow column."""
    return isinstance(field, str) and bool(_SPREADSHEET_ERROR.fullmatch(field))


def is_missing(field: Any) -> bool:
    if isinstance(field, str):
        return field.lower() in MISSING or (field[0] in "#E" and is_spreadsheet_error(field))
    if isinstance(field, int):
        return False
    return field is None or as_text(field).lower() in ("nan", "nat", "<na>")


def is_number(field: Any) -> bool:
    if isinstance(field, str):
        spellings = (DECIMAL_COMMA, GROUPED_WITH_POINT, GROUPED_WITH_COMMA)
        return looks_numeric(field) or any(spelling.fullmatch(field) for spelling in spellings)
    counts_as_integer = type(field).__name__ in ("bool", "timedelta64")
    return isinstance(field, Real | Decimal) and not counts_as_integer and not is_missing(field)


def is_word(field: Any) -> bool:
    """Whether it can only be a label."""
    if is_missing(field) or is_number(field):
        return False
    return not isinstance(field, str) or field.lower() not in _INFINITE


def estimate(field: Any) -> float:
    """NaN if it is no number."""
    try:
        return float(field)
    except (ValueError, TypeError, OverflowError):
        pass
    if not isinstance(field, str):
        return nan
    try:
        return float(read_fraction(with_point(field)))
    except (InputError, OverflowError):
        return nan


def with_point(text: str, decimal_comma: bool | None = None) -> str:
    """A number with a decimal point and no thousands separator. Other text stays as it is."""
    if decimal_comma is None:
        decimal_comma = not looks_numeric(text) and not GROUPED_WITH_POINT.fullmatch(text)
    if decimal_comma and (DECIMAL_COMMA.fullmatch(text) or GROUPED_WITH_COMMA.fullmatch(text)):
        return re.sub(rf"\.|{_GAP}", "", text).replace(",", ".")
    if not decimal_comma and GROUPED_WITH_POINT.fullmatch(text):
        return re.sub(f",|{_GAP}", "", text)
    return text


def rough_sum(fields: Iterable[Any]) -> float:
    return sum((estimate(field) for field in fields if not is_blank(field)), 0.0)


def are_whole(fields: Iterable[Any]) -> bool:
    return all(
        estimate(field).is_integer() and not (isinstance(field, str) and "%" in field)
        for field in fields
        if not is_blank(field)
    )


def may_be_scores(fields: Fields) -> bool:
    """Fractions that are no distribution. 1.200 may be whole, until the decimal mark is known."""
    may_be_whole = all(are_whole([f]) or GROUPED_WITH_COMMA.fullmatch(as_text(f)) for f in fields)
    return not may_be_whole and not sum_to_one([fields])


def sum_to_one(lines: Sequence[Fields], tolerance: float = SUM_TOLERANCES[-1]) -> bool:
    """Whether each line is probabilities, or percentages with decimals somewhere."""
    in_percent = False
    for total in map(rough_sum, lines):
        if abs(total / 100 - 1) < tolerance:
            in_percent = True
        elif not abs(total - 1) < tolerance:
            return False
    return not (in_percent and all(map(are_whole, lines)))


def is_distribution(lines: Sequence[Fields]) -> bool:
    """As a whole, by rows or by columns."""
    whole = list(chain.from_iterable(lines))
    return sum_to_one([whole]) or sum_to_one(lines) or sum_to_one(list(zip(*lines, strict=True)))


def never_repeats(fields: Fields) -> bool:
    start = fields[:1000]
    return len(set(start)) == len(start) and len(set(fields)) == len(fields)


def are_names(fields: Fields) -> bool:
    return all(map(is_word, fields)) and never_repeats(fields)


def counts_up(fields: Fields, starts: Sequence[int] | None = None) -> bool:
    """Whether they are consecutive whole numbers, from one of the starts if any are given."""
    if len(fields) < 2 or not is_number(fields[0]) or not are_whole(fields[:1]):
        return False
    first = int(estimate(fields[0]))
    if starts and first not in starts:
        return False
    return all(estimate(field) == number for number, field in enumerate(fields, first))


def rises(fields: Fields) -> bool:
    return len(fields) > 1 and all(a < b for a, b in pairwise(map(estimate, fields)))


def rises_evenly(fields: Fields) -> bool:
    """As the values of a variable do."""
    steps = {b - a for a, b in pairwise(map(estimate, fields))}
    return len(fields) > 2 and rises(fields) and len(steps) == 1


def plain_name(name: Any) -> str:
    """In small letters, with single spaces for its punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[#%∑]", as_text(name).lower()))
