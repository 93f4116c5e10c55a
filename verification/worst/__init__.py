"""Certificates that bound a combination of entropies, over all the marginals of a shape.

Each case is cut into polytopes, on which every quantity is the entropy of linear forms. A polytope
with no interior is dropped: the others' closures cover the shape, and each quantity is continuous.
"""

from fractions import Fraction
from itertools import zip_longest

from ..limits import MAX_CUTS
from ..logsum import QUICK_DIGITS, scaled_ln
from ..parsing import ShapeBound
from ..reading import choice, index, require, within
from ..statements import AlwaysAtMost, Derivation
from ..trees.hints import Hints
from ..work import spend, words
from .cases import QUANTITIES, Case, cases_of, concave_forms
from .regions import GRID, Multipliers, Region

FLAT, BOUND, CUT, PATH = range(4)
LARGEST_HINT = 2**200
HINT_WORTH = 1
_GUARANTEES = {"greedy": Fraction("1.136386"), "two-phase": Fraction("2.306311")}
"""Theorems A and B."""


def replay(certificate: ShapeBound) -> Derivation:
    shape, terms, at_most, trees = certificate
    for name in terms:
        choice(name, QUANTITIES, "quantity")
    weights, ceiling = certificate.whole
    if trees is None:
        require(crude_bound(shape, weights) <= ceiling, "this bound needs its cases")
    else:
        most_nats = nats_below(ceiling)
        paired = zip_longest(cases_of(shape, weights), (Hints(tree, HINT_WORTH) for tree in trees))
        for number, (case, hints) in enumerate(paired):
            require(case and hints, "the length of the cases is wrong")
            with within(f"case {number}"):
                _replay_case(case, hints, most_nats)
    return [("shape-bound", AlwaysAtMost(shape, terms, at_most, trees is None))]


def crude_bound(shape: list[int], weights: dict[str, int]) -> Fraction:
    """Each quantity lies between 0 and the logarithm of the most cells that a vertex can have."""
    most_bits = (sum(shape) - len(shape)).bit_length()
    bound = Fraction(most_bits * sum(weight for weight in weights.values() if weight > 0))
    for name, constant in _GUARANTEES.items():
        weight = weights.get(name, 0)
        if weight > 0 and weights == {name: weight, "optimum": -weight}:
            return min(bound, weight * constant)
    return bound


def nats_below(bits: Fraction) -> int:
    """In units of 1 / (GRID * QUICK_ONE)."""
    ln_two = scaled_ln(2, QUICK_DIGITS) + (-2 if bits > 0 else 2)
    return bits.numerator * GRID * ln_two // bits.denominator


def _replay_case(case: Case, hints: Hints, most_nats: int) -> None:
    regions = [Region.of(case)]
    with hints.used_up():
        require(max(map(abs, hints.all), default=0) < LARGEST_HINT, "a hint is too large")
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
    weight = max(map(abs, region.case.weights.values()))
    width = len(region.case.marginals[0][0])
    spend(sum(map(len, sums)) * (5 + width * words(weight) / 20))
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
