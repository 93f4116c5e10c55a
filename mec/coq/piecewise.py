"""The kind `piecewise-bound`: a bound on all the marginals of a shape, for any algorithms."""

from fractions import Fraction
from itertools import repeat
from math import lcm

from ..checker import parsing, require
from ..checker.geometry import bases_of
from .instance import require_shannon
from .plans import PiecewisePlan
from .script import Script
from .shapes import inequality
from .supports import Supports, sample
from .syntax import integer, integers, listed

_LEGEND = "ps for the marginals, and output_1 and output_2 for Algorithms 1 and 2"

_AMOUNTS = {
    "greedy": "entropy ps (output_1 ps)",
    "two-phase": "entropy ps (output_2 ps)",
    "meet": "meet ps",
    "profile": "profile ps",
    "major-profile": "H pieces",
    "max-marginal": "max_marginal ps",
    "optimum": "OPT ps",
}
_SETTLED = {
    "greedy": "Quantities.Greedy",
    "two-phase": "Quantities.TwoPhase",
    "meet": "Quantities.Meet",
    "profile": "Quantities.Profile",
    "major-profile": "Quantities.MajorProfile",
}
"""Those that are made of linear forms on a whole leaf."""


def write_piecewise_bound(certificate: parsing.PiecewiseBound) -> Script:
    require_shannon(certificate.order)
    traced = [name for name in certificate.terms if name not in _AMOUNTS]
    require(sorted(traced) == sorted(certificate.algorithms), "the terms and the algorithms differ")
    script = Script(legend=_LEGEND)
    if certificate.tree is None:
        _write_count(script, certificate)
    else:
        _write_tree(script, certificate)
    return script


def _write_count(script: Script, certificate: parsing.PiecewiseBound) -> None:
    """Each name stands for any coupling."""
    weights, ceiling = certificate.whole
    script.names = {name: f"x{number}" for number, name in enumerate(certificate.algorithms)}
    amounts = _AMOUNTS | {name: f"entropy ps {x}" for name, x in script.names.items()}

    script.heading("The theorem")
    script.place = "the bound without a tree"
    claim = f"({integers(weights.values())})%Z {_ratio(ceiling)}"
    check = script.compute("count", f"CrudeBounds.check_count {_sizes(certificate)} {claim}")
    couplings = list(script.names.values())
    hypotheses = [*_any_marginals(certificate), *(f"coupling ps {x}" for x in couplings)]
    in_order = listed(amounts[name] for name in weights)
    variables = _variables(certificate, couplings)
    script.prove(
        "piecewise_bound",
        f"forall {variables}, {_claim(certificate, hypotheses, amounts)}",
        f"ltac:(intros {variables}; CrudeBounds.restate {check} ps ({in_order}))",
    )


def _write_tree(script: Script, certificate: parsing.PiecewiseBound) -> None:
    script.names = {name: f"tree_{number}" for number, name in enumerate(certificate.algorithms)}
    outputs = {name: f"(tensor_of (placed_by {tree} ps))" for name, tree in script.names.items()}
    amounts = _AMOUNTS | {name: f"entropy ps {output}" for name, output in outputs.items()}
    # In the checker's order, since of two terms that agree on a patch the first lends its forms.
    settled = {name: _SETTLED[name] for name in certificate.terms if name in _SETTLED}
    settled |= {name: f"Quantities.Traced {tree}" for name, tree in script.names.items()}
    check = _write_evidence(script, certificate, settled)

    script.heading("The theorems")
    is_sorted = f"sorted_of_shape {_sizes(certificate)} ps"
    for place, name in enumerate(settled):
        if name in outputs:
            script.prove(
                f"{script.names[name]}_couples",
                f"forall ps, {is_sorted} ->\ncoupling ps {outputs[name]}",
                f"PiecewiseBounds.gives_a_coupling {check} {place}",
            )
    hypotheses = [is_sorted] if outputs else _any_marginals(certificate)
    script.prove(
        "piecewise_bound",
        f"forall {_variables(certificate, [])}, {_claim(certificate, hypotheses, amounts)}",
        f"ltac:(PiecewiseBounds.restate_{'sorted' if outputs else 'all'} {check})",
    )


def _write_evidence(
    script: Script, certificate: parsing.PiecewiseBound, settled: dict[str, str]
) -> str:
    """The name of the lemma that it passes the test."""
    shape = certificate.shape
    weights, ceiling = certificate.whole
    bases, basis_scale = "Supports.Dependent []", 1
    if "optimum" in weights:
        basis_scale = lcm(*{basis.scale for basis in bases_of(shape)})
        bases = Supports(shape, repeat("[]")).term()
    plan = PiecewisePlan(certificate, basis_scale)

    if script.names:
        script.heading("The algorithms")
    for number, tree in enumerate(script.names.values()):
        script.define(tree, "decision_tree", f"({plan.decision_tree(number)})%Z")

    script.heading("The evidence")
    script.place = "the tree"
    terms = listed(f"({integer(weights[name])}%Z, {term})" for name, term in settled.items())
    others = " ".join(integer(weights.get(name, 0)) for name in ("optimum", "max-marginal"))
    arguments = [
        _sizes(certificate),
        f"(PiecewiseBounds.Claim ({terms}) {others} {_ratio(ceiling)})",
        script.define("general_point", "General.sample", sample(shape)),
        script.define("bases", "Supports.supports", f"({bases})%Z"),
        script.define("plan", "Patches.plan", f"({plan.term()})%Z"),
    ]
    return script.compute("tree", f"PiecewiseBounds.check_tree {' '.join(arguments)}")


def _sizes(certificate: parsing.PiecewiseBound) -> str:
    return f"{integers(certificate.shape)}%nat"


def _ratio(number: Fraction) -> str:
    return f"{integer(number.numerator)} {integer(number.denominator)}"


def _any_marginals(certificate: parsing.PiecewiseBound) -> list[str]:
    return ["distributions ps", f"map (@length R) ps = {_sizes(certificate)}"]


def _variables(certificate: parsing.PiecewiseBound, couplings: list[str]) -> str:
    pieces = ["pieces"] if "major-profile" in certificate.terms else []
    return " ".join(["ps", *couplings, *pieces])


def _claim(
    certificate: parsing.PiecewiseBound, hypotheses: list[str], amounts: dict[str, str]
) -> str:
    if "major-profile" in certificate.terms:
        hypotheses = [*hypotheses, "major_profile_pieces ps 1 pieces"]
    weights = {amounts[name]: weight for name, weight in certificate.terms.items()}
    return f"{' -> '.join(hypotheses)} ->\n{inequality(weights, certificate.at_most)}"
