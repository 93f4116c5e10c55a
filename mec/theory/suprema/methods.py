"""The two ways to bound a combination on a shape. Each lists parts to bound one by one."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import verification

from ...api.certificates import Certificate, at_order, envelope
from ...checker import geometry
from ...checker.geometry import (
    Case,
    Problem,
    cases_of,
    cell_bound,
    crude_bound,
    patches_of,
    require_provable,
)
from ...core.deadlines import require_time
from ...core.errors import InputError, quote
from ...core.fingerprints import fingerprint
from ...core.marginals import Marginals
from ...core.orders import SHANNON, Order
from ...quantities.combinations import Combination
from ...quantities.registry import OPTIMUM, Algorithm
from .branches import Branch, follow, outline
from .instances import approaching, roundings
from .marks import Marks
from .trees import hints_of

_BRANCHES = 2048


class Proving(ABC):
    kind: str
    traced: Sequence[Algorithm] = ()

    def __init__(self, quantity: Combination, shape: list[int], order: Order) -> None:
        self.quantity = quantity
        self.shape = shape
        self.order = order
        self.weights = quantity.whole_weights

    @property
    def identity(self) -> dict[str, Any]:
        """What a checkpoint knows this work by."""
        order = None if self.order == SHANNON else str(self.order)
        return {"shape": self.shape, "weights": self.weights, "order": order}

    @property
    @abstractmethod
    def parts(self) -> Sequence[Any]: ...

    @abstractmethod
    def bound(self, part: Any, marks: Marks) -> Any:
        """What the certificate holds for this part."""

    @abstractmethod
    def instances(self, point: Any) -> list[Marginals]:
        """Ever nearer to where a job saw its best value."""

    @abstractmethod
    def crude(self) -> Fraction:
        """A bound on the whole weights that needs no parts."""

    @abstractmethod
    def _body(self, bounds: list[Any] | None) -> dict[str, Any]: ...

    def certificate(self, at_most: Fraction, bounds: list[Any] | None) -> Certificate:
        terms = {name: str(weight) for name, weight in self.quantity.by_name.items()}
        head = {"shape": self.shape, "terms": terms, "at_most": str(at_most)}
        return at_order(envelope(self.kind, **head, **self._body(bounds)), self.order)


class ByCases(Proving):
    """For the paper's algorithms above the optimum. It is the quicker."""

    kind = "shape-bound"

    @property
    def parts(self) -> range:
        return range(len(_cases(tuple(self.shape), tuple(self.weights.items()))))

    def bound(self, part: int, marks: Marks) -> list[int]:
        from .cutting import Cutter

        case = _cases(tuple(self.shape), tuple(self.weights.items()))[part]
        return hints_of(Cutter(marks).cut_up(case))

    def instances(self, point: list[float]) -> list[Marginals]:
        return list(roundings(self.shape, point))

    def crude(self) -> Fraction:
        return crude_bound(self.shape, self.weights)

    def _body(self, bounds: list[Any] | None) -> dict[str, Any]:
        return {"cases": bounds}


class ByBranches(Proving):
    """For any algorithm that can be traced, the profile, and the optimum on either side."""

    kind = "piecewise-bound"

    def __init__(self, quantity: Combination, shape: list[int], order: Order) -> None:
        super().__init__(quantity, shape, order)
        try:
            require_provable(self.weights, order)
        except verification.Rejected as refusal:
            raise InputError(f"{refusal}. `hunt` takes any") from None
        unknown = [own for own in quantity.weights if own.name not in geometry.PIECEWISE]
        self.traced = [own for own in unknown if isinstance(own, Algorithm) and own.function]
        for own in unknown:
            if own not in self.traced:
                choices = ", ".join(geometry.PIECEWISE)
                raise InputError(
                    f"the method cannot handle the quantity {quote(own.name)}; choose from "
                    f"{choices}, and algorithms that are plain functions. `hunt` takes any"
                )

    def __getstate__(self) -> dict[str, Any]:
        """A job is sent its own branches, and not the whole outline."""
        return {key: value for key, value in vars(self).items() if key != "_outline"}

    @property
    def identity(self) -> dict[str, Any]:
        functions = [fingerprint(own.function, deep=True) for own in self.traced]
        return super().identity | {"algorithms": functions, "branches": _BRANCHES}

    @property
    def _problem(self) -> Problem:
        return _problem(tuple(self.shape), tuple(self.weights.items()), self.order)

    @cached_property
    def _outline(self) -> list[list[int] | Branch]:
        return outline(self._problem, self.traced, _BRANCHES)

    @property
    def parts(self) -> list[Branch]:
        return [node for node in self._outline if isinstance(node, Branch)]

    def bound(self, part: Branch, marks: Marks) -> list[Any]:
        from .mixing import Mixer

        problem = self._problem
        mixer = Mixer(problem, marks)
        nodes: list[Any] = []
        pending = [part]
        while pending:
            ending = follow(problem, self.traced, pending.pop())
            patches = patches_of(problem, ending.leaf.region, ending.masses, ending.scale)
            hints = [hint for patch in patches for hint in mixer.hints(patch)]
            nodes += map(list, ending.questions)
            nodes.append({"scale": ending.scale, "couplings": ending.couplings, "hints": hints})
            pending += ending.others
        return nodes

    def instances(self, point: list[list[int]]) -> list[Marginals]:
        return approaching(self.shape, *point)

    def crude(self) -> Fraction:
        return cell_bound(self.shape, self.weights)

    def _body(self, bounds: list[Any] | None) -> dict[str, Any]:
        tree = None
        if bounds is not None:
            subtrees = iter(bounds)
            parts = (next(subtrees) if isinstance(n, Branch) else [n] for n in self._outline)
            tree = [node for part in parts for node in part]
        return {"algorithms": [own.name for own in self.traced], "tree": tree}


def proving(quantity: Combination, shape: list[int], order: Order) -> Proving:
    is_known = quantity.by_name.keys() <= set(geometry.QUANTITIES)
    by_cases = is_known and quantity.weights.get(OPTIMUM, 0) <= 0 and order == SHANNON
    return (ByCases if by_cases else ByBranches)(quantity, shape, order)


@lru_cache(maxsize=1)
def _cases(shape: tuple[int, ...], weights: tuple[tuple[str, int], ...]) -> list[Case]:
    cases = []
    with _within_limits():
        for case in cases_of(list(shape), dict(weights)):
            require_time()
            cases.append(case)
    return cases


@lru_cache(maxsize=1)
def _problem(shape: tuple[int, ...], weights: tuple[tuple[str, int], ...], order: Order) -> Problem:
    with _within_limits():
        return Problem(list(shape), dict(weights), order, require_time)


@contextmanager
def _within_limits() -> Iterator[None]:
    try:
        yield
    except verification.Rejected as refusal:
        raise InputError(f"{refusal}; 4x5, 2x3x3 and 2x2x2x2 are within it") from None
