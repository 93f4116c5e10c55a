"""Exact instances for the low end of a bracket."""

from collections.abc import Iterator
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


def roundings(shape: list[int], point: list[float]) -> Iterator[Marginals]:
    """Ever closer to the marginals whose states, but for each one's last, follow the point's 1."""
    states = (max(0.0, state) for state in point[1:])
    prefixes = [list(accumulate(islice(states, n - 1))) for n in shape]
    for total in _DENOMINATORS:
        cuts = [[min(total, round(prefix * total)) for prefix in row] for row in prefixes]
        yield _with_prefixes(cuts, total)


def _with_prefixes(prefixes: list[list[int]], total: int) -> Marginals:
    rows = ([b - a for a, b in pairwise([0, *cuts, total])] for cuts in prefixes)
    return Marginals.of([sorted(row, reverse=True) for row in rows])
