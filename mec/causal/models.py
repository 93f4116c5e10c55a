"""A coupling of the conditionals P(Y | X = x) is a causal model Y = f(X, E): Lemma 1."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import nlargest
from math import gcd
from random import Random
from typing import Any

from ..api.certificates import Certificate, about, at_order, checked, envelope
from ..api.evidence import Evidence
from ..api.optimising import optimum
from ..core.brackets import Bracket
from ..core.coupling import Coupling
from ..core.entropy import Entropy
from ..core.errors import InputError, choose, quote, require_whole
from ..core.marginals import Marginals
from ..core.numbers import common_denominator
from ..core.orders import SHANNON, Order, entropy_of, of_order, read_order
from ..core.text import as_text
from ..quantities.registry import Algorithm, every
from ..report import exhibits as words
from ..report.exhibits import Exhibit, Exhibited
from ..report.tables import Entry, Layout
from .answers import Counterfactual
from .questions import WhatIf
from .samples import Table, write_table
from .tabulating import as_table

_MOST_NOISES = 40
_MOST_CAUSES = 12


@dataclass(frozen=True, eq=False, repr=False)
class Model(Exhibited):
    """`Y = mechanism[X][E]`, with the noise E independent of X."""

    table: Table
    _coupling: Coupling
    order: Order = SHANNON
    """Of its `entropy`. A counterfactual's is always Shannon's."""

    @cached_property
    def cause(self) -> tuple[Fraction, ...]:
        """The distribution of X."""
        return Marginals.of([[sum(row) for row in self.table.weights]])[0]

    @cached_property
    def noise(self) -> tuple[Fraction, ...]:
        """The distribution of E."""
        return tuple(self._coupling.values())

    @property
    def entropy(self) -> Entropy:
        """H(E)."""
        return entropy_of(self._coupling, self.order)

    @cached_property
    def mechanism(self) -> tuple[tuple[int, ...], ...]:
        """The index of y, by x and e. The table says nothing of an x without mass: it gets 0."""
        axes = zip(*self._coupling, strict=True)
        return tuple(next(axes) if mass else (0,) * len(self.noise) for mass in self.cause)

    @cached_property
    def certificate(self) -> Certificate:
        """That the model reproduces the table exactly."""
        side = write_side(conditionals(self.table), self._coupling)
        certificate = envelope("causal-model", table=write_table(self.table), model=side)
        return checked(at_order(certificate, self.order))

    def do(self, x: Hashable) -> dict[Hashable, Fraction]:
        """The distribution of Y under do(X = x). Both are named by their labels."""
        effect = dict.fromkeys(self.table.labels[1], Fraction(0))
        for y, mass in zip(self.mechanism[self._index(x)], self.noise, strict=True):
            effect[self.table.labels[1][y]] += mass
        return effect

    def counterfactual(self, x: Hashable, y: Hashable, *, had: Hashable) -> Counterfactual:
        """Given X = x and Y = y, the chance of each outcome had X been `had`. All are labels."""
        return Counterfactual(WhatIf.of(self.table, x, y, had), self._coupling)

    def sample(
        self, count: int, seed: int = 0, do: Hashable = None
    ) -> list[tuple[Hashable, Hashable]]:
        """Pairs of labels (x, y), under do(X = `do`) if that is given."""
        require_whole(count, "the number of samples", 0, 10**8)
        dice = Random(seed)
        (rows, columns) = self.table.labels
        noises = dice.choices(range(len(self.noise)), list(map(float, self.noise)), k=count)
        if do is None:
            causes = dice.choices(range(len(rows)), list(map(float, self.cause)), k=count)
        else:
            causes = [self._index(do)] * count
        return [
            (rows[x], columns[self.mechanism[x][e]]) for x, e in zip(causes, noises, strict=True)
        ]

    def _index(self, x: Hashable) -> int:
        rows = list(self.table.labels[0])
        if x not in rows or not self.cause[rows.index(x)]:
            raise InputError(
                f"X = {quote(x)} never occurs, so the table says nothing of its effect"
            )
        return rows.index(x)

    @property
    def _noise_name(self) -> str:
        return next(letter for letter in "EUN" if letter not in self.table.names)

    def _exhibit(self) -> Exhibit:
        cause, effect = self.table.names
        noise, bits = self._noise_name, self.entropy
        finding = (
            f"A model {effect} = f({cause}, {noise}), whose noise {noise} is independent of "
            f"{cause}. H({noise}) is {words.between(Bracket((bits, bits)))} bits. Each row is a "
            f"value of {noise}, and has the {effect} that it gives for each {cause}."
        )
        occurring = [x for x, mass in enumerate(self.cause) if mass]
        notes = [words.entropy_words(self.order)]
        if len(occurring) > _MOST_CAUSES:
            notes.insert(0, f"Only {_MOST_CAUSES} of the {len(occurring)} causes are shown.")
        stated = Evidence(self.certificate, self.order).noise(
            self.table.weights, "X->Y", bits, bits
        )
        subject = "That the model reproduces the observed table exactly"
        notes.append(words.evidence_for(subject, stated.high_rung))
        return Exhibit(finding, self._layout(occurring[:_MOST_CAUSES]), notes)

    def _layout(self, causes: list[int]) -> Layout:
        xs, ys = self.table.labels
        likeliest = nlargest(_MOST_NOISES, range(len(self.noise)), key=self.noise.__getitem__)
        rows: list[list[Entry]] = [
            [str(e), self.noise[e], *(as_text(ys[self.mechanism[x][e]]) for x in causes)]
            for e in likeliest
        ]
        header = [self._noise_name, "probability", *(as_text(xs[x]) for x in causes)]
        return Layout(header, rows, len(self.noise) - len(rows), "less likely values of the noise")

    def __repr__(self) -> str:
        cause, effect = self.table.names
        bits = f"{self.entropy:.6f} bits{of_order(self.order)}"
        return f"<Model {effect} = f({cause}, E): H(E) = {bits}>"


def model(
    table: Any,
    method: str = "greedy",
    time_limit: float | None = None,
    *,
    normalize: bool = False,
    order: Any = 1,
) -> Model:
    """A model of a joint table whose rows are X, by a method of `couple` or by "optimum".

    The default is Algorithm 1's model. "optimum" seeks the least entropy of the noise, and gives
    the best found after `time_limit` seconds. `order` is that of the entropy, as for `couple`.

    >>> model([[1, 1], [0, 2]]).mechanism
    ((0, 1), (1, 1))
    """
    order = read_order(order)
    methods = {name: algorithm.run for name, algorithm in every(Algorithm).items()}
    methods["optimum"] = lambda rows: optimum(rows, time_limit=time_limit, order=order).coupling
    joint = as_table(table, normalize)
    found = Model(joint, choose(method, methods, "method")(conditionals(joint)), order)
    found.certificate  # noqa: B018 (no model leaves unchecked)
    return found


def conditionals(table: Table) -> Marginals:
    rows = [row for row in table.weights if any(row)]
    common_denominator(sum(row) // gcd(*row) for row in rows)
    return Marginals.of(rows)


def write_side(marginals: Marginals, noise: Coupling, *steps: Any) -> dict[str, Any]:
    """The checker derives the conditionals from the table, so they are left out."""
    body = about(marginals, {"noise": noise}, *steps)
    return {"couplings": body["couplings"], "steps": body["steps"]}
