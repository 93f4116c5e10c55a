"""python -m mec.coq: build the library if it is not built, and print its folder."""

import sys

from ..checker import Status, fail, guarded
from ..core.errors import CoqFailed
from .library import library
from .programs import HOW_TO_INSTALL, is_installed


def _build() -> Status:
    if not is_installed():
        return fail(f"Coq is not installed. {HOW_TO_INSTALL}", Status.NO_VERDICT)
    try:
        print(library(lambda text: print(text, file=sys.stderr)))
    except CoqFailed as error:
        return fail(str(error), Status.NO_VERDICT)
    return Status.SUCCESS


if __name__ == "__main__":
    sys.exit(guarded(_build))
