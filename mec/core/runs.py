"""Marginals with few distinct masses and any number of states. A run is a mass and its count."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from math import gcd, log10
from typing import Any

from .errors import InputError, quote, require_whole
from .limits import (
    MAX_DENOMINATOR_DIGITS,
    MAX_EXPANDED_STATES,
    MAX_POWER_WORK,
    MAX_RUN_BITS,
    MAX_RUNS,
)
from .marginals import Labels, Marginals, describe_shape
from .numbers import FLOAT_WHOLES, common_denominator, read_fraction, rounding_error

Counts = dict[int, int]
"""How many states have each positive whole weight, largest first."""


class Runs(Mapping[Fraction, int]):
    """One marginal, as {mass: how many states have it}, or as such pairs. It is read-only.

    As in a list, whole masses are divided by their sum, and any others must add up to 1 or 100.

    >>> Runs({"1/2": 1, "1/2000": 1000})
    Runs({1/2: 1, 1/2000: 1000})
    """

    def __init__(self, runs: Mapping[Any, Any] | Iterable[Sequence[Any]]) -> None:
        if isinstance(runs, str) or not isinstance(runs, Iterable):
            raise InputError(f"runs are {{mass: count}} or [mass, count] pairs, not {quote(runs)}")
        counts: Counter[Fraction] = Counter()
        self._error = 0.0
        for run in runs.items() if isinstance(runs, Mapping) else runs:
            if isinstance(run, str | Mapping | Set) or not _is_pair(run):
                raise InputError(f"a run is a mass and a count, not {quote(run)}")
            mass = read_fraction(run[0])
            if mass < 0:
                raise InputError(f"the mass {quote(run[0])} of a run is negative")
            counts[mass] += _read_count(*run)
            self._error = max(self._error, rounding_error(type(run[0])))
        self._counts = largest_first(counts)
        if not self._counts:
            raise InputError("the runs hold no mass")

    @property
    def states(self) -> int:
        """How many there are in all."""
        return sum(self.values())

    def __getitem__(self, mass: Fraction) -> int:
        return self._counts[mass]

    def __iter__(self) -> Iterator[Fraction]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        if len(self) > 12 or max(self.states, *(max(m.as_integer_ratio()) for m in self)) > 10**20:
            return f"<Runs: {len(self)} masses, on {describe_count(self.states)} states>"
        return f"Runs({{{', '.join(f'{mass}: {count}' for mass, count in self.items())}}})"


def _is_pair(run: Any) -> bool:
    return getattr(run, "ndim", 1) == 1 and hasattr(run, "__len__") and len(run) == 2


def _read_count(mass: object, count: Any) -> int:
    what = f"the count of mass {quote(mass)}"
    try:
        number = read_fraction(count)
    except InputError as error:
        raise InputError(f"{what} must be a whole number: {error}") from None
    if number.denominator > 1:
        raise InputError(f"{what} must be a whole number, not {quote(count)}")
    if number < 0:
        raise InputError(f"{what} is negative")
    if number.numerator >= FLOAT_WHOLES and rounding_error(type(count)):
        raise InputError(f"{what} is too large for a float to be exact; give it as an int")
    return number.numerator


def power(weights: Iterable[Any] | Runs, n: int) -> Runs:
    """The runs of n independent copies of one source. Its weights are divided by their sum.

    >>> power([2, 1], 2)
    Runs({4/9: 1, 2/9: 2, 1/9: 1})
    """
    if isinstance(weights, str) or not isinstance(weights, Iterable):
        raise InputError(f"the weights must be a list of numbers, not {quote(weights)}")
    if not isinstance(weights, Runs):
        masses = weights.values() if isinstance(weights, Mapping) else weights
        weights = Runs((mass, 1) for mass in masses)
    counts = power_of(whole_counts(weights), n)
    return as_fractions(counts, weight_of(counts))


def power_of(source: Counts, n: int) -> Counts:
    require_whole(n, "the number of copies", least=1)
    source = in_lowest_terms(source)
    total = weight_of(source)
    if total == 1:
        return source
    if n * log10(total) >= MAX_DENOMINATOR_DIGITS:
        raise InputError(
            f"the denominator of {n} copies is past the limit of {MAX_DENOMINATOR_DIGITS} digits"
        )
    if len(source) == 2:  # The binomial coefficients take one pass.
        (high, high_count), (low, low_count) = source.items()
        weight, count = high ** int(n), high_count ** int(n)
        counts = {weight: count}
        for k in range(int(n)):
            weight = weight // high * low
            count = counts[weight] = count * (int(n) - k) * low_count // ((k + 1) * high_count)
        return counts
    return _by_products(source, int(n))


def _by_products(source: Counts, n: int) -> Counts:
    counts, work = {1: 1}, 0
    for copies in range(n):
        # The runs never get fewer, so each copy to come costs at least as much as this one.
        if work + (n - copies) * len(counts) * len(source) > MAX_POWER_WORK:
            raise InputError(f"{n} copies are past the limit of {MAX_POWER_WORK} products")
        work += len(counts) * len(source)
        longer: Counter[int] = Counter()
        for weight, count in source.items():
            for other, others in counts.items():
                longer[weight * other] += count * others
            require_few(len(longer), max(longer))
        counts = longer
    return largest_first(counts)


def most_runs(total: int) -> int:
    return min(MAX_RUNS, MAX_RUN_BITS // total.bit_length())


def require_few(runs: int, total: int) -> None:
    if runs > most_runs(total):
        raise InputError(f"the runs are past the limit of {most_runs(total)}, for numbers so long")


def largest_first(counts: Mapping[Any, int]) -> dict[Any, int]:
    return {mass: count for mass, count in sorted(counts.items(), reverse=True) if mass and count}


def weight_of(counts: Mapping[Any, int]) -> Any:
    return sum(weight * count for weight, count in counts.items())


def in_lowest_terms(counts: Counts) -> Counts:
    divisor = gcd(*counts)
    return {weight // divisor: count for weight, count in counts.items()}


def whole_counts(runs: Runs) -> Counts:
    scale = common_denominator(mass.denominator for mass in runs)
    return {mass.numerator * (scale // mass.denominator): count for mass, count in runs.items()}


def as_fractions(counts: Counts, total: int) -> Runs:
    """From trusted weights."""
    runs = Runs.__new__(Runs)
    runs._counts = {Fraction(weight, total): count for weight, count in counts.items()}
    runs._error = 0.0
    return runs


def float_error(runs: Runs) -> float:
    """The relative error of its masses, which is 0 unless they were given as floats."""
    return runs._error


def describe_count(count: int) -> str:
    if count < 10**12:
        return str(count)
    exponent = int(log10(count))
    return f"~{count / 10**exponent:.2f}e{exponent}"


class RunMarginals(Marginals):
    """Marginals that are held as runs. What lists the states expands them, if they are few.

    The states of a marginal then fall from large to small, unless it was given as a list.
    """

    counts: tuple[Counts, ...]
    _listed: Mapping[int, Marginals]

    def __init__(
        self,
        rows: Sequence[Counts],
        names: Sequence[Hashable] = (),
        listed: Mapping[int, Marginals] | None = None,
        repair: Fraction = Fraction(0),
        notes: tuple[str, ...] = (),
        is_limited: bool = True,
    ) -> None:
        """Each row is divided by its own sum. `listed` has those that were given state by state."""
        rows = list(map(in_lowest_terms, rows))
        sums = list(map(weight_of, rows))
        total = common_denominator(sums)
        if is_limited:
            require_few(sum(map(len, rows)), total)
        factors = (total // own for own in sums)
        counts = tuple(
            {weight * factor: count for weight, count in row.items()}
            for row, factor in zip(rows, factors, strict=True)
        )
        names = tuple(names or range(len(rows)))
        vars(self).update(counts=counts, total=total, names=names, repair=repair, notes=notes)
        vars(self)["_listed"] = listed or {}

    @cached_property
    def runs(self) -> tuple[Runs, ...]:
        return tuple(as_fractions(row, self.total) for row in self.counts)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(
            self._listed[k].shape[0] if k in self._listed else sum(row.values())
            for k, row in enumerate(self.counts)
        )

    @cached_property
    def expanded(self) -> Marginals:
        """Raises `InputError` if the states are too many."""
        if (states := sum(self.shape)) > MAX_EXPANDED_STATES:
            raise InputError(
                f"these runs have {describe_count(states)} states, past the limit of "
                f"{MAX_EXPANDED_STATES} for listing states or cells; only Algorithms 1 and 2 and "
                "the closed-form bounds do without, and a coupling's masses are in its `runs`"
            )
        weights, labels = zip(*map(self._states_of, range(len(self))), strict=True)
        return Marginals(weights, self.total, self.names, labels, self.repair, self.notes)

    def _states_of(self, k: int) -> tuple[tuple[int, ...], Sequence[Hashable]]:
        if own := self._listed.get(k):
            return tuple(w * self.total // own.total for w in own.weights[0]), own.labels[0]
        states = tuple(Counter(self.counts[k]).elements())
        return states, range(len(states))

    @property
    def weights(self) -> tuple[tuple[int, ...], ...]:
        return self.expanded.weights

    @property
    def labels(self) -> Labels:
        return self.expanded.labels

    def __len__(self) -> int:
        return len(self.counts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RunMarginals) and self.counts == other.counts

    def __hash__(self) -> int:
        return hash(self.total)

    def __repr__(self) -> str:
        return f"<Marginals in runs: {describe_marginals(self)}>"


def describe_marginals(marginals: Marginals) -> str:
    if not isinstance(marginals, RunMarginals):
        return describe_shape(marginals.shape)
    states = describe_count(max(marginals.shape))
    runs = sum(map(len, marginals.counts))
    return f"{len(marginals)} marginals of up to {states} states, in {runs} runs"


def powers_of(marginals: RunMarginals, n: int) -> RunMarginals:
    rows = [power_of(row, n) for row in marginals.counts]
    notes = (*marginals.notes, f"{n} independent copies of each")
    return RunMarginals(rows, marginals.names, None, marginals.repair, notes)


def expanded(marginals: Marginals) -> Marginals:
    return marginals.expanded if isinstance(marginals, RunMarginals) else marginals


def rows_of(marginals: Marginals) -> Sequence[Sequence[int] | Counts]:
    """Without expanding any runs."""
    return marginals.counts if isinstance(marginals, RunMarginals) else marginals.weights
