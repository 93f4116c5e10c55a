"""Rows and columns that add up the others."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from math import isclose, prod
from typing import Any

from ...core.errors import quote
from ...core.text import as_text
from ..fields import (
    Fields,
    estimate,
    is_blank,
    is_missing,
    is_number,
    is_word,
    plain_name,
    rough_sum,
)
from ..options import Reading

_TOTAL = re.compile(
    r"(.* )?(sub|grand|row|col|column)?(totals?|sums?)( .*)?|all( .*)?|overall|margins?|"
    r"marginals?|tot|totale?s?|totaal|totalt|totaux|(ins)?gesamt\w*|(zwischen)?summe|somme|suma|"
    r"soma|summa|ensemble|razem|celkem|toplam|yhteensä|i alt|итого|всего|合计|合計|总计|總計|総計|"
    r"小計|小计|計|합계|\u03c3|∑"
)
_UNLIKELY = 100
"""Odds against chance, past which a line that adds up the others is not read as a state unasked."""
_IF_TOTAL = "--totals to leave it out", "drop it if it is a total"

Point = tuple[Any, ...]


def says_total(label: Any) -> bool:
    if isinstance(label, tuple):
        return any(map(says_total, label))
    return isinstance(label, str) and len(label) < 80 and bool(_TOTAL.fullmatch(plain_name(label)))


def _is_sum(total: Any, parts: Fields, is_named: bool) -> bool:
    """Within rounding. Whole numbers can be rounded too, but that is believed only of a name."""
    claimed = estimate(total)
    miss = abs(rough_sum(parts) - claimed)
    if miss <= 1e-9 * abs(claimed):
        return True
    if not miss <= abs(claimed) * (0.05 if is_named else 0.02):
        return False
    step = min(map(_last_place, [total, *parts]))
    return (is_named or step < 1) and miss <= max(step * (len(parts) + 1) / 2, 1e-6 * claimed)


def _last_place(field: Any) -> float:
    text = as_text(field).removesuffix(".0")
    decimals = re.search(r"\.([0-9]+)", text)
    return 10.0 ** -(len(decimals[1]) if decimals else 0) / (100 if "%" in text else 1)


def _adds_up(total: Fields, parts: Sequence[Fields], is_named: bool) -> bool:
    """A total that is named may leave some of its fields empty."""
    filled = [j for j, field in enumerate(total) if not is_blank(field)]
    if not parts or not filled or not (is_named or len(filled) == len(total)):
        return False
    return all(_is_sum(total[j], [part[j] for part in parts], is_named) for j in filled)


def named_totals(lines: Sequence[Fields], labels: Fields, reading: Reading) -> set[int]:
    """The lines whose label says total, and which add up all others or the group beside them."""
    named = [n for n, label in enumerate(labels) if says_total(label)]
    if len(labels) > 2 and is_blank(labels[-1]) and not any(map(is_blank, labels[:-1])):
        named.append(len(labels) - 1)
    if not named or len(named) == len(lines) or len(named) > 1000:
        return set()
    states = [line for n, line in enumerate(lines) if n not in named]
    found = set()
    for before, n, after in zip([-1, *named], named, [*named[1:], len(lines)], strict=False):
        groups = (states, lines[before + 1 : n], lines[n + 1 : after])
        if reading.options.totals or any(_adds_up(lines[n], group, True) for group in groups):
            found.add(n)
            reading.note(f"the sums under {quote(labels[n])} left out")
        elif not is_blank(labels[n]):
            cause = f"{quote(labels[n])} does not add up the others, and is read as a state"
            reading.doubt(cause, *_IF_TOTAL)
    return found


def leave_nothing_over(lines: Sequence[Fields], totals: set[int]) -> bool:
    """Whether a line of totals is the exact sum of the states, so that their blanks are 0."""
    states = [line for n, line in enumerate(lines) if n not in totals]
    sums = list(map(rough_sum, zip(*states, strict=True))) if totals else []
    return any(all(map(isclose, map(estimate, lines[n]), sums)) for n in totals)


def last_adds_up(lines: Sequence[Fields]) -> bool:
    return len(lines) > 2 and len(lines[-1]) > 1 and _adds_up(lines[-1], lines[:-1], False)


def question_last(lines: Sequence[Fields], label: Hashable, what: str, reading: Reading) -> bool:
    """It adds up the others, under a label that does not say so."""
    odds = prod(min(estimate(field) + 1, _UNLIKELY) for field in lines[-1][:20])
    is_telling = odds >= _UNLIKELY and not are_proportional(lines[0], lines[-1])
    return _question(f"the last {what}, {quote(label)},", is_telling and is_word(label), reading)


def _question(subject: str, is_telling: bool, reading: Reading) -> bool:
    """Whether to leave it out, which only the user can settle."""
    cause = f"{subject} adds up the others"
    if reading.options.totals:
        reading.note(f"{subject} left out")
    elif is_telling and reading.from_file:
        raise reading.refusal(cause, "--totals or --no-totals")
    else:
        reading.doubt(f"{cause}, and is read as data", *_IF_TOTAL)
    return bool(reading.options.totals)


def are_proportional(a: Fields, b: Fields, tolerance: float = 1e-9) -> bool:
    sum_a, sum_b = rough_sum(a), rough_sum(b)
    return all(
        abs(estimate(x) * sum_b - estimate(y) * sum_a) <= tolerance * sum_a * sum_b
        for x, y in zip(a, b, strict=True)
    )


def total_cells(cells: list[Point], weights: Fields, reading: Reading) -> set[int]:
    """The rows of a long table that add up others: each stands for any value where it says so."""
    if reading.options.totals is False:
        return set()
    words = {field for axis in zip(*cells, strict=True) for field in set(axis) if says_total(field)}
    named = {n for n, cell in enumerate(cells) if not words.isdisjoint(cell)} if words else set()
    states = [n for n in range(len(cells)) if n not in named]
    by_kept_axes: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for n in named:
        kept = (k for k, field in enumerate(cells[n]) if not (field in words or is_missing(field)))
        by_kept_axes[tuple(kept)].append(n)
    found = set()
    for axes, rows in by_kept_axes.items():
        groups: dict[Point, list[Any]] = defaultdict(list)
        for n in states:
            groups[tuple(cells[n][k] for k in axes)].append(weights[n])
        for n in rows:
            parts = groups.get(tuple(cells[n][k] for k in axes))
            if reading.options.totals or (parts and _is_sum(weights[n], parts, True)):
                found.add(n)
    if found == named and found:
        reading.note(f"rows of totals left out: {len(found)}")
        return found
    if named:
        cause = f"{quote(min(words, key=str))} does not add up the others, and is read as a state"
        reading.doubt(cause, *_IF_TOTAL)
        return set()
    return {len(cells) - 1} if _last_cell_is_total(cells, weights, reading) else set()


def _last_cell_is_total(cells: list[Point], weights: Fields, reading: Reading) -> bool:
    *above, last = cells
    if len(above) < 2 or not _is_sum(weights[-1], weights[:-1], False):
        return False
    if any(field in axis for field, axis in zip(last, zip(*above, strict=True), strict=True)):
        return False
    if reading.options.totals or any(map(is_missing, last)):
        reading.note("rows of totals left out: 1")
        return True
    # On a diagonal every label is new, and the last mass may well be a half.
    is_diagonal = any(len(set(axis)) == len(above) for axis in zip(*above, strict=True))
    return not is_diagonal and _question(f"the last row, {quote(last[0])},", True, reading)


def last_sample_is_total(columns: Sequence[Fields], reading: Reading) -> bool:
    if reading.options.totals is False or len(columns[0]) < 2:
        return False
    worded = [c for c in columns if isinstance(c[-1], str) and is_word(c[-1])]
    if any(column[-1] in column[:-1] for column in worded):
        return False
    labels = [column[-1] for column in worded]
    if any(map(says_total, labels)):
        reading.note(f"the last row, {quote(labels[0])}, left out")
        return True
    numeric = [c for c in columns if is_number(c[-1]) and is_number(c[0]) and len(c) > 5]
    if not numeric or not all(map(_ends_in_its_sum, numeric)):
        return False
    return _question("the last row", bool(labels) or len(numeric) > 1, reading)


def _ends_in_its_sum(column: Fields) -> bool:
    total = estimate(column[-1])
    start = [abs(estimate(field)) for field in column[:-1][:100] if is_number(field)]
    if not total > 2 * max(start, default=0.0):  # This spares a long column the sum.
        return False
    return _is_sum(column[-1], [field for field in column[:-1] if is_number(field)], False)
