"""One instance, as the test of a claim sees it."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from ...api.bounding import lower_bound
from ...api.optimising import solve
from ...api.result import Result, certified
from ...core.coupling import Coupling, marginal_weights
from ...core.deadlines import require_time
from ...core.entropy import Entropy
from ...core.errors import InputError, choose
from ...core.marginals import Marginals, cell_count
from ...core.orders import SHANNON, entropy_of, read_order
from ...quantities.combinations import Combination
from ...quantities.registry import (
    OPTIMUM,
    Algorithm,
    LowerBound,
    Quantity,
    bound_named,
    every,
    spelt,
)
from ...reading.joints import as_joint
from ...reading.marginals import as_marginals
from .linear import Linear
from .terms import Terms, two_phase_terms

Method = str | Algorithm | Callable[[Marginals], Any]
"""A method of `couple`, or a function from marginals to anything that `certify` takes."""

_WITNESS = Quantity("witness")


class Case:
    """One instance, as a claim's test sees it. All is exact, and computed when first asked for."""

    def __init__(
        self,
        marginals: Any,
        algorithm: Method = "greedy",
        witness: Coupling | None = None,
        *,
        order: Any = 1,
    ) -> None:
        self.order = order if order is SHANNON else read_order(order)
        """Of every entropy, bound and optimum here."""
        self.marginals = as_marginals(marginals)
        self._algorithm, self._witness = algorithm, witness
        self._own: tuple[Algorithm, ...] = ()
        self._couplings: dict[Algorithm, Coupling] = {}
        self._functions: dict[Callable[[Marginals], Any], Algorithm] = {}
        self._results: dict[str, Result] = {}
        self._shown: dict[str, Coupling] = {}
        self._bounds: dict[str, Entropy] = {}

    @property
    def m(self) -> int:
        """The number of marginals."""
        return len(self.marginals)

    def coupling(self, algorithm: Method | None = None) -> Coupling:
        """The output of an algorithm; by default, of the one under test."""
        known = self._known(algorithm)
        if known not in self._couplings:
            self._couplings[known] = known.run(self.marginals)
        return self._couplings[known]

    def entropy(self, algorithm: Method | None = None) -> Entropy:
        """Of that output, at the case's order."""
        return Linear.named(
            self._known(algorithm), entropy_of(self.coupling(algorithm), self.order)
        )

    def result(self, algorithm: Method | None = None) -> Result:
        """The output with its certified facts, such as `.kkt`."""
        return self._certified(self._known(algorithm).name, self.coupling(algorithm))

    @cached_property
    def optimal(self) -> Result:
        """An optimal coupling."""
        if self._witness:
            known = self._certify(self._witness, "optimum")
            if known.optimal:
                return known
        best = solve(self.marginals, in_full=False, order=self.order)
        if not best.optimal:
            require_time()
            raise InputError(f"{self.marginals} is too large for its optimum to be proved")
        return best

    @property
    def optimum(self) -> Entropy:
        """The least entropy of any coupling."""
        return Linear.named(OPTIMUM, self.optimal.entropy)

    def bound(self, method: str = "major-profile") -> Entropy:
        """A lower bound on the optimum, named as for `lower_bound`."""
        known = bound_named(method)
        if method not in self._bounds:
            if known.formula:
                bound = known.formula(self.marginals, self.order)
            else:
                bound = lower_bound(self.marginals, method, order=self.order)
            require_time()  # A linear program that was cut short gives another, weaker bound.
            self._bounds[method] = bound
        value = self._bounds[method]
        return Linear.named(known, value) if known.formula else value

    @cached_property
    def terms(self) -> Terms:
        """T, the l vectors and the bound of Theorems 2 and 3. They are Shannon's at any order."""
        return two_phase_terms(self.marginals)

    @property
    def _best_known(self) -> Entropy:
        """The optimum if it is cheap, and otherwise the witness: an upper bound on it."""
        if self._witness is None or cell_count(self.marginals) <= 36:
            return self.optimum
        return self._witness_entropy

    @property
    def _witness_entropy(self) -> Entropy:
        self._shown["witness"] = witness = self._witness or self.optimal.coupling
        return Linear.named(_WITNESS, entropy_of(witness, self.order))

    def _testing(self, algorithm: Method, own: tuple[Algorithm, ...] = ()) -> "Case":
        self._algorithm, self._own = algorithm, own
        return self

    def _known(self, algorithm: Method | None) -> Algorithm:
        method = algorithm or self._algorithm
        if isinstance(method, Algorithm):
            return method
        if not callable(method):
            named = {algorithm.name: algorithm for algorithm in self._own}
            found = named.get(spelt(str(method)))
            return found or choose(method, every(Algorithm) | named, "algorithm")
        name = f"custom-{len(self._functions)}"
        own = Algorithm(name, "your function", partial(_run, method))
        return self._functions.setdefault(method, own)

    def _certified(self, name: str, coupling: Coupling) -> Result:
        known = self._results.get(name)
        if known is None or known.coupling is not coupling:
            known = self._results[name] = self._certify(coupling, name)
        return known

    def _certify(self, coupling: Coupling, name: str) -> Result:
        return certified(self.marginals, coupling, name, with_u=False, order=self.order)


class WitnessedCase(Case):
    """The witness stands in for the optimum, which can only understate an algorithm's gap."""

    @property
    def optimum(self) -> Entropy:
        return self._witness_entropy


def solved_optimum(case: Case) -> Result | None:
    """The optimum, if a test has asked for it."""
    return vars(case).get("optimal")


def value_of(combination: Combination, case: Case) -> Entropy:
    """Without the constant."""

    def value(quantity: Quantity) -> Entropy:
        if isinstance(quantity, Algorithm):
            return case.entropy(quantity)
        return case.bound(quantity.name) if isinstance(quantity, LowerBound) else case.optimum

    first, *others = (weight * value(quantity) for quantity, weight in combination.weights.items())
    return sum(others, first)


def _run(algorithm: Callable[[Marginals], Any], marginals: Marginals) -> Coupling:
    coupling, found, _ = as_joint(algorithm(marginals))
    fits = len(found) == len(marginals) and all(map(int.__le__, found.shape, marginals.shape))
    if not fits or Marginals.of(marginal_weights(coupling, marginals.shape)) != marginals:
        raise InputError(
            f"on {marginals}, the algorithm's output has other marginals, {found}; "
            "it must be exact, so compute in Fractions and not in floats"
        )
    return coupling
