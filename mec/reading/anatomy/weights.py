"""Whether a column holds weights, and which: by the values first, and by the names second.

Rows are cells if the variables' combinations each occur once, and non-negative numbers are left
over. Samples of continuous variables are like that too, so the variables must also repeat their
values, as those of a grid do.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from ...core.errors import InputError, quote
from ..fields import (
    Fields,
    are_whole,
    estimate,
    is_blank,
    is_missing,
    is_number,
    is_word,
    never_repeats,
    plain_name,
    sum_to_one,
)
from ..grids.grid import Sheet
from ..grids.objects import listed
from ..options import Reading
from .totals import are_proportional, says_total

_SURE_NAME = re.compile(
    r"mass(es)?|counts?|freqs?|frequenc(y|ies)|prob|probabilit(y|ies)|pmf|count (all|star)"
)
_USUAL_NAME = re.compile(
    r"nn?|f|p|pr|w|wts?|weights?|size|len|values?|totals?|sum|num|number|cases|obs|observed|cnt|"
    r"tally|props?|proportions?|percent(age)?|pct|share|fraction|%|anzahl|häufigkeit|effectifs?|"
    r"(n|num|number|count|sum) .*|.* (count|freq|frequency|n|prob|sum)"
)
UNNAMED, USUAL, SURE = range(3)
_ROWS_SEEN = 5000
_MOST_COLUMNS = 200
_FEW_ROWS = 30
_HALF_FULL, _DENSE, _SPARSE = 1 / 2, 1 / 3, 1 / 10
"""Shares of a grid's cells that are listed."""


class Roles(NamedTuple):
    """Positions of columns."""

    variables: list[int]
    weight: int


@dataclass(frozen=True, eq=False)
class _Column:
    position: int
    fields: Fields
    naming: int

    @cached_property
    def values(self) -> set[object]:
        return set(self.fields)

    @cached_property
    def has_words(self) -> bool:
        return any(map(is_word, self.values))

    @cached_property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.values))

    @cached_property
    def can_weigh(self) -> bool:
        present = [field for field in self.values if not is_missing(field)]
        if not present or (self.naming == UNNAMED and len(present) < len(self.values)):
            return False
        return all(is_number(field) and estimate(field) >= 0 for field in present)

    @cached_property
    def is_whole(self) -> bool:
        return are_whole(field for field in self.values if not is_missing(field))

    @property
    def repeats(self) -> bool:
        return 3 * len(self.values) <= 2 * len(self.fields)


def find_roles(
    sheet: Sheet, start: int, chosen: list[int | None], reading: Reading, may_be_samples: bool
) -> Roles | None:
    """Among the columns from `start` on."""
    positions = range(start, len(sheet.columns))
    if not positions:
        return None
    if reading.options.weight is not None:
        weight = sheet.position(reading.options.weight)
        if weight in chosen or len(positions) < 2:
            raise InputError("the weights must be another column than the variables")
        return Roles(_variables(_seen(sheet, positions, chosen), weight, chosen), weight)
    last = positions[-1]
    if len(positions) > _MOST_COLUMNS:  # Only a coupling that was written out is so wide.
        is_coupling = _naming(sheet, last) == SURE and not may_be_samples
        return Roles(list(positions[:-1]), last) if is_coupling else None

    columns = _seen(sheet, positions, chosen)
    found = _Search(sheet, columns, chosen, reading).weight(may_be_samples)
    if found is None or _has_row_names(sheet, start, columns, found):
        return None
    return Roles(_variables(columns, found.position, chosen), found.position)


def _naming(sheet: Sheet, j: int) -> int:
    names = [plain_name(name) for name in sheet.every_name(j)]
    if any(map(_SURE_NAME.fullmatch, names)):
        return SURE
    is_last = j == len(sheet.columns) - 1
    if names == ["0"] and is_last and not any(map(is_number, (sheet.names or ())[:j])):
        return USUAL  # As pandas calls a column of sizes.
    return USUAL if any(map(_USUAL_NAME.fullmatch, names)) else UNNAMED


def _seen(sheet: Sheet, positions: range, chosen: list[int | None]) -> list[_Column]:
    """The first rows of each column, without any that may be totals."""
    wanted = sorted({*positions, *(j for j in chosen if j is not None)})
    columns = [listed(sheet.columns[j][:_ROWS_SEEN]) for j in wanted]
    try:
        totals = {field for column in columns for field in set(column) if says_total(field)}
    except TypeError:
        raise InputError("a column must hold single numbers or labels") from None
    rows = list(zip(*columns, strict=True))
    rows = [row for row in rows if totals.isdisjoint(row)] or rows
    if len(rows) > 2 and any(map(is_blank, rows[-1])) and not any(map(is_blank, rows[0])):
        rows.pop()
    return [
        _Column(j, fields, _naming(sheet, j))
        for j, fields in zip(wanted, zip(*rows, strict=True), strict=True)
        if j in chosen or not all(map(is_blank, fields))
    ]


def _are_unique(columns: list[_Column]) -> bool:
    return never_repeats(list(zip(*(column.fields for column in columns), strict=True)))


def _has_row_names(sheet: Sheet, start: int, columns: list[_Column], weight: _Column) -> bool:
    """Words down the side of numbers make a wide table, whatever pattern these fall into."""
    side = sheet.columns[0] if start else sheet.index
    if side is None or weight.naming == SURE or any(column.has_words for column in columns):
        return False
    return is_word(side[0])


def _variables(columns: list[_Column], weight: int, chosen: list[int | None]) -> list[int]:
    """Every other column, but for further measures and remarks that tell no rows apart."""
    weights = next((column for column in columns if column.position == weight), None)
    if weights is None:
        raise InputError("the column of weights is empty")
    variables = [column for column in columns if column is not weights]
    for column in reversed(variables[:]):
        others = [other for other in variables if other is not column]
        if column.position in chosen or len(others) < 2:
            continue
        is_measure = column.can_weigh and (not column.is_whole or _is_same_measure(column, weights))
        is_after = others[1].position < weight < column.position
        if ((is_measure and (column.naming or is_after)) or is_after) and _are_unique(others):
            variables = others
    return [column.position for column in variables]


def _is_same_measure(a: _Column, b: _Column) -> bool:
    """As counts are, and their rounded shares."""
    return are_proportional(a.fields, b.fields, 0.006)


class _Search:
    """The fewest columns that tell the rows apart are the key. The weights are left over."""

    def __init__(
        self, sheet: Sheet, columns: list[_Column], chosen: list[int | None], reading: Reading
    ) -> None:
        self.sheet = sheet
        self.columns = columns
        self.reading = reading
        self.chosen = [column for column in columns if column.position in chosen]
        self.key = [c for c in columns if c in self.chosen or not c.can_weigh]
        numeric = [column for column in columns if column not in self.key]
        self.left_over = sorted(numeric, key=self._likeness_to_weights)
        while self.left_over and (len(self.key) < 2 or not _are_unique(self.key)):
            self.key.append(self.left_over.pop(0))

    def _likeness_to_weights(self, column: _Column) -> tuple[int, bool, bool, int]:
        is_last = column is self.columns[-1]
        naming = column.naming if is_last or column.naming == SURE or not column.repeats else 0
        return naming, not column.is_whole, not column.repeats, column.position

    @property
    def height(self) -> int:
        return len(self.columns[0].fields)

    @property
    def density(self) -> float:
        return self.height / prod(len(column.values) for column in self.key)

    @property
    def is_grid(self) -> bool:
        return all(column.repeats for column in self.key) and self.density >= _DENSE

    def weight(self, may_be_samples: bool) -> _Column | None:
        if not self.columns:
            return None
        candidates = self._candidates()
        found = self._among_samples(candidates) if may_be_samples else self._in_joint(candidates)
        return None if found in self.chosen else found

    def _candidates(self) -> list[_Column]:
        """Those left over, the best named first. Of counts and their shares, the counts."""
        left = sorted(self.left_over, key=lambda column: (not column.is_whole, -column.naming))
        if left and all(_is_same_measure(left[0], other) for other in left[1:]):
            return left[:1]
        left.sort(key=lambda column: -column.naming)
        return [column for column in left if column.naming == SURE] or left

    def _in_joint(self, candidates: list[_Column]) -> _Column | None:
        """The table is long or wide."""
        last = self.columns[-1]
        is_single = len(candidates) == 1
        if last.naming == SURE and len(self.columns) > 1:
            return candidates[0] if is_single and candidates[0].naming else last
        worded = [column for column in self.key if column.has_words]
        if len(worded) > 1 or any(len(column.values) < self.height for column in worded):
            if is_single and (len(self.left_over) == 1 or candidates[0].naming):
                return candidates[0]
            if candidates and candidates[0].naming:
                raise self._unsure(candidates, "--wide")
            # With a cell listed twice nothing is left over.
            return last if not candidates and last.naming and len(self.key) > 2 else None
        if not is_single:
            return None
        (weight,) = candidates
        if weight.naming == SURE:
            return weight
        if len(self.left_over) > 1 and not weight.naming:
            return None
        if self.is_grid and self._is_telling(weight):
            return weight
        if self.is_grid and self.height > 3 and self._is_sorted():
            self._doubt(weight, "the table may list one cell a row")
        return None

    def _is_telling(self, weight: _Column) -> bool:
        """Whether a grid of numbers is more than a wide table of small counts shows by chance."""
        if self.height > _FEW_ROWS:
            return bool(weight.naming) or len(self.key) == 2
        if weight.naming and weight is self.columns[-1]:
            return self.density == 1 or self._is_sorted() or self.height >= 6
        return self.density == 1 and self.height >= 6 and self.sheet.names is not None

    def _is_sorted(self) -> bool:
        key = sorted(self.key, key=lambda column: column.position)
        rows = list(zip(*(map(estimate, column.fields) for column in key), strict=True))
        return rows == sorted(rows) or rows == sorted(rows, key=lambda row: row[::-1])

    def _among_samples(self, candidates: list[_Column]) -> _Column | None:
        """The table is long, wide or samples."""
        if self.reading.options.counts:
            return self._in_joint(candidates)
        if candidates and self._is_table(candidates[0]):
            weight = candidates[0]
            is_mass = weight.is_whole or sum_to_one([weight.fields]) or self.height >= _ROWS_SEEN
            if len(candidates) > 1 or not (is_mass or self.reading.options.normalize):
                raise self._unsure(candidates, "--samples")
            if self._is_unique_throughout():
                if not weight.naming:
                    name = quote(self.sheet.name(weight.position))
                    self.reading.doubt(
                        f"each combination occurs once, so {name} is read as their weights",
                        "--samples if it is a measurement",
                        "drop it if it is a measurement",
                    )
                return weight
        for column in self.columns:
            is_spoilt = column.naming == SURE and column.has_words and column.has_numbers
            is_free = column not in self.chosen and len(self.columns) > 2
            may_weigh = is_free and (column.can_weigh or is_spoilt)
            if may_weigh and self._is_suspect(column):
                self._doubt(column, "each row is read as one sample")
                break
        return None

    def _is_table(self, weight: _Column) -> bool:
        has_two = len(self.key) == 2
        has_words = all(column.has_words for column in self.key)
        all_repeat = all(column.repeats for column in self.key)
        is_discrete = all(c.has_words or c.is_whole or c.repeats for c in self.key)
        is_all = len(self.left_over) == 1 or all(c.naming for c in self.left_over)
        if weight.naming == SURE:
            is_small = self.height <= _FEW_ROWS or has_two
            return self.is_grid or (is_discrete and is_all and (all_repeat or is_small))
        if weight.naming == USUAL and is_all:
            is_crossed = has_words or all_repeat or self._is_half_full()
            if has_two and is_crossed and is_discrete:
                return all_repeat or self.height <= _FEW_ROWS
            return all_repeat and self.density >= _SPARSE
        if not has_two or not all_repeat:
            return False
        if any(column.has_words for column in self.key):
            return self.is_grid or has_words
        return self.is_grid and self._is_telling(weight)

    def _is_half_full(self) -> bool:
        """Whether it is a small grid that lacks its empty cells."""
        each_recurs = all(len(column.values) < self.height for column in self.key)
        return each_recurs and self.density >= _HALF_FULL

    def _is_unique_throughout(self) -> bool:
        if self.sheet.height <= _ROWS_SEEN:
            return True
        key = (self.sheet.columns[column.position] for column in self.key)
        return never_repeats(list(zip(*key, strict=True)))

    def _is_suspect(self, column: _Column) -> bool:
        names = " ".join(map(plain_name, self.sheet.every_name(column.position)))
        if re.fullmatch(r"counts?|freq|frequency|n|weights|wts", names):
            return True
        if self.left_over != [column] or not column.is_whole:
            return False
        return self.is_grid or (all(c.has_words for c in self.key) and self.height <= _FEW_ROWS)

    def _doubt(self, column: _Column, cause: str) -> None:
        name = quote(self.sheet.name(column.position))
        self.reading.doubt(
            f"{cause}, though {name} may hold weights",
            f"--weight {column.position + 1} if it does",
            'call that column "count" if it does',
        )

    def _unsure(self, candidates: list[_Column], otherwise: str) -> InputError:
        names = " or ".join(quote(self.sheet.name(column.position)) for column in candidates[:3])
        return self.reading.refusal(
            f"each combination of the variables occurs once, so {names} may hold weights",
            f"--weight {candidates[0].position + 1} (a name or a position) or {otherwise}",
            'keep the variables and one column called "count", or the variables alone',
        )
