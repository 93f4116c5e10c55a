"""Rules for lower bounds on the entropy of every coupling. The checker computes each value."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from operator import sub

from .instance import Instance, Tables
from .limits import MAX_GRID_WORK
from .logsum import LogSum, constant, entropy
from .orders import SHANNON, Order, entropy_at, entropy_by_size
from .reading import Rejected, brief, choice, require, require_equal
from .statements import HasFloor
from .steps import LowerBound, Subadditive
from .work import spend, spend_on_keys, words

Marginals = Sequence[Sequence[int]]


def max_marginal(marginals: Marginals, total: int, order: Order = SHANNON) -> LogSum:
    entropies = [entropy_at(order, marginal, total) for marginal in marginals]
    return max(entropies)


def meet(marginals: Marginals, total: int, order: Order = SHANNON) -> LogSum:
    least = [total] * max(map(len, marginals))
    for marginal in marginals:
        prefixes = accumulate(sorted(marginal, reverse=True))
        least[: len(marginal)] = map(min, prefixes, least)
    return entropy_at(order, [b - a for a, b in pairwise([0, *least])], total)


def _small_mass(marginals: Marginals) -> tuple[list[int], list[int]]:
    """Each state size, rising from 0, and the most that a marginal holds in states up to it."""
    spend_on_keys([weight for marginal in marginals for weight in marginal])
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


def profile(marginals: Marginals, total: int, order: Order = SHANNON) -> LogSum:
    sizes, held = _small_mass(marginals)
    widths = dict(zip(sizes[1:], map(sub, held[1:], held), strict=False))
    return entropy_by_size(order, widths, total)


def major_profile_pieces(marginals: Marginals, cap: int) -> dict[int, int]:
    """How many pieces of each size: they majorize every coupling with no cell above the cap."""
    return pieces_under(*_small_mass(marginals), cap)


def pieces_under(sizes: list[int], held: list[int], cap: int) -> dict[int, int]:
    """Each piece is the largest a <= cap with a + (mass of the states below a) <= the mass left."""
    pieces: list[tuple[int, int]] = []
    left = held[-1]
    for j in reversed(range(min(bisect_right(sizes, cap - 1), len(sizes) - 1))):
        # For a in (sizes[j], sizes[j + 1]], the states below a hold held[j].
        largest = sizes[j + 1] if sizes[j + 1] < cap else cap
        count, rest = divmod(left - held[j], largest)
        if count:
            pieces.append((largest, count))
            left -= largest * count
        if rest > sizes[j]:
            pieces.append((rest, 1))
            left -= rest
    spend_on_keys([size for size, _ in pieces])
    return dict(pieces)


def major_profile(marginals: Marginals, total: int, order: Order = SHANNON) -> LogSum:
    return entropy_at(order, major_profile_pieces(marginals, total), total)


FORMULAS: dict[str, Callable[[Marginals, int, Order], LogSum]] = {
    "max-marginal": max_marginal,
    "meet": meet,
    "profile": profile,
    "major-profile": major_profile,
}


def lower_bound(instance: Instance, step: LowerBound) -> HasFloor:
    formula = FORMULAS[choice(step.method, FORMULAS, "lower bound")]
    spend(sum(map(len, instance.marginals)))
    value = partial(formula, instance.marginals, instance.total, instance.order)
    return instance.add_bound(step.method, value)


def subadditive(instance: Instance, step: Subadditive) -> HasFloor:
    """Subadditive F_k with sum(F_k) <= h give the bound sum(F_k(state)), over all states.

    Each F_k is linear between the points of one even grid from 0 to the largest state, so both
    conditions need checking at grid points only.
    """
    require(instance.order == SHANNON, "this rule is for Shannon's entropy")
    functions, scale = step.tables
    require_equal(len(functions), len(instance.marginals), "the number of tables")
    steps = len(functions[0]) - 1
    require(steps >= 1, "a table needs two points")
    require(
        len(functions) * steps**2 <= MAX_GRID_WORK,
        f"the grid is past the limit of {MAX_GRID_WORK} for marginals times steps squared",
    )
    longest = max(max(map(abs, f)) for f in functions)
    spend(len(functions) * steps**2 * (10 + words(longest)) / 1000)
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
    return instance.add_bound("subadditive", partial(constant, value))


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
