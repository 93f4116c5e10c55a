"""The one result type of `couple`, `optimum` and `certify`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any

import verification

from ..core.coupling import Coupling
from ..core.deadlines import deadline_after
from ..core.entropy import Entropy, ties
from ..core.errors import InputError
from ..core.marginals import Marginals
from ..core.rungs import REPLAYED, Rung, proved_rung
from ..exact.incumbent import Incumbent
from ..report import arrays, markup
from ..report.wording import Standing, rounded_down
from .certificates import (
    Certificate,
    Step,
    about,
    best_bound,
    bound_steps,
    checked,
    is_long,
    merged,
    step,
)
from .local import KKT, decide, u_steps
from .proofs import floor_steps, optimality_steps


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
    _tree_floor: Fraction = Fraction(0)
    """The floor that a tree in the certificate proves."""

    @property
    def lower_bound(self) -> Entropy:
        """The best bound on the optimum, which stands on `rung`."""
        if self._solved:
            return self.entropy
        return max(self._bound[1], Entropy({}) + self._floor)

    @property
    def _floor(self) -> Fraction:
        return self._search.floor if self._search else Fraction(0)

    @property
    def _has_floor_to_replay(self) -> bool:
        return self._floor > self._tree_floor and self._floor > self._bound[1]

    @cached_property
    def optimal(self) -> bool:
        """True only when proved, be it by a solver alone."""
        return self._solved or ties(self.entropy, self.lower_bound)

    @property
    def replayed(self) -> bool:
        """Whether `certificate` holds a proof of optimality, which the checker has replayed."""
        return any(
            step["rule"] in verification.steps.OPTIMALITY for step in self.certificate["steps"]
        )

    @property
    def rung(self) -> Rung:
        """The evidence for `lower_bound`, and so for `optimal`. All else is always replayed."""
        return proved_rung(self.replayed if self.optimal else not self._has_floor_to_replay)

    @cached_property
    def _bound(self) -> tuple[str, Entropy]:
        return best_bound(
            verification.check(about(self.marginals, {}, *bound_steps(self.certificate)))
        )

    @property
    def entropy(self) -> Entropy:
        return self.coupling.entropy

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
        be built within the time limit, the result comes back unchanged.
        """
        if not (self.optimal or floor):
            raise InputError("this coupling is not proved optimal; floor=True replays its bound")
        return with_proof(self, deadline_after(time_limit))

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
        return markup.to_csv(self.marginals, self.coupling)

    def to_latex(self) -> str:
        return markup.to_latex(self.marginals, self.coupling)

    def _repr_html_(self) -> str:
        return markup.to_html(self.marginals, self.coupling, standing_of(self))

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"optimum >= {rounded_down(self.lower_bound)}"
        size = f"{len(self.coupling)} cells, {self.entropy:.6f} bits"
        return f"<Result {self.method}: {size}, {status}, {self.rung}>"


def with_proof(result: Result, deadline: float, seconds_to_check: float = inf) -> Result:
    """The result on the rung "replayed", or as it is if that takes too long."""
    if result.rung == REPLAYED:
        return result
    name, bound = result._bound
    search = result._search or Incumbent(result.marginals, result.coupling, bound)
    if ties(result.entropy, bound):
        steps = [step("meets-bound", coupling=result.method, bound=name)]
    elif result.optimal:
        steps = optimality_steps(search, result.method, deadline, seconds_to_check)
    else:
        steps = floor_steps(search, search.floor, deadline, seconds_to_check)
    if not steps:
        return result
    certificate = checked(merged(result.certificate, result.certificate | {"steps": steps}))
    return replace(
        result, certificate=certificate, _solved=result.optimal, _tree_floor=search.floor
    )


def certified(
    marginals: Marginals, coupling: Coupling, method: str, *bounds: Step, with_u: bool = True
) -> Result:
    """Decide the local facts, add the lower bounds, and have it all checked."""
    kkt, certificate = decide(marginals, coupling, method)
    if with_u:
        certificate["steps"] += u_steps(kkt)
    certificate["steps"] += [step("lower-bound", method="major-profile"), *bounds]
    result = Result(marginals, coupling, kkt, checked(certificate), method)
    return result.replay() if not is_long(marginals) and result.optimal else result


def standing_of(result: Result) -> Standing:
    return Standing(
        method=result.method,
        entropy=result.entropy,
        lower_bound=result.lower_bound,
        quasi_independent=result.kkt.quasi_independent,
        local_minimum=result.kkt.local_minimum,
        optimal=result.optimal,
        replayed=result.replayed,
        rung=result.rung,
    )
