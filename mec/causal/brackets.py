"""A proved interval for the least noise entropy of one direction, which can be narrowed."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import inf
from typing import Any

import verification
from verification.steps import OPTIMALITY

from ..algorithms.paper import greedy
from ..api.bounding import subadditive_steps
from ..api.certificates import Step, about, best_bound, step
from ..api.proofs import optimality_steps
from ..bounds.formulas import major_profile
from ..core.entropy import Entropy
from ..core.errors import InputError
from ..exact.incumbent import Incumbent
from ..exact.plan import by_search
from ..reading.samples import Table
from .models import conditionals, write_side

_MOST_MARGINALS = 64
_SECONDS_TO_REPLAY = 0.25


class Bracket:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.marginals = conditionals(table)
        self.incumbent = Incumbent(
            self.marginals, greedy(self.marginals), major_profile(self.marginals)
        )
        self.solved = False
        self.steps: list[Step] = [step("lower-bound", method="major-profile")]

    @property
    def low(self) -> Entropy:
        return self.high if self.solved else self.incumbent.bound

    @property
    def replayed_low(self) -> Entropy:
        """The floor that the steps prove to the checker."""
        return self.high if self.steps[-1]["rule"] in OPTIMALITY else self.incumbent.bound

    @cached_property
    def signature(self) -> tuple[tuple[int, ...], ...]:
        """Two directions with the same signature tie by either criterion."""
        return tuple(
            sorted(tuple(sorted(filter(None, row))) for row in self.table.weights if any(row))
        )

    @property
    def high(self) -> Entropy:
        return self.incumbent.coupling.entropy

    @cached_property
    def cause_entropy(self) -> Entropy:
        sums = [sum(row) for row in self.table.weights]
        return Entropy.of(sums, sum(sums))

    def search(self) -> Iterator[object]:
        """Lower the top, and close the bracket if the search ends."""
        self.solved = yield from by_search(self.incumbent)

    def raise_floor(self, deadline: float) -> None:
        if self.low < self.high and len(self.marginals) <= _MOST_MARGINALS:
            self.steps += subadditive_steps(self.marginals, deadline)
            self.incumbent.bound = best_bound(
                verification.check(about(self.marginals, {}, *self.steps))
            )[1]

    def add_proof(self) -> None:
        """Let the checker see that a solved bracket is closed, where that proof is cheap."""
        if self.solved and not self.incumbent.meets_bound():
            with suppress(InputError):
                self.steps += optimality_steps(self.incumbent, "noise", inf, _SECONDS_TO_REPLAY)

    def written(self) -> dict[str, Any]:
        return write_side(self.marginals, self.incumbent.coupling, *self.steps)
