"""Matrices as numpy, R, MATLAB, Julia and Mathematica print them: parsed, and never evaluated."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from typing import Any

from ...core.errors import InputError, quote
from ...core.limits import MAX_AXES
from ...core.numbers import looks_numeric

Nested = list[Any]

_ASSIGNMENT = re.compile(r"\A\s*(?:[\w.]+|Out\[\d+\](?://\w+)?)\s*(?:=|<-|:(?=\s*\w*[(\[]))\s*")
_CALL = re.compile(r"[A-Za-z][\w.]*\(\s*(?P<inside>\[.*\])(?:\s*,\s*\w+=[^\[\]]*)?\s*\)", re.S)
_ELEMENT_TYPE = re.compile(r"\A[A-Z]\w*(?:\{\w+\})?(?=\[)")
_TOKEN = re.compile(r"[][{}();\n]|[^][{}();\s,]+")
_CLOSERS = {"[": "]", "{": "}", "(": ")"}
_JULIA_TITLE = re.compile(r"\d+(?:[x\u00d7]\d+|-element) \w+\{.*\}.*:", re.I)
_MATLAB_BLOCK = re.compile(r"Columns? \d+(?: (?:through|to|and) \d+)?:?", re.I)
_MATLAB_SCALE = re.compile(r"1\.0+e([+-]\d{1,3}) \*", re.I)
_R_COLUMNS = re.compile(r"(?:\[,\d+\]\s*)+")
_R_ROW = re.compile(r"\[(\d+)(,?)\]\s+(.*)")
_LEVEL_NAMES = re.compile(r"\S+(?: \S+)*(?: {2,}\S+(?: \S+)*)+ *")
_SERIES_FOOTER = re.compile(r"(?:Name: (?P<name>.*?), )?(?:Length: \d+, )?dtype: \w+")
_ELISION = re.compile(r"(?<![\w.])(?:\.\.\.|[\u2026\u22ee\u22f1]|<<\d+>>)(?![\w.])")


def parse_printed(text: str) -> Nested | None:
    """Lists of numbers as text, or None if this is not a printed matrix."""
    body = _ASSIGNMENT.sub("", text).strip().removesuffix(";")
    first = body.partition("\n")[0].strip()
    if _R_COLUMNS.fullmatch(first) or _R_ROW.fullmatch(first):
        return _parse_r(_lines(body))
    if _JULIA_TITLE.fullmatch(first):
        return [_numbers(line) for line in _lines(body)[1:]]
    is_assigned = re.match(r"\s*\w+ =\s*\n", text)
    is_displayed = is_assigned or _MATLAB_SCALE.fullmatch(first) or _MATLAB_BLOCK.fullmatch(first)
    if is_displayed and not first.startswith(tuple(_CLOSERS)):
        return _parse_matlab(_lines(body))
    if call := _CALL.fullmatch(body):
        body = call["inside"]
    body = _ELEMENT_TYPE.sub("", body)
    if body[:1] in _CLOSERS and body[-1] == _CLOSERS[body[0]]:
        return _parse_brackets(body)
    return None


def parse_series(lines: list[str]) -> list[list[str]] | None:
    """The rows of a series that pandas printed, under a header. None for any other text.

    Each level of the index starts under its name. A label that repeats is left blank, and the
    values stand to the right of every name.
    """
    header = next(filter(str.strip, lines), "")
    if not _LEVEL_NAMES.fullmatch(header):
        return None
    body = [line.rstrip() for line in lines if line.strip()][1:]
    footer = _SERIES_FOOTER.fullmatch(body[-1]) if body else None
    if footer:
        body.pop()
        _refuse_elision("\n".join(body))
    if len(set(map(len, body))) != 1:
        return None
    starts = [name.start() for name in re.finditer(r"\S+(?: \S+)*", header)]
    rows = [re.split(" {2,}", header.strip())]
    for line in body:
        side, _, value = line.rpartition(" ")
        if len(side) < len(header.rstrip()) + 2 or not looks_numeric(value):
            return None
        labels = [side[start:end] for start, end in pairwise([*starts, len(side)])]
        if not all(map(_is_padded_label, labels)) or labels[-1].isspace():
            return None
        if len(rows) == 1 and any(map(str.isspace, labels)):
            return None
        filled = [label.strip() or above for label, above in zip(labels, rows[-1], strict=False)]
        rows.append([*filled, value])
    rows[0].append((footer and footer["name"]) or "value")
    return rows


def _is_padded_label(text: str) -> bool:
    is_single = "  " not in text.strip()
    return text.isspace() or (is_single and text[0] != " " and text.endswith("  "))


def _lines(text: str) -> list[str]:
    _refuse_elision(text)
    return [line.strip() for line in text.splitlines() if line.strip()]


def _refuse_elision(text: str) -> None:
    if elided := _ELISION.search(text):
        raise InputError(f"{quote(elided[0])} stands for numbers left out: print the whole matrix")


def _number(token: str) -> str:
    """Mathematica writes 1.5*^-3, and a precision after a backquote."""
    return re.sub(r"`[0-9.]*", "", token).replace("*^", "e").strip("'\"")


def _numbers(line: str) -> list[str]:
    return list(map(_number, line.split()))


def _parse_r(lines: list[str]) -> Nested | None:
    """A wide matrix comes in blocks of columns, and a vector in numbered lines."""
    rows: dict[str, list[str]] = {}
    for line in lines:
        if _R_COLUMNS.fullmatch(line):
            continue
        if match := _R_ROW.fullmatch(line):
            label = match[1] if match[2] else "vector"
            if not match[2] and match[1] == "1" and "vector" in rows:
                rows[f"vector {len(rows)}"] = rows.pop("vector")
            rows.setdefault(label, []).extend(_numbers(match[3]))
        else:
            label, *numbers = line.split()
            if looks_numeric(label) and not numbers:
                return None
            rows.setdefault(label, []).extend(numbers)
    return list(rows.values())


def _parse_matlab(lines: list[str]) -> Nested:
    """There may be a common factor, and blocks of columns."""
    rows: list[list[str]] = []
    power = 0
    at = 0
    for line in lines:
        if scale := _MATLAB_SCALE.fullmatch(line):
            power = int(scale[1])
        elif _MATLAB_BLOCK.fullmatch(line):
            at = 0
        elif not re.fullmatch(r"\d+[x\u00d7]\d+ \w+ matrix", line):
            if at == len(rows):
                rows.append([])
            rows[at] += (_scaled(number, power) for number in line.split())
            at += 1
    return rows


def _scaled(number: str, power: int) -> str:
    if power and re.fullmatch(r"-?[0-9]+\.?[0-9]*", number):
        return str(Decimal(f"{number}e{power}"))
    return number


def _parse_brackets(text: str) -> Nested | None:
    """None if a word stands in it, as in a table whose labels are intervals."""
    _refuse_elision(re.sub(r"\.\.\.[ \t]*\r?\n(?!\s*\[)", " ", text))
    tokens = iter(_TOKEN.findall(re.sub(r"\.\.\.[ \t]*\r?\n", " ", text)))
    nested = _group(tokens, next(tokens), 1)
    return None if next(tokens, None) else nested


def _group(tokens: Iterator[str], opener: str, depth: int) -> Nested | None:
    """What stands up to the matching bracket."""
    if depth > MAX_AXES:
        raise InputError(f"the brackets are nested past the limit of {MAX_AXES} levels")
    rows: list[Nested] = [[]]
    for token in tokens:
        if token == _CLOSERS[opener]:
            return _joined([row for row in rows if row])
        if token in _CLOSERS:
            if (inner := _group(tokens, token, depth + 1)) is None:
                break
            rows[-1].append(inner)
        elif token == ";" or (token == "\n" and depth == 1 and opener == "["):
            rows.append([])  # Deeper down, a new line only wraps a long row.
        elif looks_numeric(_number(token)) or token.lower() in ("nan", "inf"):
            rows[-1].append(_number(token))
        elif token != "\n":
            break
    return None


def _joined(rows: list[Nested]) -> Nested:
    entries = [entry for row in rows for entry in row]
    if len(rows) < 2 or any(isinstance(entry, list) for entry in entries):
        return entries
    # Lines of one length are MATLAB's rows. A short last one ends a vector that numpy wrapped.
    is_wrapped = len(rows[0]) > 5 and len(rows[-1]) < len(rows[0])
    return entries if is_wrapped else rows
