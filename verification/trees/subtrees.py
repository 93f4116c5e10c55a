"""Replay a tree in parts: first its trunk, and then each subtree that the certificate lists.

The list only says where to cut. A subtree is replayed from the node that the trunk reached, and
must use just its own hints, so the parts accept nothing that one walk would reject.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..limits import MAX_SUBTREES
from ..reading import Rejected, require
from ..work import Account, call_watcher, charged_to, copy_of_account, settle
from . import processes
from .hints import Hints

Walk = Callable[[Hints, Any], None]
"""It replays the tree below a node."""
Spans = Sequence[list[int]]
"""The position of each subtree's first hint, and the one after its last."""

_HINTS_A_PROCESS = 10_000
"""Fewer are replayed before a process has started."""


class Outcome(NamedTuple):
    earned: float
    spent: float
    rejection: str | None


def replay(walk: Walk, root: Any, hints: list[int], spans: Spans, worth: float) -> None:
    trunk = Hints(hints, worth, ends=_ends(spans, len(hints)))
    with trunk.used_up():
        walk(trunk, root)
    require(len(trunk.put_off) == len(spans), "a subtree does not start at a node")
    # Each starts from the trunk's account, so none depends on which others have ended.
    account = copy_of_account()
    calls = [
        partial(_outcome, walk, node, Hints(hints[start:end], worth, start), account)
        for node, (start, end) in zip(trunk.put_off, spans, strict=True)
    ]
    useful = sum(end - start for start, end in spans) // _HINTS_A_PROCESS
    with processes.answers(calls, min(processes.cores(), useful, len(calls))) as outcomes:
        for earned, spent, rejection in outcomes:
            if rejection is not None:
                raise Rejected(rejection)
            settle(earned, spent)
            call_watcher()


def _ends(spans: Spans, length: int) -> dict[int, int]:
    require(len(spans) <= MAX_SUBTREES, f"past the limit of {MAX_SUBTREES} subtrees")
    ends = {}
    previous = 0
    for span in spans:
        require(len(span) == 2, "a subtree is a start and an end")
        start, end = span
        require(previous <= start < end <= length, "the subtrees must lie in order in the hints")
        ends[start] = previous = end
    return ends


def _outcome(walk: Walk, node: Any, hints: Hints, before: Account) -> Outcome:
    try:
        with charged_to(replace(before)) as after, hints.used_up():
            walk(hints, node)
    except Rejected as rejection:
        return Outcome(0, 0, str(rejection))
    return Outcome(after.allowed - before.allowed, after.spent - before.spent, None)
