"""Whether a column holds weights, and which: by the values first, and by the names second.

Rows are cells if the variables' combinations each occur once, and non-negative numbers are left
over. Samples of continuous variables are like that too, so the variables must also repeat their
values, as those of a grid do.
"""

import re
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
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
from .indexes import count_index_columns
from .reasons import ENOUGH_ROWS, FEW_ROWS, Reason, Roles
from .totals import are_proportional, says_total

_ROWS_SEEN = 5000
_MOST_COLUMNS = 200
_HALF_FULL, _DENSE, _SPARSE = 1 / 2, 1 / 3, 1 / 10
"""Shares of a grid's cells that are listed."""
UNNAMED, USUAL, SURE = range(3)


class Naming(NamedTuple):
    rank: int
    is_tally: bool = False
    """Whether no measurement is called so."""
    is_exported: bool = False
    """Whether pandas, R or this package ends a long table with it."""


_NAMES = {
    "count|freq": Naming(SURE, is_tally=True, is_exported=True),
    "mass": Naming(SURE, is_exported=True),
    "counts|frequency": Naming(SURE, is_tally=True),
    "masses|freqs|frequencies|prob|probabilit(y|ies)|pmf|count (all|star)": Naming(SURE),
    "n": Naming(USUAL, is_tally=True, is_exported=True),
    "weights|wts": Naming(USUAL, is_tally=True),
    "nn|f|p|pr|w|wt|weight|size|len|values?|totals?|sum|num|number|cases|obs|observed|cnt|tally|"
    "props?|proportions?|percent(age)?|pct|share|fraction|%|anzahl|häufigkeit|effectifs?|"
    "(n|num|number|count|sum) .*|.* (count|freq|frequency|n|prob|sum)": Naming(USUAL),
}


def naming_of(names: Iterable[Hashable]) -> Naming:
    """By the most telling of one column's names."""
    plain = map(plain_name, names)
    found = (_NAMES[pattern] for name in plain for pattern in _NAMES if re.fullmatch(pattern, name))
    return max(found, default=Naming(UNNAMED))


class _Column:
    def __init__(self, sheet: Sheet, position: int, fields: Fields) -> None:
        self.position = position
        self.name = quote(sheet.name(position))
        self.naming = _naming(sheet, position)
        self.fields = fields
        self.values = set(fields)
        self.repeats = 3 * len(self.values) <= 2 * len(fields)
        present = [field for field in self.values if not is_missing(field)]
        are_numbers = all(map(is_number, present))
        self.has_words = not are_numbers and any(map(is_word, present))
        self.is_whole = are_whole(present)
        is_filled = len(present) >= (1 if self.naming else len(self.values))
        self.can_weigh = is_filled and are_numbers and all(estimate(f) >= 0 for f in present)


def find_weights(sheet: Sheet, reading: Reading, may_be_samples: bool) -> Iterator[Reason]:
    """What speaks for a column of weights."""
    options = reading.options
    skipped = count_index_columns(sheet, reading, others_needed=3)
    positions = range(skipped, len(sheet.columns))
    if not positions or (may_be_samples and len(positions) < 3 and options.weight is None):
        return
    chosen = sheet.positions(options.x, options.y)
    roles = Roles(sheet, skipped, chosen, list(positions[:-1]), positions[-1])
    if options.weight is not None:
        weight = sheet.position(options.weight)
        if weight in chosen or len(positions) < 2:
            raise InputError("the weights must be another column than the variables")
        roles = _weighted_by(weight, _seen(roles), roles)
        yield Reason("long", "an option names the weights", roles=roles)
    elif len(positions) > _MOST_COLUMNS:
        if _naming(sheet, roles.weight) == SURE and not may_be_samples:
            yield Reason("long", "only a coupling that was written out is so wide", roles=roles)
    elif columns := _seen(roles):
        search = _Search(columns, roles)
        is_table = options.counts or not may_be_samples
        yield from search.in_joint() if is_table else search.among_samples(options.normalize)


def _naming(sheet: Sheet, j: int) -> int:
    names = sheet.every_name(j)
    if list(map(plain_name, names)) == ["0"] and j == len(sheet.columns) - 1:
        if not any(map(is_number, (sheet.names or ())[:j])):
            return USUAL  # As pandas calls a column of sizes.
    return naming_of(names).rank


def _seen(roles: Roles) -> list[_Column]:
    """The first rows of each column, without any that may be totals."""
    sheet, chosen = roles.sheet, roles.chosen
    wanted = [j for j in range(len(sheet.columns)) if j >= roles.skipped or j in chosen]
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
        _Column(sheet, j, fields)
        for j, fields in zip(wanted, zip(*rows, strict=True), strict=True)
        if j in chosen or not all(map(is_blank, fields))
    ]


def _are_unique(columns: list[_Column]) -> bool:
    return never_repeats(list(zip(*(column.fields for column in columns), strict=True)))


def _weighted_by(weight: int, columns: list[_Column], roles: Roles) -> Roles:
    """The rest are variables, but for further measures and remarks that tell no rows apart."""
    weights = next((column for column in columns if column.position == weight), None)
    variables = [column for column in columns if column is not weights]
    if weights is None or not variables:
        raise InputError(f"the column of {'variables' if weights else 'weights'} is empty")
    for column in reversed(variables[:]):
        others = [other for other in variables if other is not column]
        if column.position in roles.chosen or len(others) < 2:
            continue
        is_measure = column.can_weigh and (not column.is_whole or _is_same_measure(column, weights))
        is_after = others[1].position < weight < column.position
        if (is_after or (is_measure and column.naming)) and _are_unique(others):
            variables = others
    return roles._replace(variables=[column.position for column in variables], weight=weight)


def _is_same_measure(a: _Column, b: _Column) -> bool:
    """As counts are, and their rounded shares."""
    return are_proportional(a.fields, b.fields, 0.006)


class _Search:
    """The fewest columns that tell the rows apart are the key. The weights are left over."""

    def __init__(self, columns: list[_Column], roles: Roles) -> None:
        self.columns = columns
        self.roles = roles
        self.sheet = roles.sheet
        self.height = len(columns[0].fields)
        self.key = [c for c in columns if c.position in roles.chosen or not c.can_weigh]
        numeric = [column for column in columns if column not in self.key]
        self.left_over = sorted(numeric, key=self._likeness_to_weights)
        while self.left_over and (len(self.key) < 2 or not _are_unique(self.key)):
            self.key.append(self.left_over.pop(0))
        self.density = self.height / prod(len(column.values) for column in self.key)
        self.all_repeat = all(column.repeats for column in self.key)
        self.is_grid = self.all_repeat and self.density >= _DENSE

    def _likeness_to_weights(self, column: _Column) -> tuple[int, bool, bool, int]:
        is_last = column is self.columns[-1]
        naming = column.naming if is_last or column.naming == SURE or not column.repeats else 0
        return naming, not column.is_whole, not column.repeats, column.position

    def _candidates(self) -> list[_Column]:
        """Those left over, the best named first. Of counts and their shares, the counts."""
        left = sorted(self.left_over, key=lambda column: (not column.is_whole, -column.naming))
        if left and all(_is_same_measure(left[0], other) for other in left[1:]):
            return left[:1]
        left.sort(key=lambda column: -column.naming)
        return [column for column in left if column.naming == SURE] or left

    def in_joint(self) -> Iterator[Reason]:
        """The table is long or wide."""
        candidates = self._candidates()
        last = self.columns[-1]
        single = candidates[0] if len(candidates) == 1 else None
        if single and not single.naming and len(self.left_over) > 1:
            single = None
        worded = [column for column in self.key if column.has_words]
        if last.naming == SURE and len(self.columns) > 1:
            weight = single if single and single.naming else last
            yield from self._long(weight, "has a name of weights")
        elif len(worded) > 1 or any(len(column.values) < self.height for column in worded):
            if single:
                yield from self._long(single, "is left over beside variables of words")
            elif candidates and candidates[0].naming:
                yield self._unclear(candidates, "--wide")
            elif not candidates and last.naming and len(self.key) > 2:
                yield from self._long(last, "has a name of weights, though a cell repeats")
        elif single and (single.naming == SURE or (self.is_grid and self._is_telling(single))):
            yield from self._long(single, "is left over beside variables of numbers")
        elif single and self.height > 3:
            is_listed = single.naming or self.height >= ENOUGH_ROWS or self._is_sorted()
            is_begun = single.naming and self.density >= _HALF_FULL and self._is_sorted()
            if (self.is_grid and is_listed) or is_begun:
                yield self._doubt(single, "the table may list one cell a row")

    def _is_telling(self, weight: _Column) -> bool:
        """Whether a grid of numbers is more than a wide table of small counts shows by chance."""
        if self.height > FEW_ROWS and (weight.naming or len(self.key) == 2):
            return True
        if weight.naming and weight is self.columns[-1]:
            return self.density == 1 or self._is_sorted() or self.height >= 6
        return self.density == 1 and self.height >= 6 and self.sheet.names is not None

    def _is_sorted(self) -> bool:
        key = sorted(self.key, key=lambda column: column.position)
        rows = list(zip(*(map(estimate, column.fields) for column in key), strict=True))
        return rows == sorted(rows) or rows == sorted(rows, key=lambda row: row[::-1])

    def among_samples(self, normalize: bool) -> Iterator[Reason]:
        """The table is long, wide or samples."""
        candidates = self._candidates()
        if candidates and self._is_table(weight := candidates[0], self.height <= FEW_ROWS):
            is_mass = weight.is_whole or sum_to_one([weight.fields]) or self.height >= _ROWS_SEEN
            if len(candidates) > 1 or not (is_mass or normalize):
                yield self._unclear(candidates, "--samples")
            elif self._is_unique_throughout():
                yield from self._long(weight, "is left over", is_sure=bool(weight.naming))
                return
        if_shorter = (column for column in candidates[:1] if self._is_table(column, is_short=True))
        if suspect := next(chain(filter(self._is_suspect, self.columns), if_shorter), None):
            yield self._doubt(suspect, "each row is read as one sample")

    def _is_table(self, weight: _Column, is_short: bool) -> bool:
        has_two = len(self.key) == 2
        has_words = all(column.has_words for column in self.key)
        is_discrete = all(c.has_words or c.is_whole or c.repeats for c in self.key)
        is_all = len(self.left_over) == 1 or all(c.naming for c in self.left_over)
        if weight.naming == SURE:
            is_small = is_short or has_two
            return self.is_grid or (is_discrete and is_all and (self.all_repeat or is_small))
        if weight.naming == USUAL and is_all:
            each_recurs = all(len(column.values) < self.height for column in self.key)
            lacks_only_empty_cells = each_recurs and self.density >= _HALF_FULL
            is_crossed = has_words or self.all_repeat or lacks_only_empty_cells
            if has_two and is_crossed and is_discrete:
                return True
            return self.all_repeat and self.density >= _SPARSE
        is_telling = any(column.has_words for column in self.key) or self._is_telling(weight)
        return has_two and self.all_repeat and (has_words or (self.is_grid and is_telling))

    def _is_unique_throughout(self) -> bool:
        key = (self.sheet.columns[column.position] for column in self.key)
        return self.sheet.height <= _ROWS_SEEN or never_repeats(list(zip(*key, strict=True)))

    def _is_suspect(self, column: _Column) -> bool:
        is_free = column.position not in self.roles.chosen and len(self.columns) > 2
        numbers = list(map(estimate, filter(is_number, column.values)))
        if not is_free or min(numbers, default=-1) < 0:
            return False
        names = self.sheet.every_name(column.position)
        if len(names) == 1 and naming_of(names).is_tally:
            return True
        if self.left_over == [column]:
            return column.is_whole and (self.is_grid or all(c.has_words for c in self.key))
        keys = [c.fields for c in self.columns if c.has_words]  # A few cells may be listed twice.
        is_named = column.naming and column.is_whole and len(keys) + 1 == len(self.columns)
        return bool(is_named) and 4 * len(set(zip(*keys, strict=True))) >= 3 * self.height

    def _long(self, weight: _Column, cause: str, is_sure: bool = True) -> Iterator[Reason]:
        """Words down the side of numbers make a wide table, whatever pattern these fall into."""
        side = self.sheet.columns[0] if self.roles.skipped else self.sheet.index
        is_labelled = side is not None and is_word(side[0])
        last = self.columns[-1]
        has_remarks = last.has_words and (not weight.naming or len(last.values) == 1)
        masses = self.columns[:-1] if has_remarks else self.columns
        is_wide = is_labelled and not any(column.has_words for column in masses)
        if weight.position in self.roles.chosen:
            return
        roles = _weighted_by(weight.position, self.columns, self.roles)
        if is_wide and weight.naming != SURE:
            if has_remarks or not is_sure:
                yield self._doubt(weight, "the words down the side are read as labels")
        elif is_sure:
            yield Reason("long", f"{weight.name} {cause}", roles=roles)
        else:
            sentence = f"each combination occurs once, so {weight.name} is read as their weights"
            advice = "--samples if it is a measurement", "drop it if it is a measurement"
            yield Reason("long", sentence, *advice, roles)

    def _doubt(self, column: _Column, cause: str) -> Reason:
        sentence = f"{cause}, though {column.name} may hold weights"
        option = f"--weight {column.position + 1} if it does"
        return Reason(None, sentence, option, 'call that column "count" if it does')

    def _unclear(self, candidates: list[_Column], otherwise: str) -> Reason:
        names = " or ".join(column.name for column in candidates[:3])
        return Reason(
            "unclear",
            f"each combination of the variables occurs once, so {names} may hold weights",
            f"--weight {candidates[0].position + 1} (a name or a position) or {otherwise}",
            'keep the variables and one column called "count", or the variables alone',
        )
