"""Results about marginals that are held as runs."""

from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any

from ..algorithms.on_runs import Placement
from ..checker import statements as says
from ..core.brackets import Bracket, rounded_down
from ..core.coupling import Coupling, cells_of, counts_of, total_of, weights_of
from ..core.entropy import Entropy, ties
from ..core.marginals import Marginals
from ..core.orders import Order, entropy_at, entropy_of, of_order
from ..core.run_couplings import RunCoupling, describe_cells
from ..core.rungs import Rung
from ..core.runs import RunMarginals
from ..kkt.system import System
from ..quantities.registry import algorithm_named
from .certificates import at_order, step
from .evidence import Evidence
from .local import KKT, decide
from .result import Result
from .run_certificates import about_runs, placement_step

_STATED_IN_RUNS: dict[type, type] = {
    says.IsCoupling: says.IsRunOutput,
    says.IsOutput: says.IsRunOutput,
    says.IsVertex: says.IsRunOutput,
    says.IsOptimal: says.IsLeast,
}


@dataclass(frozen=True, eq=False, repr=False)
class RunResult(Result):
    """Its `marginals` and `coupling` have `runs`, and so have its tables.

    If the algorithm was stopped, `entropy` is the high end of `entropy_bracket`.
    """

    marginals: RunMarginals
    coupling: RunCoupling
    _placement: Placement | None = field(default=None, kw_only=True)
    """None if the runs were expanded, so that the certificate is about single states."""

    @property
    def finished(self) -> bool:
        return not self.coupling.rest

    @cached_property
    def entropy(self) -> Entropy:
        if self.finished or not self._placement:
            return entropy_of(self.coupling, self.order)
        return entropy_at(self.order, self._placement.finest, self.marginals.total)

    @cached_property
    def entropy_bracket(self) -> Bracket:
        if self.finished or not self._placement:
            return super().entropy_bracket
        low = entropy_at(self.order, self._placement.coarsest, self.marginals.total)
        ends = Bracket((low, self.entropy))
        rung = self._evidence.output_between(self.marginals, self._placement.algorithm, ends)
        return Bracket(ends, rung, rung)

    @cached_property
    def optimal(self) -> bool:
        return self.finished and super().optimal

    def _rung_of(self, kind: type, **details: object) -> Rung:
        if not self._placement:
            return super()._rung_of(kind, **details)
        is_its_own = details.get("algorithm") in (None, self._placement.algorithm)
        if not self.finished and is_its_own and _STATED_IN_RUNS.get(kind) is says.IsRunOutput:
            return self.entropy_bracket.rung
        return super()._rung_of(_STATED_IN_RUNS.get(kind, kind), **details)

    def __repr__(self) -> str:
        status = "optimal" if self.optimal else f"optimum >= {rounded_down(self.lower_bound)}"
        bits = f"{self.entropy:.6f}" if self.finished else f"in {self.entropy_bracket}"
        size = f"{describe_cells(self.coupling)}, {bits} bits{of_order(self.order)}"
        return f"<Result {self.method}: {size}, {status}, {self.rung}>"


class _RunKKT(KKT):
    """Of an algorithm's output, which is a vertex. Its witnesses need the cells."""

    _given: tuple[RunMarginals, RunCoupling]

    def __init__(self, marginals: RunMarginals, coupling: RunCoupling, name: str) -> None:
        vars(self).update(quasi_independent=True, local_minimum=True, better=None, cycle=None)
        vars(self).update(_name=name, _given=(marginals, coupling))

    @property
    def _marginals(self) -> Marginals:
        return self._given[0].expanded

    @property
    def _coupling(self) -> Coupling:
        x = self._given[1]
        return Coupling(cells_of(x), weights_of(x), total_of(x))

    @cached_property
    def _system(self) -> System:
        return decide(self._marginals, self._coupling, self._name)[0]._system


def certified_runs(
    marginals: RunMarginals, placement: Placement, method: str, order: Order, floor: Entropy
) -> RunResult:
    """Have it all checked. `floor` is the value of `major-profile`."""
    expand = partial(_on_states, placement.algorithm, marginals)
    coupling = RunCoupling(placement.masses, marginals.total, expand)
    steps = [placement_step(placement, method), step("lower-bound", method="major-profile")]
    if placement.is_finished and ties(entropy_of(coupling, order), floor):
        steps.append(step("meets-bound", coupling=method, bound="major-profile"))
    checked = Evidence(at_order(about_runs(marginals, *steps), order), order)
    return RunResult(
        marginals,
        coupling,
        _RunKKT(marginals, coupling, method),
        checked.certificate,
        method,
        _checked=checked,
        order=order,
        _placement=placement,
    )


def _on_states(algorithm: str, marginals: RunMarginals) -> Coupling:
    return algorithm_named(algorithm).run(marginals.expanded)


def shown_as(marginals: Marginals, result: Result) -> Result:
    """A result about the expansion of these marginals, in runs if they are."""
    if not isinstance(marginals, RunMarginals):
        return result
    x = result.coupling
    expand = partial(Coupling, cells_of(x), weights_of(x), total_of(x))
    parts: dict[str, Any] = {each.name: getattr(result, each.name) for each in fields(result)}
    parts.update(marginals=marginals, coupling=RunCoupling(counts_of(x), total_of(x), expand))
    return RunResult(**parts)
