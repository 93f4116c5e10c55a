"""Which of two variables causes the other, by the entropy that each model needs."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from ..api.certificates import Certificate, checked, envelope
from ..api.optimising import Interrupted
from ..core.deadlines import deadline_after, run_until
from ..core.entropy import Entropy
from ..core.errors import InputError, choose, require_whole
from ..core.rungs import Rung, proved_rung
from ..reading.pairs import as_table, tabulate
from ..reading.samples import Table
from .brackets import Bracket
from .models import Model, write_table

Verdict = Literal["X->Y", "Y->X"] | None
Interval = tuple[Entropy, Entropy]

_TURN = 0.05
_SHARE_BEFORE_BOUNDS = 0.15


@dataclass(frozen=True, eq=False, repr=False)
class Direction:
    """`certain` means that exact optimisation would give this verdict on this table.

    It says nothing of sampling error, of the binning, or of whether the true noise is simple.
    """

    verdict: Verdict
    """None for an exact tie or a constant variable."""
    certain: bool
    replayed: bool
    """Whether the certificate proves the verdict. Otherwise a certain one rests on the solver."""
    criterion: str
    scores: dict[str, Interval]
    """For "X->Y" and "Y->X", a bracket on the criterion. The lower one wins."""
    noise: dict[str, Interval]
    """The same for the least H(E)."""
    models: dict[str, Model]
    table: Table
    certificate: Certificate
    bootstrap: dict[Verdict, float] | None = None
    """The share of resampled tables on which Algorithm 1 gives each verdict."""
    bracket_rungs: dict[str, Rung] = field(default_factory=dict)
    """The evidence for each direction's brackets."""

    @property
    def rung(self) -> Rung | None:
        """The evidence for a certain verdict."""
        return proved_rung(self.replayed) if self.certain else None

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read."""
        return self.table.notes

    def __repr__(self) -> str:
        if not self.verdict:
            return f"<Direction undecided ({self.criterion})>"
        certainty = f"certain, {self.rung}" if self.certain else "not certain"
        return f"<Direction {self.verdict}, {certainty} ({self.criterion})>"


def direction(
    table: Any,
    y: Any = None,
    time_limit: float | None = 3,
    *,
    criterion: str = "total",
    bootstrap: int = 0,
    seed: int = 0,
    normalize: bool = False,
    progress: Callable[[], None] = lambda: None,
) -> Direction:
    """Compare H(X) + H(E) ("total") or H(E) ("exogenous") between the two directions.

    `table` is a joint table whose rows are X, or `tabulate`'s count of samples. The second argument
    is the criterion or, if the first is samples of X, the samples of Y. Brackets that overlap are
    tightened for up to `time_limit` seconds. `bootstrap` is a number of resamples.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> direction([[8, 1, 1], [1, 1, 3]])
    <Direction X->Y, certain, replayed (total)>
    """
    if isinstance(y, str):
        criterion = y
    elif y is not None:
        table = tabulate(table, y)
    contest = _Contest(as_table(table, normalize), criterion)
    require_whole(bootstrap, "the number of resamples", 0, 10**6)
    require_whole(seed, "the seed")
    if bootstrap and not contest.table.samples:
        raise InputError("a bootstrap needs samples or counts, not probabilities")
    try:
        contest.tighten(deadline_after(time_limit), progress)
        shares = _bootstrap(contest, bootstrap, seed, progress) if bootstrap else None
    except KeyboardInterrupt:
        raise Interrupted(contest.outcome()) from None
    return replace(contest.outcome(), bootstrap=shares)


class _Contest:
    def __init__(self, table: Table, criterion: str) -> None:
        self._total = choose(criterion, {"total": True, "exogenous": False}, "criterion")
        self.table, self.criterion = table, criterion
        self.sides = {"X->Y": Bracket(table), "Y->X": Bracket(table.transposed())}
        self._constant = any(len(side.marginals) == 1 for side in self.sides.values())

    def score(self, side: Bracket, noise: Entropy) -> Entropy:
        return noise + side.cause_entropy if self._total else noise

    def ranking(self) -> tuple[Verdict, Bracket, Bracket]:
        """The verdict by the best models found, its side, and the other side."""
        forward, backward = self.sides.values()
        lead = self.score(backward, backward.high) - self.score(forward, forward.high)
        if self._constant or forward.signature == backward.signature or not lead:
            return None, forward, backward
        return ("X->Y", forward, backward) if lead > 0 else ("Y->X", backward, forward)

    def is_certain(self, replayed: bool = False) -> bool:
        verdict, winner, loser = self.ranking()
        floor = loser.replayed_low if replayed else loser.low
        return bool(verdict) and self.score(winner, winner.high) < self.score(loser, floor)

    def is_settled(self) -> bool:
        mirrored = len({side.signature for side in self.sides.values()}) == 1
        closed = all(side.low == side.high for side in self.sides.values())
        return self._constant or mirrored or closed or self.is_certain()

    def tighten(self, deadline: float, progress: Callable[[], None]) -> None:
        """Search briefly, raise the floors by the subadditive bound, then search on."""
        now = time.monotonic()
        if now >= deadline or self.is_settled():
            return
        searching = self._search()
        run_until(searching, now + min(1, _SHARE_BEFORE_BOUNDS * (deadline - now)), progress)
        _, winner, loser = self.ranking()
        for side in (loser, winner):
            if not self.is_settled() and time.monotonic() < deadline:
                side.raise_floor(deadline)
        run_until(searching, deadline, progress)
        if self.is_certain() and not self.is_certain(replayed=True):
            _, _, loser = self.ranking()
            loser.add_proof()

    def _search(self) -> Iterator[None]:
        # In an order that swapping the variables does not change.
        searches = [
            side.search() for side in sorted(self.sides.values(), key=lambda s: s.signature)
        ]
        while searches and not self.is_settled():
            search = searches.pop(0)
            if run_until(search, time.monotonic() + _TURN) is None:
                searches.append(search)
            yield

    def outcome(self) -> Direction:
        verdict, _, _ = self.ranking()
        replayed = self.is_certain(replayed=True)
        forward, backward = (side.written() for side in self.sides.values())
        certificate = envelope(
            "causal-direction",
            table=write_table(self.table),
            forward=forward,
            backward=backward,
            criterion=self.criterion,
            verdict=verdict if replayed else None,
        )
        sides = self.sides.items()
        return Direction(
            verdict=verdict,
            certain=self.is_certain(),
            replayed=replayed,
            criterion=self.criterion,
            scores={k: (self.score(s, s.low), self.score(s, s.high)) for k, s in sides},
            noise={k: (s.low, s.high) for k, s in sides},
            models={k: Model(s.table, s.incumbent.coupling) for k, s in sides},
            table=self.table,
            certificate=checked(certificate),
            bracket_rungs={k: proved_rung(s.low == s.replayed_low) for k, s in sides},
        )


def _bootstrap(
    contest: _Contest, count: int, seed: int, progress: Callable[[], None]
) -> dict[Verdict, float]:
    import numpy as np

    weights = np.array(contest.table.weights, object)
    samples = contest.table.samples or 0
    require_whole(samples, "the number of samples for a bootstrap", 1)
    shares = (weights / weights.sum()).astype(float).ravel()
    random = np.random.default_rng(seed)
    verdicts: Counter[Verdict] = Counter()
    for _ in range(count):
        drawn: Any = random.multinomial(samples, shares).reshape(weights.shape).tolist()
        table = replace(contest.table, weights=tuple(map(tuple, drawn)))
        verdicts[_Contest(table, contest.criterion).ranking()[0]] += 1
        progress()
    every: tuple[Verdict, ...] = ("X->Y", "Y->X", None)
    return {verdict: verdicts[verdict] / count for verdict in every}
