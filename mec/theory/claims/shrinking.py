"""Simpler instances: few marginals, then few states, then small denominators.

An instance is held as a coupling of it, so that a witness shrinks along with its marginals.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from math import gcd

from ...algorithms.paper import ranking
from ...core.coupling import Coupling, marginal_weights, pieces, total_of, weights_of
from ...core.deadlines import OutOfTime, require_time
from ...core.marginals import Marginals


def simplicity(marginals: Marginals) -> tuple[int, int, int, tuple[tuple[int, ...], ...]]:
    """A total order, with the simplest first."""
    return len(marginals), sum(marginals.shape), marginals.total, marginals.weights


def marginals_of(coupling: Coupling) -> Marginals:
    shape = [max(states) + 1 for states in zip(*coupling, strict=True)]
    return Marginals.of(marginal_weights(coupling, shape))


def tidy(coupling: Coupling) -> Coupling:
    """In lowest terms, without empty states, and with each marginal sorted downward."""
    rows = marginals_of(coupling).weights
    orders = [ranking(row) for row in rows]
    ranks = [{state: rank for rank, state in enumerate(order)} for order in orders]
    common = gcd(*weights_of(coupling))
    cells = ((tuple(map(dict.__getitem__, ranks, c)), w // common) for c, w in pieces(coupling))
    return Coupling.of(sorted(cells), total_of(coupling) // common)


def shrink(coupling: Coupling, keeps: Callable[[Coupling], bool], tries: int) -> Coupling:
    """Take simpler couplings while `keeps` accepts them, for at most `tries` or the time left."""
    candidates = _candidates(coupling)
    with suppress(OutOfTime):
        while tries and (candidate := next(candidates, None)):
            tries -= 1
            if keeps(candidate):
                coupling = candidate
                candidates = _candidates(coupling)
    return coupling


def _candidates(coupling: Coupling) -> Iterator[Coupling]:
    standard = simplicity(marginals_of(coupling))[:3]
    seen = set()
    for candidate in map(tidy, _simpler(coupling)):
        require_time()
        key = simplicity(marginals_of(candidate))
        if key[:3] < standard and key not in seen:
            seen.add(key)
            yield candidate


def rounded(coupling: Coupling, denominator: float) -> Coupling | None:
    """Each mass as the nearest whole number of 1/denominator, rescaled to sum to 1."""
    cells = [
        (cell, round(weight / total_of(coupling) * denominator))
        for cell, weight in pieces(coupling)
    ]
    total = sum(weight for _, weight in cells)
    return Coupling.of(cells, total) if total else None


def _simpler(x: Coupling) -> Iterator[Coupling]:
    shape = marginals_of(x).shape
    total = total_of(x)
    for k in range(len(shape) if len(shape) > 2 else 0):
        yield Coupling.of((((*c[:k], *c[k + 1 :]), w) for c, w in pieces(x)), total)
    for weight, dropped in sorted(zip(weights_of(x), x, strict=True))[: min(len(x) - 1, 8)]:
        yield Coupling.of(((c, w) for c, w in pieces(x) if c != dropped), total - weight)
    denominator = 1.0
    while denominator < min(total, 10**12):
        if coarse := rounded(x, denominator):
            yield coarse
        denominator = max(denominator + 1, denominator * 1.03)
    for k, size in enumerate(shape if sum(shape) <= 60 else ()):
        for i, j in combinations(reversed(range(size)), 2):
            cells = ((*c[:k], j, *c[k + 1 :]) if c[k] == i else c for c in x)
            yield Coupling.of(zip(cells, weights_of(x), strict=True), total)
