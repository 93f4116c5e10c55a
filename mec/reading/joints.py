"""The input rules for a joint distribution: an array, nested lists, a DataFrame or {cell: mass}."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import product
from numbers import Integral
from typing import Any, NamedTuple

from ..core.coupling import Cell, Coupling, marginal_weights
from ..core.errors import InputError, quote
from ..core.limits import MAX_AXES, MAX_DENSE_CELLS, MAX_STATES
from ..core.marginals import Labels, Marginals
from .frames import is_frame, listed_cells, refuse_totals
from .marginals import labelled, read_distribution, settle


class Joint(NamedTuple):
    coupling: Coupling
    marginals: Marginals
    observations: int | None
    """How many were counted; None for a table of probabilities."""


def as_joint(data: Any, normalize: bool = False) -> Joint:
    data = data.coupling if type(data).__name__ == "Result" else listed_cells(data) or data
    listed = isinstance(data, Mapping) and not hasattr(data, "toarray")
    sparse = listed and not any(map(_is_collection, data.values()))
    cells, values, labels = _read_sparse(data) if sparse else _read_dense(data)
    distribution = read_distribution(values, cells, "the joint distribution", normalize)
    (weights,), total, repair = settle([distribution])
    coupling = Coupling.of(zip(cells, weights, strict=True), total)
    marginals = Marginals.of(marginal_weights(coupling, [len(axis) for axis in labels]))
    if is_frame(data) and None not in (names := (data.index.name, data.columns.name)):
        marginals = replace(marginals, names=names)
    count = distribution.unit if distribution.counts else None
    return Joint(coupling, replace(marginals, labels=labels, repair=repair), count)


def _is_collection(value: Any) -> bool:
    text = isinstance(value, str | bytes)
    return isinstance(value, Iterable) and not text and getattr(value, "ndim", 1) > 0


def _read_sparse(data: Mapping[Any, Any]) -> tuple[list[Cell], list[Any], Labels]:
    """An axis whose keys are all whole numbers is indexed by them. Other keys are labels."""
    if not data or not all(isinstance(cell, tuple) and cell for cell in data):
        raise InputError("a sparse joint distribution needs tuples as keys, like {(0, 1): 0.5}")
    if len({len(cell) for cell in data}) > 1:
        raise InputError("the cells differ in their number of coordinates")
    labels: list[Any] = []
    axes = []
    for keys in zip(*data, strict=True):
        if all(isinstance(key, Integral) for key in keys):
            if min(keys) < 0 or max(keys) + sum(map(len, labels)) >= MAX_STATES:
                raise InputError(f"a cell's index is negative or past the limit of {MAX_STATES}")
            labels.append(range(max(keys) + 1))
            axes.append(list(map(int, keys)))
        else:
            position = {key: i for i, key in enumerate(dict.fromkeys(keys))}
            labels.append(tuple(position))
            axes.append([position[key] for key in keys])
    return list(zip(*axes, strict=True)), list(data.values()), tuple(labels)


def _read_dense(data: Any) -> tuple[list[Cell], list[Any], Labels]:
    if is_frame(data):
        refuse_totals(data)
        cells, values, _ = _read_dense(data.to_numpy())
        return cells, values, (tuple(data.index), tuple(data.columns))
    level = [data]
    labels: list[Any] = []
    while not labels or (level and _is_collection(level[0])):
        keys = labelled(level[0], "the joint distribution")[0]
        if len(level) * len(keys) > MAX_DENSE_CELLS or len(labels) == MAX_AXES:
            raise InputError(
                f"the table is past the limit of {MAX_DENSE_CELLS} cells or {MAX_AXES} axes"
            )
        labels.append(keys)
        level = [value for row in level for value in _values_under(keys, row)]
    return list(product(*(range(len(axis)) for axis in labels))), level, tuple(labels)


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
