"""Decimal commas and thousands separators. One notation holds for all the numbers given."""

import re
from collections.abc import Callable, Iterable

from ..core.errors import choose, quote
from ..core.numbers import looks_numeric
from .fields import DECIMAL_COMMA, GROUPED_WITH_COMMA, GROUPED_WITH_POINT, is_number, with_point
from .options import Reading

_SAVETXT = re.compile(r"[0-9]\.[0-9]{18}e[+-][0-9]{2,3}")
_MARKS = {"point": False, ".": False, "comma": True, ",": True}
_OPTION = "--decimal point or --decimal comma"

Respelling = dict[str, str]
SumsToOne = Callable[[Respelling], bool]


def respelling(
    fields: Iterable[object], reading: Reading, sums_to_one: SumsToOne | None = None
) -> Respelling:
    """The plain spelling of each number that needs one.

    For masses, `sums_to_one` tells whether they are a distribution once respelt.
    """
    if not reading.from_file:
        return {}
    texts = [field for field in dict.fromkeys(fields) if isinstance(field, str)]
    decimal_comma = _has_decimal_commas(texts, reading, sums_to_one)
    # `numpy.savetxt` writes a float to 19 digits, and a float means its shortest decimal.
    changes = {text: repr(float(text)) for text in texts if _is_from_savetxt(text)}
    if decimal_comma is None:
        return changes
    respelt = _respelt(texts, decimal_comma)
    if decimal_comma and any("," in text for text in respelt):
        reading.note("decimal commas")
    if any(not (decimal_comma and DECIMAL_COMMA.fullmatch(text)) for text in respelt):
        reading.note("thousands separators")
    return changes | respelt


def _is_from_savetxt(text: str) -> bool:
    return bool(_SAVETXT.fullmatch(text)) and f"{float(text):.18e}" == text


def _respelt(texts: list[str], decimal_comma: bool) -> Respelling:
    return {text: new for text in texts if (new := with_point(text, decimal_comma)) != text}


def _has_decimal_commas(
    texts: list[str], reading: Reading, sums_to_one: SumsToOne | None
) -> bool | None:
    """None if every number is plain already."""
    if reading.options.decimal is not None:
        return choose(reading.options.decimal, _MARKS, "decimal mark")
    marked = [text for text in texts if not looks_numeric(text) and is_number(text)]
    if not marked:
        _question_points(texts, reading, sums_to_one)
        return None
    if not all(map(GROUPED_WITH_POINT.fullmatch, marked)):
        for text in marked:
            if not (DECIMAL_COMMA.fullmatch(text) or GROUPED_WITH_COMMA.fullmatch(text)):
                cause = f"{quote(text)} has a thousands separator, and others a decimal comma"
                raise reading.refusal(cause, _OPTION)
        return True
    if not all(map(DECIMAL_COMMA.fullmatch, marked)):
        return False

    # Each is now like 1,234, which can be either.
    plain = [text for text in texts if looks_numeric(text) and text != "0"]
    if sums_to_one and sums_to_one(_respelt(marked, True)):
        return True
    all_scale_alike = not plain
    if all_scale_alike or reading.separator == "," or any("." in text for text in plain):
        return False
    must_be_counts = sums_to_one is not None and not reading.options.normalize
    if must_be_counts and reading.separator != ";":
        return False
    raise reading.refusal(
        f"{quote(marked[0])} may have a thousands separator or a decimal comma", _OPTION
    )


def _question_points(texts: list[str], reading: Reading, sums_to_one: SumsToOne | None) -> None:
    """Where semicolons part the fields, 1.234 beside 950 may well be over a thousand."""
    if reading.separator != ";":
        return
    pointed = [text for text in texts if "." in text and looks_numeric(text)]
    if not pointed or not all(map(GROUPED_WITH_COMMA.fullmatch, pointed)):
        return
    cause = f"{quote(pointed[0])} may have a thousands separator"
    if sums_to_one is None or reading.options.normalize:
        if any(text.isdigit() and text != "0" for text in texts):
            reading.doubt(cause, "--decimal comma")
    elif not sums_to_one({}):
        raise reading.refusal(cause, "--decimal comma or --normalize")
