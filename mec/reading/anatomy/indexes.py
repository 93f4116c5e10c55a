"""The columns that only name the rows: an index beside records, or labels beside a table."""

import re
from dataclasses import replace
from typing import Any

from ...core.errors import InputError, quote
from ...core.text import as_text
from ..fields import (
    MISTYPED,
    Fields,
    are_names,
    are_whole,
    counts_up,
    is_blank,
    is_distribution,
    is_number,
    is_word,
    may_be_scores,
    never_repeats,
    plain_name,
    rises,
    rises_evenly,
    rough_sum,
    sum_to_one,
)
from ..grids.grid import TOP, Sheet
from ..options import Reading
from .totals import says_total

_INDEX_NAME = re.compile(
    r"#|id|idx|index|rn|row ?(id|names?|nr|no|num|number|labels?)?|obs|nr|unnamed 0( \d)?|"
    r"level 0|index level 0"
)
_SURELY_NUMBERED = 4
"""So many rows do not count up by chance."""
_WIDEST_SEARCHED = 1000


def is_index_name(name: Any) -> bool:
    return name == "...1" or bool(_INDEX_NAME.fullmatch(plain_name(name)))


def _before_total(column: Fields) -> Fields:
    last = column[-1]
    return column[:-1] if len(column) > 1 and (is_blank(last) or says_total(last)) else column


def count_index_columns(sheet: Sheet, reading: Reading, others_needed: int) -> int:
    """How many leading columns of a long table or of samples are an index."""
    if reading.options.labels is False:
        return 0
    count = 1 if reading.options.labels else 0
    while len(sheet.columns) - count > others_needed and _is_index(sheet, count):
        count += 1
    if not count and len(sheet.columns) == others_needed == 3 and is_plainly_index(sheet):
        return int(counts_up(sheet.columns[0], (0, 1)))
    return count


def count_variables(sheet: Sheet, reading: Reading) -> int:
    return len(sheet.columns) - count_index_columns(sheet, reading, others_needed=2)


def _is_index(sheet: Sheet, j: int) -> bool:
    column = _before_total(sheet.columns[j])
    if sheet.names is None:
        return j == 0 and counts_up(column, (0, 1))
    name, following = sheet.names[j], sheet.names[j + 1]
    if is_blank(name):
        return not is_blank(following) or never_repeats(column)
    if is_index_name(name):
        return never_repeats(column)
    # The first marginal of a coupling that was written out may well count up.
    is_sibling = re.sub(r"\d", "", as_text(name)) == re.sub(r"\d", "", as_text(following))
    is_coupling = sheet.names[-1] == "mass" and not is_word(sheet.columns[j + 1][0])
    return not is_sibling and not is_coupling and counts_up(column, (0, 1))


def note_index(sheet: Sheet, count: int, reading: Reading) -> None:
    for j in range(count):
        reading.note(f"{quote(sheet.name(j))} left out as an index")


def without_row_numbers(sheet: Sheet, reading: Reading) -> Sheet:
    """A wide table may have its rows numbered, to the left of their labels."""
    if not _has_row_numbers(sheet) or reading.options.labels is False:
        return sheet
    columns, names = sheet.columns[1:], (sheet.names or ())[1:]
    labels = columns[0]
    if are_names(_before_total(labels)) or says_total(labels[-1]) or _names_only_its_corner(names):
        other_names = [row[1:] for row in sheet.other_names]
        return replace(sheet, columns=columns, names=names, other_names=other_names)
    return sheet


def _has_row_numbers(sheet: Sheet) -> bool:
    if not sheet.names or len(sheet.columns) < 4:
        return False
    starts = (0, 1) if is_plainly_index(sheet) else (0,)
    return counts_up(sheet.columns[0], starts)


def _names_only_its_corner(names: Fields) -> bool:
    """Whether the first name is a variable's, and the others are the values of another."""
    return is_word(names[0]) and all(map(is_number, _before_total(names[1:])))


def _may_be_values(column: Fields) -> bool:
    """A cross table lists the values of a variable in order, as masses seldom stand."""
    return len(column) > 2 and rises(column) and are_whole(column)


def label_columns(sheet: Sheet, reading: Reading) -> list[int]:
    """The columns of a wide table that are not masses. The first holds the labels."""
    if sheet.bare or len(sheet.columns) < 2:
        return []
    worded = [
        j
        for j, column in enumerate(sheet.columns[:_WIDEST_SEARCHED])
        if all(map(is_word, _before_total(column[:TOP])))
    ]
    if len(worded) == len(sheet.columns):
        worded = worded[:1]
    for j in worded if reading.from_file else ():
        _question_words(sheet, j, reading)
    if reading.options.labels is False:
        return [j for j in worded if j > 0]
    if worded == [0] and _is_second_level(sheet, reading):
        return [0, 1]
    if worded:
        lacks_first = worded[0] > 0 and (reading.options.labels or is_plainly_index(sheet))
        return [*worded, 0] if lacks_first else worded
    if _has_row_numbers(sheet) and is_word(sheet.name(1)) and _may_be_values(sheet.columns[1]):
        name = quote(sheet.name(1))
        reading.doubt(f"{name} is read as masses; if it holds labels, drop the column before it")
    return [0] if reading.options.labels or _first_is_labels(sheet, reading) else []


def _question_words(sheet: Sheet, j: int, reading: Reading) -> None:
    """A column of words may be masses that are all mistyped, above all if it is short."""
    column = _before_total(sheet.columns[j][:TOP])
    is_mistyped = all(MISTYPED.fullmatch(as_text(field)) for field in column)
    cause = f"{quote(column[0])} is no number"
    if j and is_mistyped and not sheet.names:
        raise InputError(f"{cause}: mend it or, if it is a label, move its column to the front")
    is_odd = j > 0 and sheet.height == 1 and not sheet.names
    if is_odd or (is_mistyped and (j or not (sheet.names or reading.options.labels))):
        reading.doubt(f"{cause}, so its column is read as labels and not as masses")


def _is_second_level(sheet: Sheet, reading: Reading) -> bool:
    """Numbers that tell repeated labels apart. A row of totals that skips them settles it."""
    first, second = map(_before_total, sheet.columns[:2])
    is_grouped = len(sheet.columns) > 3 and not never_repeats(first) and not never_repeats(second)
    if not is_grouped or not never_repeats(list(zip(first, second, strict=False))):
        return False
    if len(second) == sheet.height:
        reading.doubt(f"{quote(sheet.name(1))} is read as masses; if it is labels, use words")
    return len(second) < sheet.height


def _question_scores(sheet: Sheet, cause: str, reading: Reading) -> None:
    """Fractions such as doses, with which the table is no distribution."""
    first, *rest = sheet.columns
    are_distinct_numbers = len(first) > 1 and all(map(is_number, first)) and never_repeats(first)
    if not are_distinct_numbers or not may_be_scores(first):
        return
    is_ordered = sheet.names and len(first) > 2 and rises(first)
    stand_alone = all(map(are_whole, rest)) or is_distribution(rest)
    if (stand_alone or is_ordered) and not is_distribution(sheet.columns):
        if stand_alone and not reading.options.normalize:
            raise reading.refusal(cause, "--labels or --no-labels")
        reading.doubt(cause, "--labels or --no-labels")


def is_plainly_index(sheet: Sheet) -> bool:
    if sheet.names is None:
        return False
    name = sheet.names[0]
    return is_blank(name) or (is_index_name(name) and never_repeats(sheet.columns[0]))


def _first_is_labels(sheet: Sheet, reading: Reading) -> bool:
    first, rest = sheet.columns[0], sheet.columns[1:]
    words = sum(map(is_word, first[:TOP]))
    are_words = words and (not any(map(is_number, first)) or (words == 1 and says_total(first[-1])))
    if is_plainly_index(sheet) or are_words:
        return True
    names = sheet.names
    has_index = sheet.index is not None and not counts_up(sheet.index, (0,))
    is_flattened = not has_index and sheet.axes[1] is not None and len(rest) > 1
    if names and (reading.from_file or is_flattened) and _names_only_its_corner(names):
        return True
    shown = quote(", ".join(map(as_text, first[:20])))
    is_numbered = len(first) >= _SURELY_NUMBERED and counts_up(first, (0, 1))
    if not reading.from_file:  # A frame holds its labels apart, unless it has no index.
        if not has_index and (is_numbered or (is_flattened and rises(first))):
            cause = f"the first column, {shown}, is read as masses"
            reading.doubt(cause, in_python="drop it if it is an index")
        return False
    cause = f"the first column, {shown}, may be labels or hold data"
    _question_scores(sheet, cause, reading)

    are_keys = are_whole(filter(is_number, first)) and (words or never_repeats(first))
    if not (words or (are_keys and len(first) > 1)):
        return False
    rows = list(zip(*sheet.columns, strict=True))
    rest_are_shares = is_distribution(rest) and not all(map(are_whole, rest))
    if are_keys and rest_are_shares and not sum_to_one(rows):
        return True
    if not words and len(set(map(rough_sum, rows))) == 1:
        return False
    if is_numbered and names:
        return True
    is_variable = names and (counts_up(first, (1,)) or rises_evenly(first))
    if words or is_variable or counts_up(first, (0,)):
        raise reading.refusal(cause, "--labels or --no-labels")
    if len(first) > 2 and counts_up(first, (1,)):
        reading.doubt(f"the first column, {shown}, may be an index", "--labels")
    elif names and len(rest) > 1 and _may_be_values(first):
        reading.doubt(f"the first column, {shown}, may be labels", "--labels")
    return False
