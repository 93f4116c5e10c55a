"""The command `causal`, with --counterfactual."""

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..causal import CounterfactualRanges, Table, counterfactual
from ..causal.questions import Range, position_of
from ..core.errors import InputError
from ..core.numbers import looks_numeric, read_number
from ..core.text import as_text
from ..report.files import write_json
from .terminal import progress, read_as, say, then_say


def answer(
    table: Table,
    words: tuple[str, str, str],
    within: str,
    time_limit: float,
    certificate: Path | None,
    as_json: bool,
) -> None:
    """`words` are the observed x and y, and the other x."""
    x, y, had = (_label(word, table, axis) for word, axis in zip(words, (0, 1, 0), strict=True))
    with progress("Listing the vertices"):
        found = counterfactual(table, x, y, had=had, within=within, time_limit=time_limit)
    asked = {"x": as_text(x), "y": as_text(y), "had": as_text(had)}
    with then_say(as_json, lambda: _as_json(found, table, asked), lambda: _say(found, table)):
        if certificate:
            write_json(certificate, found.certificate)


def _label(word: str, table: Table, axis: int) -> Hashable:
    """The label that is written so or, failing that, is the same number."""
    labels = table.labels[axis]
    texts = list(map(as_text, labels))
    if word not in texts and looks_numeric(word):
        equal = (t for t in texts if looks_numeric(t) and read_number(t) == read_number(word))
        word = next(equal, word)
    try:
        return labels[position_of(word, texts, table.names[axis])]
    except InputError as error:  # The cause may be how the file was read.
        raise InputError(f"{error}. {read_as(table.notes)}".rstrip()) from None


def _as_json(found: CounterfactualRanges, table: Table, asked: dict[str, str]) -> dict[str, Any]:
    model = found.in_model
    outcomes = _rows(model, found, found.bounds)
    causation = _rows(model.causation, found.causation, model.causation_bounds)
    return {
        "names": table.names,
        "read_as": table.notes,
        **asked,
        "within": str(found.within),
        "outcomes": [
            {"y": as_text(y), **row, "reached": _texts(found.reached.get(y, ())) or None}
            for y, row in outcomes.items()
        ],
        "causation": causation,
        "entropy": float(model.entropy),
        "optimal": found.optimal,
        "outer": found.outer,
        "rung": found.rung,
    }


def _rows(
    values: Mapping[Any, Fraction], ranges: Mapping[Any, Range], bounds: Mapping[Any, Range]
) -> dict[Any, dict[str, Any]]:
    return {
        key: {"model": as_text(value), "range": _texts(ranges[key]), "bounds": _texts(bounds[key])}
        for key, value in values.items()
    }


def _texts(ends: Sequence[Fraction]) -> list[str]:
    return list(map(as_text, ends))


def _say(found: CounterfactualRanges, table: Table) -> None:
    if table.notes:
        say(read_as(table.notes))
    for line in str(found).split("\n"):
        say(line)
