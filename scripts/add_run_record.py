"""Replay a case in runs, and ship it if it beats the record.

python scripts/add_run_record.py "any m" greedy-gap case.json "mec ladder ..."

The last argument says how the case is made. With --command-only, just that and the value are kept,
beside the best record that is shipped whole.
"""

import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from mec.core.rungs import REPLAYED
from mec.hunt.run_records import load_run_record, run_record, write_run_record
from mec.report.files import write_json

DATA = Path(__file__).parent.parent / "mec" / "hunt" / "packed"


def offer(scope: str, quantity: str, case: Any, command: str, command_only: bool = False) -> bool:
    record = run_record(quantity, scope, command, case)
    if record.rung != REPLAYED:
        raise SystemExit(f"not replayed: {record.grounds}")
    name = f"{quantity}-{scope.replace(' = ', '').replace(' ', '-')}"
    path = DATA / f"{name}{'-command' if command_only else ''}.json"
    print(record)
    if path.exists() and record.value <= load_run_record(DATA, path.name).value:
        return False
    write_json(path, write_run_record(record, None if command_only else case))
    return True


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    for argument in ("scope", "quantity", "case", "command"):
        parser.add_argument(argument)
    parser.add_argument("--command-only", action="store_true")
    given = vars(parser.parse_args())
    given["case"] = json.loads(Path(given["case"]).read_text())
    print("A new record." if offer(**given) else "No record.")
