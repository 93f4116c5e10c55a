"""Certificates about the chance of each outcome of Y, had X been other than it was.

In a model, that chance is linear in the coupling of the conditionals. The models within some bits
of the optimum are those at or below a level of entropy. Entropy is concave, so a polytope whose
vertices are all at or above the level has no point below it.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from . import statements as says
from .causal import admit_table, conditionals_of
from .instance import Instance
from .logsum import QUICK_DIGITS, LogSum, constant, entropy, ln_above, ln_below
from .parsing import Counterfactual, NearOptimum
from .reading import Rejected, brief, index, require, require_equal, within
from .statements import Cell, Question
from .vertices import vertex_list
from .work import spend, words

Range = tuple[Fraction, Fraction]

_NEVER = Fraction(0)
"""Shared, since most outcomes of a wide table have it at every vertex."""


class _Event(NamedTuple):
    """A question, in terms of a coupling's axes."""

    seen_axis: int
    seen_state: int
    asked_axis: int
    outcomes: int

    def chances(self, pieces: Iterable[tuple[Cell, int]], total: int) -> tuple[Fraction, ...]:
        spend(self.outcomes * (2 + words(total) ** 2 / 20))
        masses = [0] * self.outcomes
        for cell, weight in pieces:
            if cell[self.seen_axis] == self.seen_state:
                masses[cell[self.asked_axis]] += weight
        seen = sum(masses)
        return tuple(Fraction(mass, seen) if mass else _NEVER for mass in masses)

    def chances_in(self, model: says.Coupling) -> tuple[Fraction, ...]:
        return self.chances(zip(model.cells, model.weights, strict=True), model.total)


class _Corner(NamedTuple):
    """A vertex."""

    weights: Mapping[Cell, int]
    total: int
    support: int
    """One bit for each positive cell."""
    chances: tuple[Fraction, ...]


class _Level:
    def __init__(self, bits: LogSum) -> None:
        self._bits = bits
        low, high = bits.scaled_nats(QUICK_DIGITS)
        self._low, self._high = low // bits.scale, high // bits.scale + 1

    def side_of(self, weights: list[int], total: int) -> int:
        """The sign of their entropy less the level. Quick enclosures settle all but near ties."""
        spend((len(weights) + 1) * (3 + words(total) + words(total) ** 2 / 50))
        if total * (ln_below(total) - self._high) > sum(w * ln_above(w) for w in weights):
            return 1
        if total * (ln_above(total) - self._low) < sum(w * ln_below(w) for w in weights if w):
            return -1
        return (entropy(weights, total) - self._bits).sign()


def replay(certificate: Counterfactual) -> says.Derivation:
    table = certificate.table
    derived: says.Derivation = [("table", admit_table(table))]
    question = Question(certificate.x, certificate.y, certificate.had)
    event = _event(table.rows, question)
    instance = Instance(*conditionals_of(table.rows))
    with within("model"):
        model = instance.admit("noise", certificate.model).x
    derived += [
        ("causal-model", says.HasModel("X->Y", model)),
        ("counterfactual", says.HasChances(question, model, event.chances_in(model))),
        ("counterfactual-bounds", says.HasRanges(question, None, _frechet(instance, event))),
    ]
    if near := certificate.near:
        with within("near"):
            _check_ranges(instance, event, model, near)
            reached = _reached(instance, event, model, near)
        derived += [
            ("causal-bound", says.HasNoiseFloor("X->Y", model.entropy)),
            ("counterfactual-range", says.HasRanges(question, near.within, tuple(near.ranges))),
            ("counterfactual-reach", says.ReachesRanges(question, near.within, reached)),
        ]
    return derived


def _event(rows: list[list[int]], question: Question) -> _Event:
    x = index(question.x, len(rows), "x")
    y = index(question.y, len(rows[0]), "y")
    had = index(question.had, len(rows), "had")
    require(rows[x][y], "the observation has chance 0")
    require(any(rows[had]), "the other cause never occurs")
    occurring = [number for number, row in enumerate(rows) if any(row)]
    return _Event(occurring.index(x), y, occurring.index(had), len(rows[0]))


def _frechet(instance: Instance, event: _Event) -> tuple[Range, ...]:
    """Two events of chances p and q share from p + q - 1 to min(p, q)."""
    spend(event.outcomes * (4 + words(instance.total) ** 2 / 10))
    if event.seen_axis == event.asked_axis:
        certain = (Fraction(y == event.seen_state) for y in range(event.outcomes))
        return tuple((chance, chance) for chance in certain)
    p = instance.marginals[event.seen_axis][event.seen_state]
    return tuple(
        (Fraction(max(0, p + q - instance.total), p), Fraction(min(p, q), p))
        for q in instance.marginals[event.asked_axis]
    )


def _check_ranges(
    instance: Instance, event: _Event, model: says.Coupling, near: NearOptimum
) -> None:
    """That the model is optimal, and that none within the level has a chance outside its range.

    Cut the polytope at an end of a range, and keep the outer part. Its vertices are old ones, and
    points where an edge crosses the cut. Those past the cut must be above the level, and those on
    it not below. Any point past the cut gives weight to one of the first, so it is above the level.
    """
    require(near.within >= 0, "within is negative")
    require_equal(len(near.ranges), event.outcomes, "the number of ranges")
    optimum = _Level(model.entropy)
    level = _Level(model.entropy + constant(near.within))
    corners: dict[int, list[_Corner]] = {-1: [], 0: [], 1: []}
    bits: dict[Cell, int] = {}
    for vertex in vertex_list(instance, near.vertices).vertices:
        corner = _corner(vertex, event, bits)
        weights = list(corner.weights.values())
        side = level.side_of(weights, corner.total)
        require(side > 0 or optimum.side_of(weights, corner.total) >= 0, "the model is not optimal")
        corners[side].append(corner)

    rank = 1 + sum(sum(map(bool, marginal)) - 1 for marginal in instance.marginals)
    count = sum(map(len, corners.values()))
    bounds = _frechet(instance, event)
    for y, (low, high) in enumerate(near.ranges):
        require(0 <= low <= high <= 1, f"the range of outcome {y} is not within 0 to 1")
        if low <= bounds[y][0] and bounds[y][1] <= high:
            continue
        length = words(low.denominator) + words(high.denominator)
        spend(count * (3 + length * words(instance.total) / 20))
        for corner in corners[-1] + corners[0]:
            if not low <= corner.chances[y] <= high:
                chance = brief(corner.chances[y])
                raise Rejected(f"a model within the level gives outcome {y} the chance {chance}")
        for outer in corners[1]:
            if not low <= outer.chances[y] <= high:
                end = low if outer.chances[y] < low else high
                for inner in _neighbours(outer, corners[-1], rank):
                    if level.side_of(*_crossing(inner, outer, y, end)) < 0:
                        raise Rejected(f"a model within the level takes outcome {y} past its range")


def _corner(vertex: says.Vertex, event: _Event, bits: dict[Cell, int]) -> _Corner:
    """`bits` has the bit of each cell met so far."""
    spend(sum(2 + len(cell) / 10 + words(below) ** 2 / 20 for cell, _, below in vertex))
    spend(len(vertex) * len(bits) / 5000)
    total = lcm(*(below for _, _, below in vertex))
    weights = {cell: above * (total // below) for cell, above, below in vertex}
    support = sum(1 << bits.setdefault(cell, len(bits)) for cell in weights)
    return _Corner(weights, total, support, event.chances(weights.items(), total))


def _neighbours(corner: _Corner, others: list[_Corner], rank: int) -> list[_Corner]:
    """At least those that share an edge with it. An edge has one cell more than a basis at most.

    Only an end below the level matters: between two others, concavity keeps the edge high enough.
    """
    spend(len(others) * (0.1 + words(corner.support) / 100))
    return [other for other in others if (other.support | corner.support).bit_count() <= rank + 1]


def _crossing(inner: _Corner, outer: _Corner, y: int, chance: Fraction) -> tuple[list[int], int]:
    """The weights and total of the point between them at which outcome y has this chance."""
    length = words(inner.total) + words(outer.total) + words(chance.denominator)
    spend(20 + (len(inner.weights) + len(outer.weights)) * (1 + length**2 / 20))
    share = (chance - inner.chances[y]) / (outer.chances[y] - inner.chances[y])
    of_inner = (share.denominator - share.numerator) * outer.total
    of_outer = share.numerator * inner.total
    weights = [
        of_inner * inner.weights.get(cell, 0) + of_outer * outer.weights.get(cell, 0)
        for cell in inner.weights.keys() | outer.weights.keys()
    ]
    return weights, share.denominator * inner.total * outer.total


def _reached(
    instance: Instance, event: _Event, model: says.Coupling, near: NearOptimum
) -> tuple[Range, ...]:
    """The least and greatest chances among the optimal model and the witnesses."""
    level = _Level(model.entropy + constant(near.within))
    chances = [event.chances_in(model)]
    for number, listing in enumerate(near.witnesses):
        with within(f"witness {number}"):
            witness = instance.admit("witness", listing).x
            require(level.side_of(witness.weights, witness.total) <= 0, "it is above the level")
        chances.append(event.chances_in(witness))
    return tuple((min(column), max(column)) for column in zip(*chances, strict=True))
