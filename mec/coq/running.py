"""Having Coq compile a file, and telling a false statement from a run that broke."""

import re
from pathlib import Path

from ..core.errors import CoqFailed, reason
from .programs import Run, output_of, run, workplace
from .script import Script

_FILE = "Certificate.v"
_TEST_GAVE_FALSE = re.compile(
    rf'File "[^"]*{re.escape(_FILE)}", line (\d+), characters [\d-]+: Error: '
    r'The term "eq_refl" has type "true = true" while it is expected to have type'
)


def compile_text(text: str, library: Path) -> Run:
    """In a folder of its own, so that no file of the user's is loaded or left behind."""
    try:
        with workplace() as place:
            (place.folder / _FILE).write_text(text)
            return run("coqc", "-noglob", "-Q", library, "Mec", _FILE, place=place)
    except OSError as error:
        raise CoqFailed(
            f"cannot write Coq's temporary files: {reason(error)}. TMPDIR chooses another place"
        ) from None


def first_failure(script: Script, library: Path) -> str | None:
    """The part of the certificate whose test is false, or None if every theorem is proved.

    Any other end of the run raises `CoqFailed`.
    """
    done = compile_text(script.text, library)
    failure = _TEST_GAVE_FALSE.search(" ".join(done.stderr.split()))
    if done.returncode == 1 and failure and int(failure[1]) in script.computations:
        return script.computations[int(failure[1])]
    output_of(done, "checking the certificate")
    return None
