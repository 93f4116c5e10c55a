"""The brackets of the two directions, and how time is spent to separate them."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from math import inf
from typing import Literal

from ..api.costs import seconds_to_couple
from ..core.deadlines import run_until
from ..core.entropy import Entropy
from ..core.errors import choose
from ..core.orders import SHANNON, Order
from .samples import Table
from .sides import Side

Verdict = Literal["X->Y", "Y->X"] | None

_TURN = 0.05
_FLOOR_TURNS = 4
"""Turns of the loser's floor, for each of the winner's model."""
_SHARE_BEFORE_TABLES, _SHARE_FOR_TABLES = 0.35, 0.3
_SECONDS_TO_PROVE = 1.2
"""Past the deadline, to write and check the proof of a verdict that has become certain."""


class Contest:
    def __init__(
        self, table: Table, criterion: str, seconds: float = inf, order: Order = SHANNON
    ) -> None:
        """The models are only sketched, if they would take more than so many seconds."""
        self._total = choose(criterion, {"total": True, "exogenous": False}, "criterion")
        self.table, self.criterion = table, criterion
        self.order = order
        self.sides = {"X->Y": Side(table, order), "Y->X": Side(table.transposed(), order)}
        self.has_constant = any(len(side.marginals) == 1 for side in self.sides.values())
        self._seconds_for_models = sum(seconds_to_couple(s.marginals) for s in self.sides.values())
        self.is_sketched = self._seconds_for_models > seconds
        for side in self.sides.values():
            side.is_sketched = self.is_sketched

    def score(self, side: Side, noise: Entropy) -> Entropy:
        return noise + side.cause_entropy if self._total else noise

    def ranking(self) -> tuple[Verdict, Side, Side]:
        """The verdict by the best models found, its side, and the other side."""
        forward, backward = self.sides.values()
        lead = self.score(backward, backward.high) - self.score(forward, forward.high)
        if self.has_constant or forward.signature == backward.signature or not lead:
            return None, forward, backward
        return ("X->Y", forward, backward) if lead > 0 else ("Y->X", backward, forward)

    def goal(self, side: Side) -> Entropy:
        """The noise entropy that this side must exceed, to lose for certain."""
        (other,) = (each for each in self.sides.values() if each is not side)
        return self.score(other, other.high) - self.score(side, Entropy({}))

    def is_certain(self, replayed: bool = False) -> bool:
        verdict, _, loser = self.ranking()
        return bool(verdict) and (loser.replayed_low if replayed else loser.low) > self.goal(loser)

    def is_settled(self) -> bool:
        mirrored = len({side.signature for side in self.sides.values()}) == 1
        if self.has_constant or mirrored or self.is_certain():
            return True
        return all(side.low == side.high for side in self.sides.values())

    def tighten(self, deadline: float, progress: Callable[[], None]) -> None:
        """Search, try the subadditive bound on the loser, search on, and write the proof."""
        deadline -= self._seconds_for_models / 2  # They have yet to be checked.
        start = time.monotonic()
        seconds = deadline - start
        if seconds <= 0 or self.is_sketched:
            return
        if self.order == 0:  # Even for a settled verdict, since the counts are of interest too.
            for side in self._in_fixed_order():
                run_until(side.count_states(), time.monotonic() + seconds / 3, progress)
        if self.is_settled():
            return
        for side in self.sides.values():
            side.is_timed = deadline < inf
        searching = self._search()
        run_until(searching, start + min(_SHARE_BEFORE_TABLES * seconds, 5), progress)
        if not self.is_settled():
            _, _, loser = self.ranking()
            loser.buy_tables(min(deadline, time.monotonic() + _SHARE_FOR_TABLES * seconds))
        run_until(searching, deadline, progress)
        if self.is_certain() and not self.is_certain(replayed=True):
            _, _, loser = self.ranking()
            loser.prove_above(self.goal(loser), deadline + _SECONDS_TO_PROVE)

    def _in_fixed_order(self) -> list[Side]:
        """Swapping the variables does not change it."""
        return sorted(self.sides.values(), key=lambda side: side.signature)

    def _search(self) -> Iterator[None]:
        """A verdict needs a good model on one side, and a floor on the other."""
        sides = self._in_fixed_order()
        while not self.is_settled():
            _, winner, loser = self.ranking()
            for side in sides:
                if side.may_improve:
                    side.improve_model(
                        _TURN / 2 if side is not winner and loser.is_rising else _TURN
                    )
                    yield
            loser.aim_floor_at(partial(self.goal, loser))
            if not loser.is_rising and not any(side.may_improve for side in sides):
                return
            for _ in range(_FLOOR_TURNS):
                if loser.is_rising and not self.is_settled():
                    loser.raise_floor(_TURN)
                    yield
