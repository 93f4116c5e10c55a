"""Algorithms as a user would write them."""

import heapq
from fractions import Fraction


def closest(marginals):
    """Join the two remaining states whose masses are nearest, and place the smaller."""
    p, q = ({i: mass for i, mass in enumerate(row) if mass > 0} for row in marginals)
    cells = {}
    while p:
        i, j = min(((i, j) for i in p for j in q), key=lambda c: abs(p[c[0]] - q[c[1]]))
        cells[i, j] = mass = min(p[i], q[j])
        for row, state in ((p, i), (q, j)):
            row[state] -= mass
            if row[state] == 0:
                del row[state]
    return cells


def north_west(marginals):
    states = [0] * len(marginals)
    cells = {}
    while all(i < len(row) for i, row in zip(states, marginals, strict=True)):
        left = [row[i] for i, row in zip(states, marginals, strict=True)]
        cells[tuple(states)] = mass = min(left)
        for i, row in zip(states, marginals, strict=True):
            row[i] -= mass
        states[left.index(mass)] += 1
    return cells


def algorithm_1(marginals):
    heaps = [[(-mass, i) for i, mass in enumerate(row)] for row in marginals]
    cells = {}
    while heaps[0][0][0] < 0:
        tops = [heapq.heappop(heap) for heap in heaps]
        cells[tuple(i for _, i in tops)] = mass = min(-left for left, _ in tops)
        for heap, (left, i) in zip(heaps, tops, strict=True):
            heapq.heappush(heap, (left + mass, i))
    return cells


def bad_at_a_tie(marginals):
    """Optimal on 2x2, unless the largest masses are equal."""
    (a, b), (c, _) = marginals
    if a == c:
        half = b * Fraction(1, 2)
        return [[a - half, half], [half, half]]
    return algorithm_1(marginals)
