"""A convex function above a patch's combination. It is greatest at a vertex.

With D(w, p) = w ln(w / p), which is convex, a term w ln(1 / p) is D(w, p) - D(w, 1).
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..forms import Form, plus, times
from ..logsum import QUICK_ONE, ln_above, ln_below
from ..work import spend, words
from .patches import Choice, Patch
from .polytopes import Point, Polytope, dot

Divergences = dict[tuple[Form, Form], int]
"""The weight of each D(w, p). Throughout the patch, 0 <= w <= p."""


class Tangent(NamedTuple):
    """One majorant of a mixture. Any point will do, but the bound is tight near it."""

    share: int
    choice: Choice
    point: Point


def divergences(patch: Patch, choice: Choice) -> Divergences:
    """Terms that are equal throughout the patch cancel, and those that are 0 are left out."""
    values = patch.region.values
    one = (patch.scale, *[0] * (len(patch.marginals[0][0]) - 1))
    first: dict[tuple[int, ...], tuple[Form, Form]] = {}
    total: Counter[tuple[Form, Form]] = Counter()
    for weight, masses, heights in patch.parts(choice):
        spend(len(masses) * (5 + len(patch.region.vertices) / 4))
        for w, height in zip(masses, heights, strict=True):
            for p, signed in ((height, weight), (one, -weight)):
                if any(values(w)) and values(w) != values(p):
                    total[first.setdefault((*values(w), *values(p)), (w, p))] += signed
    return {term: weight for term, weight in total.items() if weight}


def nats_above(region: Polytope, mixture: Sequence[tuple[Tangent, Divergences]]) -> list[int]:
    """At each vertex, times its denominator, the patch's scale, the shares' sum and QUICK_ONE."""
    line: Form = (0,) * len(region.vertices[0])
    convex: Counter[tuple[Form, Form]] = Counter()
    for (share, _, point), terms in mixture:
        for (w, p), weight in terms.items():
            spend(10 * words(weight))
            if weight > 0:
                convex[w, p] += share * weight
            else:
                line = plus(line, times(-share * weight, _tangent(w, p, point)))
    totals = list(region.values(line))
    for (w, p), weight in convex.items():
        spend(len(totals) * (1 + region.length) * words(weight))
        for at, (top, bottom) in enumerate(zip(region.values(w), region.values(p), strict=True)):
            if top:
                totals[at] += weight * top * (ln_above(top) - ln_below(bottom))
    return totals


def _tangent(w: Form, p: Form, point: Point) -> Form:
    """For every r > 0, -D(w, p) <= w (ln(1 / r) - 1) + r p."""
    top, bottom = max(dot(w, point), 1), max(dot(p, point), 1)
    on_w = ln_above(bottom) - ln_below(top) - QUICK_ONE
    on_p = QUICK_ONE * top // bottom + 1
    return plus(times(on_w, w), times(on_p, p))
