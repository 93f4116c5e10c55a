"""The kind `shape-bound`: one theorem about all the marginals of a shape."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice
from math import comb, prod

from verification import Rejected

from ..checker import choice, limits, parsing, require, within
from . import packing
from .script import Script
from .supports import Supports, sample
from .syntax import integer, integers, listed, real

_SPARE_CASES = 20
_BATCH = 100_000
"""Coq tests so many hints in a few seconds."""
_SIGNED = "Definition signed lines := ShapeBounds.signed (numbers 0 (flat_map bytes_of lines))."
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
    sizes = f"{integers(shape)}%nat"
    claim = f"{sizes} {_claim(weights, ceiling)}"
    if cases is None:
        script.place = "the bound without cases"
        check = script.compute("shape_bound", f"ShapeBounds.check_crudely {claim}")
        proof = f"ShapeBounds.crudely_sound {check}"
    else:
        proof = _write_cases(script, claim, shape, weights, cases)

    script.heading("The theorem")
    amounts = {_QUANTITIES[name]: weight for name, weight in terms.items()}
    hypotheses = f"distributions ps -> map (@length R) ps = {sizes}"
    script.prove(
        "shape_bound",
        f"forall ps, {hypotheses} ->\n{inequality(amounts, bound)}",
        f"ltac:(ShapeBounds.restate ({proof}))",
    )
    return script


def _claim(weights: dict[str, int], ceiling: Fraction) -> str:
    written = " ".join(integer(weights.get(name, 0)) for name in _QUANTITIES)
    ratio = f"{integer(ceiling.numerator)} {integer(ceiling.denominator)}"
    return f"(Leaves.Claim (Combinations.Weights {written}) {ratio})"


def _write_cases(
    script: Script, claim: str, shape: list[int], weights: dict[str, int], cases: list[list[int]]
) -> str:
    """A proof that the claim holds on the shape."""
    script.place = "the cases"
    point = script.define("general_point", "General.sample", sample(shape))
    names = _write_hints(script, cases)
    per_basis = len(shape) if weights.get("max-marginal", 0) > 0 else 1
    trees = _grouped(names, per_basis)
    if "optimum" in weights:
        rank = sum(shape) - len(shape) + 1
        is_small = comb(prod(shape), rank) <= limits.MAX_SHAPE_SUPPORTS
        require(is_small, "the shape is past the limit of the sets of cells to try as bases")
        bases = script.define("bases", "Supports.supports", f"({Supports(shape, trees).term()})%Z")
        proof = _test_bases(script, f"{claim} {point} {bases}", cases, per_basis)
    else:
        test = f"ShapeBounds.check_without_optimum {claim} {point} {next(trees)}"
        proof = f"ShapeBounds.without_optimum_sound {script.compute('shape_bound', test)}"
    require(next(names, None) is None, "there are more cases than the shape has")
    return proof


def _write_hints(script: Script, cases: list[list[int]]) -> Iterator[str]:
    """The name of each case, which is written when it is asked for."""
    is_long = packing.is_long(chain.from_iterable(cases))
    if is_long:
        script.lines += [*packing.UNPACKING, _SIGNED, ""]
    for number, hints in enumerate(cases):
        head = f"case_{number} (_ : unit)"
        with within(f"case {number}"):
            integer(max(hints, key=abs, default=0))
        if is_long:
            unsigned = (2 * hint if hint >= 0 else -2 * hint - 1 for hint in hints)
            packing.define_packed(script, f"{head} : list Z", "signed", unsigned)
        else:
            script.define(head, "list Z", f"({integers(hints)})%Z")
        yield f"case_{number}"


def _test_bases(script: Script, evidence: str, cases: list[list[int]], per_basis: int) -> str:
    """First that no basis is left out, and then their cases, a batch at a time."""
    sizes = [sum(map(len, cases[at : at + per_basis])) for at in range(0, len(cases), per_basis)]
    complete = script.compute("bases", f"ShapeBounds.check_with_optimum {evidence} {len(sizes)}")
    batches = list(_batches(sizes))
    passed = ""
    for start, stop in batches:
        if len(batches) > 1:
            script.place = f"cases {start * per_basis} to {stop * per_basis - 1} of {len(cases)}"
        test = f"ShapeBounds.check_cases {evidence} {start} {stop}"
        check = script.compute(f"cases_from_{start}", test)
        passed = f"(ShapeBounds.more_cases {passed} {check})" if passed else check
    return f"ShapeBounds.with_optimum_sound {complete} {passed}"


def _batches(sizes: list[int]) -> Iterator[tuple[int, int]]:
    """The ends of ranges that cover the bases. There is always one."""
    start, hints = 0, 0
    for number, size in enumerate(sizes):
        if hints >= _BATCH:
            yield start, number
            start, hints = number, 0
        hints += size
    yield start, len(sizes)


def _grouped(names: Iterator[str], size: int) -> Iterator[str]:
    """It goes on with some empty lists, so that it is Coq that finds a case or two missing."""
    while group := list(islice(names, size)):
        yield listed(group)
    yield from [listed([])] * _SPARE_CASES
    raise Rejected("there are far fewer cases than the shape has")


def inequality(weights: dict[str, Fraction], bound: Fraction) -> str:
    """Each amount is on the side where its weight is positive."""
    opposites = {amount: -weight for amount, weight in weights.items()}
    return f"{_side(weights, Fraction(0))} <= {_side(opposites, bound)}"


def _side(weights: dict[str, Fraction], constant: Fraction) -> str:
    """The amounts whose weights are positive, and then the constant."""
    added = " + ".join(x if k == 1 else f"{real(k)} * {x}" for x, k in weights.items() if k > 0)
    if added and constant:
        return f"{added} {'-' if constant < 0 else '+'} {real(abs(constant))}"
    return added or real(constant)
