"""The kind `shape-bound`: one theorem about all the marginals of a shape."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import comb, prod

from verification import Rejected

from ..checker import choice, limits, parsing, require, within
from .script import Script
from .supports import Supports, sample
from .syntax import integer, integers, listed, real

_SPARE_CASES = 20
_LEGEND = "ps for the marginals, and output_1 and output_2 for Algorithms 1 and 2"

_QUANTITIES = {
    "greedy": "entropy ps (output_1 ps)",
    "two-phase": "entropy ps (output_2 ps)",
    "meet": "meet ps",
    "max-marginal": "max_marginal ps",
    "optimum": "OPT ps",
}
"""In the order of the record `weights`."""


def write_shape_bound(certificate: parsing.ShapeBound) -> Script:
    shape, terms, bound, cases = certificate
    for name in terms:
        choice(name, _QUANTITIES, "quantity")
    weights, ceiling = certificate.whole

    script = Script(legend=_LEGEND)
    script.heading("The evidence")
    evidence: list[str] = []
    if cases is None:
        script.place = "the bound without cases"
        method = "crudely"
    else:
        script.place = "the cases"
        method, evidence = _write_cases(script, shape, weights, cases)
    sizes = f"{integers(shape)}%nat"
    claim = _claim(weights, ceiling)
    test = " ".join([f"ShapeBounds.check_{method}", sizes, claim, *evidence])
    check = script.compute("shape_bound", test)

    script.heading("The theorem")
    hypotheses = f"distributions ps -> map (@length R) ps = {sizes}"
    script.prove(
        "shape_bound",
        f"forall ps, {hypotheses} ->\n{_inequality(terms, bound)}",
        f"ltac:(ShapeBounds.restate (ShapeBounds.{method}_sound {check}))",
    )
    return script


def _claim(weights: dict[str, int], ceiling: Fraction) -> str:
    written = " ".join(integer(weights.get(name, 0)) for name in _QUANTITIES)
    ratio = f"{integer(ceiling.numerator)} {integer(ceiling.denominator)}"
    return f"(Leaves.Claim (Combinations.Weights {written}) {ratio})"


def _write_cases(
    script: Script, shape: list[int], weights: dict[str, int], cases: list[list[int]]
) -> tuple[str, list[str]]:
    """The name of the test in Checker/ShapeBounds.v, and its last arguments."""
    point = script.define("general_point", "General.sample", sample(shape))
    names = (_write_case(script, number, hints) for number, hints in enumerate(cases))
    trees = _grouped(names, len(shape) if weights.get("max-marginal", 0) > 0 else 1)
    if "optimum" in weights:
        rank = sum(shape) - len(shape) + 1
        is_small = comb(prod(shape), rank) <= limits.MAX_SHAPE_SUPPORTS
        require(is_small, "the shape is past the limit of the sets of cells to try as bases")
        method = "with_optimum"
        tree = Supports(shape, trees).term()
        witness = script.define("bases", "Supports.supports", f"({tree})%Z")
    else:
        method = "without_optimum"
        witness = next(trees)
    require(next(names, None) is None, "there are more cases than the shape has")
    return method, [point, witness]


def _write_case(script: Script, number: int, hints: list[int]) -> str:
    with within(f"case {number}"):
        written = integers(hints)
    return script.define(f"case_{number}", "list Z", f"({written})%Z")


def _grouped(names: Iterator[str], size: int) -> Iterator[str]:
    """It goes on with some empty lists, so that it is Coq that finds a case or two missing."""
    while group := list(islice(names, size)):
        yield listed(group)
    yield from [listed([])] * _SPARE_CASES
    raise Rejected("there are far fewer cases than the shape has")


def _inequality(weights: dict[str, Fraction], bound: Fraction) -> str:
    """Each term is on the side where its weight is positive."""
    left = [_term(weight, name) for name, weight in weights.items() if weight > 0]
    right = [_term(-weight, name) for name, weight in weights.items() if weight < 0]
    ceiling = " + ".join(right)
    if not right:
        ceiling = real(bound)
    elif bound:
        ceiling += f" {'+' if bound > 0 else '-'} {real(abs(bound))}"
    return f"{' + '.join(left) or '0'} <= {ceiling}"


def _term(weight: Fraction, name: str) -> str:
    return _QUANTITIES[name] if weight == 1 else f"{real(weight)} * {_QUANTITIES[name]}"
