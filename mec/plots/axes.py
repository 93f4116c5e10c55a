"""What every picture shares."""

from typing import Any

from ..checker import printable
from ..core.text import as_text

BLUE, GREY, RED = "#2b6cb0", "#718096", "#c53030"


def new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def plain(label: object) -> str:
    return printable(as_text(label))[:24].replace("$", r"\$")
