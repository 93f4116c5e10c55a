"""The words for what was proved, which every output format shares."""

from dataclasses import dataclass
from fractions import Fraction

from ..algorithms import TITLES
from ..core.entropy import Entropy
from ..core.rungs import REPLAYED, SOLVER_ALONE, Rung


@dataclass(frozen=True)
class Standing:
    """What is known of one coupling."""

    method: str
    entropy: Entropy
    lower_bound: Entropy
    quasi_independent: bool
    local_minimum: bool
    optimal: bool
    replayed: bool
    rung: Rung
    """Of `lower_bound`."""

    @property
    def title(self) -> str:
        if self.method == "optimum":
            return "Optimum" if self.optimal else "Best coupling found"
        return TITLES.get(self.method, "The given coupling")

    @property
    def local_facts(self) -> str:
        independent = "quasi-independent" if self.quasi_independent else "NOT quasi-independent"
        minimum = "a strict local minimum" if self.local_minimum else "NOT a local minimum"
        return f"{independent}; {minimum}"

    @property
    def optimality(self) -> str:
        if self.replayed:
            return f"proved optimal, and {REPLAYED} by the checker"
        if self.optimal:
            return f"optimal {SOLVER_ALONE}, not replayed"
        span = bracket(self.lower_bound, self.entropy)
        return f"not proved optimal; the optimum lies in {span}, {self.rung}"


def evidence(rung: Rung) -> str:
    """The rung, as it follows a value."""
    return f"certified ({rung})" if rung == REPLAYED else rung


def bracket(low: Entropy, high: Entropy) -> str:
    """Rounded outward, so that the printed interval is as true as the exact one."""
    return f"[{rounded_down(low)}, {rounded_up(high)}]"


def rounded_down(value: Entropy) -> str:
    return f"{_millionths_below(value) / 10**6:.6f}"


def rounded_up(value: Entropy) -> str:
    return f"{-_millionths_below(-value) / 10**6:.6f}"


def _millionths_below(value: Entropy) -> int:
    estimate = float(value) * 10**6
    nearest = round(estimate)
    if abs(estimate - nearest) < 1e-3:  # Too close for a float to tell the side.
        return nearest - 1 if value < Fraction(nearest, 10**6) else nearest
    return nearest - 1 if estimate < nearest else nearest
