"""`lower_bound`."""

from typing import Any

from ..bounds.tables import SCALE, Tables
from ..core.entropy import Entropy, terms_of
from ..core.errors import InputError
from ..core.marginals import cell_count
from ..core.orders import SHANNON, read_order
from ..core.runs import RunMarginals, expanded
from ..exact.incumbent import CellFloor
from ..quantities.registry import bound_named
from ..reading.marginals import as_instance
from .certificates import Certificate, Step, about, at_order, step, write_numbers
from .evidence import Evidence
from .run_certificates import about_runs


class Bound(Entropy):
    """A number of bits that no coupling goes below, with its checked certificate."""

    __slots__ = ("_certificate",)

    def __init__(self, value: Entropy, certificate: Certificate) -> None:
        super().__init__(*terms_of(value))
        self._certificate = certificate

    @property
    def certificate(self) -> Certificate:
        """That no coupling has less entropy."""
        return self._certificate

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (+self, self._certificate)


def lower_bound(
    marginals: Any, method: str = "major-profile", *, normalize: bool = False, order: Any = 1
) -> Bound:
    """Bound the optimum by "max-marginal", "meet", "profile", "major-profile" or "subadditive".

    The last solves a linear program, and gives the larger of its value and "major-profile".
    It is for Shannon's entropy alone; the others take Rényi's `order`, as `couple` does.
    Raises `InputError`. docs/mathematics.md defines each bound and gives its source.

    >>> lower_bound([[1, 1], [1, 1, 2]], "max-marginal")
    Entropy(1.500000000 bits)
    """
    bound = bound_named(method)
    order = read_order(order)
    if not bound.formula and order != SHANNON:
        raise InputError(f"the {method} bound is for Shannon's entropy, and not for order {order}")
    instance = as_instance(marginals, normalize)
    instance = instance if bound.formula else expanded(instance)
    steps = [step("lower-bound", method=method if bound.formula else "major-profile")]
    if not bound.formula and cell_count(instance) > 1:  # A single cell has no entropy to bound.
        from ..bounds.subadditive import best_tables

        steps += tables_steps(best_tables(instance))
    if isinstance(instance, RunMarginals):
        certificate = at_order(about_runs(instance, *steps), order)
    else:
        certificate = at_order(about(instance, {}, *steps), order)
    floors = Evidence(certificate, order).floors(instance)
    return Bound(max(floors.values(), default=Entropy({})), certificate)


def counted_steps(counted: CellFloor | None) -> list[Step]:
    return [step(counted.rule, **counted.witnesses, cells=counted.cells)] if counted else []


def tables_steps(tables: Tables | None) -> list[Step]:
    if tables is None:
        return []
    return [step("subadditive", tables=[write_numbers(row, SCALE) for row in tables.rows])]
