"""The one result type of `couple`, `optimum` and `certify`."""

import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from operator import itemgetter
from typing import Any

from ..checker import statements as says
from ..checker import watched_by
from ..core.brackets import Bracket, rounded_down
from ..core.coupling import Coupling
from ..core.deadlines import OutOfTime, deadline_after, require_time, until
from ..core.entropy import Entropy, ties
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..core.orders import SHANNON, Order, entropy_of, of_order
from ..core.rungs import REPLAYED, Rung, weakest
from ..exact.incumbent import Incumbent
from ..quantities.registry import Algorithm, every
from ..report import arrays, latex, markup, tables
from ..report.exhibits import exhibit_of_coupling
from ..report.wording import Standing
from .certificates import Certificate, Step, at_order, is_long, merged, output_steps, step
from .evidence import Evidence
from .local import KKT, decide, u_steps
from .proofs import affordable_floors, floor_steps, optimality_steps

_SECONDS_TO_FINISH = 0.5
"""Past its deadline, for a replay that has begun."""
_MODEST_SHARE = 0.1
_MOST_COORDINATES_TO_RERUN = 50_000


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A coupling, and what has been proved about it."""

    marginals: Marginals
    coupling: Coupling
    kkt: KKT
    certificate: Certificate
    method: str
    """An algorithm's name, "optimum" or "given". It names the coupling in the certificate."""
    _solved: bool = False
    _search: Incumbent | None = None
    """What the search knew when it stopped."""
    _checked: Evidence | None = None
    """What the checker made of `certificate`, if that is known."""
    order: Order = field(default=SHANNON, kw_only=True)
    """Of `entropy`, the bounds and the optimum. `kkt` is about Shannon's entropy at any order."""

    @cached_property
    def _evidence(self) -> Evidence:
        is_known = self._checked and self._checked.certificate is self.certificate
        is_known = is_known and self._checked and self._checked.order == self.order
        return (
            self._checked if self._checked and is_known else Evidence(self.certificate, self.order)
        )

    @cached_property
    def lower_bound(self) -> Entropy:
        """The best bound on the optimum, which stands on `rung`."""
        if self._solved:
            return self.entropy
        searched = self._search.low if self._search and self._search.floor else Entropy({})
        return max([*self._evidence.floors(self.marginals).values(), searched])

    @cached_property
    def bracket(self) -> Bracket:
        """The optimum lies between `lower_bound` and `entropy`."""
        return Bracket((self.lower_bound, self.entropy), self.rung, self._rung_of(says.IsCoupling))

    @cached_property
    def optimal(self) -> bool:
        """True only when proved, be it by a solver alone."""
        return self._solved or ties(self.entropy, self.lower_bound)

    @property
    def replayed(self) -> bool:
        """Whether `certificate` holds a proof of optimality, which the checker has replayed."""
        return self._rung_of(says.IsOptimal) == REPLAYED

    @cached_property
    def rung(self) -> Rung:
        """The evidence for `lower_bound`, and so for `optimal`."""
        if self.optimal:
            return self._rung_of(says.IsOptimal)
        return self._evidence.optimum_at_least(self.marginals, self.lower_bound)

    def _rung_of(self, kind: type, **details: object) -> Rung:
        return self._evidence.has(kind, self.marginals, self.coupling, **details)

    @property
    def entropy(self) -> Entropy:
        """Of the coupling, in bits and exact."""
        return entropy_of(self.coupling, self.order)

    @property
    def finished(self) -> bool:
        """False if an algorithm on runs stopped at a limit, before it had placed all the mass."""
        return True

    @property
    def entropy_bracket(self) -> Bracket:
        """It encloses the entropy of the whole coupling. Its ends differ unless `finished`."""
        rung = self._rung_of(says.IsCoupling)
        return Bracket((self.entropy, self.entropy), rung, rung)

    @property
    def labels(self) -> tuple[Sequence[Hashable], ...]:
        """The caller's name for state i of marginal k is `labels[k][i]`."""
        return self.marginals.labels

    @property
    def repair(self) -> Fraction:
        """The largest change made to the input so that it sums to 1."""
        return self.marginals.repair

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read, if it was a table."""
        return self.marginals.notes

    def replay(self, time_limit: float | None = None, *, floor: bool = False) -> "Result":
        """This result with a proof of optimality in its certificate, replayed by the checker.

        With `floor` it need not be optimal: the proof is then of `lower_bound`. If the proof cannot
        be built and checked within the time limit, the result comes back unchanged. But with
        `floor`, the search on masses then settles for the highest floor that it can replay in time.
        """
        if not (self.optimal or floor):
            raise InputError("this coupling is not proved optimal; floor=True replays its bound")
        deadline = deadline_after(time_limit)
        return _with_some_floor(self, deadline) if floor else with_proof(self, deadline)

    def to_numpy(self, exact: bool = False) -> Any:
        """The dense joint distribution, in floats or, if `exact`, in Fractions."""
        return arrays.to_numpy(self.marginals, self.coupling, exact)

    def to_pandas(self, exact: bool = False) -> Any:
        """A labelled table for two marginals, and otherwise one row for each positive cell."""
        return arrays.to_pandas(self.marginals, self.coupling, exact)

    def to_sympy(self) -> Any:
        """A matrix for two marginals, and otherwise an N-dimensional array."""
        return arrays.to_sympy(self.marginals, self.coupling)

    def to_csv(self) -> str:
        """A table for two marginals, and otherwise one row for each positive cell."""
        return markup.to_csv(self.marginals, self.coupling)

    def to_latex(self, *, evidence: bool = False) -> str:
        """The coupling as a `tabular`. With `evidence`, within words on what is proved of it."""
        layout = tables.in_full(self.marginals, self.coupling)
        if not evidence:
            return latex.table(layout)
        return latex.report(*exhibit_of_coupling(layout, standing_of(self)))

    def _repr_html_(self) -> str:
        return markup.to_html(self.marginals, self.coupling, standing_of(self))

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"optimum >= {rounded_down(self.lower_bound)}"
        size = f"{len(self.coupling)} cells, {self.entropy:.6f} bits{of_order(self.order)}"
        return f"<Result {self.method}: {size}, {status}, {self.rung}>"


def with_proof(result: Result, deadline: float, seconds_to_check: float = inf) -> Result:
    """The result on the rung "replayed", or as it is if that takes too long."""
    if result.rung == REPLAYED:
        return result
    floors = result._evidence.floors(result.marginals)
    name, bound = max(floors.items(), key=itemgetter(1), default=("major-profile", Entropy({})))
    search = result._search or Incumbent(
        result.marginals, result.coupling, bound, order=result.order
    )
    if ties(result.entropy, bound):
        steps = [step("meets-bound", coupling=result.method, bound=name)]
    elif result.optimal:
        steps = optimality_steps(search, result.method, deadline, seconds_to_check)
    else:
        steps = floor_steps(search, search.floor, deadline, seconds_to_check)
    if not steps:
        return result
    try:  # The checker's time was only an estimate.
        with until(deadline + _SECONDS_TO_FINISH), watched_by(require_time):
            return replace(_with_steps(result, steps), _solved=result.optimal)
    except OutOfTime:
        return result


def _with_some_floor(result: Result, deadline: float) -> Result:
    """A proof may overrun its estimate and use up the time, so a modest one is made first."""
    if result.rung == REPLAYED:
        return result
    seconds = deadline - time.monotonic()
    modest = _with_lower_floor(result, deadline, _MODEST_SHARE * seconds if seconds < inf else 0)
    if modest.rung == REPLAYED and not modest.lower_bound < result.lower_bound:
        return modest
    proved = with_proof(result, deadline)
    if proved.rung != REPLAYED:
        proved = _with_lower_floor(result, deadline, deadline - time.monotonic())
    return proved if proved.rung == REPLAYED else modest


def _with_lower_floor(result: Result, deadline: float, seconds: float) -> Result:
    """The highest floor whose proof should take so many seconds at most."""
    search = result._search
    for floor in affordable_floors(search, seconds) if search else ():
        assert search
        lowered = replace(
            result, _solved=False, _search=replace(search, floor=floor, is_solved=False)
        )
        if (proved := with_proof(lowered, deadline)).rung == REPLAYED:
            return proved
    return result


def with_author(result: Result) -> Result:
    """A large result that is also proved to be its algorithm's output, as a small one always is."""
    is_proved = _is_quick_to_rerun(result.marginals, result.coupling)
    return result if is_proved else _with_steps(result, output_steps(result.method))


def _is_quick_to_rerun(marginals: Marginals, coupling: Coupling) -> bool:
    """For the checker, whose run of the algorithm would triple the time of a large one."""
    return not is_long(marginals) and len(marginals) * len(coupling) <= _MOST_COORDINATES_TO_RERUN


def is_out_of_time(result: Result) -> bool:
    return bool(result._search and result._search.is_out_of_time)


def _with_steps(result: Result, steps: list[Step]) -> Result:
    certificate = merged(result.certificate, result.certificate | {"steps": steps})
    return replace(result, certificate=certificate, _checked=Evidence(certificate, result.order))


def certified(
    marginals: Marginals,
    coupling: Coupling,
    method: str,
    *bounds: Step,
    with_u: bool = True,
    order: Order = SHANNON,
) -> Result:
    """Decide the local facts, add the lower bounds, and have it all checked."""
    kkt, certificate = decide(marginals, coupling, method)
    if with_u:
        certificate["steps"] += u_steps(kkt)
    certificate["steps"] += [step("lower-bound", method="major-profile"), *bounds]
    if _is_quick_to_rerun(marginals, coupling):
        certificate["steps"] += output_steps(method)
    checked = Evidence(at_order(certificate, order), order)
    result = Result(
        marginals, coupling, kkt, checked.certificate, method, _checked=checked, order=order
    )
    return result.replay() if not is_long(marginals) and result.optimal else result


def standing_of(result: Result) -> Standing:
    kkt = result.kkt
    independence = says.IsQuasiIndependent if kkt.quasi_independent else says.IsNotQuasiIndependent
    local_facts = [says.IsVertex] if kkt.local_minimum else [independence, says.IsNotLocalMinimum]
    algorithm = every(Algorithm).get(result.method)
    title = algorithm.title if algorithm else f"The function {result.method}"
    if result.method == "given":
        title = "The given coupling"
    if result.method == "optimum":
        title = "Optimum" if result.optimal else "Best coupling found"
    return Standing(
        title=title,
        author_rung=result._rung_of(says.IsOutput, algorithm=result.method) if algorithm else None,
        quasi_independent=kkt.quasi_independent,
        local_minimum=kkt.local_minimum,
        local_rung=weakest(*map(result._rung_of, local_facts)),
        optimal=result.optimal,
        optimum=result.bracket,
        order=result.order,
        unfinished=None if result.finished else result.entropy_bracket,
    )
