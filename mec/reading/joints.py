"""Step 3, for a joint distribution: an array, nested lists, {cell: mass}, a frame or a file."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, product
from numbers import Integral
from typing import Any, NamedTuple

from ..core.coupling import Cell, Coupling, marginal_weights
from ..core.errors import InputError, quote
from ..core.limits import MAX_AXES, MAX_DENSE_CELLS, MAX_STATES
from ..core.marginals import Labels, Marginals
from ..core.text import as_text
from .anatomy.headers import find_header
from .anatomy.long import Long, find_long
from .anatomy.wide import Wide, find_wide
from .distributions import read_distribution, settle
from .fields import is_blank, is_word
from .grids.grid import Grid, Sheet
from .grids.objects import has_coordinates, is_collection, is_series, labelled, native
from .grids.sources import named_columns
from .options import Options, Reading

_MANY_ROWS = 20


class Joint(NamedTuple):
    coupling: Coupling
    marginals: Marginals
    observations: int | None
    """How many were counted; None for a table of probabilities."""


class _Masses(NamedTuple):
    cells: list[Cell]
    values: Sequence[Any]
    labels: Labels
    names: Sequence[Hashable] = ()


def as_joint(data: Any, normalize: bool = False) -> Joint:
    """From a Python object."""
    if type(data).__name__ == "Result":
        data = data.coupling
    return joint_in(native(data), Reading(Options(normalize)))


def joint_in(data: Any, reading: Reading) -> Joint:
    """From what `load` or `native` returned."""
    if isinstance(data, Grid):
        data = find_header(data, reading)
    elif is_series(data) and data.index.nlevels > 1:
        data = native(data.to_frame("mass"))
    elif reading.from_file:
        data = _unwrapped(data)
    if isinstance(data, Sheet):
        table = find_long(data, reading, may_be_samples=False)
        return joint_of_long(table, reading) if table else joint_of_wide(data, reading)
    is_mapping = isinstance(data, Mapping) and not hasattr(data, "toarray")
    is_sparse = is_mapping and not any(map(is_collection, data.values()))
    masses = _read_sparse(data) if is_sparse else _read_dense(data)
    return _exact(masses, reading.options.normalize, reading)


def joint_of_long(table: Long, reading: Reading, most_states: int = MAX_STATES) -> Joint:
    """Whole numbers index their axis, as in {cell: mass}, if they can."""
    axes = [
        _indexed(keys) if _are_indexes(keys, most_states) else _in_order(keys)
        for keys in zip(*table.cells, strict=True)
    ]
    cells = list(zip(*(states for states, _ in axes), strict=True))
    masses = _Masses(cells, table.weights, tuple(labels for _, labels in axes), table.names)
    return _exact(masses, reading.options.normalize or table.is_asked_for, reading)


def joint_of_wide(sheet: Sheet, reading: Reading) -> Joint:
    table = find_wide(sheet, reading)
    for label, row in zip(table.row_labels, table.rows, strict=True):
        for column, field in zip(table.column_labels, row, strict=True):
            if is_blank(field):
                place = f"row {quote(label)}, column {quote(column)}"
                raise InputError(f"{place} is empty; write 0 for none")
    if all(map(is_word, table.columns[-1])):
        raise InputError("the table holds words and no masses; samples must be counted first")
    if _may_be_samples(table) and not (reading.options.counts or reading.options.wide):
        reading.doubt(
            "rows repeat as samples do, yet each is read as a state; samples must be counted first"
        )
    reading.note("a joint table, with X down the rows")
    labels = (table.row_labels, table.column_labels)
    cells = list(product(*(range(len(axis)) for axis in labels)))
    masses = _Masses(cells, list(chain.from_iterable(table.rows)), labels, table.axes)
    return _exact(masses, reading.options.normalize, reading)


def _may_be_samples(table: Wide) -> bool:
    """Whether most labels repeat or, in two columns, most rows."""
    height = len(table.rows)
    if 2 * len(set(table.row_labels)) <= height:
        return True
    is_pairs = len(table.column_labels) == 2 and height >= _MANY_ROWS
    return is_pairs and 2 * len(set(map(tuple, table.rows))) <= height


class _CellLabels(Sequence[Hashable]):
    """So that an error can name a cell as the user does."""

    def __init__(self, masses: _Masses) -> None:
        self.masses = masses

    def __len__(self) -> int:
        return len(self.masses.cells)

    def __getitem__(self, n: Any) -> Any:
        cell = self.masses.cells[n]
        return tuple(axis[state] for axis, state in zip(self.masses.labels, cell, strict=True))


def _exact(masses: _Masses, normalize: bool, reading: Reading) -> Joint:
    what = "the joint distribution"
    distribution = read_distribution(list(masses.values), _CellLabels(masses), what, normalize)
    (weights,), total, repair = settle([distribution])
    coupling = Coupling.of(zip(masses.cells, weights, strict=True), total)
    marginals = Marginals.of(marginal_weights(coupling, list(map(len, masses.labels))))
    if masses.names and None not in masses.names:
        marginals = replace(marginals, names=tuple(masses.names))
    marginals = replace(marginals, labels=masses.labels, repair=repair, notes=reading.finish())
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
    has_variables = sheet and any(isinstance(c[0], str) and is_word(c[0]) for c in sheet.columns)
    is_counted = (
        sheet and sheet.names and as_text(sheet.names[-1]).lower() in ("count", "freq", "mass")
    )
    return sheet if has_variables or is_counted else data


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


def _read_sparse(data: Mapping[Any, Any]) -> _Masses:
    """An axis whose keys are all whole numbers is indexed by them. Other keys are labels."""
    if not data or not all(isinstance(cell, tuple) and cell for cell in data):
        raise InputError("a sparse joint distribution needs tuples as keys, like {(0, 1): 0.5}")
    if len({len(cell) for cell in data}) > 1:
        raise InputError("the cells differ in their number of coordinates")
    axes = []
    room = MAX_STATES
    for keys in zip(*data, strict=True):
        if not all(isinstance(key, Integral) for key in keys):
            axes.append(_in_order(keys))
        elif _are_indexes(keys, room):
            axes.append(_indexed(keys))
        else:
            raise InputError(f"a cell's index is negative or past the limit of {MAX_STATES}")
        room -= len(axes[-1][1])
    cells = list(zip(*(states for states, _ in axes), strict=True))
    return _Masses(cells, list(data.values()), tuple(labels for _, labels in axes))


def _are_indexes(keys: Sequence[Any], size: int) -> bool:
    return all(isinstance(key, Integral) for key in keys) and min(keys) >= 0 and max(keys) < size


def _indexed(keys: Sequence[Any]) -> tuple[list[int], Sequence[Hashable]]:
    return list(map(int, keys)), range(max(keys) + 1)


def _in_order(keys: Sequence[Any]) -> tuple[list[int], Sequence[Hashable]]:
    position = {key: i for i, key in enumerate(dict.fromkeys(keys))}
    return [position[key] for key in keys], tuple(position)


def _read_dense(data: Any) -> _Masses:
    if has_coordinates(data):
        coordinates = tuple(tuple(data.get_index(axis)) for axis in data.dims)
        return _read_dense(data.to_numpy())._replace(labels=coordinates, names=data.dims)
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
    return _Masses(list(product(*(range(len(axis)) for axis in labels))), level, tuple(labels))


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
