"""Which of two variables causes the other, by the entropy that each model needs."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ..api.certificates import Certificate, envelope
from ..api.evidence import Evidence
from ..api.optimising import Interrupted
from ..core.brackets import Bracket, shifted
from ..core.deadlines import deadline_after
from ..core.entropy import Entropy
from ..core.errors import InputError, require_whole
from ..core.rungs import REPLAYED, SOLVER_ALONE, Rung
from .binning import Binning
from .contests import Contest, Verdict
from .models import Model, write_table
from .samples import Table
from .tabulating import as_table, tabulate, tabulate_by

_ABSTENTION = Fraction(5, 1000)
"""The authors abstain when the two scores differ by less than this share of their sum."""
_NEEDS_SAMPLES = (
    "the authors' protocol needs samples, not a table of counts; "
    "pass a frame or two arrays of samples"
)


@dataclass(frozen=True, eq=False, repr=False)
class Direction:
    """`certain` means that exact optimisation would give this verdict on this table.

    It says nothing of sampling error, of the binning, or of whether the true noise is simple.
    """

    verdict: Verdict
    """None for an exact tie, a constant variable, or an abstention."""
    certain: bool
    replayed: bool
    """Whether the certificate proves the verdict. Otherwise a certain one rests on the solver."""
    criterion: str
    scores: dict[str, Bracket]
    """For "X->Y" and "Y->X", a bracket on the criterion. The lower one wins."""
    noise: dict[str, Bracket]
    """The same for the least H(E)."""
    models: dict[str, Model]
    table: Table
    certificate: Certificate
    bootstrap: dict[Verdict, float] | None = None
    """The share of resampled tables on which Algorithm 1 gives each verdict."""
    bracket_rungs: dict[str, Rung] = field(default_factory=dict)
    """The evidence for each direction's brackets."""
    abstained: bool = False
    """Whether the protocol found the scores too close to call."""

    @property
    def margin(self) -> float:
        """How far apart the two best models score, as a share of their sum."""
        forward, backward = (float(high) for _, high in self.scores.values())
        return abs(forward - backward) / (forward + backward or 1)

    @property
    def rung(self) -> Rung | None:
        """The evidence for a certain verdict."""
        if not self.certain:
            return None
        return REPLAYED if self.replayed else SOLVER_ALONE

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read."""
        return self.table.notes

    def __repr__(self) -> str:
        if not self.verdict:
            return (
                f"<Direction {'abstained' if self.abstained else 'undecided'} ({self.criterion})>"
            )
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
    protocol: str | None = None,
    progress: Callable[[], None] = lambda: None,
) -> Direction:
    """Compare H(X) + H(E) ("total") or H(E) ("exogenous") between the two directions.

    `table` is a joint table whose rows are X, or `tabulate`'s count of samples. The second argument
    is the criterion or, if the first is samples of X, the samples of Y. Brackets that overlap are
    tightened for up to `time_limit` seconds. `bootstrap` is a number of resamples.
    The `protocol` "authors" takes samples, and treats them as the paper's authors did: with
    Algorithm 1 alone, whatever the time limit.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> direction([[8, 1, 1], [1, 1, 3]])
    <Direction X->Y, certain, replayed (total)>
    """
    if isinstance(y, str):
        criterion = y
        y = None
    require_whole(seed, "the seed")
    deadline_after(time_limit)  # Refuse a bad limit, even if the protocol has no use for it.
    may_abstain = protocol is not None
    if protocol is not None:
        table = _by_protocol(table, y, Binning.of_protocol(protocol, seed), criterion)
        time_limit = 0
    elif y is not None:
        table = tabulate(table, y)
    contest = Contest(as_table(table, normalize), criterion)
    require_whole(bootstrap, "the number of resamples", 0, 10**6)
    if bootstrap and not contest.table.samples:
        raise InputError("a bootstrap needs samples or counts, not probabilities")
    try:
        contest.tighten(deadline_after(time_limit), progress)
        shares = _bootstrap(contest, bootstrap, seed, may_abstain, progress) if bootstrap else None
    except KeyboardInterrupt:
        raise Interrupted(_outcome(contest, may_abstain)) from None
    return replace(_outcome(contest, may_abstain), bootstrap=shares)


def _by_protocol(x: Any, y: Any, binning: Binning, criterion: str) -> Table:
    if criterion != "total":
        raise InputError("the authors' protocol uses the total criterion")
    if y is None and isinstance(x, list | tuple):
        raise InputError(_NEEDS_SAMPLES)
    table = x if isinstance(x, Table) else tabulate_by(binning, x, y)
    if table.outliers is None:
        raise InputError(_NEEDS_SAMPLES)
    return table


def _decide(contest: Contest, may_abstain: bool) -> tuple[Verdict, bool]:
    """The verdict, and whether the protocol abstained from it."""
    if may_abstain and _is_too_close(contest):
        return None, True
    return contest.ranking()[0], False


def _is_too_close(contest: Contest) -> bool:
    if contest.has_constant:
        return False
    forward, backward = (contest.score(side, side.high) for side in contest.sides.values())
    return abs(forward - backward) < _ABSTENTION * (forward + backward)


def _outcome(contest: Contest, may_abstain: bool) -> Direction:
    verdict, abstained = _decide(contest, may_abstain)
    is_provable = not abstained and contest.is_certain(replayed=True)
    forward, backward = (side.written() for side in contest.sides.values())
    certificate = envelope(
        "causal-direction",
        table=write_table(contest.table),
        forward=forward,
        backward=backward,
        criterion=contest.criterion,
        verdict=verdict if is_provable else None,
    )
    sides = contest.sides.items()
    # A replayed verdict shows the floors that its certificate has.
    lows = {name: side.replayed_low if is_provable else side.low for name, side in sides}
    evidence, weights = Evidence(certificate), contest.table.weights
    noise = {name: evidence.noise(weights, name, lows[name], side.high) for name, side in sides}
    return Direction(
        verdict=verdict,
        certain=not abstained and contest.is_certain(),
        replayed=evidence.verdict(weights, contest.criterion, verdict) == REPLAYED,
        criterion=contest.criterion,
        scores={k: shifted(noise[k], contest.score(s, Entropy({}))) for k, s in sides},
        noise=noise,
        models={k: Model(s.table, s.noise) for k, s in sides},
        table=contest.table,
        certificate=certificate,
        bracket_rungs={name: bracket.rung for name, bracket in noise.items()},
        abstained=abstained,
    )


def _bootstrap(
    contest: Contest, count: int, seed: int, may_abstain: bool, progress: Callable[[], None]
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
        verdict, _ = _decide(Contest(table, contest.criterion), may_abstain)
        verdicts[verdict] += 1
        progress()
    every: tuple[Verdict, ...] = ("X->Y", "Y->X", None)
    return {verdict: verdicts[verdict] / count for verdict in every}
