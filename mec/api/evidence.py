"""The only way onto the rung "replayed": a statement of the checker's that says what is asked.

Each method is given what an output is about to say, and looks for that very statement.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd
from typing import Any, TypeVar

from ..checker import LogSum, parsing
from ..checker import statements as says
from ..core.brackets import Bracket
from ..core.coupling import Coupling, axes_of, counts_of, pieces, total_of, weights_of
from ..core.entropy import Entropy
from ..core.marginals import Marginals, Weights
from ..core.orders import SHANNON, Order
from ..core.roots import RootSum
from ..core.rungs import REPLAYED, SOLVER_ALONE, Rung
from ..core.runs import Counts, RunMarginals
from ..quantities.combinations import Combination
from .certificates import Certificate, check

Ranges = Sequence[tuple[Fraction, Fraction]]


Statement = TypeVar("Statement")


class Evidence:
    """A certificate that the checker has accepted. Raises `verification.Rejected` otherwise."""

    def __init__(self, certificate: Certificate, order: Order = SHANNON) -> None:
        """It is no evidence for any other order than its own."""
        self.certificate = certificate
        self.order = order
        self._proved = check(certificate)
        stated = [fact.order for fact in self._proved.facts_of(says.HasOrder)] or [SHANNON]
        self._is_relevant = stated == [order]

    def facts_of(self, kind: type[Statement]) -> list[Statement]:
        return self._proved.facts_of(kind) if self._is_relevant else []

    def has(self, kind: type, marginals: Marginals, x: Coupling, **details: object) -> Rung:
        """For a statement of this kind about the coupling x."""
        return _rung(
            _is_coupling(fact.x, x) and details.items() <= vars(fact).items()
            for fact in self._about(marginals, kind)
        )

    def floors(self, marginals: Marginals) -> dict[str, Entropy]:
        """Each bound on the optimum, as the checker computes it."""
        return {fact.name: _bits(fact.value) for fact in self._about(marginals, says.HasFloor)}

    def optimum_at_least(self, marginals: Marginals, value: Entropy) -> Rung:
        optima = [_bits(fact.x.entropy) for fact in self._about(marginals, says.IsOptimal)]
        return _rung(floor >= value for floor in optima or self.floors(marginals).values())

    def output_between(self, marginals: Marginals, algorithm: str, ends: Bracket) -> Rung:
        """For the entropy of an algorithm that was stopped."""
        return _rung(
            fact.algorithm == algorithm
            and (_bits(fact.low.entropy), _bits(fact.high.entropy)) == ends
            for fact in self._about(marginals, says.StartsOutput)
        )

    def sum_is(self, marginals: Marginals, parts: Combination, value: Entropy) -> Rung:
        terms = _by_role({quantity.term: weight for quantity, weight in parts.weights.items()})
        stated = self._about(marginals, says.Exceeds)
        return _rung(
            _by_role(fact.terms) == terms and _bits(fact.value) == value for fact in stated
        )

    def all_vertices(self, marginals: Marginals, vertices: Sequence[Coupling]) -> Rung:
        listed = frozenset(map(as_vertex, vertices))
        stated = self._about(marginals, says.HasVertices)
        return _rung(fact.vertices == listed and len(listed) == len(vertices) for fact in stated)

    def always_vertex(self, shape: Sequence[int], algorithm: str) -> Rung:
        stated = self.facts_of(says.AlwaysVertex)
        return _rung(fact.shape == list(shape) and fact.algorithm == algorithm for fact in stated)

    def always_at_most(
        self, shape: Sequence[int], terms: Mapping[str, Fraction], bound: Fraction
    ) -> Rung:
        return _rung(
            fact.shape == list(shape) and fact.terms == terms and fact.bound <= bound
            for fact in self.facts_of(says.AlwaysAtMost)
        )

    def noise(self, table: Weights, direction: str, low: Entropy, high: Entropy) -> Bracket:
        """The least H(E) of a causal direction."""
        floors = self._of_table(table, says.HasNoiseFloor, direction)
        models = self._of_table(table, says.HasModel, direction)
        low_rung = _rung(_bits(fact.value) >= low for fact in floors)
        return Bracket((low, high), low_rung, _rung(_bits(m.noise.entropy) <= high for m in models))

    def verdict(self, table: Weights, criterion: str, direction: str | None) -> Rung:
        stated = self._of_table(table, says.HasVerdict, direction)
        return _rung(fact.criterion == criterion for fact in stated)

    def chances(
        self, table: Weights, question: says.Question, noise: Coupling, chances: Sequence[Fraction]
    ) -> Rung:
        """Of a counterfactual's outcomes, in one model."""
        stated = self._answers(table, says.HasChances, question)
        return _rung(_is_coupling(f.noise, noise) and f.chances == chances for f in stated)

    def ranges(
        self, table: Weights, question: says.Question, within: Fraction | None, ranges: Ranges
    ) -> Rung:
        """What holds of every model holds of those within any number of bits."""
        stated = self._answers(table, says.HasRanges, question)
        return _rung(fact.within in (None, within) and fact.ranges == ranges for fact in stated)

    def reached(
        self, table: Weights, question: says.Question, within: Fraction, ranges: Ranges
    ) -> Rung:
        """A chance that every model gives is reached by the optimum."""
        is_forced = all(low == high for low, high in ranges)
        if is_forced and self.ranges(table, question, None, ranges) == REPLAYED:
            return REPLAYED
        stated = self._answers(table, says.ReachesRanges, question)
        return _rung(fact.within == within and fact.ranges == ranges for fact in stated)

    def _answers(self, table: Weights, kind: type, question: says.Question) -> list[Any]:
        return [fact for fact in self._about_table(table, kind) if fact.question == question]

    def _about(self, marginals: Marginals, kind: type) -> list[Any]:
        if isinstance(marginals, RunMarginals) and (facts := self.facts_of(says.HasRuns)):
            rows, total = marginals.counts, marginals.total
            is_same = any(_are_runs(own.marginals, own.total, rows, total) for own in facts)
            return self.facts_of(kind) if is_same else []
        stated = (fact.marginals for fact in self.facts_of(says.HasMarginals))
        is_same = any(_are_rows(own, marginals.weights, marginals.total) for own in stated)
        return self.facts_of(kind) if is_same else []

    def _of_table(self, table: Weights, kind: type, direction: str | None) -> list[Any]:
        return [fact for fact in self._about_table(table, kind) if fact.direction == direction]

    def _about_table(self, table: Weights, kind: type) -> list[Any]:
        total = sum(map(sum, table))
        is_same = any(_are_rows(fact.table, table, total) for fact in self.facts_of(says.HasTable))
        return self.facts_of(kind) if is_same else []


def as_vertex(x: Coupling) -> says.Vertex:
    total = total_of(x)
    reduced = ((cell, weight, gcd(weight, total)) for cell, weight in pieces(x))
    return frozenset((cell, weight // common, total // common) for cell, weight, common in reduced)


def _by_role(terms: Mapping[str, Fraction]) -> list[tuple[str, Fraction]]:
    """A name proves nothing, so the coupling that stands for the optimum may have either."""
    return sorted((term.replace("witness", "optimum"), weight) for term, weight in terms.items())


def _rung(matches: Iterable[bool]) -> Rung:
    return REPLAYED if any(matches) else SOLVER_ALONE


def _bits(value: LogSum) -> Entropy:
    roots = {RootSum(*root): c for root, c in value.roots.items()}
    return Entropy({**value.terms, **roots} if roots else value.terms, value.scale)


def _are_runs(
    stated: Sequence[list[tuple[int, int]]], over: int, rows: Sequence[Counts], total: int
) -> bool:
    factor, rest = divmod(over, total)
    return not rest and list(stated) == [[(w * factor, n) for w, n in row.items()] for row in rows]


def _is_coupling(stated: says.Coupling | says.Masses, x: Coupling) -> bool:
    if isinstance(stated, says.Masses):
        return _are_runs([stated.runs], stated.total, [counts_of(x)], total_of(x))
    masses = parsing.Weights([stated.weights], stated.total)
    is_same_mass = _are_rows(masses, [weights_of(x)], total_of(x))
    return is_same_mass and list(map(list, stated.axes)) == axes_of(x)


def _are_rows(stated: parsing.Weights, rows: Weights, total: int) -> bool:
    if stated.total == total:
        return stated.rows == list(map(list, rows))
    own = [[weight * total for weight in row] for row in stated.rows]
    return own == [[weight * stated.total for weight in row] for row in rows]
