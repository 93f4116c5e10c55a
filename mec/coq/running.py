"""Having Coq compile a file, and telling a false statement from a run that broke."""

import re
from collections.abc import Callable
from pathlib import Path

from ..core.deadlines import seconds_left
from ..core.errors import CoqFailed, reason
from .programs import Run, compile_file, output_of, workplace
from .script import Script

_FILE = "Certificate.v"
_FINISHED = re.compile(r"^Chars \d+ - (\d+) ", re.M)
_TEST_GAVE_FALSE = re.compile(
    rf'File "[^"]*{re.escape(_FILE)}", line (\d+), characters [\d-]+: Error: '
    r'The term "eq_refl" has type "true = true" while it is expected to have type'
)


def compile_text(text: str, library: Path, watch: Callable[[str], None] | None = None) -> Run:
    """In a folder of its own, so that no file of the user's is loaded or left behind."""
    try:
        with workplace() as place:
            (place.folder / _FILE).write_text(text)
            return compile_file(_FILE, library, place, watch)
    except OSError as error:
        raise CoqFailed(
            f"cannot write Coq's temporary files: {reason(error)}. TMPDIR chooses another place"
        ) from None


def first_failure(script: Script, library: Path, progress: Callable[[str], None]) -> str | None:
    """The part of the certificate whose test is false, or None if every theorem is proved.

    Any other end of the run raises `CoqFailed`, and so does the deadline.
    """
    text = script.text

    def watch(log: str) -> None:
        ends = _FINISHED.findall(log)
        line = text.count("\n", 0, int(ends[-1])) + 1 if ends else 0
        place = next((at for number, at in script.computations.items() if number >= line), "")
        if not seconds_left():
            raise CoqFailed(f"the time limit was reached while Coq checked {place or 'the end'}")
        progress(f"checking {place}")

    done = compile_text(text, library, watch)
    failure = _TEST_GAVE_FALSE.search(" ".join(done.stderr.split()))
    if done.returncode == 1 and failure and int(failure[1]) in script.computations:
        return script.computations[int(failure[1])]
    output_of(done, "checking the certificate")
    return None
