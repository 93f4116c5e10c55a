"""Step 3, for a joint distribution: an array, nested lists, {cell: mass}, a frame or a file."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product
from numbers import Integral
from operator import getitem
from typing import Any, NamedTuple

from ..core.coupling import Cell, Coupling, marginal_weights
from ..core.errors import InputError, quote
from ..core.limits import MAX_AXES, MAX_DENSE_CELLS, MAX_STATES
from ..core.marginals import Labels, Marginals
from ..core.text import as_text
from .anatomy.headers import find_header
from .anatomy.layout import decide_layout, holds_variables, question_joint
from .anatomy.long import Long, gather_long
from .anatomy.wide import Wide, find_wide
from .distributions import read_distribution, settle
from .fields import Fields, are_whole, is_blank, is_word, sum_to_one
from .grids.grid import Grid, Sheet
from .grids.objects import has_coordinates, is_collection, labelled, native, unstacked
from .grids.sources import named_columns
from .options import Options, Reading

_SHARE = re.compile(r"|%( .*)?|(.*[ _(])?(pct|percent(age)?)\)?|(row|col|column) %|.*\(%\)", re.I)


class Joint(NamedTuple):
    coupling: Coupling
    marginals: Marginals
    observations: int | None
    """How many were counted; None for a table of probabilities."""


def as_joint(data: Any, normalize: bool = False) -> Joint:
    """From a Python object."""
    if type(data).__name__ in ("Result", "RunResult"):
        data = data.coupling
    return joint_in(unstacked(native(data)), Reading(Options(normalize)))


def joint_in(data: Any, reading: Reading) -> Joint:
    """From what `load` or `native` returned."""
    if isinstance(data, Grid):
        data = find_header(data, reading)
    elif reading.from_file:
        data = _unwrapped(data)
    if isinstance(data, Sheet):
        if roles := decide_layout(data, "joint", reading)[-1].roles:
            return joint_of_long(gather_long(roles, reading), reading)
        return joint_of_wide(data, reading)
    is_mapping = isinstance(data, Mapping) and not hasattr(data, "toarray")
    if is_mapping and not any(map(is_collection, data.values())):
        return joint_of_long(_read_sparse(data), reading)
    if has_coordinates(data):
        _, masses = _read_dense(data.to_numpy())
        labels = tuple(tuple(data.get_index(axis)) for axis in data.dims)
        return _exact(labels, masses, data.dims, reading)
    if reading.from_file and is_mapping:
        reading.note("the outer keys are X (pandas' to_json puts a frame's columns there)")
    return _exact(*_read_dense(data), (), reading)


def joint_of_long(table: Long, reading: Reading, most_states: int = MAX_STATES) -> Joint:
    axes = [_axis(keys, most_states) for keys in zip(*table.cells, strict=True)]
    states, labels = zip(*axes, strict=True)
    if reading.from_file and not table.is_asked_for:
        _refuse_shares_among_counts(table.cells, [[weight] for weight in table.weights])
    if table.is_asked_for:
        reading = replace(reading, options=replace(reading.options, normalize=True))
    return _exact(labels, table.weights, table.names, reading, list(zip(*states, strict=True)))


def joint_of_wide(sheet: Sheet, reading: Reading) -> Joint:
    table = find_wide(sheet, reading, is_joint=True)
    for label, row in zip(table.row_labels, table.rows, strict=True):
        if len(row) > 1 and all(map(is_blank, row)):
            raise InputError(f"row {quote(label)} is empty; remove it, unless it is a state of 0s")
        for column, field in zip(table.column_labels, row, strict=True):
            if is_blank(field):
                place = f"row {quote(label)}, column {quote(column)}"
                raise InputError(f"{place} is empty; write 0 for none")
    if all(map(is_word, table.columns[-1])):
        raise InputError("the table holds words and no masses; samples must be counted first")
    question_joint(table, reading)
    _question_shares(table, reading)
    reading.note("a joint table, with X down the rows")
    labels = (table.row_labels, table.column_labels)
    return _exact(labels, list(chain.from_iterable(table.rows)), table.axes, reading)


def _question_shares(table: Wide, reading: Reading) -> None:
    """Dividing by the sum would make a joint table of these, but not the user's."""
    if not reading.from_file or all(map(are_whole, table.rows)):
        return
    for what, side in {"row": table, "column": table.transposed()}.items():
        _refuse_shares_among_counts(side.row_labels, side.rows)
        if len(side.rows) > 1 and sum_to_one(side.rows) and not reading.options.normalize:
            raise reading.refusal(
                f"each {what} sums to 1 or 100, as conditional distributions do. Give the counts",
                f"--normalize only if the {what}s are equally likely",
            )


def _refuse_shares_among_counts(labels: Fields, lines: Sequence[Fields]) -> None:
    shares = [n for n, line in enumerate(lines) if not are_whole(line)]
    if 3 * len(shares) > 2 * len(lines) or sum_to_one([list(chain.from_iterable(lines))]):
        return
    for n in shares:
        names = labels[n] if isinstance(labels[n], tuple) else [labels[n]]
        if "%" in as_text(lines[n][0]) or any(map(_SHARE.fullmatch, map(as_text, names))):
            cause = f"{quote(labels[n])} holds shares, and others hold counts"
            raise InputError(f"{cause}; keep the counts alone")


def _exact(
    labels: Labels, masses: Fields, names: Fields, reading: Reading, listed: Sequence[Cell] = ()
) -> Joint:
    """The masses of the listed cells, or else of all cells in order."""
    cells = listed or list(product(*(range(len(axis)) for axis in labels)))

    def label(n: int) -> Hashable:
        return tuple(map(getitem, labels, cells[n]))

    normalize = reading.options.normalize
    distribution = read_distribution(list(masses), label, "the joint distribution", normalize)
    (weights,), total, repair = settle([distribution])
    coupling = Coupling.of(zip(cells, weights, strict=True), total)
    marginals = Marginals.of(marginal_weights(coupling, list(map(len, labels))))
    if names and None not in names:
        marginals = replace(marginals, names=tuple(names))
    marginals = replace(marginals, labels=labels, repair=repair, notes=reading.finish())
    return Joint(coupling, marginals, distribution.unit if distribution.counts else None)


def _unwrapped(data: Any) -> Any:
    """The joint distribution within a file's JSON."""
    if isinstance(data, Mapping) and data.get("format") == "mec-certificate":
        raise InputError("this is a certificate, not a joint distribution; mec check reads it")
    for key in ("coupling", "witness"):
        if isinstance(data, Mapping) and key in data:
            data = data[key]
    if isinstance(data, list) and data and isinstance(data[0], Mapping) and "cell" in data[0]:
        return _listed_cells(data)
    sheet = named_columns(data)
    return sheet if sheet and holds_variables(sheet) else data


def _listed_cells(entries: list[Any]) -> dict[tuple[Hashable, ...], Any]:
    cells: dict[tuple[Hashable, ...], Any] = {}
    for entry in entries:
        cell = entry.get("cell") if isinstance(entry, Mapping) and "mass" in entry else None
        if not isinstance(cell, list) or not all(type(state) in (int, str) for state in cell):
            raise InputError(f'{quote(entry)} is not like {{"cell": [0, 1], "mass": "1/4"}}')
        if tuple(cell) in cells:
            raise InputError(f"the cell {quote(cell)} is listed twice")
        cells[tuple(cell)] = entry["mass"]
    return cells


def _read_sparse(data: Mapping[Any, Any]) -> Long:
    if not data or not all(isinstance(cell, tuple) and cell for cell in data):
        raise InputError("a sparse joint distribution needs tuples as keys, like {(0, 1): 0.5}")
    if len({len(cell) for cell in data}) > 1:
        raise InputError("the cells differ in their number of coordinates")
    room = MAX_STATES
    for keys in zip(*data, strict=True):
        are_indexes = all(isinstance(key, Integral) for key in keys)
        if are_indexes and not 0 <= min(keys) <= max(keys) < room:
            raise InputError(f"a cell's index is negative or past the limit of {MAX_STATES}")
        room -= int(max(keys)) + 1 if are_indexes else len(set(keys))
    return Long((), list(data), list(data.values()))


def _axis(keys: Sequence[Any], most_states: int) -> tuple[list[int], Sequence[Hashable]]:
    """Whole numbers index their axis, if they can. Other keys are labels."""
    if all(isinstance(key, Integral) for key in keys) and 0 <= min(keys) <= max(keys) < most_states:
        return list(map(int, keys)), range(max(keys) + 1)
    position = {key: i for i, key in enumerate(dict.fromkeys(keys))}
    return [position[key] for key in keys], tuple(position)


def _read_dense(data: Any) -> tuple[Labels, list[Any]]:
    level = [data]
    labels: list[Any] = []
    while not labels or (level and is_collection(level[0])):
        keys, _ = labelled(level[0], "the joint distribution")
        if len(level) * len(keys) > MAX_DENSE_CELLS or len(labels) == MAX_AXES:
            raise InputError(
                f"the table is past the limit of {MAX_DENSE_CELLS} cells or {MAX_AXES} axes"
            )
        labels.append(keys)
        level = [value for row in level for value in _values_under(keys, row)]
    return tuple(labels), level


def _values_under(keys: Any, row: Any) -> list[Any]:
    own, values = labelled(row, "a row of the joint distribution")
    if own == keys:
        return values
    if len(own) != len(keys):
        raise InputError(f"the table's rows differ in length: {len(keys)} and {len(own)}")
    if set(own) != set(keys):
        raise InputError(f"the table's rows differ in their labels: {quote(keys)}, {quote(own)}")
    by_label = dict(zip(own, values, strict=True))
    return [by_label[key] for key in keys]
