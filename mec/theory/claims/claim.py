"""A claim, and the run that tests it."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from math import isfinite
from numbers import Real
from typing import Any, Literal

from ...algorithms.paper import greedy
from ...api.certificates import Certificate
from ...api.evidence import Evidence
from ...core.coupling import Coupling
from ...core.entropy import Entropy, exactly, plain
from ...core.errors import InputError, quote
from ...core.fingerprints import fingerprint
from ...core.marginals import Marginals
from ...core.orders import SHANNON, Order, read_order
from ...core.rungs import HOLDS, IN_COQ, Grounds, Rung, weakest
from ...jobs.pool import Job, open_pool
from ...quantities.combinations import Combination
from ...quantities.expressions import read_inequality
from ...quantities.meanings import meanings_in
from ...quantities.registry import Algorithm, Functions, Known, own_in, with_own
from ...reading.files import FilePath
from ...report import exhibits as words
from ...report.exhibits import Exhibit, Exhibited
from ...report.tables import paste
from .case import Case, Method, value_of
from .grounds import evidence_of, grounds_of
from .instances import Source, default_source, given_instances
from .ledger import Entry, Ledger, Row
from .shrinking import marginals_of, shrink, simplicity, tidy

_SHRINKING_TRIES = 600


@dataclass(frozen=True)
class Claim:
    """A statement with an exact test.

    `test` returns True or False, or a slack: a number that is negative where the claim fails.

    >>> claim = Claim("close", "Algorithm 1 is within 0.01 bit of the optimum",
    ...               lambda case: case.optimum + 0.01 - case.entropy())
    >>> claim.check([[[1, 1], [2, 1], [3, 1]]]).verdict
    'refuted'
    """

    id: str
    statement: str
    test: Callable[[Case], Any] = field(repr=False)
    _: KW_ONLY
    hypothesis: Callable[[Case], bool] | None = field(default=None, repr=False)
    """Which instances the claim speaks of."""
    hypotheses: str = ""
    """The same in words."""
    source: str = ""
    algorithm: Method = "greedy"
    """What `case.entropy()`, `case.coupling()` and `case.result()` refer to."""
    expected: Literal["holds", "refuted"] = "holds"
    proof: str | None = field(default=None, init=False)
    """The Coq theorem that proves it. An altered copy has none."""
    _instances: Callable[[int], Source] | None = field(default=None, repr=False)
    _witness: Coupling | None = field(default=None, repr=False)
    _own: tuple[Algorithm, ...] = field(default=(), repr=False)
    """The user's algorithms that its cases know by name."""
    _orders: tuple[Order, ...] = field(default=(SHANNON,), repr=False)
    """Those at which it is tested, unless one is asked for."""
    _speaks_of: Callable[[Order], bool] | None = field(default=None, repr=False)
    """The orders at which it has a meaning; by default, all."""
    _stated_for: Method | None = field(default=None, repr=False)
    """The `algorithm` that it was made with. A copy that tests another keeps this."""
    _refutation: Callable[[Case, Evidence], Grounds] | None = field(
        default=None, init=False, repr=False
    )
    """Finds the checker's statements that refute it, if no sum does. An altered copy has none."""

    def __post_init__(self) -> None:
        if not callable(self.test) or not (self.hypothesis is None or callable(self.hypothesis)):
            raise InputError("a claim's test and hypothesis must be functions of a Case")
        object.__setattr__(self, "_stated_for", self._stated_for or self.algorithm)

    def check(
        self, instances: Any = None, *, algorithm: Method | None = None, **options: Any
    ) -> "Report":
        """Test it, on another algorithm if one is given. The options are as for `check_claims`."""
        claim = replace(self, algorithm=algorithm) if algorithm else self
        return check_claims([claim], instances, **options)[0]


def knowing(claim: Claim, known: Known) -> Claim:
    """A proof still stands, since no name of the user's can hide one that the claim used."""
    if not own_in(known):
        return claim
    informed = copy(claim)
    object.__setattr__(informed, "_own", own_in(known))
    return informed


def at_order(claim: Claim, order: Order) -> Claim:
    """At an order that is not its own it is another statement, with no proof and no source.

    One that says which orders it speaks of keeps its source, and at those orders its proof.
    """
    if claim._orders == (order,):
        return claim
    if not claim._speaks_of:
        return replace(claim, _orders=(order,), source="")
    stated = replace(claim, _orders=(order,))
    if claim._speaks_of(order):
        object.__setattr__(stated, "proof", claim.proof)
    return stated


def order_of(claim: Claim) -> Order:
    """Of a claim that `at_order` has returned."""
    (order,) = claim._orders
    return order


def speaks_of(claim: Claim, order: Order) -> bool:
    return claim._speaks_of is None or claim._speaks_of(order)


def _of_inequality(text: str, known: Known) -> Claim:
    return Claim(text, text, partial(_slack_below_zero, read_inequality(text, known)))


def _slack_below_zero(excess: Combination, case: Case) -> Entropy:
    return -value_of(excess, case) - excess.constant


def identity_of(claim: Claim) -> list[str]:
    """What a checkpoint knows this claim by."""
    name = claim.algorithm if isinstance(claim.algorithm, str) else ""
    names = (algorithm.name for algorithm in claim._own)
    orders = (f"order {order}" for order in claim._orders if order != SHANNON)
    return [claim.id, name, *names, *map(fingerprint, own_functions(claim)), *orders]


def own_functions(claim: Claim) -> tuple[Callable[..., Any], ...]:
    """Those that the user wrote."""
    parts = [f for f in (claim.test, claim.hypothesis, claim.algorithm) if callable(f)]
    written = (f for f in parts if not str(getattr(f, "func", f).__module__).startswith("mec."))
    return (*written, *(algorithm.function for algorithm in claim._own if algorithm.function))


def slack_of(claim: Claim, case: Case) -> bool | Entropy | None:
    """None if the hypothesis is not met."""
    case._testing(claim.algorithm, claim._own)
    if not speaks_of(claim, case.order) or (claim.hypothesis and not claim.hypothesis(case)):
        return None
    outcome = claim.test(case)
    if type(outcome).__name__ in ("bool", "bool_", "BooleanTrue", "BooleanFalse"):
        return bool(outcome)
    if isinstance(outcome, Entropy):
        return outcome
    if isinstance(outcome, Real) and isfinite(outcome):
        return Entropy({}) + exactly(outcome)
    raise InputError(
        f"the test of {quote(claim.id)} returned {quote(outcome)} on {case.marginals}, "
        "not a bool, an Entropy or a finite number"
    )


@dataclass(frozen=True, eq=False, repr=False)
class Report(Exhibited):
    """How a claim fared. To hold is no proof, unless `rung` says so.

    A refuted claim has a certificate.
    """

    claim: Claim
    verdict: Literal["holds", "refuted", "untested"]
    instances: int
    """How many met the hypothesis."""
    checked: str
    least_slack: Entropy | None
    tightest: Marginals | None
    """The instance with the least slack."""
    counterexample: Marginals | None
    """The simplest one found."""
    certificate: Certificate | None
    _: KW_ONLY
    rung: Rung | None = None
    """The evidence for the verdict."""
    grounds: Grounds = field(default_factory=dict)
    """Each statement that a refutation rests on, with its own rung."""
    resumed: int = 0
    """How many of `instances` came from a checkpoint."""
    retested: int = 0
    """How many of those were tested again, with the same outcome."""
    restarted: bool = False
    """Whether a checkpoint's work was thrown away, because the code or its outcomes had changed."""

    @property
    def order(self) -> Order:
        """Of the entropy in `least_slack` and in the certificate."""
        return order_of(self.claim)

    def _exhibit(self) -> Exhibit:
        claim = self.claim
        subject = f"The claim “{words.typeset(claim.statement)}”"
        if claim.algorithm != claim._stated_for:
            name = getattr(claim.algorithm, "__name__", claim.algorithm)
            subject += f", with “{name}” in place of its algorithm,"
        terms = meanings_in(claim.statement, (own.name for own in claim._own))
        notes = [*terms, words.entropy_words(self.order)]
        if self.counterexample and self.rung:
            finding = f"{subject} fails on {words.marginals_words(self.counterexample)}."
            evidence = words.evidence_of_instance(self.rung, self.grounds)
            return Exhibit(finding, None, [*notes, *evidence])
        if not self.rung:
            return Exhibit(f"{subject} is untested: no instance met its hypotheses.", None, notes)
        given = f" that met its hypotheses ({claim.hypotheses})" if claim.hypotheses else ""
        finding = f"{subject} held on all {self.instances} instances tested{given}."
        tested = [f"The instances were: {self.checked}."]
        if self.least_slack is not None and self.tightest:
            slack = f"{self.least_slack:.6f} bits, on {words.marginals_words(self.tightest)}"
            tested.append(f"Its least slack was {slack}.")
        evidence = [words.evidence_for("In general, it" if claim.proof else "It", self.rung)]
        return Exhibit(finding, None, [*tested, *notes, *evidence])

    def __str__(self) -> str:
        lines = [
            f"{name_of(self)}: {verdict_of(self)}; {self.instances} instances met its hypotheses"
        ]
        lines.append(f"  checked: {self.checked}")
        if self.rung == HOLDS:
            lines.append("  this is no proof: `hunt` searches harder, and `prove` decides a shape")
        if origin := origin_of(self):
            lines.append(f"  {origin}")
        if self.tightest:
            lines.append(f"  least slack: {self.least_slack:.6f} bits at {paste(self.tightest)}")
        if self.counterexample:
            lines.append(f"  counterexample: {paste(self.counterexample)}")
        lines += (f"  {rung}: {statement}" for statement, rung in self.grounds.items())
        return "\n".join(lines)

    def __repr__(self) -> str:
        resumed = f", {self.resumed} from a checkpoint" if self.resumed else ""
        return (
            f"<Report {name_of(self)}: {verdict_of(self)} on {self.instances} instances{resumed}>"
        )

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def name_of(report: Report) -> str:
    return report.claim.id + ("" if report.order == SHANNON else f" at order {report.order}")


def verdict_of(report: Report) -> str:
    """With its rung."""
    return report.verdict if report.rung in (HOLDS, None) else f"{report.verdict} ({report.rung})"


def origin_of(report: Report) -> str:
    """How much of the verdict came from a checkpoint; empty if there was none."""
    if report.restarted:
        return "the checkpoint was out of date, so every instance was tested again"
    if report.resumed:
        return f"{report.resumed} came from a checkpoint, and {report.retested} were tested again"
    return ""


def check_claims(
    claims: Iterable[Claim | str] | str,
    instances: Any = None,
    *,
    algorithms: Functions | None = None,
    order: Any = None,
    effort: int = 1,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[Report]:
    """Test claims on a `Source` or a list of instances; by default, on sweeps and seeded samples.

    A claim may be an inequality, such as "mine <= optimum + 0.2". `algorithms` gives names to your
    own functions, which are as for `couple`. `order` selects Rényi's entropy. Without it, a
    claim about every order is tested at several, and its report is that of the worst.

    The work runs on `workers` processes (every core by default) or a Dask `scheduler`, and resumes
    from `checkpoint`. `progress` is told how many jobs are done, and of how many.

    >>> from mec.theory import sweep
    >>> check_claims("greedy <= optimum + 0.2", sweep("2x3", 7), workers=1)
    [<Report greedy <= optimum + 0.2: refuted (replayed) on 32 instances>]
    """
    known = with_own(algorithms)
    claims = [claims] if isinstance(claims, str) else claims
    stated = (c if isinstance(c, Claim) else _of_inequality(c, known) for c in claims)
    asked = () if order is None else (read_order(order),)
    versions = [[at_order(claim, each) for each in asked or claim._orders] for claim in stated]
    tested = [knowing(claim, known) for own in versions for claim in own]
    chosen = instances is not None
    if chosen and not isinstance(instances, Source):
        instances = given_instances(instances)
    shared = instances if chosen else default_source(effort, seed)
    sources = [c._instances(effort) if c._instances and not chosen else shared for c in tested]
    entries = [
        Entry(identity_of(claim), own_functions(claim), source)
        for claim, source in zip(tested, sources, strict=True)
    ]
    ledger = Ledger(entries, shared, checkpoint)

    def tally(members: list[int], source: Source, numbers: range) -> Job:
        return partial(_tally, {n: tested[n] for n in members}, source, numbers)

    with open_pool(1 if ledger.jobs_left <= 2 and workers is None else workers, scheduler) as pool:
        ledger.complete(pool, tally, progress or (lambda done, count: None))
    reports = []
    for n, (claim, source) in enumerate(zip(tested, sources, strict=True)):
        report = _report(claim, source, ledger.rows(n), not chosen)
        resumed, retested = ledger.resumed(n)
        restarted = n in ledger.outdated
        reports.append(replace(report, resumed=resumed, retested=retested, restarted=restarted))
    remaining = iter(reports)
    return [_worst([next(remaining) for _ in own]) for own in versions]


def _worst(reports: list[Report]) -> Report:
    """Of one claim, at each of its orders."""
    if len(reports) == 1:
        return reports[0]
    worst = min(reports, key=lambda report: (report.verdict != "refuted", report.least_slack or 0))
    orders = ", ".join(str(report.order) for report in reports)
    return replace(
        worst, checked=f"{worst.checked}; {worst.claim.id} at each of the orders {orders}"
    )


def _fails(slack: bool | Entropy | None) -> bool:
    return slack is False or (isinstance(slack, Entropy) and slack < 0)


def _tally(claims: dict[int, Claim], source: Source, numbers: range) -> list[Row]:
    orders = set(map(order_of, claims.values()))
    shared = {order: {k: Case(source[k], order=order) for k in numbers} for order in orders}
    rows = []
    for n, claim in claims.items():
        cases = shared[order_of(claim)]
        slacks = {k: s for k, case in cases.items() if (s := slack_of(claim, case)) is not None}
        measured = [k for k, slack in slacks.items() if isinstance(slack, Entropy)]
        failing = [k for k, slack in slacks.items() if _fails(slack)]
        tightest = min(measured, key=slacks.__getitem__, default=None)
        simplest = min(failing, key=lambda k: simplicity(cases[k].marginals), default=None)
        rows.append(Row(n, len(slacks), tightest, simplest))
    return rows


def _report(claim: Claim, source: Source, rows: list[Row], planted: bool) -> Report:
    count = sum(row.instances for row in rows)
    checked = source.description
    order = order_of(claim)
    tight = [Case(source[row.tightest], order=order) for row in rows if row.tightest is not None]
    failing: list[tuple[Marginals, Coupling | None]] = [
        (source[row.simplest_failing], None) for row in rows if row.simplest_failing is not None
    ]
    if planted and claim._witness:
        known = Case(marginals_of(claim._witness), witness=claim._witness, order=order)
        count = count + 1
        checked = f"{checked}; 1 known instance"
        tight.append(known)
        if _fails(slack_of(claim, known)):
            failing.append((known.marginals, claim._witness))
    slacks: list[Any] = [(slack_of(claim, case), case.marginals) for case in tight]
    slack, tightest = min(slacks, key=lambda pair: pair[0], default=(None, None))
    slack = None if slack is None else plain(slack)
    if not failing and _fails(slack):
        raise InputError(
            f"the test of {quote(claim.id)} has changed since its checkpoint was saved"
        )
    report = Report(claim, "untested", count, checked, slack, tightest, None, None)
    if failing:
        return _refuted(report, _shrunk(claim, *min(failing, key=lambda pair: simplicity(pair[0]))))
    rung: Rung = IN_COQ if claim.proof else HOLDS
    return replace(report, verdict="holds", rung=rung) if count else report


def _refuted(report: Report, case: Case) -> Report:
    claim = report.claim
    if not _fails(outcome := slack_of(claim, case)):
        raise InputError(f"the test of {quote(claim.id)} is not repeatable on {case.marginals}")
    excess = -outcome if isinstance(outcome, Entropy) else None
    evidence = evidence_of(case, excess)
    if claim._refutation:
        grounds = claim._refutation(case, evidence)
    else:
        grounds = grounds_of(case, excess, evidence)
    return replace(
        report,
        verdict="refuted",
        counterexample=case.marginals,
        certificate=evidence.certificate,
        rung=weakest(*grounds.values()),
        grounds=grounds,
    )


def _shrunk(claim: Claim, marginals: Marginals, witness: Coupling | None) -> Case:
    def case(x: Coupling) -> Case:
        return Case(marginals_of(x), witness=x if witness else None, order=order_of(claim))

    def still_fails(x: Coupling) -> bool:
        try:
            return _fails(slack_of(claim, case(x)))
        except Exception:  # A test may be written for the shapes of its source alone.
            return False

    start = witness or greedy(marginals)
    simplest = shrink(start, still_fails, _SHRINKING_TRIES)
    if simplest is start and not still_fails(simplest := tidy(start)):
        return Case(marginals, witness=witness, order=order_of(claim))
    return case(simplest)
