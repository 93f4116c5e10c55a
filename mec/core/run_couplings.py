"""Couplings that are held as the runs of their masses."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property

from .coupling import Cell, Coupling
from .entropy import Entropy
from .errors import InputError
from .runs import Counts, describe_count, weight_of


class RunCoupling(Coupling):
    """`runs` has its masses. Whatever asks for a cell expands it, or raises `InputError`."""

    _held: Counts
    _expand: Callable[[], Coupling] | None

    def __init__(
        self, counts: Counts, total: int, expand: Callable[[], Coupling] | None = None
    ) -> None:
        vars(self).update(_held=counts, _total=total, _expand=expand)

    @cached_property
    def rest(self) -> Fraction:
        """The mass that an algorithm had not placed when it was stopped."""
        return 1 - Fraction(weight_of(self._held), self._total)

    @cached_property
    def entropy(self) -> Entropy:
        return Entropy.of(self._sizes, self._total)

    @property
    def _counts(self) -> Counts:
        return self._held

    @property
    def _sizes(self) -> Counts:
        self._require_whole()
        return self._held

    @cached_property
    def _expanded(self) -> Coupling:
        self._require_whole()
        if not self._expand:
            raise InputError("a packing has no list of cells; its atoms are in `runs`")
        return self._expand()

    @property
    def _cells(self) -> Sequence[Cell]:
        return self._expanded._cells

    @property
    def _weights(self) -> Sequence[int]:
        return self._expanded._weights

    def _require_whole(self) -> None:
        if self.rest:
            raise InputError(
                "the algorithm stopped at a limit, so its cells and entropy are not known; "
                "the result's `entropy_bracket` encloses the entropy"
            )

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"<Coupling of {describe_cells(self)}>"


def describe_cells(x: RunCoupling) -> str:
    runs = "1 run" if len(x._held) == 1 else f"{len(x._held)} runs"
    size = f"{describe_count(sum(x._held.values()))} cells in {runs}"
    return f"{size} so far" if x.rest else size
