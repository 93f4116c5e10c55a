"""Rules about one coupling x: quasi-independence and local optimality.

G has a row for each cell of x and a column for each state. x is a local minimum, and then a strict
one, exactly when the rows of G are independent; G u = log x + 1 then has a solution.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .instance import Coupling, Fact, Instance
from .logsum import LogSum, combine, constant, log2
from .reading import (
    Rejected,
    array,
    brief,
    indices,
    rational,
    rationals,
    require,
    require_equal,
    sparse,
)

Vector = dict[int, Fraction]
_VERTEX = "is a vertex, so it is quasi-independent and a strict local minimum"


def elimination_order(instance: Instance, coupling: Any, order: Any) -> Fact:
    """Lemma 3: each cell in turn has a state that no later cell uses."""
    x = instance.coupling(coupling)
    order = array(order, "the order", len(x.weights))
    indices(order, len(order), "a position in the order")
    require_equal(len(set(order)), len(order), "the number of distinct positions")
    require_triangular(x.axes, order)
    return Fact("elimination-order", f"{x} {_VERTEX}")


def require_triangular(axes: Sequence[Sequence[int]], order: Sequence[int]) -> None:
    """`axes` gives each cell's state in each marginal."""
    is_last_user = bytearray(len(order))
    for axis in axes:
        is_used = bytearray(max(axis) + 1)
        for position in reversed(order):
            if not is_used[axis[position]]:
                is_used[axis[position]] = is_last_user[position] = 1
    if not all(is_last_user):
        position = next(position for position in order if not is_last_user[position])
        cell = tuple(axis[position] for axis in axes)
        raise Rejected(f"every state of cell {brief(cell)} is used later")


def right_inverse(instance: Instance, coupling: Any, inverse: Any) -> Fact:
    """G W = I."""
    x = instance.coupling(coupling)
    _read_inverse(instance, x, inverse)
    return Fact("right-inverse", f"{x} {_VERTEX}")


def radius(instance: Instance, coupling: Any, inverse: Any, radius: Any) -> Fact:
    """The radius is below both min q and 1 / sum(C**2 / x), as docs/mathematics.md derives."""
    x = instance.coupling(coupling)
    claimed = rational(radius)
    require(claimed > 0, "the radius is not positive")
    a = [log2(x.mass(s)) + constant(1) for s in range(len(x.cells))]
    log_min_q = constant(-1)
    movement: dict[int, Fraction] = defaultdict(Fraction)
    for marginal, block in zip(
        instance.marginals, _read_inverse(instance, x, inverse), strict=True
    ):
        rows = [row for weight, row in zip(marginal, block, strict=True) if weight]
        u = [combine((w, a[s]) for s, w in row.items()) for row in rows]
        log_min_q += min(u)
        largest: Vector = {}
        for row in rows:
            largest.update({s: max(abs(w), largest.get(s, Fraction(0))) for s, w in row.items()})
        for s, w in largest.items():
            movement[s] += w
    limit = 1 / sum((c * c / x.mass(s) for s, c in movement.items()), Fraction(0))
    require(claimed < limit, f"the radius {brief(claimed)} is not below {brief(limit)}")
    if (log_min_q - log2(claimed)).sign() <= 0:
        raise Rejected(f"the radius {brief(claimed)} is not below min q = 2^{log_min_q}")
    return Fact(
        "radius", f"every other coupling within total variation {claimed} of {x} has more entropy"
    )


def u_vectors(instance: Instance, coupling: Any, u: Any) -> Fact:
    """log x + 1 = the sum of u over the cell's states, on every cell."""
    x = instance.coupling(coupling)
    values = [[_read_logsum(entry) for entry in block] for block in _by_state(instance, u, "u")]
    for s, cell in enumerate(x.cells):
        found = combine((1, values[k][state]) for k, state in enumerate(cell))
        wanted = log2(x.mass(s)) + constant(1)
        if (found - wanted).sign():
            raise Rejected(f"u sums to {found} on cell {brief(cell)}, where log x + 1 is {wanted}")
    return Fact("u-vectors", f"{x} is quasi-independent, with the given u")


def unbalanced_cycle(instance: Instance, coupling: Any, y: Any) -> Fact:
    """y G = 0 yet y . log x != 0, so G u = log x + 1 has no solution."""
    x = instance.coupling(coupling)
    imbalance = combine((c, log2(x.mass(s))) for s, c in _read_cycle(x, y).items())
    require(imbalance.sign(), "the product of x^y is 1, and must differ from 1")
    return Fact("unbalanced-cycle", f"{x} is NOT quasi-independent")


def descent(instance: Instance, coupling: Any, y: Any, better: Any) -> Fact:
    """x can move both ways along y, where entropy is strictly concave; `better` is x + y."""
    x, target = instance.coupling(coupling), instance.coupling(better)
    cycle = _read_cycle(x, y)
    masses = {cell: target.mass(s) for s, cell in enumerate(target.cells)}
    for s, cell in enumerate(x.cells):
        what = f"the better mass of cell {brief(cell)}"
        require_equal(masses.get(cell, 0), x.mass(s) + cycle.get(s, 0), what)
    before, after = x.entropy, target.entropy
    if (before - after).sign() <= 0:
        raise Rejected(f"the better coupling has entropy {after}, which is not below {before}")
    return Fact(
        "descent", f"{x} is NOT a local minimum: {target} is lower by", lambda: before - after
    )


def _by_state(instance: Instance, data: Any, what: str) -> list[list[Any]]:
    blocks = array(data, what, len(instance.marginals))
    return [
        array(block, f"a block of {what}", len(marginal))
        for block, marginal in zip(blocks, instance.marginals, strict=True)
    ]


def _read_inverse(instance: Instance, x: Coupling, data: Any) -> list[list[Vector]]:
    blocks = _by_state(instance, data, "W")
    inverse = [[sparse(row, len(x.cells), "a row of W") for row in block] for block in blocks]
    for s, cell in enumerate(x.cells):
        product: Vector = defaultdict(Fraction, {s: Fraction(0)})
        for k, state in enumerate(cell):
            for t, w in inverse[k][state].items():
                product[t] += w
        for t, entry in product.items():
            require_equal(entry, int(s == t), f"entry ({s}, {t}) of G W")
    return inverse


def _read_cycle(x: Coupling, data: Any) -> Vector:
    y = sparse(data, len(x.cells), "y")
    require(y, "y is zero")
    sums: dict[tuple[int, int], Fraction] = defaultdict(Fraction)
    for s, c in y.items():
        for state in enumerate(x.cells[s]):
            sums[state] += c
    for (k, i), found in sums.items():
        require_equal(found, 0, f"y G at state {i} of marginal {k}")
    return y


def _read_logsum(data: Any) -> LogSum:
    """[c, n] pairs, for the sum of c * log2(n)."""
    pairs = [array(pair, "a term of u", 2) for pair in array(data, "an entry of u")]
    coefficients, scale = rationals([c for c, _ in pairs])
    numbers, denominator = rationals([n for _, n in pairs])
    require(denominator == 1 and all(n > 0 for n in numbers), "u needs logs of positive integers")
    terms: Counter[int] = Counter()
    for c, n in zip(coefficients, numbers, strict=True):
        terms[n] += c
    return LogSum(terms, scale)
