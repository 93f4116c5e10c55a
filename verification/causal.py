"""Certificates about a joint table, whose rows are X.

A coupling of the conditionals P(Y | X = x), over each x of positive mass, is a model Y = f(X, E)
that reproduces the table: its cells are the states of E, and f(x, e) is coordinate x of cell e.
"""

from fractions import Fraction
from itertools import chain
from math import gcd, lcm
from typing import Any, NamedTuple

from . import steps
from .instance import Fact, show
from .logsum import LogSum, constant, entropy
from .reading import (
    Rejected,
    array,
    choice,
    fields,
    rationals,
    require,
    require_equal,
    require_room,
)

Rows = list[list[int]]


class _Side(NamedTuple):
    facts: list[Fact]
    cause: LogSum
    low: LogSum
    high: LogSum


def replay_model(body: Any) -> tuple[list[Fact], None]:
    table, model = fields(body, "table", "model")
    rows = _read_table(table)
    return [_describe(rows), *_side(rows, model, "Y = f(X, E)").facts], None


def replay_direction(body: Any) -> tuple[list[Fact], None]:
    """A verdict of null claims the two brackets alone."""
    keys = ("table", "forward", "backward", "criterion", "verdict")
    table, forward, backward, criterion, verdict = fields(body, *keys)
    rows = _read_table(table)
    sides = {
        "X->Y": _side(rows, forward, "Y = f(X, E)"),
        "Y->X": _side(list(map(list, zip(*rows, strict=True))), backward, "X = g(Y, E)"),
    }
    facts = [_describe(rows), *(fact for side in sides.values() for fact in side.facts)]
    total = choice(criterion, ("total", "exogenous"), "criterion") == "total"
    if verdict is not None:
        winner = sides.pop(choice(verdict, sides, "verdict"))
        (loser,) = sides.values()
        require(winner.cause.sign() and loser.cause.sign(), "a variable is constant")
        margin = loser.low - winner.high + (loser.cause - winner.cause if total else constant(0))
        if margin.sign() <= 0:
            raise Rejected(f"the brackets do not separate: the margin of {verdict} is {margin}")
        text = f"with exact optima the {criterion} criterion gives {verdict}, by at least"
        facts.append(Fact("causal-direction", text, lambda: margin))
    return facts, None


def _read_table(data: Any) -> Rows:
    listed = array(data, "the table")
    require(listed, "the table has no rows")
    width = len(array(listed[0], "a row"))
    weights, total = rationals(list(chain.from_iterable(array(r, "a row", width) for r in listed)))
    require_equal(Fraction(sum(weights), total), 1, "the sum of the table")
    require(min(weights) >= 0, "the table has a negative entry")
    return [weights[start : start + width] for start in range(0, len(weights), width)]


def _conditionals(rows: Rows) -> dict[str, Any]:
    occurring = list(filter(any, rows))
    total = 1
    for row in occurring:
        total = lcm(total, sum(row) // gcd(*row))
        require_room(len(occurring) * len(row), total)
    return {"weights": [_scaled(row, total) for row in occurring], "total": total}


def _scaled(row: list[int], total: int) -> list[int]:
    common = gcd(*row)
    factor = total // (sum(row) // common)
    return [weight // common * factor for weight in row]


def _describe(rows: Rows) -> Fact:
    return Fact("table", f"the table's rows are {show(rows, sum(map(sum, rows)))}")


def _side(rows: Rows, data: Any, name: str) -> _Side:
    sums = list(map(sum, rows))
    with steps.within(name):
        couplings, listed = fields(data, "couplings", "steps")
        body = {"marginals": _conditionals(rows), "couplings": couplings, "steps": listed}
        facts, instance = steps.replay(body)
        high = instance.coupling("noise").entropy
    floors = [constant(0), *(bound() for bound in instance.bounds.values())]
    floors += [fact.value() for fact in facts if fact.rule in steps.OPTIMALITY and fact.value]
    low = max(floors)
    facts = [
        Fact("causal-model", f"a model {name} reproduces the table, with H(E) =", lambda: high)
    ]
    if len(floors) > 1:
        facts.append(Fact("causal-bound", f"no model {name} has H(E) below", lambda: low))
    return _Side(facts, entropy(sums, sum(sums)), low, high)
