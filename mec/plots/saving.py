"""The figures that commands save."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from ..api.result import Result
from ..report.files import write_atomically
from .couplings import coupling
from .directions import brackets
from .instances import ladder

if TYPE_CHECKING:
    from ..causal import Direction


def save_summary(result: Result, best: Result, path: Path) -> None:
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    coupling(result, left)
    ladder(best, right)
    _save(figure, path)


def save_brackets(found: "Direction", path: Path) -> None:
    figure = Figure(figsize=(7, 2.8), layout="constrained")
    brackets(found, figure.subplots())
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    stream = io.BytesIO()
    figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, stream.getvalue())
