"""Prove every shipped record and bound again, with the checker and then with Coq.

    python scripts/reprove_records.py [--only PATTERN] [--skip PATTERN] [--no-coq]

It lists the rung that each end reaches, for the tables of the manual, saving as it goes.
"""

import argparse
import hashlib
import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from mec.core.brackets import rounded_down
from mec.core.orders import of_order
from mec.core.rungs import Rung
from mec.hunt import Record, records
from mec.hunt.reproving import has_stored_number, high_end_in_coq, in_coq, reproved

LIST = Path(__file__).parent.parent / "docs" / "reproved.json"


def every_record() -> list[Record]:
    return [*records(), *records(orders=True), *records(shapes=True), *records(runs=True)]


def name_of(record: Record) -> str:
    size = f", {record.size}" if hasattr(record, "size") else ""
    return f"{record.quantity}{of_order(record.order)}, {record.scope}{size}"


def digest_of(record: Record) -> str:
    """Of all that is shipped, so that a record drops off the list when it changes."""
    bound = str(record.at_most.bits) if has_stored_number(record) else None
    shipped = [record.certificate or record.command, rounded_down(record.value), bound]
    return hashlib.sha256(json.dumps(shipped, sort_keys=True).encode()).hexdigest()[:16]


def listed_rungs(record: Record) -> tuple[Rung, Rung] | None:
    entry = json.loads(LIST.read_text()).get(name_of(record))
    if not entry or entry["digest"] != digest_of(record):
        return None
    return entry["low"], entry.get("high", record.at_most.rung)


def rising(shipped: Record, with_coq: bool) -> Iterator[tuple[str, Record]]:
    """The record after each stage."""
    record = reproved(shipped)
    if has_stored_number(record) or record.value < shipped.value:
        sys.exit(f"{name_of(shipped)}: its stored number was not proved")
    yield "checker", record
    stages: dict[str, Callable] = {"Coq, low end": in_coq, "Coq, high end": high_end_in_coq}
    for stage, check in stages.items() if with_coq else ():
        record, outcome = check(record)
        if outcome and outcome.verdict not in ("accepted", None):
            sys.exit(f"{name_of(shipped)}: {outcome}")
        if outcome:
            yield stage, record


def save(shipped: Record, record: Record) -> None:
    entry = {"digest": digest_of(shipped), "low": record.rung}
    if record.high_certificate:
        entry["high"] = record.at_most.rung
    listed = json.loads(LIST.read_text()) | {name_of(shipped): entry}
    lines = (f" {json.dumps(name)}: {json.dumps(listed[name])}" for name in sorted(listed))
    LIST.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--only", default="", help="a regular expression for the names to prove")
    parser.add_argument("--skip", default="$^", help="one for the names to leave as they are")
    parser.add_argument("--no-coq", action="store_true", help="stop at the checker")
    arguments = parser.parse_args()
    for shipped in every_record():
        name = name_of(shipped)
        if re.search(arguments.only, name) and not re.search(arguments.skip, name):
            start = time.perf_counter()
            for stage, record in rising(shipped, not arguments.no_coq):
                save(shipped, record)
                rungs = f"{record.rung}; {record.at_most.rung}"
                print(
                    f"{name}: {stage} at {time.perf_counter() - start:.0f} s: {rungs}", flush=True
                )
