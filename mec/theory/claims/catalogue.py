"""The statements of the paper, later results, and four tempting falsehoods."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from types import MappingProxyType
from typing import Any

from ...algorithms.paper import step_bound
from ...api.evidence import Evidence
from ...api.vertex_list import vertices
from ...checker import statements
from ...coq.library import theorems
from ...core.coupling import Coupling
from ...core.entropy import Entropy, working_precision
from ...core.marginals import cell_count
from ...core.orders import SHANNON, entropy_of
from ...core.rungs import Grounds
from . import cardinality, lemmas
from .case import Case
from .claim import Claim
from .models import GRID_STEPS
from .renyi import guarantee

PAPER = "Kocaoglu, Dimakis, Vishwanath, Hassibi, arXiv 1701.08254"
PROFILE = "Compton, Katz, Qi, Greenewald, Kocaoglu, arXiv 2302.11838"
HERE = "this project"

_PAIR: dict[str, Any] = {"hypothesis": lambda case: case.m == 2, "hypotheses": "two marginals"}
_FEW_CELLS: dict[str, Any] = {
    "hypothesis": lambda case: cell_count(case.marginals) <= 36,
    "hypotheses": "at most 36 cells",
}
_SHIFTED = Coupling.of(
    zip(
        zip(
            (0, 1, 2, 3, 4, 3, 5, 6, 7, 8, 9, 10),
            (0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10),
            (0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8),
            (0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 10),
            strict=True,
        ),
        (22, 22, 19, 16, 13, 10, 7, 4, 3, 2, 1, 1),
        strict=True,
    ),
    120,
)
"""Each marginal merges a few of these atoms, which shifts the ranks that Algorithm 2 pairs."""


def _plus_constant(constant: Callable[[Any], Any], slack: Entropy) -> Entropy:
    """slack + constant(e), with the constant rounded to a rational that keeps the sign."""
    from flint import arb

    digits = 12
    while True:
        with working_precision(4 * digits + 64):
            scaled = constant(arb.const_e()) * 10**digits
            low, high = (
                int(end.unique_fmpz()) for end in (scaled.lower().floor(), scaled.upper().ceil())
            )
        if (least := slack + Fraction(low, 10**digits)) >= 0:
            return least
        if (most := slack + Fraction(high, 10**digits)) < 0:
            return most
        digits *= 2


def _profile_constant(m: int, e: Any) -> Any:
    return e.log_base(2) / e if m == 2 else (1 + e.log_base(2)) / 2


def _within_profile(case: Case, m: int) -> Entropy:
    return _plus_constant(partial(_profile_constant, m), case.bound("profile") - case.entropy())


def _within_optimum(case: Case, constant: Callable[[Any], Any]) -> Entropy:
    return _plus_constant(constant, case.optimum - case.entropy())


def _constant_for(m: int, e: Any) -> Any:
    nats = e * 0
    for _ in range(m - 1):
        nats = (nats - 1).exp()
    return nats * e.log_base(2)


def _split_guarantee(case: Case) -> Entropy:
    T = case.terms.T
    slack = case.optimum + case.m * case.terms.binary_entropy - case.entropy()
    return _plus_constant(
        lambda e: _profile_constant(case.m, e) * T.numerator / T.denominator, slack
    )


def _theorem(case: Case) -> Entropy:
    return case.optimum + case.terms.bound - case.entropy()


def _sharp_theorem(case: Case) -> Entropy:
    return case.optimum + case.terms.sharp_bound - case.entropy()


def _bounds_are_ordered(case: Case) -> Entropy:
    names = ("max-marginal", "meet", "profile", "major-profile")
    marginal, meet, profile, major = map(case.bound, names)
    return min(
        meet - marginal, profile - marginal, major - meet, major - profile, case.optimum - major
    )


def _product_is_a_minimum(case: Case) -> bool:
    kkt = case._certified("product", lemmas.product_coupling(case.marginals)).kkt
    return kkt.local_minimum or not kkt.quasi_independent


def _product_is_no_minimum(case: Case, evidence: Evidence) -> Grounds:
    product = lemmas.product_coupling(case.marginals)
    parts = {
        "the product coupling is quasi-independent": statements.IsQuasiIndependent,
        "it is not a local minimum": statements.IsNotLocalMinimum,
    }
    return {part: evidence.has(kind, case.marginals, product) for part, kind in parts.items()}


def _some_optimum_exhausts(case: Case) -> bool:
    def exhausts(x: Coupling) -> bool:
        return any(mass == rows[k][i] for cell, mass in x.items() for k, i in enumerate(cell))

    rows = list(case.marginals)
    if exhausts(case.optimal.coupling):
        return True
    exhausting = filter(exhausts, vertices(case.marginals))
    return any(entropy_of(x, case.order) == case.optimum for x in exhausting)


def _has_rests(pair: bool, case: Case) -> bool:
    return (case.m == 2) == pair and cell_count(case.marginals) <= 36 and case.terms.T > 0


_BOUND = "OPT + {} - (m-1) T log(1/T) + sum h(l) - max h(l)"
_PAIR_BOUND = "OPT + {} - T log(1/T) + min(h(l1), h(l2))"
_shannon = partial(Claim, _speaks_of=lambda order: order == SHANNON)
"""For a claim that no order can be put into, such as one on T log T or the KKT conditions."""
_paper = partial(_shannon, source=PAPER)
_false = partial(Claim, source=HERE, expected="refuted")

_ALL = (
    _paper(
        "lemma-1",
        "The least noise entropy of a causal model is OPT of its conditionals",
        lemmas.models_are_couplings,
        hypothesis=lambda case: case.marginals.total <= GRID_STEPS,
        hypotheses=f"a common denominator of at most {GRID_STEPS}",
    ),
    _paper(
        "lemma-2",
        "A point that meets the KKT conditions is quasi-independent",
        lemmas.stationary_points_have_u,
        **_FEW_CELLS,
    ),
    _paper(
        "lemma-3",
        "If each row of G has a column's last 1, the rows are independent",
        lemmas.rows_are_independent,
        hypothesis=lemmas.has_last_ones,
        hypotheses="the cells, in the order placed, have that property",
    ),
    _paper(
        "lemma-4",
        "h(R) <= h(p) + h(q) + T log T, with equality at the outer product",
        lemmas.independence_bound,
        hypothesis=partial(_has_rests, True),
        hypotheses="two marginals, T > 0, at most 36 cells",
    ),
    _paper(
        "lemma-5",
        "h(R) <= sum h(p) + (m-1) T log T, with equality at the outer product",
        lemmas.independence_bound,
        hypothesis=partial(_has_rests, False),
        hypotheses="three or more marginals, T > 0, at most 36 cells",
    ),
    _paper(
        "theorem-1",
        "Algorithm 1 finds a local minimum",
        lambda case: case.result().kkt.local_minimum and case.entropy() >= case.optimum,
    ),
    _paper(
        "theorem-2",
        f"Algorithm 2 <= {_PAIR_BOUND.format(1)}",
        _theorem,
        algorithm="two-phase",
        **_PAIR,
    ),
    _paper("theorem-3", f"Algorithm 2 <= {_BOUND.format(1)}", _theorem, algorithm="two-phase"),
    _paper(
        "step-count",
        "Algorithm 1 takes at most (the number of states) - m + 1 steps",
        lambda case: len(case.coupling()) <= step_bound(case.marginals.shape),
    ),
    _paper(
        "special-family",
        "On the special family the paper's formulas hold, and Algorithm 2 <= H(X2) + 1",
        lemmas.special_formulas,
        algorithm="two-phase",
        hypothesis=lambda case: lemmas.special_alpha(case) is not None,
        hypotheses="uniform against two levels, alpha/n and (2 - alpha)/n",
        _instances=lemmas.special_instances,
    ),
    cardinality.WRONG_DIRECTION,
    Claim(
        "greedy-profile-pair",
        "Algorithm 1 <= profile + (log e)/e",
        lambda case: _within_profile(case, 2),
        source=PROFILE,
        **_PAIR,
    ),
    Claim(
        "greedy-profile",
        "Algorithm 1 <= profile + (1 + log e)/2",
        lambda case: _within_profile(case, 3),
        source=PROFILE,
    ),
    Claim(
        "greedy-by-m",
        "Algorithm 1 <= OPT + c(m) log e, where c(1) = 0 and c(m) = exp(c(m-1) - 1)",
        lambda case: _within_optimum(case, partial(_constant_for, case.m)),
        source=PROFILE,
    ),
    Claim(
        "greedy-meet-pair",
        "Algorithm 1 <= meet + 1",
        lambda case: case.bound("meet") + 1 - case.entropy(),
        source="Rossi, ISIT 2019",
        **_PAIR,
    ),
    Claim(
        "greedy-meet",
        "Algorithm 1 <= meet + log e",
        lambda case: _plus_constant(lambda e: e.log_base(2), case.bound("meet") - case.entropy()),
        source="Compton, arXiv 2203.05108",
    ),
    Claim(
        "cgv-meet",
        "CGV <= meet + 1",
        lambda case: case.bound("meet") + 1 - case.entropy(),
        algorithm="cgv",
        source="Cicalese, Gargano, Vaccaro, arXiv 1901.07530",
        **_PAIR,
    ),
    Claim(
        "li-meet",
        "Li <= meet + 2 - 2^(2-m)",
        lambda case: case.bound("meet") + 2 - Fraction(4, 2**case.m) - case.entropy(),
        algorithm="li",
        source="Li, arXiv 2006.07955",
    ),
    Claim(
        "bound-order",
        "max-marginal <= meet, profile <= major-profile <= OPT",
        _bounds_are_ordered,
        source=PROFILE,
    ),
    _shannon(
        "theorem-2-sharp",
        f"Algorithm 2 <= {_PAIR_BOUND.format('H(T, 1-T)')}",
        _sharp_theorem,
        algorithm="two-phase",
        source=HERE,
        **_PAIR,
    ),
    _shannon(
        "theorem-3-sharp",
        f"Algorithm 2 <= {_BOUND.format('H(T, 1-T)')}",
        _sharp_theorem,
        algorithm="two-phase",
        source=HERE,
    ),
    _shannon(
        "two-phase-split",
        "Algorithm 2 <= OPT + m H(T, 1-T) + T c, where Algorithm 1 <= profile + c",
        _split_guarantee,
        algorithm="two-phase",
        source=HERE,
    ),
    Claim(
        "greedy-constant",
        "Algorithm 1 <= OPT + (log e)/2 + log(4/3)",
        lambda case: _within_optimum(case, lambda e: (e.sqrt() * 4 / 3).log_base(2)),
        source=HERE,
    ),
    Claim(
        "greedy-constant-priced",
        "Algorithm 1 <= OPT + (2/3) log e + log(39/35)",
        lambda case: _within_optimum(case, lambda e: ((e * e).root(3) * 39 / 35).log_base(2)),
        source=HERE,
    ),
    Claim(
        "two-phase-constant",
        "Algorithm 2 <= OPT + log 3 + (log e)/2",
        lambda case: _within_optimum(case, lambda e: (e.sqrt() * 3).log_base(2)),
        algorithm="two-phase",
        source=HERE,
    ),
    Claim(
        "greedy-renyi",
        "At order a > 0, Algorithm 1 <= OPT + log((1 + a + 2^(2-a) - 2 (3/2)^(1-a))/(2a))/(1-a)",
        lambda case: _within_optimum(case, partial(guarantee, case.order)),
        source=HERE,
        _orders=(Fraction(1, 2), 2, 3),
        _speaks_of=lambda order: order > 0,
    ),
    _shannon(
        "kkt-implies-local-minimum",
        "A quasi-independent coupling is a local minimum",
        _product_is_a_minimum,
        source=HERE,
        expected="refuted",
        **_FEW_CELLS,
    ),
    _false(
        "greedy-is-optimal",
        "Algorithm 1 finds the optimum",
        lambda case: case.optimum - case.entropy(),
    ),
    _false(
        "optimum-exhausts-a-state",
        "Some optimum has a cell that holds the whole of a state",
        _some_optimum_exhausts,
        **_FEW_CELLS,
    ),
    _false(
        "two-phase-within-one-bit",
        "Algorithm 2 <= OPT + 1",
        lambda case: case._best_known + 1 - case.entropy(),
        algorithm="two-phase",
        _witness=_SHIFTED,
    ),
)


def _vouched_for(claim: Claim) -> Claim:
    """What no argument of `Claim` can give. A proof is the Coq theorem of the claim's own name."""
    if (name := claim.id.replace("-", "_")) in theorems():
        object.__setattr__(claim, "proof", name)
    if claim.test is _product_is_a_minimum:
        object.__setattr__(claim, "_refutation", _product_is_no_minimum)
    return claim


CLAIMS: Mapping[str, Claim] = MappingProxyType({claim.id: _vouched_for(claim) for claim in _ALL})
"""The claims that `mec claims` tests, by their ids."""
