"""The marginals of a certificate in runs, and what its steps establish."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import itemgetter

from ..orders import Order
from ..reading import brief, require, require_equal, require_room
from ..statements import HasFloor, Masses
from ..steps import Run
from ..work import spend, words


class RunInstance:
    def __init__(self, marginals: list[list[Run]], order: Order) -> None:
        require(marginals and all(marginals), "there must be a marginal, and each must have a run")
        self.total = weight_of(marginals[0])
        require_room(sum(map(len, marginals)), self.total)
        for k, marginal in enumerate(marginals):
            require_equal(weight_of(marginal), self.total, f"the sum of marginal {k}")
        self.marginals = list(map(merged, marginals))
        self.order = order
        self.masses: dict[str, Masses] = {}
        """Each has been shown to pack into every marginal."""
        self.bounds: dict[str, HasFloor] = {}
        self.cost = 1 + words(self.total) / 10 + words(self.total) ** 2 / 200
        """Of a few sums and a product, on numbers up to the total."""

    def spend_on_marginals(self) -> None:
        spend(2 * self.cost * sum(map(len, self.marginals)))

    def by_rank(self, first: list[Run], second: list[Run]) -> Iterator[tuple[int, int, int]]:
        """The weights of equal rank, and for how many ranks they last. Zeros pad the shorter."""
        spend(4 * self.cost * (len(first) + len(second)))
        ranks = max(sum(count for _, count in row) for row in (first, second))
        xs, ys = (chain(row, [(0, ranks)]) for row in (first, second))
        x = y = x_count = y_count = 0
        while ranks:
            x, x_count = (x, x_count) if x_count else next(xs)
            y, y_count = (y, y_count) if y_count else next(ys)
            span = min(x_count, y_count, ranks)
            yield x, y, span
            x_count, y_count, ranks = x_count - span, y_count - span, ranks - span

    def admit(self, name: str, runs: list[Run]) -> Masses:
        require(name not in self.masses, f"the name {brief(name)} is given twice")
        self.masses[name] = Masses(name, merged(runs), self.total, self.order)
        return self.masses[name]


def weight_of(runs: Iterable[Run]) -> int:
    total = 0
    for weight, count in runs:
        spend(words(weight) * words(count) / 100)
        total += weight * count
    return total


def merged(runs: Iterable[Run]) -> list[Run]:
    """Largest first, each weight once, and nothing empty. It hashes no stranger's numbers."""
    groups = groupby(sorted(runs, reverse=True), itemgetter(0))
    sums = ((weight, sum(count for _, count in group)) for weight, group in groups)
    return [(weight, count) for weight, count in sums if weight and count]
