"""Exact instances for the low end of a bracket."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from random import Random

from ...core.marginals import Marginals

_SAMPLES = 80
_DENOMINATORS = (*range(1, 101), *(10**digits for digits in range(3, 12)))


def samples(shape: list[int]) -> Iterator[Marginals]:
    """Seeded, with the simplest first."""
    random = Random(0)
    for number in range(_SAMPLES):
        total = 2 + number // 3
        cuts = (sorted(random.randint(0, total) for _ in range(n - 1)) for n in shape)
        yield _with_prefixes(list(cuts), total)


def roundings(
    shape: list[int], point: list[float], totals: Sequence[int] = _DENOMINATORS
) -> Iterator[Marginals]:
    """Ever closer to the marginals whose states, but for each one's last, follow the point's 1."""
    states = (max(0.0, state) for state in point[1:])
    prefixes = [list(accumulate(islice(states, n - 1))) for n in shape]
    for total in totals:
        cuts = [[min(total, round(prefix * total)) for prefix in row] for row in prefixes]
        yield _with_prefixes(cuts, total)


def approaching(shape: list[int], target: Sequence[int], inside: Sequence[int]) -> list[Marginals]:
    """For a supremum that may be reached only in the limit, on the way from inside a leaf.

    The simplest come first. The last is exactly on that way, and all but at its end.
    """
    ways = [
        [10**digits * a * inside[0] + b * target[0] for a, b in zip(target, inside, strict=True)]
        for digits in range(10)
    ]
    found = set(roundings(shape, [x / target[0] for x in target]))
    for digits, way in enumerate(ways):
        totals = [n * 10**digits for n in (10, 12, 60, 100, 840, 1000)]
        found |= set(roundings(shape, [x / way[0] for x in way], totals))
    return [*sorted(found, key=lambda x: (x.total, x.weights)), marginals_at(shape, ways[-1])]


def marginals_at(shape: list[int], point: Sequence[int]) -> Marginals:
    """The point is a denominator, and then the states but for each marginal's last."""
    states = iter(point[1:])
    return _with_prefixes([list(accumulate(islice(states, n - 1))) for n in shape], point[0])


def _with_prefixes(prefixes: list[list[int]], total: int) -> Marginals:
    rows = ([b - a for a, b in pairwise([0, *cuts, total])] for cuts in prefixes)
    return Marginals.of([sorted(row, reverse=True) for row in rows])
