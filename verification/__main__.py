"""python -m verification FILE. `Status` gives the meaning of each exit status."""

import argparse
import sys

from .command import EFFORT_HELP, Status, fail, guarded, positive, report_of, say_report, status_of
from .reading import load


def run(path: str, as_json: bool, effort: float) -> int:
    try:
        certificate = load(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        return fail(f"cannot read {path!r}: {reason}", Status.BAD_INPUT)
    report = report_of(certificate, effort)
    say_report(report, as_json)
    return status_of(report)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m verification", description="Check a certificate.")
    parser.add_argument("file", help="a certificate, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--effort", type=positive, default=1, help=EFFORT_HELP)
    arguments = parser.parse_args()
    sys.exit(guarded(lambda: run(arguments.file, arguments.json, arguments.effort)))
