"""python -m mec.coq: build the library if it is not built, and print its folder."""

import sys

from ..core.errors import CoqFailed
from .library import library
from .programs import HOW_TO_INSTALL, is_installed

if __name__ == "__main__":
    if not is_installed():
        sys.exit(f"error: Coq is not installed. {HOW_TO_INSTALL}")
    try:
        print(library(lambda text: print(text, file=sys.stderr)))
    except CoqFailed as error:
        sys.exit(f"error: {error}")
