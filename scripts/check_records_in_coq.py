"""Have Coq check the records, and list those that it proves, for the tables of the manual."""

import hashlib
import json
import sys
from pathlib import Path

from mec.core.rungs import IN_COQ
from mec.hunt import Record, records
from mec.hunt.in_coq import in_coq

LIST = Path(__file__).parent.parent / "docs" / "records-in-coq.json"


def name_of(record: Record) -> str:
    return f"{record.quantity}, {record.scope}"


def digest_of(record: Record) -> str:
    return hashlib.sha256(json.dumps(record.certificate, sort_keys=True).encode()).hexdigest()


def is_listed(record: Record) -> bool:
    """A record drops off the list when its certificate changes."""
    return json.loads(LIST.read_text()).get(name_of(record)) == digest_of(record)


if __name__ == "__main__":
    proved = {}
    for record in records() + records(shapes=True):
        checked, outcome = in_coq(record)
        if outcome.verdict != "accepted":
            sys.exit(f"{name_of(record)}: {outcome}")
        rung = checked.rung
        print(f"{name_of(record)}: {rung}", flush=True)
        if rung == IN_COQ:
            proved[name_of(record)] = digest_of(record)
    LIST.write_text(json.dumps(proved, indent=1) + "\n")
