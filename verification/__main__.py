"""python -m verification FILE: exit 0 if proved, 1 if rejected, 2 if the file cannot be read."""

import argparse
import json
import sys

from . import Rejected, check
from .reading import load
from .streams import ignoring_closed_pipes


def run(path: str, as_json: bool) -> int:
    try:
        certificate = load(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        print(f"error: cannot read {path!r}: {reason}", file=sys.stderr)
        return 2
    try:
        statements = check(certificate).statements
    except Rejected as rejection:
        report = {"accepted": False, "reason": str(rejection)}
        print(json.dumps(report) if as_json else f"REJECTED: {rejection}")
        return 1
    if as_json:
        print(json.dumps({"accepted": True, "rung": "replayed", "proved": statements}))
    else:
        print("ACCEPTED. The certificate was replayed, and proves:", *statements, sep="\n- ")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m verification", description="Check a certificate.")
    parser.add_argument("file", help="a certificate, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print JSON")
    arguments = parser.parse_args()
    with ignoring_closed_pipes():
        sys.exit(run(arguments.file, arguments.json))
