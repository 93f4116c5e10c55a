"""What a piece of evidence says of a table's layout."""

from typing import Literal, NamedTuple

from ..grids.grid import Sheet
from ..options import Reading

ENOUGH_ROWS = 20
"""Over so many rows, it is no chance that a field repeats or never comes again."""
FEW_ROWS = 30
"""Up to so many rows are rather a table than samples."""


class Roles(NamedTuple):
    """The columns of a long table, by position. The first `skipped` are an index."""

    sheet: Sheet
    skipped: int
    chosen: list[int | None]
    variables: list[int]
    weight: int


class Reason(NamedTuple):
    layout: Literal["long", "wide", "samples", "unclear"] | None
    """None leaves the layout to weaker evidence."""
    sentence: str
    option: str = ""
    """What settles it, if it is in doubt."""
    in_python: str = ""
    roles: Roles | None = None

    def tell(self, reading: Reading) -> None:
        if self.layout == "unclear":
            raise reading.refusal(self.sentence, self.option, self.in_python)
        if self.option:
            reading.doubt(self.sentence, self.option, self.in_python)
