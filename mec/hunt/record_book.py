"""The best known instances. Each is stored with its certificate; its value is recomputed."""

import json
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import verification

from ..api.certificates import Certificate
from ..core.coupling import Coupling
from ..core.entropy import plain
from ..core.errors import InputError, choose, quote
from ..report.wording import rounded_down
from ..theory.claims.case import rung_of
from ..theory.claims.shrinking import marginals_of
from .finds import Find, case_of
from .quantities import QUANTITIES

FORMAT, VERSION = "mec-record", 1

_SOURCE = "Compton, Katz, Qi, Greenewald, Kocaoglu 2023, arXiv 2302.11838"
_PUBLISHED = {
    ("greedy-gap", "m = 2"): "0.395053; 0.40 in the limit",
    ("greedy-gap", "any m"): "0.707147",
    ("cgv-gap", "m = 2"): "0.626555",
    ("li-gap", "m = 2"): "0.626555",
    ("meet-gap", "m = 2"): "0.662405",
    ("profile-gap", "m = 2"): "0.389941",
    ("major-profile-gap", "m = 2"): "0.354485",
}


@dataclass(frozen=True, eq=False, repr=False)
class Record(Find):
    quantity: str
    scope: str
    """Which instances compete, such as "m = 2"."""
    command: str
    """How it was found."""

    @property
    def published(self) -> str | None:
        return _PUBLISHED.get((self.quantity, self.scope))

    @property
    def source(self) -> str | None:
        return _SOURCE if self.published else None

    def __repr__(self) -> str:
        value = f"{rounded_down(self.value)} bits, {self.rung}"
        return f"<Record {self.quantity}, {self.scope}: {value}>"


def records() -> list[Record]:
    """Every shipped record, with its certificate checked and its value recomputed."""
    stored = (
        json.loads(file.read_text()) for file in files(__package__).joinpath("data").iterdir()
    )
    order = list(QUANTITIES)
    return sorted(
        map(read_record, stored), key=lambda r: (order.index(r.quantity), len(r.marginals))
    )


def write_record(
    quantity: str, scope: str, command: str, certificate: Certificate
) -> dict[str, Any]:
    body = {"quantity": quantity, "scope": scope, "command": command}
    return {"format": FORMAT, "version": VERSION, **body, "certificate": certificate}


def read_record(data: dict[str, Any]) -> Record:
    if (data.get("format"), data.get("version")) != (FORMAT, VERSION):
        raise InputError(f"not a record of format version {VERSION}: {quote(data.get('version'))}")
    quantity = choose(data["quantity"], QUANTITIES, "quantity")
    certificate: Certificate = data["certificate"]
    couplings = verification.instance_of(verification.check(certificate)).couplings
    stored = couplings["witness" if "witness" in couplings else "optimum"]
    witness = Coupling(tuple(stored.cells), tuple(stored.weights), stored.total)
    case = case_of(quantity, witness)
    value = quantity.value(case)
    if value is None:
        raise InputError(f"the record does not meet the hypotheses of {quantity.name}")
    exact = plain(value)
    return Record(
        marginals_of(witness),
        witness,
        exact,
        certificate,
        quantity.name,
        data["scope"],
        data["command"],
        rung=rung_of(case, value, certificate),
    )
