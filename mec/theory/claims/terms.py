"""The terms of Theorems 2 and 3."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from ...core.entropy import Entropy
from ...reading.marginals import as_marginals


@dataclass(frozen=True)
class Terms:
    """What the first phase of Algorithm 2 leaves over, and what the theorems make of it."""

    T: Fraction
    l: tuple[tuple[Fraction, ...], ...]  # noqa: E741
    """Each marginal, sorted downward, less the pointwise least of them all."""
    binary_entropy: Entropy
    """H(T, 1 - T)."""
    bound: Entropy
    """The theorems' bound on Algorithm 2's gap: 1 - (m - 1) T log(1/T) + sum h(l) - max h(l)."""

    @property
    def sharp_bound(self) -> Entropy:
        """The bound with its constant 1 lowered to the binary entropy of T."""
        return self.bound - 1 + self.binary_entropy


def two_phase_terms(marginals: Any) -> Terms:
    """The terms of Theorems 2 and 3. Shorter marginals are padded with zeros.

    >>> two_phase_terms([[2, 2], [3, 1]]).T
    Fraction(1, 4)
    """
    instance = as_marginals(marginals)
    total = instance.total
    descending = (sorted(row, reverse=True) for row in instance.weights)
    ranks = zip_longest(*descending, fillvalue=0)
    rests = list(zip(*([weight - min(rank) for weight in rank] for rank in ranks), strict=True))
    left = sum(rests[0])
    entropies = [Entropy.of(rest, total) for rest in rests]
    return Terms(
        T=Fraction(left, total),
        l=tuple(tuple(Fraction(weight, total) for weight in rest) for rest in rests),
        binary_entropy=Entropy.of([left, total - left], total),
        bound=1 - (len(rests) - 1) * Entropy.of([left], total) - max(entropies) + sum(entropies),
    )
