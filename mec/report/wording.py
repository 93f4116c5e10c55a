"""The words for what was proved, which every output format shares."""

from dataclasses import dataclass

from ..core.brackets import Bracket
from ..core.orders import SHANNON, Order
from ..core.rungs import REPLAYED, Rung


@dataclass(frozen=True)
class Standing:
    """What is known of one coupling."""

    title: str
    author_rung: Rung | None
    """The evidence that it is the output of the algorithm in the title, if there is one."""
    quasi_independent: bool
    local_minimum: bool
    local_rung: Rung
    optimal: bool
    optimum: Bracket
    order: Order
    unfinished: Bracket | None = None
    """On its entropy, if the algorithm stopped before the end."""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.author_rung})" if self.author_rung else self.title

    @property
    def local_facts(self) -> str:
        independent = "quasi-independent" if self.quasi_independent else "NOT quasi-independent"
        minimum = "a strict local minimum" if self.local_minimum else "NOT a local minimum"
        whose = "" if self.order == SHANNON else " of Shannon's entropy"
        return f"{independent}; {minimum}{whose}"

    @property
    def optimality(self) -> str:
        rung = self.optimum.rung
        if not self.optimal:
            return f"not proved optimal; the optimum lies in {self.optimum}, {rung}"
        if rung == REPLAYED:
            return f"proved optimal, and {rung} by the checker"
        return f"optimal {rung}, not replayed"


def evidence(rung: Rung | None) -> str:
    """The rung, as it follows a value."""
    return f"certified ({rung})" if rung == REPLAYED else str(rung)
