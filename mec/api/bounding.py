"""`lower_bound`."""

from typing import Any

from ..bounds.tables import SCALE, Tables
from ..core.entropy import Entropy, terms_of
from ..core.marginals import cell_count
from ..quantities.registry import bound_named
from ..reading.marginals import as_marginals
from .certificates import Certificate, Step, about, step, write_numbers
from .evidence import Evidence


class Bound(Entropy):
    """A number of bits that no coupling goes below, with its checked certificate."""

    __slots__ = ("_certificate",)

    def __init__(self, value: Entropy, certificate: Certificate) -> None:
        super().__init__(*terms_of(value))
        self._certificate = certificate

    @property
    def certificate(self) -> Certificate:
        return self._certificate

    def __reduce__(self) -> tuple[Any, ...]:
        return Bound, (+self, self._certificate)


def lower_bound(marginals: Any, method: str = "major-profile", *, normalize: bool = False) -> Bound:
    """Bound the optimum by "max-marginal", "meet", "profile", "major-profile" or "subadditive".

    The last solves a linear program, and gives the larger of its value and "major-profile".
    Raises `InputError`. docs/mathematics.md defines each bound and gives its source.

    >>> lower_bound([[1, 1], [1, 1, 2]], "max-marginal")
    Entropy(1.500000000 bits)
    """
    bound = bound_named(method)
    instance = as_marginals(marginals, normalize)
    steps = [step("lower-bound", method=method if bound.formula else "major-profile")]
    if not bound.formula and cell_count(instance) > 1:  # A single cell has no entropy to bound.
        from ..bounds.subadditive import best_tables

        steps += tables_steps(best_tables(instance))
    certificate = about(instance, {}, *steps)
    return Bound(
        max(Evidence(certificate).floors(instance).values(), default=Entropy({})), certificate
    )


def tables_steps(tables: Tables | None) -> list[Step]:
    if tables is None:
        return []
    return [step("subadditive", tables=[write_numbers(row, SCALE) for row in tables.rows])]
