"""Delimited text, split into fields."""

import csv
import re
from itertools import islice

from ...core.errors import InputError, quote
from ...core.numbers import looks_numeric
from ..fields import is_number
from ..options import Reading
from .comments import restore_rows, take_marked
from .foreign import remove_borders
from .grid import Grid
from .printed import parse_series

NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_QUOTED = re.compile(r'"[^"]*"')
_WITHIN_CELL = re.compile(r" (?=%)|(?<=[\d%]) (?=\([\d.]+ ?%?\))")
_SAMPLE = 50


def split_text(text: str, reading: Reading) -> Grid:
    delimiter = reading.options.delimiter
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0], re.IGNORECASE):
        delimiter = delimiter or declared[1]
        lines[0] = ""
    remove_borders(lines, reading)
    marked = take_marked(lines) if "#" in text else {}
    has_marked_label = any(re.match(r"\s*#\S", line) for line in marked.values())
    if not delimiter and (series := parse_series(text.splitlines() if has_marked_label else lines)):
        reading.note("a printed series")
        return Grid.of(series)
    separator = (
        _separator(delimiter) if delimiter else _detect(lines if any(lines) else [*marked.values()])
    )
    if not delimiter and separator == "\t" and "\t\t" in text and _is_padded(lines):
        separator = " "
    reading.separator = separator
    reading.note(f"{NAMES.get(separator, quote(separator))}-separated")
    if marked:
        restore_rows(marked, lines, reading)
    if separator == " ":
        _join_footnotes(lines)
        lines = [_WITHIN_CELL.sub("", " ".join(line.split())) for line in lines]
    _add_corner(lines, separator)
    ended = (line + "\n" for line in lines) if '"' in text else lines
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    try:
        return Grid.of(reader)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _separator(delimiter: str) -> str:
    named = {name: separator for separator, name in NAMES.items()} | {"\\t": "\t"}
    separator = named.get(delimiter, delimiter)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(
            f"the delimiter must be one character or one of {', '.join(NAMES.values())}"
        )
    return separator


def _add_corner(lines: list[str], separator: str) -> None:
    """R quotes the names of rows and columns, even numbers, and writes nothing in the corner."""
    filled = list(islice((n for n, line in enumerate(lines) if line.strip()), _SAMPLE))
    if len(filled) < 2:
        return
    header, *rows = (_QUOTED.sub('"', lines[n]).split(separator) for n in filled)
    has_row_names = all(row[0] == '"' and len(row) == len(header) + 1 for row in rows)
    if has_row_names and set(header) == {'"'} and all(map(is_number, rows[0][1:])):
        lines[filled[0]] = f'""{separator}{lines[filled[0]]}'


def _join_footnotes(lines: list[str]) -> None:
    """Keep a closing line such as "Source: a survey" in one field."""
    for n in reversed(range(len(lines))):
        if re.match(r"[A-Za-z]+: .*[A-Za-z]{2}|[\[(]?\d+ rows?\b", lines[n]):
            lines[n] = '"{}"'.format(lines[n].replace('"', "'"))
        elif lines[n].strip():
            return


def _detect(lines: list[str]) -> str:
    """The first separator that most of the last lines have: titles stand at the top."""
    sample = [_QUOTED.sub("x", line).strip() for line in lines[-20 * _SAMPLE :] if line.strip()]
    sample = sample[-_SAMPLE:]
    data = [line for line in sample if re.search(r"[0-9%][\s,;|]*$", line)]
    sample = data if 2 * len(data) >= len(sample) else sample
    for enough in (len(sample) // 2 + 1, 1):
        for separator in NAMES:
            having = [line for line in sample if separator in line]
            if len(having) >= enough:
                return " " if _is_spaced(having, separator) else separator
    return ","


def _is_padded(lines: list[str]) -> bool:
    """Whether runs of tabs only line up the columns, and stand for no empty field."""
    rows = [line.split() for line in lines if line.strip()]
    return len(set(map(len, rows))) == 1 and any(map(looks_numeric, rows[-1]))


def _is_spaced(lines: list[str], separator: str) -> bool:
    """Whether blanks part the numbers, with commas as decimal marks or tabs among the blanks."""
    if separator == "\t":
        fields = (field.split() for line in lines for field in line.split("\t"))
        return any(len(words) > 1 and all(map(looks_numeric, words)) for words in fields)
    marked = [[word for word in line.split() if "," in word] for line in lines]
    if separator != "," or not all(is_number(word) for words in marked for word in words):
        return False
    # With one such number a line, "row 1,2" is rather a label with a space in it.
    return any(len(words) > 1 for words in marked)
