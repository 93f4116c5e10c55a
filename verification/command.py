"""The verdict on a certificate, as both commands report it."""

import json
from typing import Any

import verification


def report_of(certificate: Any) -> dict[str, Any]:
    try:
        statements = verification.check(certificate).statements
    except verification.Rejected as rejection:
        return {"accepted": False, "reason": str(rejection)}
    return {"accepted": True, "rung": "replayed", "proved": statements}


def say_report(report: dict[str, Any], as_json: bool) -> None:
    if as_json:
        print(json.dumps(report))
    elif report["accepted"]:
        print("ACCEPTED. The certificate was replayed, and proves:", *report["proved"], sep="\n- ")
    else:
        print(f"REJECTED: {report['reason']}")
