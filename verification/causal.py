"""Certificates about a joint table, whose rows are X.

A coupling of the conditionals P(Y | X = x), over each x of positive mass, is a model Y = f(X, E)
that reproduces the table: its cells are the states of E, and f(x, e) is coordinate x of cell e.
"""

from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from . import statements as says
from .logsum import LogSum, constant
from .orders import Order, entropy_at
from .parsing import AboutInstance, CausalDirection, CausalModel, ModelProof, Weights
from .reading import Rejected, choice, require, require_equal, require_room, within
from .replay import replay
from .work import spend, words

Rows = list[list[int]]


class _Side(NamedTuple):
    derived: says.Derivation
    cause: LogSum
    low: LogSum
    high: LogSum


def replay_model(certificate: CausalModel) -> says.Derivation:
    table, model, order = certificate
    derived: says.Derivation = [("table", admit_table(table)), *says.order_of(order)]
    return derived + _side(table.rows, model, "X->Y", order).derived


def replay_direction(certificate: CausalDirection) -> says.Derivation:
    table, forward, backward, criterion, verdict, order = certificate
    derived: says.Derivation = [("table", admit_table(table)), *says.order_of(order)]
    sides = {
        "X->Y": _side(table.rows, forward, "X->Y", order),
        "Y->X": _side(list(map(list, zip(*table.rows, strict=True))), backward, "Y->X", order),
    }
    for side in sides.values():
        derived += side.derived
    total = choice(criterion, ("total", "exogenous"), "criterion") == "total"
    if verdict is not None:
        winner = sides.pop(choice(verdict, sides, "verdict"))
        (loser,) = sides.values()
        require(winner.cause.sign() and loser.cause.sign(), "a variable is constant")
        margin = loser.low - winner.high + (loser.cause - winner.cause if total else constant(0))
        if margin.sign() <= 0:
            raise Rejected(f"the brackets do not separate: the margin of {verdict} is {margin}")
        derived.append(("causal-direction", says.HasVerdict(criterion, verdict, margin)))
    return derived


def admit_table(table: Weights) -> says.HasTable:
    rows, total = table
    require(len(set(map(len, rows))) == 1, "the table needs rows of one length")
    require_equal(Fraction(sum(map(sum, rows)), total), 1, "the sum of the table")
    require(min(map(min, rows)) >= 0, "the table has a negative entry")
    return says.HasTable(table)


def conditionals_of(rows: Rows) -> Weights:
    occurring = list(filter(any, rows))
    total = 1
    for row in occurring:
        spend(len(row) * words(sum(row)) ** 2 / 50)
        total = lcm(total, sum(row) // gcd(*row))
        require_room(len(occurring) * len(row), total)
    spend(len(occurring) * len(rows[0]) * words(total))
    return Weights([_scaled(row, total) for row in occurring], total)


def _scaled(row: list[int], total: int) -> list[int]:
    common = gcd(*row)
    factor = total // (sum(row) // common)
    return [weight // common * factor for weight in row]


def _side(rows: Rows, proof: ModelProof, direction: str, order: Order) -> _Side:
    with within(direction):
        choice("noise", proof.couplings, "coupling")
        instance = AboutInstance(conditionals_of(rows), *proof, order)
        facts = [fact for _, fact in replay(instance)]
    (noise,) = (f.x for f in facts if isinstance(f, says.IsCoupling) and f.x.name == "noise")
    floors = [fact.value for fact in facts if isinstance(fact, says.HasFloor)]
    floors += [fact.x.entropy for fact in facts if isinstance(fact, says.IsOptimal)]
    low = max([constant(0), *floors])
    derived: says.Derivation = [("causal-model", says.HasModel(direction, noise))]
    if floors:
        derived.append(("causal-bound", says.HasNoiseFloor(direction, low)))
    sums = list(map(sum, rows))
    return _Side(derived, entropy_at(order, sums, sum(sums)), low, noise.entropy)
