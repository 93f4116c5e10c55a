"""What the user has settled about a table, and the account of how it was read."""

import os
import sys
import warnings
from dataclasses import dataclass, field
from traceback import walk_stack

from ..core.errors import InputError

WARNING = "warning: "


@dataclass(frozen=True)
class Options:
    """None leaves a question to be worked out."""

    normalize: bool = False
    header: bool | None = None
    header_rows: int | None = None
    labels: bool | None = None
    totals: bool | None = None
    weight: str | None = None
    wide: bool = False
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: bool | None = None
    counts: bool | None = None
    x: str | None = None
    y: str | None = None

    @property
    def chooses_columns(self) -> bool:
        return self.x is not None or self.y is not None


@dataclass
class Reading:
    """One table on its way in. A file's user can pass an option; Python's must change the data."""

    options: Options = field(default_factory=Options)
    from_file: bool = False
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, cause: str, option: str = "", in_python: str = "") -> None:
        """Go on with a plausible reading, and say what else it could be."""
        self.note(WARNING + self._advised(cause, option, in_python))

    def refusal(self, cause: str, option: str, in_python: str = "") -> InputError:
        return InputError(self._advised(cause, option, in_python))

    def finish(self) -> tuple[str, ...]:
        """The notes, once the table has been read. In Python, each doubt is a warning too."""
        if not self.from_file:
            for text in self.notes:
                if text.startswith(WARNING):
                    warnings.warn(text.removeprefix(WARNING), stacklevel=_depth_of_caller())
        return tuple(self.notes)

    def _advised(self, cause: str, option: str, in_python: str) -> str:
        advice = option and f"pass {option}" if self.from_file else in_python
        return f"{cause}: {advice}" if advice else cause


def _depth_of_caller() -> int:
    """The first frame outside this package, so that a warning points at the user's line."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    files = (frame.f_code.co_filename for frame, _ in walk_stack(sys._getframe(1)))
    return next((n for n, file in enumerate(files, 1) if not file.startswith(package)), 1)
