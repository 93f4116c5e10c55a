"""Records that reach the last rung."""

from dataclasses import replace

from ..coq import Outcome
from ..core.rungs import IN_COQ, REPLAYED
from .record_book import Record


def after_coq(record: Record, outcome: Outcome) -> Record:
    """Only the certificate of a replayed record states all that its value rests on."""
    if record.rung == REPLAYED and outcome.rung == IN_COQ:
        return replace(record, rung=IN_COQ)
    return record
