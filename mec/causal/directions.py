"""Which of two variables causes the other, by the entropy that each model needs."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from ..api.certificates import Certificate, at_order, envelope
from ..api.evidence import Evidence
from ..api.optimising import Interrupted
from ..core.brackets import Bracket, shifted
from ..core.deadlines import deadline_after, run_until, seconds_left
from ..core.entropy import Entropy
from ..core.errors import InputError, quote, require_whole
from ..core.orders import SHANNON, Order, of_order, read_order
from ..core.rungs import REPLAYED, SOLVER_ALONE, Rung, weakest
from ..report import exhibits as words
from ..report.exhibits import Exhibit, Exhibited
from ..report.tables import Entry, Layout
from .binning import Binning
from .cardinality import caveat_on, fewest_states
from .contests import Contest, Verdict
from .dependence import is_independent
from .models import Model
from .samples import Table, write_table
from .tabulating import as_table, tabulate, tabulate_by

_ABSTENTION = Fraction(5, 1000)
"""The authors abstain when the two scores differ by less than this share of their sum."""
_GRACE = 1
"""Seconds past the limit for the models or a bootstrap, so that a limit of 0 has its uses."""
_NEEDS_SAMPLES = (
    "the authors' protocol needs samples, not a table of counts; "
    "pass a frame or two arrays of samples"
)


@dataclass(frozen=True, eq=False, repr=False)
class Direction(Exhibited):
    """Which way a table points, with a bracket on the score of each direction.

    `certain` means that exact optimisation would give this verdict on this table.
    It says nothing of sampling error, of the binning, or of whether the true noise is simple.
    A table that is `independent`, or has a `caveat`, has no certain direction.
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
    independent: bool = False
    """Whether the table shows no dependence: it is a product, or its counts pass for one."""
    resamples: int = 0
    """How many the bootstrap drew. The time limit may leave it fewer than were asked for."""
    order: Order = SHANNON
    """Of every entropy here."""
    caveat: str | None = None
    """Why the test cannot tell on this table, as at order 0 on counts."""

    @property
    def states(self) -> dict[str, tuple[int, int]] | None:
        """At order 0, each bracket of `noise` as numbers of states."""
        if self.order != 0:
            return None
        ends = self.noise.items()
        return {name: (fewest_states(low), fewest_states(high)) for name, (low, high) in ends}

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

    def _exhibit(self) -> Exhibit:
        x, y = self.table.names
        arrows = {"X->Y": f"{x} → {y}", "Y->X": f"{y} → {x}"}
        is_total = self.criterion == "total"
        score = "H(cause) + H(E)" if is_total else "H(E)"
        columns = {"least H(E)": self.noise, f"least {score}": self.scores}
        rows: list[list[Entry]] = [
            [arrow, *(words.between(column[name], "{} to {}") for column in columns.values())]
            for name, arrow in arrows.items()
        ]
        if self.verdict:
            finding = f"By the least {score}, the direction {arrows[self.verdict]} is preferred."
        else:
            finding = f"By the least {score}, neither direction between {x} and {y} is preferred."
        if self.independent:
            finding = f"{x} and {y} show no dependence, so no direction is meaningful. {finding}"
        notes = [
            "In each direction, the effect is a function of the cause and an independent noise E.",
            words.entropy_words(self.order),
            *self._certainty(),
        ]
        return Exhibit(finding, Layout(["direction", *columns], rows), notes)

    def _certainty(self) -> Iterator[str]:
        if self.caveat:
            yield self.caveat[0].upper() + self.caveat[1:].rstrip(".") + "."
        if self.abstained:
            yield "The two scores are too close for the protocol to choose."
        if self.rung:
            yield words.evidence_for("That exact minimisation prefers it on this table", self.rung)
        elif self.verdict:
            yield "This compares the best models found, and is not certain."
        weaker = weakest(*(bracket.rung for bracket in self.noise.values()))
        yield words.evidence_for("Each bound in the table", weaker)
        if self.bootstrap and self.verdict:
            share = f"{self.bootstrap[self.verdict]:.0%} of {self.resamples} resampled tables"
            yield f"The greedy algorithm prefers it on {share}."
        yield "No proof covers sampling error, any binning, or that the true noise is simple."

    def __repr__(self) -> str:
        if self.verdict:
            certainty = f"certain, {self.rung}" if self.certain else "not certain"
            outcome = f"{self.verdict}, {certainty}"
        else:
            outcome = "abstained" if self.abstained else "undecided"
        dependence = "independent variables; " if self.independent else ""
        doubt = "counts have no exact ties; " if self.caveat else ""
        return f"<Direction {dependence}{doubt}{outcome} ({self.criterion}{of_order(self.order)})>"


class _Sketched(Direction):
    """Two of its fields hold the functions that build them."""

    def __getattribute__(self, name: str) -> Any:
        value = super().__getattribute__(name)
        return value() if name in ("models", "certificate") and callable(value) else value


def is_sketched(found: Direction) -> bool:
    """Whether its models and certificate take longer to build than the time limit gave."""
    return isinstance(found, _Sketched)


class _Default(str):
    """Equal to the word, and yet told apart from a caller's own."""


_TOTAL = _Default("total")


def direction(
    table: Any,
    y: Any = None,
    time_limit: float | None = 3,
    *,
    criterion: str = _TOTAL,
    bootstrap: int = 0,
    seed: int = 0,
    normalize: bool = False,
    protocol: str | None = None,
    progress: Callable[[], None] = lambda: None,
    order: Any = 1,
) -> Direction:
    """Compare H(X) + H(E) ("total") or H(E) ("exogenous") between the two directions.

    `table` is a joint table whose rows are X, or `tabulate`'s count of samples. The second argument
    is the criterion or, if the first is samples of X, the samples of Y. Brackets that overlap are
    tightened for up to `time_limit` seconds, which also cover the `bootstrap` resamples. On a table
    whose models would take longer, `models` and `certificate` are built when first asked for.
    The `protocol` "authors" takes samples, and treats them as the paper's authors did: with
    Algorithm 1 alone, whatever the time limit.
    `order` is that of every entropy, as for `couple`. Order 0 is the cardinality test, which needs
    an exact table: probabilities, and not counts.
    Raises `InputError`, and `Interrupted` on Ctrl-C.

    >>> direction([[8, 1, 1], [1, 1, 3]])
    <Direction X->Y, certain, replayed (total)>
    """
    if isinstance(y, str):
        if criterion is not _TOTAL and criterion != y:
            raise InputError(f"two criteria were given: {quote(y)} and {quote(criterion)}")
        criterion = y
        y = None
    order = read_order(order)
    if protocol is not None and order != SHANNON:
        raise InputError(f"the authors' protocol uses Shannon's entropy, and not order {order}")
    require_whole(seed, "the seed")
    require_whole(bootstrap, "the number of resamples", 0, 10**6)
    deadline = deadline_after(time_limit)
    seconds = deadline - time.monotonic()
    if protocol is not None:
        table = _by_protocol(table, y, Binning.of_protocol(protocol, seed), criterion)
        deadline = seconds = inf
    elif y is not None:
        table = tabulate(table, y)
    table = as_table(table, normalize)
    if bootstrap and not table.samples:
        raise InputError("a bootstrap needs samples or counts, not probabilities")
    contest = Contest(table, str(criterion), seconds + _GRACE, order)
    inquiry = _Inquiry(contest, protocol is not None, is_independent(table, seed))
    resampling = inquiry.resample(bootstrap, seed)
    ready = time.monotonic()
    try:
        # The bootstrap has up to half of the time, and then whatever the brackets leave.
        run_until(resampling, ready + seconds / 2, progress)
        if protocol is None:
            contest.tighten(deadline, progress)
        run_until(resampling, max(deadline, ready) + _GRACE, progress)
    except KeyboardInterrupt:
        raise Interrupted(inquiry.outcome()) from None
    found = inquiry.outcome()
    if found.resamples < bootstrap:
        warnings.warn(
            f"the time limit left room for {found.resamples} of {bootstrap} resamples", stacklevel=2
        )
    return found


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


class _Inquiry:
    """A contest, with all else that its outcome depends on."""

    def __init__(self, contest: Contest, may_abstain: bool, independent: bool) -> None:
        self._contest = contest
        self._may_abstain = may_abstain
        self._independent = independent
        self._resampled: Counter[Verdict] = Counter()

    def resample(self, count: int, seed: int) -> Iterator[None]:
        if not count:
            return
        contest = self._contest
        weights = np.array(contest.table.weights, object)
        samples = contest.table.samples or 0
        require_whole(samples, "the number of samples for a bootstrap", 1)
        shares = (weights / weights.sum()).astype(float).ravel()
        random = np.random.default_rng(seed)
        for _ in range(count):
            drawn: Any = random.multinomial(samples, shares).reshape(weights.shape).tolist()
            table = replace(contest.table, weights=tuple(map(tuple, drawn)))
            # One resample must not overrun the limit, unless there is none.
            seconds = _GRACE / 2 if seconds_left() < inf else inf
            resampled = Contest(table, contest.criterion, seconds, contest.order)
            verdict, _ = _decide(resampled, self._may_abstain)
            self._resampled[verdict] += 1
            yield

    def outcome(self) -> Direction:
        contest = self._contest
        sides = contest.sides.items()
        verdict, abstained = _decide(contest, self._may_abstain)
        cells = min(fewest_states(side.high) for _, side in sides) if contest.order == 0 else None
        caveat = caveat_on(contest.table, cells) if cells else None
        may_be_certain = not (abstained or self._independent or caveat)
        is_provable = may_be_certain and contest.is_certain(replayed=True)
        proof: Any = _Proof(contest, verdict if is_provable else None)
        # A replayed verdict shows the floors that its certificate has.
        ends = {k: (side.replayed_low if is_provable else side.low, side.high) for k, side in sides}
        if contest.is_sketched:
            noise = {k: Bracket(ends[k]) for k in ends}
            replayed = False
        else:
            evidence, weights = proof.evidence, contest.table.weights
            noise = {k: evidence.noise(weights, k, *ends[k]) for k in ends}
            replayed = evidence.verdict(weights, contest.criterion, verdict) == REPLAYED
        count = self._resampled.total()
        every: tuple[Verdict, ...] = ("X->Y", "Y->X", None)
        return (_Sketched if contest.is_sketched else Direction)(
            verdict=verdict,
            certain=may_be_certain and contest.is_certain(),
            replayed=replayed,
            criterion=contest.criterion,
            scores={k: shifted(noise[k], contest.score(s, Entropy({}))) for k, s in sides},
            noise=noise,
            models=proof.models if contest.is_sketched else proof.models(),
            table=contest.table,
            certificate=proof.certificate if contest.is_sketched else proof.certificate(),
            bootstrap={each: self._resampled[each] / count for each in every} if count else None,
            bracket_rungs={name: bracket.rung for name, bracket in noise.items()},
            abstained=abstained,
            independent=self._independent,
            resamples=count,
            order=contest.order,
            caveat=caveat,
        )


class _Proof:
    """The models of a contest and their certificate, written and checked on first use."""

    def __init__(self, contest: Contest, verdict: Verdict) -> None:
        self._contest = contest
        self._verdict = verdict

    @cached_property
    def evidence(self) -> Evidence:
        forward, backward = (side.written() for side in self._contest.sides.values())
        certificate = envelope(
            "causal-direction",
            table=write_table(self._contest.table),
            forward=forward,
            backward=backward,
            criterion=self._contest.criterion,
            verdict=self._verdict,
        )
        order = self._contest.order
        return Evidence(at_order(certificate, order), order)

    def certificate(self) -> Certificate:
        return self.evidence.certificate

    def models(self) -> dict[str, Model]:
        self.certificate()  # No model leaves unchecked.
        sides = self._contest.sides.items()
        return {name: Model(side.table, side.noise, side.order) for name, side in sides}
