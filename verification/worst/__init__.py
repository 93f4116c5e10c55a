"""Certificates that bound a combination of entropies, over all the marginals of a shape.

Each case is cut into polytopes, on which every quantity is the entropy of linear forms. A polytope
with no interior is dropped: the others' closures cover the shape, and each quantity is continuous.
"""

from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest
from math import ceil
from typing import Any

from ..comparisons import write_combination
from ..forms import read_shape
from ..instance import Fact
from ..limits import MAX_CUTS
from ..logsum import QUICK_DIGITS, scaled_ln
from ..reading import array, choice, fields, index, rational, rationals, require
from ..steps import within
from ..trees.hints import Hints
from .cases import QUANTITIES, Case, cases_of, concave_forms
from .regions import GRID, Multipliers, Region

FLAT, BOUND, CUT, PATH = range(4)
_LARGEST_HINT = 2**200
_GUARANTEES = {"greedy": Fraction("1.136386"), "two-phase": Fraction("2.306311")}
"""Theorems A and B."""


def replay(body: Any) -> tuple[list[Fact], None]:
    shape, terms, at_most, trees = fields(body, "shape", "terms", "at_most", "cases")
    shape = read_shape(shape)
    require(isinstance(terms, dict) and terms, "the terms must be an object with a key")
    names = [choice(name, QUANTITIES, "quantity") for name in terms]
    numerators, denominator = rationals(list(terms.values()))
    require(all(numerators), "a weight is zero")
    weights = dict(zip(names, numerators, strict=True))
    ceiling = rational(at_most) * denominator
    if trees is None:
        require(crude_bound(shape, weights) <= ceiling, "this bound needs its cases")
        reason = ", by counting cells or by Theorem A or B"
    else:
        reason = ""
        paired = zip_longest(cases_of(shape, weights), map(Hints, array(trees, "the cases")))
        for number, (case, hints) in enumerate(paired):
            require(case and hints, "the length of the cases is wrong")
            with within(f"case {number}"):
                _replay_case(case, hints, ceiling)
    combination = write_combination({n: Fraction(w, denominator) for n, w in weights.items()})
    text = (
        f"on all marginals of shape {'x'.join(map(str, shape))}, "
        f"{combination} is at most {_rounded_up(rational(at_most))} bits{reason}"
    )
    return [Fact("shape-bound", text)], None


def _rounded_up(value: Fraction) -> str:
    """To nine decimals, so that the printed bound is still true."""
    require(abs(value) < _LARGEST_HINT, "the bound is past the limit of what can be shown")
    return f"{Decimal(f'{ceil(value * 10**9)}e-9'):f}".rstrip("0").rstrip(".")


def crude_bound(shape: list[int], weights: dict[str, int]) -> Fraction:
    """Each quantity lies between 0 and the logarithm of the most cells that a vertex can have."""
    most_bits = (sum(shape) - len(shape)).bit_length()
    bound = Fraction(most_bits * sum(weight for weight in weights.values() if weight > 0))
    for name, constant in _GUARANTEES.items():
        weight = weights.get(name, 0)
        if weight > 0 and weights == {name: weight, "optimum": -weight}:
            return min(bound, weight * constant)
    return bound


def _replay_case(case: Case, hints: Hints, ceiling: Fraction) -> None:
    ln_two = scaled_ln(2, QUICK_DIGITS) + (-2 if ceiling > 0 else 2)
    most_nats = ceiling.numerator * GRID * ln_two // ceiling.denominator
    regions = [Region.of(case)]
    with hints.used_up():
        require(max(map(abs, hints.all), default=0) < _LARGEST_HINT, "a hint is too large")
        while regions:
            region = regions.pop()
            require(len(region.system) <= MAX_CUTS, f"past the limit of {MAX_CUTS} inequalities")
            hint = hints.take()
            if hint == FLAT:
                is_flat = region.is_flat(_multipliers(region, hints))
                require(is_flat, "the multipliers do not show that the region has no interior")
            elif hint == BOUND:
                require(_bound(region, hints) <= most_nats, "the bound on a region is too high")
            elif hint == CUT:
                form = tuple(hints.take() for _ in case.marginals[0][0])
                point = hints.take()
                regions += [region.below(form, point), region.above(form, point)]
            else:
                require(hint == PATH, "unknown hint")
                cells = [index(hints.take(), len(case.basis.cells), "a cell") for _ in range(3)]
                regions += reversed(region.path_children(*cells))


def _bound(region: Region, hints: Hints) -> int:
    sums = region.case.sums(region.at_least)
    shares = [index(hints.take(), GRID + 1, "a share") for _ in sums]
    require(sum(shares) == GRID, "the shares do not add up")
    tangents = {form: hints.take() for form in concave_forms(sums)}
    require(min(tangents.values(), default=1) > 0, "a tangent is not positive")
    return region.most_nats(zip(shares, sums, strict=True), tangents, _multipliers(region, hints))


def _multipliers(region: Region, hints: Hints) -> Multipliers:
    size = len(region.system)
    multipliers = []
    for _ in range(index(hints.take(), size + 1, "the number of multipliers")):
        number = index(hints.take(), size, "the number of an inequality")
        weight = hints.take()
        require(weight > 0, "a multiplier is not positive")
        multipliers.append((number, weight))
    return multipliers
