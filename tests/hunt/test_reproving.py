"""A stored number rises only by a new proof, and the listed rungs are those of these records."""

import json
import runpy
from dataclasses import replace
from fractions import Fraction

from cases import ROOT

from mec.hunt import records
from mec.hunt.ladders import Design
from mec.hunt.reproving import has_stored_number, in_coq, reproved
from mec.hunt.run_records import read_run_record

SCRIPT = runpy.run_path(str(ROOT / "scripts" / "reprove_records.py"))


def test_only_a_true_high_end_is_proved_again():
    record = next(r for r in records(shapes=True) if (r.quantity, r.scope) == ("meet-gap", "2x2"))
    assert reproved(record).at_most == record.at_most._replace(rung="replayed")
    false = replace(record, at_most=record.at_most._replace(bits=Fraction(49, 100)))
    assert has_stored_number(reproved(false))


def test_a_ladder_is_rebuilt_from_its_command_and_forgets_its_stored_value():
    names = {"quantity": "greedy-gap", "scope": "any m", "command": Design(4, 4, 8, 9).command}
    stored = {"format": "mec-run-record", "version": 1, **names, "value": "1.5", "size": "small"}
    record = read_run_record(stored)
    assert in_coq(record)[0].rung == "by the solver alone"
    rebuilt = reproved(record)
    assert rebuilt.rung == "replayed" and 0.3 < rebuilt.value < 1


def test_every_shipped_record_has_been_proved_again_as_it_is_now():
    book = SCRIPT["every_record"]()
    stale = [SCRIPT["name_of"](record) for record in book if not SCRIPT["listed_rungs"](record)]
    assert stale == [], "run scripts/reprove_records.py"
    assert len(json.loads(SCRIPT["LIST"].read_text())) == len(book)
