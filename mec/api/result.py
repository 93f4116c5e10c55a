"""The one result type of `couple`, `optimum` and `certify`."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..core.coupling import Coupling
from ..core.entropy import Entropy, ties
from ..core.errors import InputError
from ..core.marginals import Marginals
from .certificates import Certificate, Step, checked, extended, proved_bounds, step
from .local import KKT, decide
from .proofs import optimality_steps

if TYPE_CHECKING:
    from ..exact.pivots import VertexWalk


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A coupling, and what has been proved about it."""

    marginals: Marginals
    coupling: Coupling
    kkt: KKT
    lower_bound: Entropy
    """The best proved bound on the optimum."""
    optimal: bool
    """True only when proved, be it by a solver alone."""
    replayed: bool
    """Whether `certificate` holds a proof of optimality, which the checker has replayed."""
    certificate: Certificate
    method: str
    """An algorithm's name, "optimum" or "given". It names the coupling in the certificate."""
    _walk: "VertexWalk | None" = None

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

    def replay(self, time_limit: float | None = None) -> "Result":
        """This result with a proof of optimality in its certificate, replayed by the checker.

        If the proof cannot be built within the time limit, the result comes back unchanged.
        """
        if not self.optimal:
            raise InputError("this coupling is not proved optimal, so there is no proof to replay")
        steps = [] if self.replayed else optimality_steps(self, time_limit)
        if not steps:
            return self
        return replace(self, certificate=checked(extended(self.certificate, *steps)), replayed=True)

    def to_numpy(self, exact: bool = False) -> Any:
        """The dense joint distribution, in floats or, if `exact`, in Fractions."""
        from ..report.arrays import to_numpy

        return to_numpy(self, exact)

    def to_pandas(self, exact: bool = False) -> Any:
        """A labelled table for two marginals, and otherwise one row for each positive cell."""
        from ..report.arrays import to_pandas

        return to_pandas(self, exact)

    def to_sympy(self) -> Any:
        """A matrix for two marginals, and otherwise an N-dimensional array."""
        from ..report.arrays import to_sympy

        return to_sympy(self)

    def to_csv(self) -> str:
        from ..report.markup import to_csv

        return to_csv(self)

    def to_latex(self) -> str:
        from ..report.markup import to_latex

        return to_latex(self)

    def _repr_html_(self) -> str:
        from ..report.markup import to_html

        return to_html(self)

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"optimum >= {self.lower_bound:.6f}"
        return f"<Result {self.method}: {len(self.coupling)} cells, {self.entropy:.6f} bits, {status}>"


def certified(marginals: Marginals, coupling: Coupling, method: str, *bounds: Step) -> Result:
    """Decide the local facts, add the lower bounds, and have it all checked."""
    # Lemma 3: each step of the paper's algorithms exhausts a state.
    kkt, certificate = decide(marginals, coupling, method, method in ("greedy", "two-phase"))
    certificate["steps"] += [step("lower-bound", method="major-profile"), *bounds]
    name, bound = max(proved_bounds(certificate).items(), key=lambda entry: entry[1])
    if optimal := ties(coupling.entropy, bound):
        certificate = checked(extended(certificate, step("meets-bound", coupling=method, bound=name)))
    return Result(marginals, coupling, kkt, bound, optimal, optimal, certificate, method)
