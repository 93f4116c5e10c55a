"""Records whose marginals are runs. Each is stored as its case, from which all else is rebuilt.

A case is {"atoms": ..., "marginals": ...}, with the two parts of a `Packing`. If the quantity
needs no witness, it may be any marginals that `couple` takes, such as [{"runs": [[1, 5]]}, ...].
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, cast

from ..algorithms.on_runs import ON_RUNS, place
from ..api.certificates import Step, step
from ..api.evidence import Evidence
from ..api.run_certificates import about_runs, packing_step, placement_step, scale_of
from ..checker import statements as says
from ..core.brackets import rounded_down
from ..core.entropy import Entropy, plain
from ..core.errors import InputError, quote
from ..core.packings import Packing
from ..core.run_couplings import RunCoupling
from ..core.rungs import SOLVER_ALONE, Grounds, weakest
from ..core.runs import RunMarginals, describe_marginals, weight_of
from ..quantities.combinations import Combination
from ..quantities.registry import OPTIMUM, LowerBound, Quantity
from ..reading.marginals import as_runs
from ..theory import Case
from .finds import Record
from .published import upper_bound
from .scores import NO_ALLOWANCE
from .targets import Target, as_target

FORMAT, VERSION = "mec-run-record", 1


@dataclass(frozen=True, eq=False, repr=False)
class RunRecord(Record):
    """Its `marginals` and `witness` have `runs`.

    One that is too large to ship has neither of them, and an empty `certificate`. Its value is then
    a stored number, until its command rebuilds it.
    """

    size: str = field(kw_only=True)
    """Its marginals, states and runs, in words."""

    def to_python(self) -> str:
        rows = self._rebuilt().counts
        return f"[{', '.join(f'mec.Runs({row})' for row in rows)}]"

    def to_latex(self, *, evidence: bool = False) -> str:
        if not evidence:
            self._rebuilt()
        return super().to_latex(evidence=evidence)

    def _marginals_words(self) -> str:
        return self.size

    def _rebuilt(self) -> RunMarginals:
        if not isinstance(self.marginals, RunMarginals):
            raise InputError(f"this record is stored as its command alone: {self.command}")
        return self.marginals


def run_record(quantity: str, scope: str, command: str, case: Any) -> RunRecord:
    """Run the algorithms on the case, and have the checker replay the quantity's value.

    The quantity is one that `hunt` takes: a sum of Algorithms 1 and 2 and the closed-form bounds,
    less any multiple of the optimum, for which the atoms stand.
    """
    target = as_target(quantity)
    is_packed = isinstance(case, Mapping) and "atoms" in case
    packing = Packing(case["atoms"], case["marginals"]) if is_packed else None
    marginals = RunMarginals(packing.rows, is_limited=False) if packing else as_runs(case)
    if scope not in ("any m", f"m = {len(marginals)}"):
        raise InputError(f"{len(marginals)} marginals are not in the scope {quote(scope)}")
    parts, constant = _parts(target, len(marginals))
    scale = scale_of(packing, marginals) if packing else 1
    measures = {each: _valuation(each, marginals, packing, scale) for each in parts.weights}
    total = Entropy.combine((parts.weights[each], measures[each].value) for each in measures)

    terms = {each.term: str(weight) for each, weight in parts.weights.items()}
    below = Fraction(rounded_down(total))
    below -= Fraction(total == below, 10**6)
    steps = [measure.step for measure in measures.values()]
    steps.append(step("inequality", terms=terms, exceeds=str(below)))
    evidence = Evidence(about_runs(marginals, *steps, scale=scale))

    grounds = _grounds(evidence, marginals, measures)
    grounds[f"{parts} is {total:.6f} bits"] = evidence.sum_is(marginals, parts, total)
    couplings = [measure.coupling for measure in measures.values() if measure.coupling]
    return RunRecord(
        marginals,
        cast(RunCoupling, couplings[-1] if couplings else None),
        plain(total + constant),
        evidence.certificate,
        target.name,
        scope,
        command,
        rung=weakest(*grounds.values()),
        grounds=grounds,
        at_most=upper_bound(target.name, scope),
        size=describe_marginals(marginals),
        _quantity=target.in_words,
    )


def _parts(target: Target, m: int) -> tuple[Combination, Entropy]:
    """The quantity as a sum, and a constant, which shows where every entropy is zero."""
    if not target.combination or (target.recipe and target.recipe[-1] != NO_ALLOWANCE):
        raise InputError(f"{target.name} is no sum of quantities, so it has no record in runs")
    if target.combination.weights.get(OPTIMUM, 0) > 0:
        raise InputError(f"{target.name} needs the optimum from below, which no witness gives")
    constant = target.value(Case([[1]] * m))
    if constant is None:
        raise InputError(f"the record does not meet the hypotheses of {target.name}")
    return target.combination, constant


@dataclass(frozen=True)
class _Valuation:
    value: Entropy
    step: Step
    coupling: RunCoupling | None = None


def _valuation(
    quantity: Quantity, marginals: RunMarginals, packing: Packing | None, scale: int
) -> _Valuation:
    if isinstance(quantity, LowerBound) and quantity.formula:
        return _Valuation(quantity.formula(marginals, 1), step("lower-bound", method=quantity.name))
    if quantity.name in ON_RUNS:
        placement = place(marginals, quantity.name, is_limited=False)
        x = RunCoupling(placement.masses, marginals.total)
        return _Valuation(x.entropy, placement_step(placement, quantity.name, scale), x)
    if quantity != OPTIMUM:
        raise InputError(f"{quantity.name} does not work on runs")
    if not packing:
        raise InputError("the case needs atoms, to stand for the optimum")
    x = RunCoupling(packing.masses, weight_of(packing.masses))
    return _Valuation(x.entropy, packing_step(packing, quantity.name), x)


def _grounds(
    evidence: Evidence, marginals: RunMarginals, measures: Mapping[Quantity, _Valuation]
) -> Grounds:
    grounds: Grounds = {}
    for quantity, measure in measures.items():
        if not (x := measure.coupling):
            continue
        if quantity == OPTIMUM:
            statement = f"the optimum is at most {quantity.term}"
            grounds[statement] = evidence.has(says.PacksInto, marginals, x)
        else:
            rung = evidence.has(says.IsRunOutput, marginals, x, algorithm=quantity.name)
            grounds[f"{quantity.term} is the entropy of {says.ALGORITHMS[quantity.name]}"] = rung
    return grounds


def write_run_record(record: RunRecord, case: Any = None) -> dict[str, Any]:
    """Without its case, only its value and size are kept."""
    names = {"quantity": record.quantity, "scope": record.scope, "command": record.command}
    body = {"case": case} if case else {"value": rounded_down(record.value), "size": record.size}
    return {"format": FORMAT, "version": VERSION, **names, **body}


def read_run_record(data: dict[str, Any]) -> RunRecord:
    if data.get("format") != FORMAT or data.get("version") != VERSION:
        raise InputError(f"not a record in runs of version {VERSION}: {quote(data.get('version'))}")
    quantity, scope, command = data["quantity"], data["scope"], data["command"]
    if "case" in data:
        return run_record(quantity, scope, command, data["case"])
    absent: Any = None
    return RunRecord(
        absent,
        absent,
        Entropy({}) + Fraction(data["value"]),
        {},
        quantity,
        scope,
        command,
        grounds={"a stored number, which the command rebuilds and replays": SOLVER_ALONE},
        at_most=upper_bound(quantity, scope),
        size=data["size"],
        _quantity=as_target(quantity).in_words,
    )


def load_run_record(folder: Traversable, name: str) -> RunRecord:
    """A case that serves two quantities is stored once. The second record names the file."""
    data = json.loads(folder.joinpath(name).read_text())
    if other := data.get("same_case_as"):
        data = json.loads(folder.joinpath(other).read_text()) | data
    return read_run_record(data)


def shipped_run_records() -> list[RunRecord]:
    folder = files(__package__).joinpath("packed")
    return [load_run_record(folder, file.name) for file in folder.iterdir()]
