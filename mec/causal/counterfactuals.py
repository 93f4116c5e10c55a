"""The range of a counterfactual over the models of low entropy."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from ..algorithms.paper import greedy
from ..api.certificates import write_coupling, write_number
from ..api.evidence import Evidence
from ..api.optimising import solve
from ..api.proofs import vertex_list_step
from ..checker import limits
from ..core.coupling import Coupling
from ..core.deadlines import OutOfTime, deadline_after, seconds_left, until
from ..core.errors import InputError, quote
from ..core.limits import MAX_COUNTERFACTUAL_BASES, MAX_WITHIN_BITS
from ..core.marginals import Marginals
from ..core.numbers import read_fraction
from ..exact.polytope.pivots import VertexWalk
from ..exact.polytope.sublevel import Sublevel
from ..exact.polytope.tableaux import fits
from .answers import Counterfactual, CounterfactualRanges
from .models import conditionals
from .questions import WhatIf
from .tabulating import as_table

_SECONDS_FOR_A_MODEL = 2
# Roughly what follows the walk: the search of the edges, and the checker's replay.
_SECONDS_A_BASIS, _SECONDS_AN_ENTRY = 1.5e-4, 2e-7


class _TooLarge(Exception):
    pass


def counterfactual(
    table: Any,
    x: Hashable,
    y: Hashable,
    *,
    had: Hashable,
    within: float | Fraction | str = 0,
    time_limit: float | None = 10,
    normalize: bool = False,
) -> CounterfactualRanges:
    """Given X = x and Y = y, the least and greatest chance of each outcome, had X been `had`.

    That is over all models of the table whose noise is `within` so many bits of the least entropy.
    An end is exact, or is rounded outward by a millionth at most. If the vertices are too many for
    the time limit, the ranges are valid but `outer`. Raises `InputError`.

    >>> counterfactual([[7, 3], [4, 6]], 1, 1, had=0)[0]
    (Fraction(1, 1), Fraction(1, 1))
    """
    deadline = deadline_after(time_limit)
    bits = _read_within(within)
    asked = WhatIf.of(as_table(table, normalize), x, y, had)
    marginals = conditionals(asked.table)
    with until(deadline):
        try:
            return _by_vertices(asked, marginals, bits)
        except _TooLarge:
            obstacle = "the models have too many vertices to list"
        except OutOfTime:
            obstacle = "the vertices cannot be listed and replayed within the time limit"
        seconds = min(seconds_left(), _SECONDS_FOR_A_MODEL)
    in_model = Counterfactual(asked, solve(marginals, time_limit=seconds, in_full=False).coupling)
    in_model.certificate  # noqa: B018 (no range leaves unchecked)
    is_forced = all(low == high for low, high in asked.bounds)
    if is_forced:
        return CounterfactualRanges(asked, asked.bounds, asked.bounds, bits, in_model, False)
    return CounterfactualRanges(asked, asked.bounds, (), bits, in_model, False, obstacle)


def _read_within(within: object) -> Fraction:
    allowed = f"within must be a number of bits from 0 to {MAX_WITHIN_BITS}"
    try:
        bits = read_fraction(within)
    except InputError as error:
        raise InputError(f"{allowed}: {error}") from None
    if not 0 <= bits <= MAX_WITHIN_BITS:
        raise InputError(f"{allowed}, not {quote(within)}")
    return bits


def _by_vertices(asked: WhatIf, marginals: Marginals, within: Fraction) -> CounterfactualRanges:
    walk, vertices = _all_vertices(marginals)
    sublevel = Sublevel(vertices, walk.root.bases.size, within)
    by_outcome = zip(*map(asked.chances, vertices), strict=True)
    extremes = list(map(sublevel.extremes, by_outcome))
    ranges = tuple((low.end, high.end) for low, high in extremes)
    witnesses = {id(end.witness): end.witness for pair in extremes for end in pair}
    attained = map(asked.chances, [sublevel.optimum, *witnesses.values()])
    reached = tuple((min(chances), max(chances)) for chances in zip(*attained, strict=True))
    listed = vertex_list_step(walk.summary())
    del listed["rule"]
    near = {
        "within": write_number(within),
        "vertices": listed,
        "ranges": [list(map(write_number, ends)) for ends in ranges],
        "witnesses": list(map(write_coupling, witnesses.values())),
    }
    evidence = Evidence(asked.written(sublevel.optimum, near))
    in_model = Counterfactual(asked, sublevel.optimum, evidence)
    return CounterfactualRanges(asked, ranges, reached, within, in_model, True)


def _all_vertices(marginals: Marginals) -> tuple[VertexWalk, list[Coupling]]:
    """It gives up as soon as those found so far could not be replayed in the time left."""
    if not fits(marginals):
        raise _TooLarge
    walk = VertexWalk(marginals, greedy(marginals))
    entries = walk.root.rows.size
    vertices = []
    for vertex in walk.vertices():
        vertices.append(vertex)
        if walk.basis_count * (_SECONDS_A_BASIS + entries * _SECONDS_AN_ENTRY) > seconds_left():
            raise OutOfTime
        if walk.basis_count > min(MAX_COUNTERFACTUAL_BASES, limits.MAX_VERTEX_WORK // entries):
            raise _TooLarge
    if not walk.finished:
        raise _TooLarge
    return walk, vertices
