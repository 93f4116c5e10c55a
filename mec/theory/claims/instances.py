"""Where the instances come from: seeded families, exhaustive sweeps, or the caller."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations_with_replacement, groupby, pairwise
from math import comb, prod
from random import Random
from typing import Any

from ...api.certificates import require_short
from ...core.errors import InputError, choose, require_whole
from ...core.limits import MAX_INSTANCES, MAX_SWEPT_MARGINALS
from ...core.marginals import Marginals, describe_shape
from ...jobs.checkpoint import digest
from ...reading.marginals import as_marginals
from ...reading.shapes import Shape, read_shape

SMALL_SHAPES = (
    *((a, b) for a in range(2, 7) for b in range(max(2, a - 1), a + 1)),
    *((2, 2, 2), (2, 2, 2), (2, 2, 3), (2, 3, 3), (3, 3, 3), (2, 2, 2, 2)),
)


@dataclass(frozen=True)
class Source:
    """A fixed, numbered list of instances. Sources can be added."""

    description: str
    _count: int
    _instance: Callable[[int], Marginals] = field(repr=False, compare=False)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> Marginals:
        return self._instance(range(self._count)[number])

    def __iter__(self) -> Iterator[Marginals]:
        return map(self._instance, range(self._count))

    def __add__(self, other: "Source") -> "Source":
        def instance(number: int) -> Marginals:
            return self[number] if number < len(self) else other[number - len(self)]

        return Source(f"{self.description}; {other.description}", len(self) + len(other), instance)


def given_instances(instances: Iterable[Any]) -> Source:
    """Your own list of instances, each as `couple` takes it.

    >>> given_instances([[[1, 1], [2, 1]], [[3, 1], [1, 1, 2]]])[1]
    <Marginals [[3, 1], [1, 1, 2]] / 4>
    """
    listed = list(map(as_marginals, instances))
    for marginals in listed:
        require_short(marginals.total)
    name = digest([marginals.weights for marginals in listed])[:8]
    return Source(f"{len(listed)} given instances ({name})", len(listed), listed.__getitem__)


def _cut(dice: Random, n: int, total: int) -> list[int]:
    cuts = sorted(dice.randint(0, total) for _ in range(n - 1))
    return [b - a for a, b in pairwise([0, *cuts, total])]


def _with_zeros(dice: Random, n: int) -> list[int]:
    zeros = dice.randint(0, n // 2)
    return dice.sample(_cut(dice, n - zeros, 60) + [0] * zeros, n)


FAMILIES: dict[str, Callable[[Random, int], list[int]]] = {
    "dirichlet": lambda dice, n: _cut(dice, n, 10**6),
    "percent": lambda dice, n: _cut(dice, n, 100),
    "near-uniform": lambda dice, n: [dice.randint(90, 110) for _ in range(n)],
    "peaked": lambda dice, n: [int(2 ** dice.uniform(0, 9)) for _ in range(n)],
    "ties": lambda dice, n: [dice.randint(1, 3) for _ in range(n)],
    "zeros": _with_zeros,
}


def random_instances(
    count: int, shape: Shape | None = None, family: str | None = None, seed: int = 0
) -> Source:
    """Seeded random instances: by default, of many small shapes and of every family.

    The families are dirichlet, percent, near-uniform, peaked, ties and zeros.

    >>> random_instances(100, "3x4", "ties")[0].shape
    (3, 4)
    """
    require_whole(count, "the number of instances", 1, MAX_INSTANCES)
    require_whole(seed, "the seed")
    shapes = SMALL_SHAPES if shape is None else (read_shape(shape),)
    draws = list(FAMILIES.values()) if family is None else [choose(family, FAMILIES, "family")]

    def instance(number: int) -> Marginals:
        dice = Random(f"{seed}:{number}")
        return Marginals.of(draws[number % len(draws)](dice, n) for n in dice.choice(shapes))

    sizes = "up to 6x6, 3x3x3 and 2x2x2x2" if shape is None else describe_shape(shapes[0])
    return Source(
        f"{count} random instances, {sizes} ({family or 'all families'}, seed {seed})",
        count,
        instance,
    )


def sweep(shape: Shape, denominator: int, every_order: bool = False) -> Source:
    """Every instance in multiples of 1/denominator, up to the order of states and of marginals.

    That suits a claim that no reordering affects. For any other, pass `every_order`.

    >>> len(sweep("4x4", 20))
    5886
    """
    sizes = sorted(read_shape(shape))
    require_whole(denominator, "the denominator", 1, 10**4)
    if every_order:
        return _ordered_sweep(read_shape(shape), denominator)
    groups = [(n, len(list(same))) for n, same in groupby(sizes)]
    count = prod(comb(len(_partitions(denominator, n)) + k - 1, k) for n, k in groups)
    if count > MAX_INSTANCES:
        raise InputError(f"the sweep is past the limit of {MAX_INSTANCES} instances")
    description = (
        f"all {count} sorted instances {describe_shape(sizes)} at denominator {denominator}"
    )
    return Source(description, count, partial(_swept, groups, denominator))


def _ordered_sweep(shape: tuple[int, ...], denominator: int) -> Source:
    counts = [comb(denominator + n - 1, n - 1) for n in shape]
    if prod(counts) > MAX_INSTANCES or max(counts) > MAX_SWEPT_MARGINALS:
        raise InputError(
            f"the sweep is past the limit of {MAX_INSTANCES} instances "
            f"or {MAX_SWEPT_MARGINALS} rows"
        )

    def instance(number: int) -> Marginals:
        places = ((number // prod(counts[:k])) % count for k, count in enumerate(counts))
        return Marginals.of(
            _compositions(denominator, n)[at] for n, at in zip(shape, places, strict=True)
        )

    size = f"{describe_shape(shape)} at denominator {denominator}"
    return Source(f"all {prod(counts)} instances {size}, in every order", prod(counts), instance)


@cache
def _compositions(total: int, n: int) -> list[list[int]]:
    cuts = combinations_with_replacement(range(total + 1), n - 1)
    return [[b - a for a, b in pairwise([0, *cut, total])] for cut in cuts]


def _swept(groups: list[tuple[int, int]], denominator: int, number: int) -> Marginals:
    rows: list[tuple[int, ...]] = []
    for n, k in groups:
        choices = _multisets(denominator, n, k)
        number, which = divmod(number, len(choices))
        rows += choices[which]
    return Marginals.of(rows)


@cache
def _multisets(denominator: int, n: int, k: int) -> list[tuple[tuple[int, ...], ...]]:
    return list(combinations_with_replacement(_partitions(denominator, n), k))


@cache
def _partitions(total: int, n: int) -> list[tuple[int, ...]]:
    from sympy.utilities.iterables import partitions

    found = []
    for parts in partitions(total, m=n):
        row = sorted((size for size, times in parts.items() for _ in range(times)), reverse=True)
        found.append((*row, *[0] * (n - len(row))))
        if len(found) > MAX_SWEPT_MARGINALS:
            raise InputError(
                f"the sweep is past the limit of {MAX_SWEPT_MARGINALS} distinct marginals"
            )
    return found


def default_source(effort: int = 1, seed: int = 0) -> Source:
    require_whole(effort, "the effort", 1, 10**4)
    return sweep("3x3", 10) + sweep("2x2x2", 12) + random_instances(600 * effort, seed=seed)
