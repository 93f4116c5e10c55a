"""The marginals and couplings that a certificate speaks of, and what its steps establish."""

from array import array as flat_array
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from .logsum import LogSum
from .orders import SHANNON, Order
from .parsing import Listing
from .reading import choice, indices, require, require_equal
from .statements import Coupling, HasFloor, IsCoupling, Vertex
from .work import spend, words


@dataclass(frozen=True)
class Tables:
    """Subadditive functions, in units of 1 / scale, on an even grid from 0 to the weight `top`."""

    functions: list[list[int]]
    scale: int
    top: int

    def at(self, k: int, weight: int) -> int:
        """Function k, in units of 1 / (top * scale)."""
        f = self.functions[k]
        j, part = divmod(weight * (len(f) - 1), self.top)
        return f[j] * (self.top - part) + (f[j + 1] * part if part else 0)

    def bound(self, marginals: Sequence[Sequence[int]]) -> Fraction:
        """The sum of each function over the states of its marginal."""
        value = sum(self.at(k, weight) for k, row in enumerate(marginals) for weight in row)
        return Fraction(value, self.top * self.scale)


@dataclass
class Instance:
    """Whole-number marginals that each sum to `total`, and what earlier steps established."""

    marginals: list[list[int]]
    total: int
    order: Order = SHANNON
    couplings: dict[str, Coupling] = field(default_factory=dict)
    triangular: set[Coupling] = field(default_factory=set)
    """The couplings whose cells are listed in an elimination order."""
    bounds: dict[str, HasFloor] = field(default_factory=dict)
    vertices: frozenset[Vertex] = frozenset()
    tables: Tables | None = None

    def __post_init__(self) -> None:
        rows = self.marginals
        require(rows and all(rows), "there must be a marginal, and each must have a state")
        for k, marginal in enumerate(rows):
            require(min(marginal) >= 0, f"marginal {k} has a negative state")
            if sum(marginal) != self.total:
                require_equal(Fraction(sum(marginal), self.total), 1, f"the sum of marginal {k}")

    def coupling(self, name: str) -> Coupling:
        """A rule that asks for one goes through its cells."""
        x = self.couplings[choice(name, self.couplings, "coupling")]
        spend(len(x.weights) * (len(x.axes) + 3 + words(x.total)))
        return x

    def admit(self, name: str, listing: Listing) -> IsCoupling:
        """A coupling is distinct positive cells that add up to every marginal."""
        axes, weights, total = listing = listing.over_multiple_of(self.total)
        require(weights, "a coupling needs a cell")
        require(min(weights) > 0, "a cell's mass is not positive")
        require_equal(len(axes), len(self.marginals), "the length of a cell")
        spend(sum(map(len, self.marginals)) * words(total))
        is_last_user = bytearray(len(weights))
        for k, states in enumerate(axes):
            _check_marginal(self, k, _sums(self, k, states, weights, is_last_user), total)
        x = Coupling(name, listing, self.order)
        if 0 in is_last_user:
            require(len(set(zip(*axes, strict=True))) == len(weights), "a cell is listed twice")
        else:  # Of two equal cells, the first would be the last user of no state.
            self.triangular.add(x)
        self.couplings[name] = x
        return IsCoupling(x)

    def add_bound(self, name: str, compute: Callable[[], LogSum]) -> HasFloor:
        require(name not in self.bounds, f"the {name} bound is given twice")
        self.bounds[name] = HasFloor(name, compute)
        return self.bounds[name]


def _sums(
    instance: Instance, k: int, states: Sequence[int], weights: list[int], is_last_user: bytearray
) -> list[int]:
    """The weight in each state of marginal k. The same pass marks the last cell in each state."""
    size = len(instance.marginals[k])
    indices(states, size, f"a state of marginal {k}")
    # A flat array spares a long instance most of its cache misses.
    sums = flat_array("Q", [0]) * size if sum(weights) < 2**63 else [0] * size
    backward = map(reversed, (range(len(weights)), states, weights))
    for position, state, weight in zip(*backward, strict=True):
        if later := sums[state]:
            sums[state] = later + weight
        else:  # Weights are positive, so no later cell has this state.
            sums[state] = weight
            is_last_user[position] = 1
    return list(sums)


def _check_marginal(instance: Instance, k: int, sums: list[int], total: int) -> None:
    marginal = instance.marginals[k]
    factor = total // instance.total
    if sums == marginal and factor == 1:
        return
    for state, (found, wanted) in enumerate(zip(sums, marginal, strict=True)):
        if found != wanted * factor:
            what = f"the mass in state {state} of marginal {k}"
            require_equal(Fraction(found, total), Fraction(wanted, instance.total), what)
