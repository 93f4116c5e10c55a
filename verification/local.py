"""Rules about one coupling x: quasi-independence and local optimality.

G has a row for each cell of x and a column for each state. x is a local minimum, and then a strict
one, exactly when the rows of G are independent; G u = log x + 1 then has a solution.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, count
from math import lcm
from operator import eq

from . import statements as says
from . import steps
from .instance import Instance
from .logsum import combine, constant, log2
from .reading import Rejected, Value, Vector, brief, indices, require, require_equal, require_room
from .statements import Coupling
from .work import spend, words


def elimination_order(instance: Instance, step: steps.EliminationOrder) -> says.IsVertex:
    """Lemma 3: each cell in turn has a state that no later cell uses."""
    x = instance.coupling(step.coupling)
    order = step.order
    require_equal(len(order), len(x.weights), "the length of the order")
    if x in instance.triangular and all(map(eq, order, count())):
        return says.IsVertex(x)
    indices(order, len(order), "a position in the order")
    require_equal(len(set(order)), len(order), "the number of distinct positions")
    require_triangular(x.axes, order)
    return says.IsVertex(x)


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


def right_inverse(instance: Instance, step: steps.RightInverse) -> says.IsVertex:
    """G W = I."""
    x = instance.coupling(step.coupling)
    _require_inverse(instance, x, step.inverse)
    return says.IsVertex(x)


def radius(instance: Instance, step: steps.Radius) -> says.HasRadius:
    """The radius is below both min q and 1 / sum(C**2 / x), as docs/mathematics.md derives."""
    x = instance.coupling(step.coupling)
    claimed = step.radius
    require(claimed > 0, "the radius is not positive")
    scale = _require_inverse(instance, x, step.inverse)
    a = [log2(x.mass(s)) + constant(1) for s in range(len(x.cells))]
    log_min_q = constant(-1)
    movement: dict[int, Fraction] = defaultdict(Fraction)
    for marginal, block in zip(instance.marginals, step.inverse, strict=True):
        rows = [row for weight, row in zip(marginal, block, strict=True) if weight]
        u = [combine((w, a[s]) for s, w in row.items()) for row in rows]
        log_min_q += min(u)
        largest: Vector = {}
        for row in rows:
            largest.update({s: max(abs(w), largest.get(s, Fraction(0))) for s, w in row.items()})
        for s, w in largest.items():
            movement[s] += w
    # The denominator of this sum may grow with each term.
    spend((len(movement) * (words(x.total) + words(scale))) ** 2 / 100)
    limit = 1 / sum((c * c / x.mass(s) for s, c in movement.items()), Fraction(0))
    require(claimed < limit, f"the radius {brief(claimed)} is not below {brief(limit)}")
    if (log_min_q - log2(claimed)).sign() <= 0:
        raise Rejected(f"the radius {brief(claimed)} is not below min q = 2^{log_min_q}")
    return says.HasRadius(x, claimed)


def u_vectors(instance: Instance, step: steps.UVectors) -> says.IsQuasiIndependent:
    """log x + 1 = the sum of u over the cell's states, on every cell."""
    x = instance.coupling(step.coupling)
    _require_by_state(instance, step.u, "u")
    for s, cell in enumerate(x.cells):
        found = combine((1, step.u[k][state]) for k, state in enumerate(cell))
        wanted = log2(x.mass(s)) + constant(1)
        if (found - wanted).sign():
            raise Rejected(f"u sums to {found} on cell {brief(cell)}, where log x + 1 is {wanted}")
    return says.IsQuasiIndependent(x)


def unbalanced_cycle(instance: Instance, step: steps.UnbalancedCycle) -> says.IsNotQuasiIndependent:
    """y G = 0 yet y . log x != 0, so G u = log x + 1 has no solution."""
    x = instance.coupling(step.coupling)
    _require_cycle(x, step.y)
    imbalance = combine((c, log2(x.mass(s))) for s, c in step.y.items())
    require(imbalance.sign(), "the product of x^y is 1, and must differ from 1")
    return says.IsNotQuasiIndependent(x)


def descent(instance: Instance, step: steps.Descent) -> says.IsNotLocalMinimum:
    """x can move both ways along y, where entropy is strictly concave; `better` is x + y."""
    x, target = instance.coupling(step.coupling), instance.coupling(step.better)
    _require_cycle(x, step.y)
    masses = {cell: target.mass(s) for s, cell in enumerate(target.cells)}
    for s, cell in enumerate(x.cells):
        what = f"the better mass of cell {brief(cell)}"
        require_equal(masses.get(cell, 0), x.mass(s) + step.y.get(s, 0), what)
    before, after = x.shannon, target.shannon
    if (before - after).sign() <= 0:
        raise Rejected(f"the better coupling has entropy {after}, which is not below {before}")
    return says.IsNotLocalMinimum(x, target)


def _require_by_state(instance: Instance, blocks: list[list[Value]], what: str) -> None:
    fits = list(map(len, blocks)) == list(map(len, instance.marginals))
    require(fits, f"{what} must have an entry for each state of each marginal")


def _require_inverse(instance: Instance, x: Coupling, inverse: list[list[Vector]]) -> int:
    """Returns its common denominator."""
    _require_by_state(instance, inverse, "W")
    scale = 1
    for row in chain.from_iterable(inverse):
        indices(row, len(x.cells), "a position in W")
        scale = lcm(scale, *{w.denominator for w in row.values()})
        require_room(len(row), scale)
    whole = [[_scaled(row, scale) for row in block] for block in inverse]
    for s, cell in enumerate(x.cells):
        rows = [whole[k][state] for k, state in enumerate(cell)]
        spend(sum(map(len, rows)) * (10 + words(scale)) / 50)
        product = defaultdict(int, {s: 0})
        for t, w in chain.from_iterable(rows):
            product[t] += w
        for t, entry in product.items():
            if entry != scale * (s == t):
                require_equal(Fraction(entry, scale), int(s == t), f"entry ({s}, {t}) of G W")
    return scale


def _scaled(row: Vector, scale: int) -> list[tuple[int, int]]:
    spend(len(row) * words(scale))
    return [(t, w.numerator * (scale // w.denominator)) for t, w in row.items()]


def _require_cycle(x: Coupling, y: Vector) -> None:
    indices(y, len(x.cells), "a position in y")
    require(y, "y is zero")
    scale = lcm(*{c.denominator for c in y.values()})
    spend(len(y) * len(x.axes) * words(scale) / 10)
    sums: dict[tuple[int, int], int] = defaultdict(int)
    for s, c in _scaled(y, scale):
        for state in enumerate(x.cells[s]):
            sums[state] += c
    for (k, i), found in sums.items():
        if found:
            require_equal(Fraction(found, scale), 0, f"y G at state {i} of marginal {k}")
