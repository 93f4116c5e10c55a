"""What is known of each record's quantity, besides its best instance."""

from fractions import Fraction
from typing import NamedTuple

from ..core.brackets import rounded_up
from ..core.entropy import Entropy
from ..core.orders import SHANNON, Order
from ..core.rungs import HOLDS, IN_COQ, Rung
from ..theory import CLAIMS
from ..theory.claims.renyi import guarantee_above

SOURCE = "Compton, Katz, Qi, Greenewald, Kocaoglu 2023, arXiv 2302.11838"
LOWER_BOUNDS = {
    ("greedy-gap", "m = 2"): "0.395053; 0.40 in the limit",
    ("greedy-gap", "any m"): "0.707147",
    ("cgv-gap", "m = 2"): "0.626555",
    ("li-gap", "m = 2"): "0.626555",
    ("meet-gap", "m = 2"): "0.662405",
    ("profile-gap", "m = 2"): "0.389941",
    ("major-profile-gap", "m = 2"): "0.354485",
    ("greedy-profile-pair", "m = 2"): "-0.074, a gap of 0.457",
    ("greedy-profile", "any m"): "-0.335, a gap of 0.887",
    ("greedy-meet-pair", "m = 2"): "-0.337537, a gap of 0.662463",
}


class UpperBound(NamedTuple):
    bits: Fraction
    rung: Rung
    reason: str
    """A claim's id, or the command that makes the certificate."""


_BY_CLAIM = [
    ("greedy-gap", "m = 2", "0.530738", "greedy-by-m"),
    ("greedy-gap", "m = 3", "0.766740", "greedy-by-m"),
    ("greedy-gap", "m = 4", "0.903009", "greedy-by-m"),
    ("greedy-gap", None, "1.117916", "greedy-constant-priced"),
    ("two-phase-gap", None, "2.306311", "two-phase-constant"),
    ("cgv-gap", "m = 2", "1", "cgv-meet"),
    ("li-gap", "m = 2", "1", "li-meet"),
    ("meet-gap", "m = 2", "1", "greedy-meet-pair"),
    ("profile-gap", "m = 2", "0.530738", "greedy-profile-pair"),
    ("major-profile-gap", "m = 2", "0.530738", "greedy-profile-pair"),
]
"""The best comes first. None stands for every scope."""
_DECIMALS_IN_COQ = (Fraction(1, 2), 2)
"""The orders of the theorem `greedy_renyi_decimals`."""


def upper_bound(quantity: str, scope: str, order: Order = SHANNON) -> UpperBound | None:
    """A published theorem with no proof in Coq is only tested here, so its rung is "holds"."""
    if order != SHANNON:
        return _greedy_bound(scope, order) if quantity == "greedy-gap" else None
    rows = [
        (bits, claim) for q, s, bits, claim in _BY_CLAIM if q == quantity and s in (scope, None)
    ]
    if quantity in CLAIMS and CLAIMS[quantity].expected == "holds":
        rows.append(("0", quantity))
    if not rows:
        return None
    bits, claim = rows[0]
    return UpperBound(Fraction(bits), IN_COQ if CLAIMS[claim].proof else HOLDS, claim)


def _greedy_bound(scope: str, order: Order) -> UpperBound | None:
    if order > 0:
        rung: Rung = IN_COQ if order in _DECIMALS_IN_COQ else HOLDS
        return UpperBound(guarantee_above(order), rung, "greedy-renyi")
    if not scope.startswith("m = "):
        return None
    # It takes at most a step for each state, and a coupling has a cell for each of one marginal's.
    bits = Entropy.log2(int(scope.removeprefix("m = ")))
    return UpperBound(Fraction(rounded_up(bits)), HOLDS, "step-count")
