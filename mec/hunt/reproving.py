"""Raising the rungs of a record: its stored numbers get certificates, and Coq checks them."""

from dataclasses import replace

from .. import coq
from ..coq.library import Progress
from ..core.rungs import REPLAYED, SOLVER_ALONE, weakest
from ..quantities.expressions import read_quantity
from ..theory import prove
from .finds import Record
from .run_records import run_record

_FINEST = 1e-5
"""A stored high end may lie this near to the supremum."""


def has_stored_number(record: Record) -> bool:
    """Whether an end of it is shipped without its certificate."""
    return not record.certificate or bool(record.at_most and record.at_most.rung == SOLVER_ALONE)


def reproved(record: Record, progress: Progress = lambda _: None) -> Record:
    """With each stored number worked out again, and replayed. That can take many minutes."""
    if not record.certificate:
        from .ladders import Design, build_ladder

        ladder = build_ladder(Design.of_command(record.command), progress)
        progress("running Algorithm 1, and the checker")
        return run_record(record.quantity, record.scope, record.command, ladder.case)
    if not (record.at_most and has_stored_number(record)):
        return record
    bound = record.at_most
    decision = prove(
        record.scope,
        f"{read_quantity(record.quantity)} <= {bound.bits}",
        tolerance=_FINEST,
        progress=lambda done, count: progress(f"{done} of {count} jobs"),
    )
    if not (decision.proved and decision.rung):
        return record
    proved = bound._replace(rung=decision.rung)
    return replace(record, at_most=proved, high_certificate=decision.certificate)


def in_coq(record: Record, progress: Progress = lambda _: None) -> tuple[Record, coq.Outcome]:
    """Have Coq check the record's own certificate. What the checker stated then rises with it."""
    if not record.certificate:
        return record, coq.Outcome(None, ("the whole record: it is stored as its command alone",))
    outcome = coq.check(record.certificate, progress=progress)
    if not outcome.rung:
        return record, outcome
    grounds = {
        part: outcome.rung if rung == REPLAYED else rung for part, rung in record.grounds.items()
    }
    return replace(record, rung=weakest(*grounds.values()), grounds=grounds), outcome


def high_end_in_coq(
    record: Record, progress: Progress = lambda _: None
) -> tuple[Record, coq.Outcome | None]:
    """The same for the high end, if `reproved` has given it a certificate."""
    if not (record.high_certificate and record.at_most):
        return record, None
    outcome = coq.check(record.high_certificate, progress=progress)
    if outcome.rung and record.at_most.rung == REPLAYED:
        record = replace(record, at_most=record.at_most._replace(rung=outcome.rung))
    return record, outcome
