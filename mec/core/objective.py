"""What a coupling minimises. It says which sum of logarithms a list of masses is worth.

`Entropy` is only the exact number that results.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from operator import mul, neg


def shannon(pieces: Iterable[int] | Mapping[int, int], total: int) -> tuple[dict[int, int], int]:
    """The sum of h(piece / total), as {n: c} and a scale, for sum(c * log2(n)) / scale."""
    counts = Counter(pieces)
    del counts[0]
    terms = dict(zip(counts, map(neg, map(mul, counts, counts.values())), strict=True))
    terms[total] = terms.get(total, 0) - sum(terms.values())
    return terms, total
