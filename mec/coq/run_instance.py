"""The start of a Coq file about runs: the marginals, for the steps to speak of."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..checker import LogSum, brief, entropy, parsing, require, steps
from ..core.runs import Counts, largest_first, weight_of
from .instance import ProvedFloor, require_shannon
from .reals import Real
from .run_literals import RUNS, RunLiterals
from .script import Script
from .syntax import integer

NUMBERS = "denominator weights"


class ProvedCeiling(NamedTuple):
    value: Real
    proof: str
    """That the value is at least the optimum."""
    is_packing: bool


@dataclass
class InRuns:
    rows: list[Counts]
    """For guesses and witnesses only. They all have the total."""
    total: int
    script: Script
    literals: RunLiterals
    masses: dict[str, ProvedCeiling] = field(default_factory=dict)
    bounds: dict[str, ProvedFloor] = field(default_factory=dict)

    def new_name(self, name: str) -> str:
        """For the runs that the certificate calls so."""
        names = self.script.names
        require(name not in names, f"the name {brief(name)} is given twice")
        names[name] = f"m{len(names)}"
        return names[name]

    def entropy_of(self, runs: str) -> Real:
        form = f"RunInstances.entropy_form denominator {runs}"
        proof = f"(RunInstances.entropy_sound {runs} ps_described)"
        return self.script.name_real(runs, Real(f"H (masses {runs})", form, proof))

    def guess(self, *parts: Iterable[steps.Run]) -> LogSum:
        return entropy(counts_of(run for part in parts for run in part), self.total)


def counts_of(runs: Iterable[steps.Run]) -> Counts:
    counts: Counter[int] = Counter()
    for weight, count in runs:
        counts[weight] += count
    return largest_first(counts)


def write_runs(certificate: parsing.AboutRuns) -> InRuns:
    """As the Python checker states them: largest first, and each weight once."""
    require_shannon(certificate.order)
    rows = list(map(counts_of, certificate.marginals))
    require(rows and all(rows), "there must be a marginal, and each must have a run")
    total = weight_of(rows[0])
    legend = "ps for the marginals, masses for the list that runs stand for"
    script = Script(place="the marginals", legend=legend)
    literals = RunLiterals(script)

    script.heading("The marginals, as runs: each is a weight, and how many states have it")
    script.define("denominator", "positive", integer(total))
    marginals = literals.define_each("marginal", [list(row.items()) for row in rows])
    script.define("weights", f"list ({RUNS})", marginals)
    script.define("share (w : Z)", "R", "IZR w / IZR (Zpos denominator)")
    in_shares = "map (fun '(w, count) => (share w, Z.to_N count)) runs"
    script.define(f"masses (runs : {RUNS})", "list R", f"expanded ({in_shares})")
    script.define("ps", "marginals", "map masses weights")
    check = script.compute("marginals", f"RunInstances.check_marginals {NUMBERS}")
    script.add(
        f"Lemma ps_described : RunInstances.describes masses ps {NUMBERS}.",
        f"Proof. split; [reflexivity|reflexivity|exact {check}]. Qed.",
    )
    script.prove("ps_valid", "distributions ps", "RunInstances.marginals_sound ps_described")
    # If a row has another total, Coq stops before it comes to any guess.
    return InRuns([row for row in rows if weight_of(row) == total], total, script, literals)
