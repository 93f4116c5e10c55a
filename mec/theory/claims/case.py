"""One instance, as the test of a claim sees it."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any

from verification.steps import OPTIMALITY

from ...algorithms import ALGORITHMS
from ...api.bounding import BOUNDS, Bound, lower_bound
from ...api.certificates import Certificate, about, checked, extended, merged, step
from ...api.optimising import solve
from ...api.result import Result, certified
from ...bounds.formulas import FORMULAS
from ...core.coupling import Coupling, marginal_weights
from ...core.deadlines import require_time
from ...core.entropy import Entropy, is_rational
from ...core.errors import InputError, choose
from ...core.marginals import Marginals, cell_count
from ...core.rungs import Rung, proved_rung
from ...reading.joints import as_joint
from ...reading.marginals import as_marginals
from .linear import Linear
from .terms import Terms, two_phase_terms

Algorithm = str | Callable[[Marginals], Any]
"""A method of `couple`, or a function from marginals to anything that `certify` takes."""

_SECONDS_TO_REPLAY = 30
_KNOWN_TO_THE_CHECKER = ("greedy", "two-phase")


class Case:
    """Everything about an instance is computed when first asked for, and is exact."""

    def __init__(
        self, marginals: Any, algorithm: Algorithm = "greedy", witness: Coupling | None = None
    ) -> None:
        self.marginals = as_marginals(marginals)
        self._algorithm, self._witness = algorithm, witness
        self._couplings: dict[Algorithm, Coupling] = {}
        self._results: dict[str, Result] = {}
        self._shown: dict[str, Coupling] = {}
        self._bounds: dict[str, Entropy] = {}

    @property
    def m(self) -> int:
        """The number of marginals."""
        return len(self.marginals)

    def coupling(self, algorithm: Algorithm | None = None) -> Coupling:
        """The output of an algorithm; by default, of the one under test."""
        algorithm = algorithm or self._algorithm
        if algorithm not in self._couplings:
            self._couplings[algorithm] = _run(algorithm, self.marginals)
        return self._couplings[algorithm]

    def entropy(self, algorithm: Algorithm | None = None) -> Entropy:
        coupling = self.coupling(algorithm)
        return Linear.named(f'H("{self._name(algorithm)}")', coupling.entropy)

    def result(self, algorithm: Algorithm | None = None) -> Result:
        """The output with its certified facts, such as `.kkt`."""
        coupling = self.coupling(algorithm)
        return self._certified(self._name(algorithm), coupling)

    @cached_property
    def optimal(self) -> Result:
        """An optimal coupling."""
        if self._witness:
            known = certified(self.marginals, self._witness, "optimum", with_u=False)
            if known.optimal:
                return known
        best = solve(self.marginals, in_full=False)
        if not best.optimal:
            require_time()
            raise InputError(f"{self.marginals} is too large for its optimum to be proved")
        return best

    @property
    def optimum(self) -> Entropy:
        return Linear.named('H("optimum")', self.optimal.entropy)

    def bound(self, method: str = "major-profile") -> Entropy:
        """A lower bound on the optimum, named as for `lower_bound`."""
        choose(method, dict.fromkeys(BOUNDS), "lower bound")
        if method not in self._bounds:
            formula = FORMULAS.get(method, lambda marginals: lower_bound(marginals, method))
            bound = formula(self.marginals)
            require_time()  # A linear program that was cut short gives another, weaker bound.
            self._bounds[method] = bound
        value = self._bounds[method]
        return Linear.named(method, value) if method in FORMULAS else value

    @cached_property
    def terms(self) -> Terms:
        """T, the l vectors and the bound of Theorems 2 and 3."""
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
        return Linear.named('H("witness")', witness.entropy)

    def _testing(self, algorithm: Algorithm) -> "Case":
        self._algorithm = algorithm
        return self

    def _name(self, algorithm: Algorithm | None) -> str:
        algorithm = algorithm or self._algorithm
        if isinstance(algorithm, str):
            return algorithm
        return f"custom-{[key for key in self._couplings if callable(key)].index(algorithm)}"

    def _certified(self, name: str, coupling: Coupling) -> Result:
        known = self._results.get(name)
        if known is None or known.coupling is not coupling:
            known = self._results[name] = certified(self.marginals, coupling, name, with_u=False)
        return known


class WitnessedCase(Case):
    """The witness stands in for the optimum, which can only understate an algorithm's gap."""

    @property
    def optimum(self) -> Entropy:
        return self._witness_entropy


def solved_optimum(case: Case) -> Result | None:
    """The optimum, if a test has asked for it."""
    return vars(case).get("optimal")


def certificate_of(case: Case, value: Any) -> Certificate:
    """Every fact that was asked for, and a floor under `value` if it is a sum of them."""
    parts = [case.result(algorithm).certificate for algorithm in list(case._couplings)]
    parts += [result.certificate for result in case._results.values()]
    for name, bound in case._bounds.items():
        proved = bound if isinstance(bound, Bound) else lower_bound(case.marginals, name)
        parts.append(proved.certificate)
    if solved_optimum(case):
        with suppress(InputError):
            case.optimal = case.optimal.replay(_SECONDS_TO_REPLAY)
        parts.append(case.optimal.certificate)
    base = about(case.marginals, case._shown, step("lower-bound", method="major-profile"))
    rerun = [name for name in _KNOWN_TO_THE_CHECKER if name in case._couplings]
    steps = [step("algorithm-output", coupling=name, algorithm=name) for name in rerun]
    if isinstance(value, Linear) and value.parts:
        terms = {name: str(coefficient) for name, coefficient in value.parts.items()}
        steps.append(step("inequality", terms=terms, exceeds=str(_threshold(value))))
    return checked(extended(merged(base, *parts), *steps))


def rung_of(case: Case, value: Any, certificate: Certificate) -> Rung:
    """Replayed if the checker has seen all that `value` rests on, and compared it with a number."""
    rules = {step["rule"] for step in certificate["steps"]}
    is_stated = isinstance(value, Linear) and "inequality" in rules and is_rational(value.rest)
    optimum_is_replayed = not solved_optimum(case) or not rules.isdisjoint(OPTIMALITY)
    algorithms_are_rerun = all(name in _KNOWN_TO_THE_CHECKER for name in case._couplings)
    rests_on_own_code = "terms" in vars(case) or "subadditive" in case._bounds
    return proved_rung(
        is_stated and optimum_is_replayed and algorithms_are_rerun and not rests_on_own_code
    )


def _threshold(value: Linear) -> Fraction:
    """A short rational just below the sum of the named parts, and not below -rest if it can be."""
    parts, scale = value - value.rest, 10**6
    while True:
        threshold = Fraction(round(parts * scale), scale)
        threshold -= Fraction(parts <= threshold, scale)
        if threshold < parts and (value <= 0 or -value.rest <= threshold):
            return threshold
        scale *= 10**3


def _run(algorithm: Algorithm, marginals: Marginals) -> Coupling:
    if not callable(algorithm):
        return choose(algorithm, ALGORITHMS, "algorithm")(marginals)
    coupling, found, _ = as_joint(algorithm(marginals))
    fits = len(found) == len(marginals) and all(map(int.__le__, found.shape, marginals.shape))
    if not fits or Marginals.of(marginal_weights(coupling, marginals.shape)) != marginals:
        raise InputError(
            f"on {marginals}, the algorithm's output has other marginals, {found}; "
            "it must be exact, so compute in Fractions and not in floats"
        )
    return coupling
