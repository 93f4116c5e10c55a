"""What a certificate can prove, as data. `str` gives each statement in words.

Those about couplings and bounds speak of the marginals of the same certificate. A value is in bits,
and is worked out only when it is asked for.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil
from typing import NamedTuple

from .logsum import LogSum
from .orders import SHANNON, Order, entropy_at
from .parsing import Listing, Weights
from .reading import brief, require
from .steps import Run
from .work import spend, spend_on_keys, words

Cell = tuple[int, ...]
Vertex = frozenset[tuple[Cell, int, int]]
"""Each positive cell, with the numerator and denominator of its mass in lowest terms."""

ALGORITHMS = {"greedy": "Algorithm 1", "two-phase": "Algorithm 2"}
_MODELS = {"X->Y": "Y = f(X, E)", "Y->X": "X = g(Y, E)"}


class Coupling:
    def __init__(self, name: str, listing: Listing, order: Order = SHANNON) -> None:
        self.name = name
        self.order = order
        self.axes, self.weights, self.total = listing

    @cached_property
    def cells(self) -> list[Cell]:
        return list(zip(*self.axes, strict=True))

    @cached_property
    def entropy(self) -> LogSum:
        return entropy_at(self.order, self.weights, self.total)

    @property
    def shannon(self) -> LogSum:
        """The local facts are about this entropy, whatever the certificate's order."""
        return (
            self.entropy if self.order == SHANNON else entropy_at(SHANNON, self.weights, self.total)
        )

    def mass(self, position: int) -> Fraction:
        return Fraction(self.weights[position], self.total)

    def __str__(self) -> str:
        return f'coupling "{self.name}"'


@dataclass(frozen=True)
class HasMarginals:
    marginals: Weights

    def __str__(self) -> str:
        return f"the marginals are {_show(self.marginals)}"


@dataclass(frozen=True)
class HasOrder:
    """Without this statement, every entropy is Shannon's."""

    order: Order

    def __str__(self) -> str:
        return (
            f"every entropy and optimum here is Rényi's, of order {self.order}; "
            "any statement on local minima or quasi-independence is about Shannon's"
        )


@dataclass(frozen=True)
class IsCoupling:
    x: Coupling

    def __str__(self) -> str:
        return f"{self.x} has these marginals, and entropy {self.x.entropy} bits"


@dataclass(frozen=True)
class IsOutput:
    x: Coupling
    algorithm: str

    def __str__(self) -> str:
        title = ALGORITHMS[self.algorithm]
        return f"{self.x} is the output of {title}, with ties to the lowest index"


@dataclass(frozen=True)
class IsVertex:
    x: Coupling

    def __str__(self) -> str:
        return f"{self.x} is a vertex, so it is quasi-independent and a strict local minimum"


@dataclass(frozen=True)
class HasRadius:
    x: Coupling
    radius: Fraction

    def __str__(self) -> str:
        nearby = f"within total variation {self.radius} of {self.x}"
        return f"every other coupling {nearby} has more entropy"


@dataclass(frozen=True)
class IsQuasiIndependent:
    x: Coupling

    def __str__(self) -> str:
        return f"{self.x} is quasi-independent, with the given u"


@dataclass(frozen=True)
class IsNotQuasiIndependent:
    x: Coupling

    def __str__(self) -> str:
        return f"{self.x} is NOT quasi-independent"


@dataclass(frozen=True)
class IsNotLocalMinimum:
    x: Coupling
    better: Coupling

    def __str__(self) -> str:
        gain = self.x.shannon - self.better.shannon
        return f"{self.x} is NOT a local minimum: {self.better} is lower by {gain} bits"


@dataclass(frozen=True)
class IsOptimal:
    x: Coupling

    def __str__(self) -> str:
        return f"{self.x} is a global optimum, at {self.x.entropy} bits"


class HasFloor:
    """The optimum is at least `value`."""

    def __init__(self, name: str, compute: Callable[[], LogSum]) -> None:
        self.name = name
        self._compute = compute

    @cached_property
    def value(self) -> LogSum:
        return self._compute()

    def __str__(self) -> str:
        return f"by the {self.name} bound, no coupling has entropy below {self.value} bits"


@dataclass(frozen=True)
class HasVertices:
    vertices: frozenset[Vertex]

    def __str__(self) -> str:
        return f"the polytope has exactly {len(self.vertices)} vertices, all listed"


@dataclass(frozen=True)
class Exceeds:
    """`terms` weighs bounds by their names, and the entropy of a coupling x as H("x")."""

    terms: Mapping[str, Fraction]
    threshold: Fraction
    value: LogSum

    def __str__(self) -> str:
        return f"{write_sum(self.terms)} exceeds {self.threshold}: it is {self.value} bits"


@dataclass(frozen=True)
class Masses:
    """Cells without their places, as runs of whole weights over a total, largest first."""

    name: str
    runs: list[Run]
    total: int
    order: Order

    @cached_property
    def entropy(self) -> LogSum:
        spend(len(self.runs) * (1 + words(self.total) ** 2 / 200))
        spend_on_keys([weight for weight, _ in self.runs])
        return entropy_at(self.order, dict(self.runs), self.total)


@dataclass(frozen=True)
class HasRuns:
    marginals: list[list[Run]]
    total: int

    def __str__(self) -> str:
        rows, total = self.marginals, self.total
        if sum(map(len, rows)) > 32 or total > 10**20:
            longest = max(map(len, rows))
            return f"the marginals are {len(rows)} lists of up to {longest} runs, too long to show"
        shown = (
            ", ".join(f"{n} of {Fraction(weight, total)}" for weight, n in row) for row in rows
        )
        return f"the marginals are {', '.join(f'({row})' for row in shown)}"


@dataclass(frozen=True)
class IsRunOutput:
    x: Masses
    algorithm: str

    def __str__(self) -> str:
        return (
            f'the output of {ALGORITHMS[self.algorithm]} has the masses "{self.x.name}", and '
            f"entropy {self.x.entropy} bits; it is a vertex, so it is quasi-independent and a "
            "strict local minimum"
        )


@dataclass(frozen=True)
class StartsOutput:
    """The algorithm's entropy lies between those of `low` and `high`, which are no couplings."""

    algorithm: str
    low: Masses
    high: Masses

    def __str__(self) -> str:
        return (
            f"the output of {ALGORITHMS[self.algorithm]} has entropy between {self.low.entropy} "
            f"and {self.high.entropy} bits; it is a vertex, so it is quasi-independent and a "
            "strict local minimum"
        )


@dataclass(frozen=True)
class PacksInto:
    x: Masses

    def __str__(self) -> str:
        return (
            f'the masses "{self.x.name}" pack into every marginal, so the optimum is at most '
            f"their entropy, {self.x.entropy} bits"
        )


@dataclass(frozen=True)
class IsLeast:
    x: Masses

    def __str__(self) -> str:
        return f'the optimum is the entropy of the masses "{self.x.name}", {self.x.entropy} bits'


@dataclass(frozen=True)
class AlwaysVertex:
    shape: Sequence[int]
    algorithm: str
    regions: int
    steps: int

    def __str__(self) -> str:
        return (
            f"on all sorted marginals of shape {_write_shape(self.shape)}, in {self.regions} "
            f"regions, {ALGORITHMS[self.algorithm]} gives a strict local minimum "
            f"in at most {self.steps} steps"
        )


@dataclass(frozen=True)
class AlwaysAtMost:
    shape: Sequence[int]
    terms: Mapping[str, Fraction]
    bound: Fraction
    is_crude: bool
    traced: Sequence[str] | None = None
    """The terms that a tree defines. None for the kind of certificate that has no such tree."""

    def __str__(self) -> str:
        marginals = "sorted marginals" if self.traced else "marginals"
        bound = f"{write_sum(self.terms)} is at most {_rounded_up(self.bound)} bits"
        return f"on all {marginals} of shape {_write_shape(self.shape)}, {bound}{self._proviso()}"

    def _proviso(self) -> str:
        if not self.traced:
            theorems = " or by Theorem A or B" if self.traced is None else ""
            return f", by counting cells{theorems}" if self.is_crude else ""
        names = " and ".join(self.traced)
        if self.is_crude:
            return f", by counting cells, whatever coupling stands for {names}"
        return (
            f", where this certificate's tree gives the coupling for {names}; "
            "that the tree is any program's behaviour is not checked"
        )


@dataclass(frozen=True)
class HasTable:
    table: Weights

    def __str__(self) -> str:
        return f"the table's rows are {_show(self.table)}"


@dataclass(frozen=True)
class HasModel:
    direction: str
    noise: Coupling

    def __str__(self) -> str:
        model = _MODELS[self.direction]
        return f"a model {model} reproduces the table, with H(E) = {self.noise.entropy} bits"


@dataclass(frozen=True)
class HasNoiseFloor:
    direction: str
    value: LogSum

    def __str__(self) -> str:
        return f"no model {_MODELS[self.direction]} has H(E) below {self.value} bits"


@dataclass(frozen=True)
class HasVerdict:
    criterion: str
    direction: str
    margin: LogSum

    def __str__(self) -> str:
        verdict = f"the {self.criterion} criterion gives {self.direction}"
        return f"with exact optima {verdict}, by at least {self.margin} bits"


class Question(NamedTuple):
    """X was x and Y was y. What would Y have been, had X been `had`? All are positions."""

    x: int
    y: int
    had: int

    def __str__(self) -> str:
        return f"given X = {self.x} and Y = {self.y}, the chances of Y under X = {self.had}"


@dataclass(frozen=True)
class HasChances:
    question: Question
    noise: Coupling
    chances: Sequence[Fraction]

    def __str__(self) -> str:
        return f"in that model, {self.question} are {', '.join(map(brief, self.chances))}"


@dataclass(frozen=True)
class HasRanges:
    question: Question
    within: Fraction | None
    """Bits above the least Shannon entropy of the noise. None is for every model."""
    ranges: Sequence[tuple[Fraction, Fraction]]

    def __str__(self) -> str:
        scope = "" if self.within is None else _near(self.within)
        return f"in every model{scope}, {self.question} lie in {_write_ranges(self.ranges)}"


@dataclass(frozen=True)
class ReachesRanges:
    question: Question
    within: Fraction
    ranges: Sequence[tuple[Fraction, Fraction]]

    def __str__(self) -> str:
        ends = f"each end of {_write_ranges(self.ranges)}"
        return f"in some models{_near(self.within)}, {self.question} reach {ends}"


def _near(bits: Fraction) -> str:
    return f" within {brief(bits)} bits of the optimum"


def _write_ranges(ranges: Sequence[tuple[Fraction, Fraction]]) -> str:
    return ", ".join(f"[{brief(low)}, {brief(high)}]" for low, high in ranges)


Derivation = list[tuple[str, object]]
"""Statements, each after the rule that gave it."""


def order_of(order: Order) -> Derivation:
    return [] if order == SHANNON else [("order", HasOrder(order))]


def write_sum(weights: Mapping[str, Fraction]) -> str:
    return " ".join(
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight)} '}{name}"
        for name, weight in weights.items()
    ).removeprefix("+ ")


def _write_shape(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape))


def _show(weights: Weights) -> str:
    """So that a reader can see what a certificate is about."""
    rows, total = weights
    if sum(map(len, rows)) > 64 or total > 10**20:
        return f"{len(rows)} lists of up to {max(map(len, rows))} numbers, too long to show"
    return ", ".join(f"({', '.join(str(Fraction(w, total)) for w in row)})" for row in rows)


def _rounded_up(value: Fraction) -> str:
    """To nine decimals, so that the printed bound is still true."""
    require(abs(value) < 2**200, "the bound is past the limit of what can be shown")
    return f"{Decimal(f'{ceil(value * 10**9)}e-9'):f}".rstrip("0").rstrip(".")
