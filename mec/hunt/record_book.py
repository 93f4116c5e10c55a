"""The best known instances. Each is stored with its certificate; its value is recomputed."""

import json
from dataclasses import dataclass, field, replace
from fractions import Fraction
from importlib.resources import files
from typing import Any

from ..api.certificates import Certificate
from ..api.evidence import Evidence
from ..checker import statements
from ..core.brackets import Bracket
from ..core.coupling import Coupling
from ..core.entropy import Entropy, plain
from ..core.errors import InputError, quote
from ..core.orders import SHANNON, read_order
from ..core.rungs import SOLVER_ALONE, weakest
from ..quantities.registry import QUANTITIES
from ..theory import CLAIMS
from ..theory.claims.grounds import grounds_of
from ..theory.claims.shrinking import marginals_of
from .finds import Find, case_of, value_in_words
from .published import LOWER_BOUNDS, SOURCE, UpperBound, upper_bound
from .targets import as_target

FORMAT, VERSION = "mec-record", 2


@dataclass(frozen=True, eq=False, repr=False)
class Record(Find):
    quantity: str
    scope: str
    """Which instances compete, such as "m = 2" or the shape "3x3"."""
    command: str
    """How it was found."""
    at_most: UpperBound | None = field(default=None, kw_only=True)
    """On the quantity, over the whole scope."""

    @property
    def bracket(self) -> Bracket | None:
        """On the supremum of the quantity, if an upper bound is known."""
        if not self.at_most:
            return None
        return Bracket((self.value, Entropy({}) + self.at_most.bits), self.rung, self.at_most.rung)

    @property
    def published(self) -> str | None:
        return LOWER_BOUNDS.get((self.quantity, self.scope)) if self.order == SHANNON else None

    @property
    def source(self) -> str | None:
        return SOURCE if self.published else None

    def __repr__(self) -> str:
        return f"<Record {self.quantity}, {self.scope}: {value_in_words(self)}>"


def records(*, shapes: bool = False, orders: bool = False) -> list[Record]:
    """The shipped records, each with its certificate checked and its value recomputed.

    With `shapes`, the worst gaps of small shapes instead. With `orders`, those at other orders of
    entropy than Shannon's.
    """
    if shapes and orders:
        raise InputError("the records of shapes are for Shannon's entropy alone")
    folder = files(__package__).joinpath("shapes" if shapes else "orders" if orders else "data")
    book = (read_record(json.loads(file.read_text())) for file in folder.iterdir())
    names = [*(f"{name}-gap" for name in QUANTITIES), *CLAIMS]
    return sorted(book, key=lambda r: (names.index(r.quantity), r.order, len(r.marginals), r.scope))


def write_record(
    quantity: str, scope: str, command: str, certificate: Certificate, at_most: str | None = None
) -> dict[str, Any]:
    body = {"quantity": quantity, "scope": scope, "command": command, "at_most": at_most}
    return {"format": FORMAT, "version": VERSION, **body, "certificate": certificate}


def read_record(data: dict[str, Any]) -> Record:
    if data.get("format") != FORMAT or data.get("version") not in range(1, VERSION + 1):
        raise InputError(f"not a record of version {VERSION} or less: {quote(data.get('version'))}")
    certificate: Certificate = data["certificate"]
    order = read_order(certificate.get("order", SHANNON))
    quantity = as_target(data["quantity"], order=order)
    evidence = Evidence(certificate, order)
    couplings = {fact.x.name: fact.x for fact in evidence.facts_of(statements.IsCoupling)}
    stored = couplings.get("witness") or couplings.get("optimum") or next(iter(couplings.values()))
    witness = Coupling(tuple(stored.cells), tuple(stored.weights), stored.total)
    (stated,) = evidence.facts_of(statements.HasMarginals)  # It may end in empty states.
    case = case_of(replace(quantity, shape=tuple(map(len, stated.marginals.rows))), witness)
    value = quantity.value(case)
    if value is None:
        raise InputError(f"the record does not meet the hypotheses of {quantity.name}")
    at_most = upper_bound(data["quantity"], data["scope"], order)
    if data.get("at_most"):  # Only a number is stored. The command makes its certificate.
        at_most = UpperBound(Fraction(data["at_most"]), SOLVER_ALONE, data["command"])
    grounds = grounds_of(case, value, evidence)
    return Record(
        marginals_of(witness),
        witness,
        plain(value),
        certificate,
        quantity.name,
        data["scope"],
        data["command"],
        rung=weakest(*grounds.values()),
        grounds=grounds,
        order=order,
        at_most=at_most,
    )
