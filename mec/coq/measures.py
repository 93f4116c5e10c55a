"""How a Coq file names entropies and the optimum, at the order of its certificate."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf

from ..checker import LogSum, Order, entropy_at
from .omissions import Unchecked
from .reals import Real
from .syntax import natural


@dataclass(frozen=True)
class Measure:
    """Entropy of a whole order. A theorem of Checker/Measures.v, given `n`, proves its terms."""

    order: int

    @classmethod
    def at(cls, order: Order) -> "Measure":
        """At any other order, an entropy is no sum of logarithms of whole numbers."""
        if order == inf or order != int(order):
            raise Unchecked(f"the order {order} is not covered", "order")
        return cls(int(order))

    @property
    def n(self) -> str:
        """The order, as an argument of the checker."""
        return f"{natural(self.order)}%N"

    def named(self, shannons: str) -> str:
        """The counterpart in Definitions.v of `H`, `entropy`, `OPT`, `meet` and the like."""
        if self.order == 1:
            return shannons
        renyis = "renyi" if shannons == "H" else f"renyi_{shannons}"
        return f"{renyis} {natural(self.order)}"

    def entropy(self, x: str, ps: str = "ps") -> str:
        return f"{self.named('entropy')} {ps} {x}"

    def optimum(self, ps: str = "ps") -> str:
        return f"{self.named('OPT')} {ps}"

    def optimality(self, x: str, ps: str = "ps") -> str:
        """What `Measures.optimal_at` concludes."""
        bits, other = self.entropy(x, ps), self.entropy("y", ps)
        return f"(forall y, coupling {ps} y -> {bits} <= {other}) /\\ {bits} = {self.optimum(ps)}"

    def of_coupling(self, x: str, cells: str, check: str) -> Real:
        form = f"(Measures.entropy_form_at {self.n} denominator {cells})"
        return Real(self.entropy(x), form, f"(Measures.entropy_at_sound {self.n} {check})")

    def guess(self, weights: Iterable[int], total: int) -> LogSum:
        """If the weights are no distribution, Coq stops before it comes to the guess."""
        positive = [weight for weight in weights if weight > 0]
        return entropy_at(self.order, positive, total) if positive else LogSum({})
