"""Strict reading of certificate data. Whatever is malformed or past a limit is rejected."""

import json
import re
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import lcm
from operator import countOf
from typing import Any, TypeVar, cast, get_type_hints

from .limits import (
    MAX_BYTES,
    MAX_CONTAINERS,
    MAX_LIST_BITS,
    MAX_NESTING,
    MAX_VALUES,
    MAX_WRITTEN_DIGITS,
)
from .work import Rejected as Rejected
from .work import earn, spend, spend_on_keys, words

_RATIONAL = re.compile(
    rf"-?[0-9]{{1,{MAX_WRITTEN_DIGITS}}}(?:/[1-9][0-9]{{0,{MAX_WRITTEN_DIGITS - 1}}})?"
)
_DEPTH = {"[": 1, "{": 1, "]": -1, "}": -1}
_LARGEST = 10**MAX_WRITTEN_DIGITS
_DIGITS_A_NUMBER = 20
"""A long number earns as much as several."""

Value = TypeVar("Value")
Reader = Callable[[Any, str], Value]
"""From JSON data, and what a rejection calls them."""
Vector = dict[int, Fraction]


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name the place in any rejection."""
    try:
        yield
    except Rejected as rejection:
        raise Rejected(f"{place}: {rejection}") from None


def brief(value: object) -> str:
    """A value as a rejection quotes it: short, on one line, with no control characters."""
    if isinstance(value, list | dict):
        return f"a {type(value).__name__} of {len(value)}"
    if isinstance(value, int | Fraction) and max(abs(value.numerator), value.denominator) > 10**80:
        return "a number of over 80 digits"
    try:
        text = str(value) if isinstance(value, Fraction) else ascii(value)
    except ValueError:  # It holds an integer that Python will not write out.
        return f"a {type(value).__name__} too long to show"
    return text if len(text) <= 170 else text[:167] + "..."


def require_equal(found: object, claimed: object, what: str) -> None:
    if found != claimed:
        raise Rejected(f"{what} is {brief(found)}, not {brief(claimed)}")


def fields(data: Any, *names: str) -> list[Any]:
    """The values of an object with exactly these keys, so that nothing unchecked rides along."""
    require(isinstance(data, dict), f"expected an object, found {brief(data)}")
    for name in names:
        require(name in data, f"the key '{name}' is missing")
    for name in data:
        require(name in names, f"unknown key {brief(name)}")
    return [data[name] for name in names]


def record(kind: type[Value], data: Any, *other_keys: str) -> Value:
    """A named tuple, each of whose fields is annotated with its reader. A default is optional."""
    defaults = cast(Any, kind)._field_defaults
    readers = _readers(cast(type, kind))
    if defaults and isinstance(data, dict):
        readers = {key: read for key, read in readers.items() if key in data or key not in defaults}
    fields(data, *readers, *other_keys)
    return kind(**{key: read(data[key], key) for key, read in readers.items()})


@cache
def _readers(kind: type) -> dict[str, Reader[Any]]:
    hints = get_type_hints(kind, include_extras=True)
    return {key: hint.__metadata__[0] for key, hint in hints.items()}


def lists_of(read: Reader[Value]) -> Reader[list[Value]]:
    return lambda data, what: [read(item, f"a part of {what}") for item in array(data, what)]


def optional(read: Reader[Value]) -> Reader[Value | None]:
    return lambda data, what: None if data is None else read(data, what)


def text(data: Any, what: str) -> str:
    require(isinstance(data, str), f"{what} must be a string")
    return str(data)


def coupling_name(data: Any, what: str) -> str:
    require(
        isinstance(data, str) and re.fullmatch("[a-z0-9-]{1,40}", data),
        f"{brief(data)} is not a name of at most 40 small letters, digits and hyphens",
    )
    return str(data)


def counted(data: Any, what: str, least: int = 1) -> list[tuple[int, int]]:
    """Pairs of a whole number, from `least` on, and a positive count."""
    pairs = []
    for pair in array(data, what):
        number, count = wholes(array(pair, f"an entry of {what}", 2), what)
        require(number >= least and count > 0, f"{what} must hold positive numbers")
        if max(number, count) >= _LARGEST:
            raise Rejected(f"a number is past the limit of {MAX_WRITTEN_DIGITS} digits")
        earn(words(number) + words(count) - 2)
        pairs.append((number, count))
    return pairs


def whole(data: Any, what: str) -> int:
    require(type(data) is int, f"{what} must be a whole number")
    return int(data)


def wholes(data: Any, what: str) -> list[int]:
    numbers = array(data, what)
    require(countOf(map(type, numbers), int) == len(numbers), f"{what} must hold whole numbers")
    earn(len(numbers))
    return numbers


def array(data: Any, what: str, length: int | None = None) -> list[Any]:
    require(isinstance(data, list), f"{what} must be a list")
    if length is not None:
        require_equal(len(data), length, f"the length of {what}")
    return list(data)


def index(number: int, size: int, what: str) -> int:
    if not 0 <= number < size:
        raise Rejected(f"{what} is {brief(number)}, not a whole number from 0 to {brief(size - 1)}")
    return number


def indices(numbers: Collection[int], size: int, what: str) -> None:
    """`index` for a long list."""
    if numbers:
        index(min(numbers), size, what)
        index(max(numbers), size, what)


def choice(data: Any, options: Any, what: str) -> str:
    require(isinstance(data, str) and data in options, f"unknown {what} {brief(data)}")
    return str(data)


def rationals(texts: Sequence[Any]) -> tuple[list[int], int]:
    """Strings such as "11/24", as numerators over a common denominator."""
    for item in texts:
        if type(item) is not str or not _RATIONAL.fullmatch(item):
            raise Rejected(
                f'{brief(item)} is not a string like "11/24" (limit: {MAX_WRITTEN_DIGITS} digits)'
            )
    earn(len(texts) + sum(map(len, texts)) / _DIGITS_A_NUMBER)
    parts = [item.partition("/") for item in texts]
    written = {below: int(below or 1) for below in {part[2] for part in parts}}
    denominator = 1
    for value in written.values():
        spend(words(denominator) * words(value) / 20)
        denominator = lcm(denominator, value)
        require_room(len(parts), denominator)
    spend(len(parts) * words(denominator))
    factor = {below: denominator // value for below, value in written.items()}
    return [int(above) * factor[below] for above, _, below in parts], denominator


def weighted(weights: list[Any], total: Any) -> tuple[list[int], int]:
    """`rationals` for the packed form: whole weights over one total."""
    require(index(whole(total, "the total"), _LARGEST, "the total"), "the total is zero")
    indices(wholes(weights, "the weights"), total + 1, "a weight")
    require_room(len(weights), total)
    if words(total) > 1:
        earn(sum(map(words, weights)) + words(total))
    return weights, total


def require_room(count: int, denominator: int) -> None:
    require(
        denominator < _LARGEST, f"a denominator is past the limit of {MAX_WRITTEN_DIGITS} digits"
    )
    bits = count * denominator.bit_length()
    require(bits <= MAX_LIST_BITS, f"a list of numbers is past the limit of {MAX_LIST_BITS} bits")


def rational(data: Any, what: str) -> Fraction:
    with within(what):
        (numerator,), denominator = rationals([data])
    return Fraction(numerator, denominator)


def weighted_names(data: Any, what: str) -> dict[str, Fraction]:
    require(isinstance(data, dict) and data, f"{what} must be an object with a key")
    names = (text(name, "a key") for name in data)
    return dict(zip(names, _fractions(list(data.values())), strict=True))


def sparse(data: Any, what: str) -> Vector:
    """A vector written as [position, value] pairs, without its zeros."""
    pairs = [array(pair, f"an entry of {what}", 2) for pair in array(data, what)]
    positions = [whole(position, f"a position in {what}") for position, _ in pairs]
    spend_on_keys(positions)
    require(len(set(positions)) == len(pairs), f"{what} repeats a position")
    values = _fractions([value for _, value in pairs])
    require(all(values), f"{what} lists a zero")
    return dict(zip(positions, values, strict=True))


def _fractions(texts: list[Any]) -> list[Fraction]:
    """Their common denominator is within the limit, so their sums stay short."""
    numerators, denominator = rationals(texts)
    spend(len(texts) * words(denominator) ** 2 / 50)
    return [Fraction(numerator, denominator) for numerator in numerators]


def load(path: str) -> Any:
    """The JSON in a file, or on standard input for "-". Raises OSError or ValueError."""
    with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise ValueError(f"the file is past the limit of {MAX_BYTES} bytes")
    # Parsed, each of these takes many times its bytes.
    if raw.count(b"[") + raw.count(b"{") + raw.count(b'"') // 2 > MAX_CONTAINERS:
        raise ValueError(f"the file is past the limit of {MAX_CONTAINERS} lists and strings")
    if raw.count(b",") > MAX_VALUES:
        raise ValueError(f"the file is past the limit of {MAX_VALUES} values")
    return parse(raw.decode(json.detect_encoding(raw)))


def parse(text: str, **hooks: Any) -> Any:
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', "", text)
    if max(accumulate(map(_DEPTH.__getitem__, brackets)), default=0) > MAX_NESTING:
        raise ValueError(f"the JSON is nested past the limit of {MAX_NESTING} levels")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats, **hooks)
    except json.JSONDecodeError as error:
        raise ValueError(f"not valid JSON: {error}") from None
    except ValueError as error:
        if "int_max_str_digits" not in str(error):
            raise
        raise ValueError(f"a number is past the limit of {MAX_WRITTEN_DIGITS} digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        raise ValueError("a JSON object repeats a key")
    return data
