"""Compiled float estimates of the built-in quantities. Nothing here is reported uncertified.

An instance is `rows`: its marginals in whole weights, each sorted downward and padded with zeros.
"""

from math import inf, log2
from typing import NamedTuple

from ..algorithms.rivals import Split, empty_split, place_cgv, place_li
from ..core.kernels import Array, h, kernel
from ..core.orders import SHANNON, Order
from ..exact.capped_bound import Loads, add_state, clear, empty_loads, fit_squares
from ..exact.gauges import FACTOR, ORDER, Gauge, cost
from ..exact.lanes import DONE, FOUND
from ..exact.pairs import kernel as pair_kernel
from ..exact.pairs.kernel import PairSearch
from ..exact.pairs.search import root

TOTAL = 2**40
_NEGLIGIBLE = 2**16
_LEAST_SUM = 1e-300
_SEARCH_ROUNDS, _SEARCH_STEPS, _TIE = 60, 200, 1e-6

# A score is one of these entropies,
UPPERS = ("greedy", "two-phase", "cgv", "li", "optimum")
GREEDY, TWO_PHASE, CGV, LI, OPTIMUM = range(5)
# less one of these, where the witness stands in for the optimum,
LOWERS = ("optimum", "max-marginal", "meet", "profile", "major-profile")
WITNESS, LARGEST_MARGINAL, MEET, PROFILE, MAJOR_PROFILE = range(5)
# less what a theorem allows.
NO_ALLOWANCE, THEOREM, SHARP_THEOREM = range(3)


class Scorer(NamedTuple):
    upper: int
    lower: int
    allowance: int
    left: Array
    pieces: Array
    trace: Array  # The masses of Algorithm 1's last run, ended by a 0,
    binding: Array  # and for each marginal whether it set one of them.
    split: Split
    loads: Loads
    search: PairSearch


def scorer(recipe: tuple[int, int, int], m: int, n: int, order: Order = SHANNON) -> Scorer:
    gauge = Gauge(order)
    split = empty_split(m, n) if recipe[0] in (CGV, LI) else empty_split(1, 1)
    search = root([[1] * (n if recipe[0] == OPTIMUM else 1)] * 2, TOTAL, gauge=gauge)
    left = [[0] * n for _ in range(m)]
    trace = [0] * (m * n + 1)
    return Scorer(*recipe, left, [0] * n, trace, [0] * m, split, empty_loads(m, n, gauge), search)


@kernel
def score(s: Scorer, rows: Array, atoms: Array, enough: float) -> float:
    """`atoms` are the masses of a coupling. A score below `enough` need not be accurate."""
    tariff = s.loads.tariff
    witness = _cost(tariff, atoms, len(atoms))
    lower = _bits(tariff, witness if s.lower == WITNESS else _bound(s, rows))
    if s.upper == OPTIMUM:
        return _optimum(s.search, rows, witness, lower + enough) - lower
    if s.upper in (CGV, LI):
        _meet(rows, s.pieces)
        if s.upper == CGV:
            count = place_cgv(rows, s.pieces, s.split)
        else:
            count = place_li(rows, s.pieces, s.split)
        return _bits(tariff, _cost(tariff, s.split.masses, count)) - lower
    spent = 0.0
    for i in range(len(s.pieces)):
        common = 0 if s.upper == GREEDY else _least(rows, i)
        spent += cost(tariff, common / TOTAL)
        for k in range(len(rows)):
            s.left[k][i] = rows[k][i] - common
    if s.upper == TWO_PHASE:
        spent -= _allowance(s)
        for row in s.left:
            sort_downward(row)
    return _bits(tariff, spent + _greedy(s)) - lower


@kernel
def leaves_greedy_alone(s: Scorer, row: Array, trace: Array) -> bool:
    """Whether this marginal, added to others, would never change a mass of Algorithm 1."""
    left = s.left[0]
    for i in range(len(row)):
        left[i] = row[i]
    for mass in trace:
        if mass == 0 or left[0] < mass:
            return bool(mass == 0)
        _take(left, mass)
    return True


@kernel
def sort_downward(row: Array) -> None:
    for i in range(1, len(row)):
        weight, at = row[i], i
        while at > 0 and row[at - 1] < weight:
            row[at] = row[at - 1]
            at = at - 1
        row[at] = weight


@kernel
def _take(row: Array, mass: int) -> None:
    weight = row[0] - mass
    at = 0
    while at + 1 < len(row) and row[at + 1] > weight:
        row[at] = row[at + 1]
        at = at + 1
    row[at] = weight


@kernel
def _greedy(s: Scorer) -> float:
    """Algorithm 1 once more, for speed: on short sorted rows, and with no cells to write."""
    spent, step = 0.0, 0
    s.binding[:] = 0
    while True:
        least = 0
        for k in range(1, len(s.left)):
            least = k if s.left[k][0] < s.left[least][0] else least
        mass = s.left[least][0]
        if mass < _NEGLIGIBLE:
            s.trace[step] = 0
            return spent
        s.trace[step] = mass
        s.binding[least] = 1
        step = step + 1
        spent += cost(s.loads.tariff, mass / TOTAL)
        for k in range(len(s.left)):
            _take(s.left[k], mass)


@kernel
def _allowance(s: Scorer) -> float:
    """The bound of Theorems 2 and 3, from the l vectors in `left`."""
    if s.allowance == NO_ALLOWANCE:
        return 0.0
    T = summed = largest = 0.0
    for weight in s.left[0]:
        T += weight / TOTAL
    for row in s.left:
        bits = _cost(s.loads.tariff, row, len(row))
        summed = summed + bits
        largest = max(largest, bits)
    constant = 1.0 if s.allowance == THEOREM else h(T) + h(1 - T)
    return constant - (len(s.left) - 1) * h(T) + summed - largest


@kernel
def _cost(tariff: Array, weights: Array, count: int) -> float:
    spent = 0.0
    for i in range(count):
        spent += cost(tariff, weights[i] / TOTAL)
    return spent


@kernel
def _bits(tariff: Array, spent: float) -> float:
    """The entropy of masses that cost so much."""
    if tariff[ORDER] == 1:
        return spent
    return float(log2(max(spent / tariff[FACTOR], _LEAST_SUM)) / (1 - tariff[ORDER]))


@kernel
def _least(rows: Array, i: int) -> int:
    least: int = rows[0][i]
    for k in range(1, len(rows)):
        least = min(least, rows[k][i])
    return least


@kernel
def _meet(rows: Array, pieces: Array) -> None:
    pieces[:] = TOTAL
    for row in rows:
        prefix = 0
        for i in range(len(row)):
            prefix += row[i]
            pieces[i] = min(pieces[i], prefix)
    for i in range(len(pieces) - 1, 0, -1):
        pieces[i] -= pieces[i - 1]


@kernel
def _bound(s: Scorer, rows: Array) -> float:
    """Its cost."""
    if s.lower == MEET:
        _meet(rows, s.pieces)
        return _cost(s.loads.tariff, s.pieces, len(s.pieces))
    if s.lower == LARGEST_MARGINAL:
        largest = -inf
        for row in rows:
            largest = max(largest, _cost(s.loads.tariff, row, len(row)))
        return largest
    for k in range(len(rows)):
        clear(s.loads, k)
        for weight in rows[k]:
            add_state(s.loads, k, weight, weight, TOTAL)
    return _profile(s.loads) if s.lower == PROFILE else fit_squares(s.loads, TOTAL, TOTAL)


@kernel
def _profile(p: Loads) -> float:
    left, spent = TOTAL, 0.0
    p.cursor[:] = 0
    while left:
        k = 0
        for other in range(len(p.held)):
            k = other if p.sizes[other][p.cursor[other]] > p.sizes[k][p.cursor[k]] else k
        size, reserved = p.sizes[k][p.cursor[k]], 0
        p.held[k] -= p.loads[k][p.cursor[k]]
        p.cursor[k] += 1
        for held in p.held:
            reserved = max(reserved, held)
        if p.tariff[ORDER] == 1:
            spent -= (left - reserved) / TOTAL * log2(size / TOTAL)
        else:
            spent += (left - reserved) / size * cost(p.tariff, size / TOTAL)
        left = reserved
    return spent


@kernel
def _optimum(search: PairSearch, rows: Array, known: float, enough: float) -> float:
    """The optimum of two marginals, or any entropy below `enough`. -inf if the search is long.

    `known` is the cost of a coupling.
    """
    pair_kernel.restart(search, rows)
    # A ceiling just below the best known skips ties, which only an exact search must see.
    search.ceiling[0] = known - _TIE
    for _ in range(_SEARCH_ROUNDS):
        outcome = pair_kernel.advance(search, _SEARCH_STEPS)
        bits = _bits(search.loads.tariff, search.ceiling[0])
        if outcome == DONE or bits < enough:
            return bits
        if outcome == FOUND:
            search.ceiling[0] = search.cost[search.depth[0]] - _TIE
    return -inf
