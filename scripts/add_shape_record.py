"""Enclose the worst gap of a shape, and ship it: python scripts/add_shape_record.py GAP SHAPE..."""

import sys
import time
from pathlib import Path

from mec.core.brackets import rounded_up
from mec.hunt.record_book import write_record
from mec.report.files import write_json
from mec.theory import worst

FOLDER = Path(__file__).parent.parent / "mec" / "hunt" / "shapes"

if __name__ == "__main__":
    _, quantity, *shapes = sys.argv
    for shape in shapes:
        start = time.perf_counter()
        found = worst(quantity, shape)
        print(found, f"{time.perf_counter() - start:.1f} s", flush=True)
        command = f"mec worst {quantity} --shape {shape}"
        record = write_record(
            quantity, shape, command, found.low_certificate, rounded_up(found.high)
        )
        write_json(FOLDER / f"{quantity}-{shape}.json", record)
