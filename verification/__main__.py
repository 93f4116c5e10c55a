"""python -m verification FILE: exit 0 if proved, 1 if rejected, 2 if the file cannot be read."""

import argparse
import sys

from .command import report_of, say_report
from .reading import load
from .streams import ignoring_closed_pipes


def run(path: str, as_json: bool) -> int:
    try:
        certificate = load(path)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        print(f"error: cannot read {path!r}: {reason}", file=sys.stderr)
        return 2
    report = report_of(certificate)
    say_report(report, as_json)
    return 0 if report["accepted"] else 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m verification", description="Check a certificate.")
    parser.add_argument("file", help="a certificate, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print JSON")
    arguments = parser.parse_args()
    with ignoring_closed_pipes():
        sys.exit(run(arguments.file, arguments.json))
