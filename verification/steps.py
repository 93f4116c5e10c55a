"""The steps of a certificate about one instance. Each field is a JSON key, and names its reader.

Only the form of a step is known here. Whether it is true is for a checker to say.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import Annotated, Any, NamedTuple

from .logsum import LogSum
from .reading import (
    Vector,
    array,
    counted,
    coupling_name,
    lists_of,
    rational,
    rationals,
    require,
    sparse,
    text,
    weighted_names,
    whole,
    wholes,
)
from .work import spend_on_keys


def _logsum(data: Any, what: str) -> LogSum:
    """[c, n] pairs, for the sum of c * log2(n)."""
    pairs = [array(pair, f"a term of {what}", 2) for pair in array(data, what)]
    coefficients, scale = rationals([c for c, _ in pairs])
    numbers, denominator = rationals([n for _, n in pairs])
    require(denominator == 1 and all(n > 0 for n in numbers), "u needs logs of positive integers")
    spend_on_keys(numbers)
    terms: Counter[int] = Counter()
    for c, n in zip(coefficients, numbers, strict=True):
        terms[n] += c
    return LogSum(terms, scale)


def _floor(data: Any, what: str) -> Fraction | str:
    return data if isinstance(data, str) and data.startswith("H") else rational(data, what)


def _branch(data: Any, what: str) -> tuple[int, Fraction, Fraction]:
    parent, row, column = array(data, what, 3)
    return whole(parent, "a branch's parent"), rational(row, what), rational(column, what)


def _numerators(data: Any, what: str) -> list[int]:
    return rationals(array(data, what))[0]


def _tables(data: Any, what: str) -> tuple[list[list[int]], int]:
    rows = lists_of(array)(data, what)
    require(len(set(map(len, rows))) <= 1, "the tables differ in length")
    flat, scale = rationals([entry for row in rows for entry in row])
    return [flat[k * len(row) : (k + 1) * len(row)] for k, row in enumerate(rows)], scale


Name = Annotated[str, text]
Wholes = Annotated[list[int], wholes]
Rational = Annotated[Fraction, rational]
Terms = Annotated[dict[str, Fraction], weighted_names]
Sparse = Annotated[Vector, sparse]
Inverse = Annotated[list[list[Vector]], lists_of(lists_of(sparse))]
Floor = Annotated[Fraction | str, _floor]


class EliminationOrder(NamedTuple):
    coupling: Name
    order: Wholes


class RightInverse(NamedTuple):
    coupling: Name
    inverse: Inverse


class Radius(NamedTuple):
    coupling: Name
    inverse: Inverse
    radius: Rational


class UVectors(NamedTuple):
    coupling: Name
    u: Annotated[list[list[LogSum]], lists_of(lists_of(_logsum))]


class UnbalancedCycle(NamedTuple):
    coupling: Name
    y: Sparse


class Descent(NamedTuple):
    coupling: Name
    y: Sparse
    better: Name


class LowerBound(NamedTuple):
    method: Name


class Subadditive(NamedTuple):
    tables: Annotated[tuple[list[list[int]], int], _tables]
    """Their numerators, and one denominator."""


class PairTree(NamedTuple):
    of: Wholes
    floor: Floor
    hints: Wholes
    subtrees: Annotated[Sequence[list[int]], lists_of(wholes)] = ()


class BoxTree(PairTree):
    pass


class MassTree(NamedTuple):
    of: Wholes
    floor: Floor
    hints: Wholes


class BalancedParts(NamedTuple):
    of: Wholes
    cells: Annotated[int, whole]


class FewRelations(NamedTuple):
    basis: Annotated[list[list[int]], lists_of(wholes)]
    cells: Annotated[int, whole]


class VertexList(NamedTuple):
    perturbed: Annotated[list[int], _numerators]
    bases: Annotated[list[list[int]], lists_of(wholes)]
    count: Annotated[int, whole]  # type: ignore[assignment]


class MeetsBound(NamedTuple):
    coupling: Name
    bound: Name


class LeastVertex(NamedTuple):
    coupling: Name


class BranchTree(NamedTuple):
    coupling: Name
    branches: Annotated[list[tuple[int, Fraction, Fraction]], lists_of(_branch)]


class AlgorithmOutput(NamedTuple):
    coupling: Name
    algorithm: Name


class Inequality(NamedTuple):
    terms: Terms
    exceeds: Rational


Run = tuple[int, int]
"""A whole weight, and how many states or cells have it."""
Packed = tuple[list[tuple[int, int]], int]
"""Atoms by position, with how many of each make one state; and how many such states there are."""


def _packed(data: Any, what: str) -> Packed:
    members, count = array(data, what, 2)
    ((_, count),) = counted([[1, count]], "a count of states")
    require(members, "a packed state needs an atom")
    return counted(members, "the members of a state", least=0), count


Runs = Annotated[list[Run], counted]
NewName = Annotated[str, coupling_name]


class RunOutput(NamedTuple):
    coupling: NewName
    algorithm: Name
    masses: Runs


class RunStart(NamedTuple):
    algorithm: Name
    masses: Runs


class Packing(NamedTuple):
    coupling: NewName
    atoms: Runs
    packings: Annotated[list[list[Packed]], lists_of(lists_of(_packed))]


Step = tuple[Any, ...]

RULES: dict[str, type[Step]] = {
    "elimination-order": EliminationOrder,
    "right-inverse": RightInverse,
    "radius": Radius,
    "u-vectors": UVectors,
    "unbalanced-cycle": UnbalancedCycle,
    "descent": Descent,
    "lower-bound": LowerBound,
    "subadditive": Subadditive,
    "pair-tree": PairTree,
    "box-tree": BoxTree,
    "mass-tree": MassTree,
    "balanced-parts": BalancedParts,
    "few-relations": FewRelations,
    "vertex-list": VertexList,
    "meets-bound": MeetsBound,
    "least-vertex": LeastVertex,
    "branch-tree": BranchTree,
    "algorithm-output": AlgorithmOutput,
    "inequality": Inequality,
}
RUN_RULES: dict[str, type[Step]] = {
    "run-output": RunOutput,
    "run-start": RunStart,
    "packing": Packing,
    "lower-bound": LowerBound,
    "meets-bound": MeetsBound,
    "inequality": Inequality,
}
"""Those of a certificate in runs."""


def rule_of(step: Step) -> str:
    return next(rule for rule, kind in (RULES | RUN_RULES).items() if type(step) is kind)
