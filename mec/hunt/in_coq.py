"""Records that reach the last rung."""

from dataclasses import replace

from .. import coq
from ..coq.library import Progress
from ..core.rungs import REPLAYED, weakest
from .finds import Record


def in_coq(record: Record, progress: Progress = lambda _: None) -> tuple[Record, coq.Outcome]:
    """Have Coq check the record's own certificate. What the checker stated then rises with it."""
    outcome = coq.check(record.certificate, progress=progress)
    if not outcome.rung:
        return record, outcome
    grounds = {
        part: outcome.rung if rung == REPLAYED else rung for part, rung in record.grounds.items()
    }
    return replace(record, rung=weakest(*grounds.values()), grounds=grounds), outcome
