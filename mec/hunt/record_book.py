"""The best known instances. Each is stored with its certificate; its value is recomputed."""

import json
from dataclasses import replace
from fractions import Fraction
from importlib.resources import files
from math import inf
from typing import Any

from ..api.certificates import Certificate
from ..api.evidence import Evidence
from ..checker import statements
from ..core.coupling import Coupling
from ..core.entropy import plain
from ..core.errors import InputError, quote
from ..core.orders import SHANNON, read_order
from ..core.rungs import SOLVER_ALONE, weakest
from ..quantities.registry import QUANTITIES
from ..theory import CLAIMS
from ..theory.claims.grounds import grounds_of
from ..theory.claims.shrinking import marginals_of
from .finds import Record, case_of
from .published import UpperBound, upper_bound
from .run_records import shipped_run_records
from .targets import as_target

FORMAT, VERSION = "mec-record", 2


def records(*, shapes: bool = False, orders: bool = False, runs: bool = False) -> list[Record]:
    """The shipped records, each with its certificate checked and its value recomputed.

    With `shapes`, the worst gaps of small shapes instead. With `orders`, those at other orders of
    entropy than Shannon's. With `runs`, those whose marginals are runs.

    >>> records(orders=True)[0]
    <Record greedy-gap, m = 2: 0.893084 bits of order 0, replayed>
    """
    if runs and (shapes or orders):
        raise InputError("the records in runs are for Shannon's entropy, and for no one shape")
    if runs:
        return sorted(shipped_run_records(), key=_place)
    if shapes and orders:
        raise InputError("the records of shapes are for Shannon's entropy alone")
    folder = files(__package__).joinpath("shapes" if shapes else "orders" if orders else "data")
    book = (read_record(json.loads(file.read_text())) for file in folder.iterdir())
    return sorted(book, key=lambda r: (_rank(r), r.order, len(r.marginals), r.scope))


def best_of_both(book: list[Record], in_runs: list[Record]) -> list[Record]:
    """For each quantity and scope, the best that is replayed, and any better one that is not."""

    def is_beaten(record: Record, rivals: list[Record]) -> bool:
        return any(
            (rival.quantity, rival.scope) == (record.quantity, record.scope)
            and weakest(rival.rung, record.rung) == record.rung
            and rival.value > record.value
            for rival in rivals
        )

    both = [*book, *in_runs]
    return sorted((record for record in both if not is_beaten(record, both)), key=_place)


def _rank(record: Record) -> int:
    names = [*(f"{name}-gap" for name in QUANTITIES), *CLAIMS]
    return names.index(record.quantity) if record.quantity in names else len(names)


def _place(record: Record) -> tuple[int, float, float]:
    m = record.scope.removeprefix("m = ")
    return _rank(record), int(m) if m.isdigit() else inf, float(record.value)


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
        _quantity=quantity.in_words,
    )
