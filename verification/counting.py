"""Rules for order 0: every coupling has at least so many cells."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product
from math import comb, gcd, prod
from operator import mul

from .instance import Instance
from .limits import MAX_BALANCED_STATES, MAX_RELATION_LENGTH
from .logsum import log2
from .reading import index, indices, require, require_equal
from .statements import HasFloor
from .steps import BalancedParts, FewRelations
from .work import spend, words


def balanced_parts(instance: Instance, step: BalancedParts) -> HasFloor:
    """A coupling of two marginals is a graph on their states, and each component is balanced.

    With c cells on n states it has at least n - c components.
    """
    require(instance.order == 0, "this rule is for order 0")
    indices(step.of, len(instance.marginals), "a marginal's number")
    require(len(step.of) == len(set(step.of)) == 2, "it needs two distinct marginals")
    spend(sum(len(instance.marginals[k]) for k in step.of))
    rows, columns = (list(filter(None, instance.marginals[k])) for k in step.of)
    states = len(rows) + len(columns)
    require(states <= MAX_BALANCED_STATES, f"past the limit of {MAX_BALANCED_STATES} states")
    parts = states - index(step.cells - 1, states, "one less than the cells")
    require(not _can_part(rows, columns, parts), "fewer cells would do")
    return instance.add_bound("balanced-parts", partial(log2, Fraction(step.cells)))


def _can_part(rows: list[int], columns: list[int], parts: int) -> bool:
    """Into at least so many. An equal row and column lose nothing by being a part of their own."""
    for weight in list(rows):
        if weight in columns:
            rows.remove(weight)
            columns.remove(weight)
            parts -= 1
    cost = words(sum(rows))

    @cache
    def by_sum(side: int, size: int) -> dict[str, list[int]]:
        weights, start = (columns, len(rows)) if side else (rows, 0)
        spend(comb(len(weights), size) * (2 + cost))
        masks = defaultdict(list)
        for chosen in combinations(range(len(weights)), size):
            masks[hex(sum([weights[i] for i in chosen]))].append(
                sum([1 << i for i in chosen]) << start
            )
        return masks

    def balanced_sets(size: int) -> Iterator[int]:
        for own in range(1, size):
            others = by_sum(1, size - own)
            for weight, masks in by_sum(0, own).items():
                spend(0.2 + len(masks) * len(others.get(weight, ())))
                yield from map(sum, product(masks, others.get(weight, ())))

    balanced = cache(lambda size: list(balanced_sets(size)))

    @cache
    def can_part(left: int, needed: int, smallest: int) -> bool:
        """Parts are taken from small to large. The last one is balanced by itself."""
        if needed <= 1:
            return needed <= 0 or left > 0
        for size in range(smallest, left.bit_count() // needed + 1):
            spend(2 + len(balanced(size)) / 10)
            for part in balanced(size):
                if part & left == part and can_part(left - part, needed - 1, size):
                    return True
        return False

    return can_part(2 ** (len(rows) + len(columns)) - 1, parts, 3)


def few_relations(instance: Instance, step: FewRelations) -> HasFloor:
    """Few cells would give the states' weights many short relations with whole coefficients.

    The weights lie in the span of s independent cells. The lattice orthogonal to those has rank
    r - s, and by Hadamard a squared volume of at most m**s. Any sublattice of that rank has at
    least the product of the r - s least squared lengths that Gram and Schmidt give a basis.
    """
    require(instance.order == 0, "this rule is for order 0")
    spend(sum(map(len, instance.marginals)))
    first, *later = (list(filter(None, marginal)) for marginal in instance.marginals)
    weights = first + [weight for row in later for weight in row[1:]]
    rank = len(weights)
    require(rank <= MAX_RELATION_LENGTH, f"past the limit of {MAX_RELATION_LENGTH} states")
    require_equal(len(step.basis), rank - 1, "the number of relations")
    longest = max((words(entry) for row in step.basis for entry in row), default=1)
    spend(
        rank**3 * (1 + (rank * longest) ** 2 / 100) / 2 + rank**2 * words(instance.total) * longest
    )
    for relation in step.basis:
        require_equal(len(relation), rank, "the length of a relation")
        require(not sum(map(mul, relation, weights)), "a relation does not hold")
    lengths = sorted(_squared_lengths(step.basis))
    volume = Fraction(sum(map(mul, weights, weights)), gcd(*weights) ** 2)
    require(prod(lengths) == volume, "the relations do not generate all others")
    fewer = index(step.cells - 2, rank - 1, "two less than the cells") + 1
    is_too_large = prod(lengths[: rank - fewer]) > len(instance.marginals) ** fewer
    require(is_too_large, "the relations leave room for fewer cells")
    return instance.add_bound("few-relations", partial(log2, Fraction(step.cells)))


def _squared_lengths(basis: list[list[int]]) -> Iterator[Fraction]:
    """The ratios of the Gram matrix's leading minors, by fraction-free elimination."""
    gram = [[sum(map(mul, a, b)) for b in basis] for a in basis]
    previous = 1
    while gram:
        (pivot, *lead), *rows = gram
        require(pivot, "the relations are dependent")
        yield Fraction(pivot, previous)
        gram = [
            [
                (entry * pivot - first * other) // previous
                for entry, other in zip(row, lead, strict=True)
            ]
            for first, *row in rows
        ]
        previous = pivot
