"""Run a hunt, and ship its result if it beats the record.

python scripts/add_record.py "m = 3" greedy-gap --shape 12^3 --evaluations 40000000
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from mec.api.certificates import Certificate
from mec.cli import main
from mec.hunt.record_book import read_record, write_record
from mec.report.files import write_json

DATA = Path(__file__).parent.parent / "mec" / "hunt" / "data"


def offer(scope: str, arguments: list[str], certificate: Certificate) -> bool:
    record = write_record(arguments[0], scope, " ".join(["mec hunt", *arguments]), certificate)
    name = f"{arguments[0]}-{scope.replace(' = ', '').replace(' ', '-')}"
    path = DATA / f"{name}.json"
    if order := certificate.get("order"):
        path = DATA.with_name("orders") / f"{name}-order-{order.replace('/', '-over-')}.json"
    better = (
        not path.exists()
        or read_record(record).value > read_record(json.loads(path.read_text())).value
    )
    if better:
        write_json(path, record)
    return better


if __name__ == "__main__":
    scope, *arguments = sys.argv[1:]
    with TemporaryDirectory() as folder:
        found = Path(folder) / "found.json"
        if status := main(["hunt", *arguments, "--certificate", str(found)]):
            sys.exit(status)
        print(
            "A new record."
            if offer(scope, arguments, json.loads(found.read_text()))
            else "No record."
        )
