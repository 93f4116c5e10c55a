"""Rules for lower bounds on the entropy of every coupling. The checker computes each value."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, chain, pairwise, zip_longest
from operator import sub
from typing import Any

from .instance import Fact, Instance, Tables
from .limits import MAX_GRID_WORK
from .logsum import LogSum, constant, entropy
from .reading import Rejected, array, brief, choice, rationals, require, require_equal

Marginals = Sequence[Sequence[int]]


def max_marginal(marginals: Marginals, total: int) -> LogSum:
    entropies = [entropy(marginal, total) for marginal in marginals]
    return max(entropies)


def meet(marginals: Marginals, total: int) -> LogSum:
    prefixes = [accumulate(sorted(marginal, reverse=True)) for marginal in marginals]
    least = map(min, zip_longest(*prefixes, fillvalue=total))
    return entropy([b - a for a, b in pairwise([0, *least])], total)


def _small_mass(marginals: Marginals) -> tuple[list[int], list[int]]:
    """Each state size, rising from 0, and the most that a marginal holds in states up to it."""
    most = {0: 0}
    for marginal in marginals:
        rising = sorted(marginal)
        own = dict(zip(rising, accumulate(rising), strict=True))
        most |= own | {size: max(own[size], most[size]) for size in own.keys() & most.keys()}
    sizes, held = [0], [0]
    for size in sorted(most):
        if most[size] > held[-1]:
            sizes.append(size)
            held.append(most[size])
    return sizes, held


def profile(marginals: Marginals, total: int) -> LogSum:
    sizes, held = _small_mass(marginals)
    terms = Counter(dict(zip(sizes[1:], map(sub, held, held[1:]), strict=False)))
    terms[total] += total
    return LogSum(terms, total)


def major_profile_pieces(marginals: Marginals, cap: int) -> dict[int, int]:
    """How many pieces of each size: they majorize every coupling with no cell above the cap.

    The next piece is the largest a <= cap with a + (mass of the states below a) <= the mass left.
    """
    sizes, held = _small_mass(marginals)
    pieces: dict[int, int] = {}
    left = held[-1]
    for j in reversed(range(min(bisect_right(sizes, cap - 1), len(sizes) - 1))):
        # For a in (sizes[j], sizes[j + 1]], the states below a hold held[j].
        largest = sizes[j + 1] if sizes[j + 1] < cap else cap
        count, rest = divmod(left - held[j], largest)
        if count:
            pieces[largest] = count
            left -= largest * count
        if rest > sizes[j]:
            pieces[rest] = 1
            left -= rest
    return pieces


def major_profile(marginals: Marginals, total: int) -> LogSum:
    return entropy(major_profile_pieces(marginals, total), total)


FORMULAS: dict[str, Callable[[Marginals, int], LogSum]] = {
    "max-marginal": max_marginal,
    "meet": meet,
    "profile": profile,
    "major-profile": major_profile,
}


def lower_bound(instance: Instance, method: Any) -> Fact:
    name = choice(method, FORMULAS, "lower bound")
    return record(
        instance,
        "lower-bound",
        name,
        cache(partial(FORMULAS[name], instance.marginals, instance.total)),
    )


def subadditive(instance: Instance, tables: Any) -> Fact:
    """Subadditive F_k with sum(F_k) <= h give the bound sum(F_k(state)), over all states.

    Each F_k is linear between the points of one even grid from 0 to the largest state, so both
    conditions need checking at grid points only.
    """
    rows = [array(row, "a table") for row in array(tables, "the tables", len(instance.marginals))]
    steps = len(rows[0]) - 1
    require(steps >= 1, "a table needs two points")
    require(
        len(rows) * steps**2 <= MAX_GRID_WORK,
        f"the grid is past the limit of {MAX_GRID_WORK} for marginals times steps squared",
    )
    flat, scale = rationals(list(chain.from_iterable(array(r, "a table", steps + 1) for r in rows)))
    functions = [flat[start : start + steps + 1] for start in range(0, len(flat), steps + 1)]
    for k, f in enumerate(functions):
        _require_subadditive(k, f, scale)

    top = max(map(max, instance.marginals))
    largest_cell = min(map(max, instance.marginals))
    for j in range(1, -(-largest_cell * steps // top) + 1):
        found = Fraction(sum(f[j] for f in functions), scale)
        h = entropy([j * top], steps * instance.total)
        if (h - constant(found)).sign() < 0:
            raise Rejected(f"the tables sum to {brief(found)} at point {j}, above h = {h}")

    instance.tables = Tables(functions, scale, top)
    value = instance.tables.bound(instance.marginals)
    return record(instance, "subadditive", "subadditive", lambda: constant(value))


def _require_subadditive(k: int, f: list[int], scale: int) -> None:
    require_equal(Fraction(f[0], scale), 0, f"F(0) of table {k}")
    for a in range(1, len(f) // 2 + 1):
        if max(map(sub, f[2 * a :], f[a:]), default=f[a]) > f[a]:
            b = next(b for b in range(a, len(f) - a) if f[a + b] > f[a] + f[b])
            whole, parts = Fraction(f[a + b], scale), Fraction(f[a] + f[b], scale)
            raise Rejected(
                f"in table {k}, F({a + b}) = {brief(whole)} exceeds "
                f"F({a}) + F({b}) = {brief(parts)}",
            )


def record(instance: Instance, rule: str, name: str, value: Callable[[], LogSum]) -> Fact:
    require(name not in instance.bounds, f"the {name} bound is given twice")
    instance.bounds[name] = value
    return Fact(rule, f"by the {name} bound, no coupling has entropy below", value)
