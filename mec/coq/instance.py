"""The start of a Coq file: the marginals and the couplings, for the steps to speak of."""

from dataclasses import dataclass, field
from math import lcm
from typing import NamedTuple

from verification import Rejected

from ..checker import Order, choice, parsing, within
from .measures import Measure
from .omissions import Unchecked
from .reals import Real
from .script import Script
from .syntax import integer, listed, naturals


class Tensor(NamedTuple):
    """The Coq names that belong to one coupling."""

    name: str
    cells: str
    check: str
    entropy: Real
    """At the order of the certificate."""
    listing: parsing.Listing


class ProvedFloor(NamedTuple):
    value: Real
    proof: str
    """That the value is at most the optimum."""


class ProvedVertices(NamedTuple):
    arguments: str
    """Their denominator and their listings, as the tests take them."""
    proof: str
    """That they span the polytope."""


class ProvedTables(NamedTuple):
    """Coq names, for a later pair tree to cite."""

    name: str
    check: str


@dataclass
class Instance:
    marginals: parsing.Weights
    script: Script
    order: Order
    tensors: dict[str, Tensor] = field(default_factory=dict)
    bounds: dict[str, ProvedFloor | None] = field(default_factory=dict)
    """None for a bound that Coq does not check."""
    vertices: ProvedVertices | Unchecked | None = None
    """What a `vertex-list` has proved, or why Coq was not given it."""
    tables: ProvedTables | None = None
    """What a `subadditive` step has proved."""

    @property
    def measure(self) -> Measure:
        return Measure.at(self.order)

    def floor(self, name: str, value: Real, proof: str) -> ProvedFloor:
        """State that the value is at most the optimum."""
        statement = f"{value.real} <= {self.measure.optimum()}"
        return ProvedFloor(value, self.script.prove(name, statement, proof))

    def listed_vertices(self) -> ProvedVertices:
        if self.vertices is None:
            raise Rejected("no earlier step lists the vertices")
        if isinstance(self.vertices, Unchecked):
            raise Unchecked("it needs the list of vertices, which is not checked")
        return self.vertices

    def tensor(self, name: str) -> Tensor:
        return self.tensors[choice(name, self.tensors, "coupling")]

    def bound(self, name: str) -> ProvedFloor:
        bound = self.bounds[choice(name, self.bounds, "bound")]
        if bound is None:
            raise Unchecked(f"it needs the {name} bound, which is not checked")
        return bound

    @property
    def entropies(self) -> dict[str, Real]:
        return {f'H("{name}")': x.entropy for name, x in self.tensors.items()}


def require_shannon(order: Order) -> None:
    if order != 1:
        raise Unchecked(f"the order {order} is not covered", "order")


def write_instance(certificate: parsing.AboutInstance, script: Script) -> Instance:
    """Over one denominator. Whether the numbers add up is for Coq to say."""
    measure = Measure.at(certificate.order)
    rows, own_total = certificate.marginals
    total = lcm(own_total, *(listing.total for listing in certificate.couplings.values()))
    integer(total)  # One that is too long to write must not be multiplied into every weight.
    factor = total // own_total
    marginals = parsing.Weights([[weight * factor for weight in row] for row in rows], total)
    instance = Instance(marginals, script, certificate.order)
    _write_marginals(script, marginals)
    for number, (name, listing) in enumerate(certificate.couplings.items()):
        place = script.place = f'coupling "{name}"'
        with within(place):
            listing = listing.over_multiple_of(total)
            instance.tensors[name] = _write_coupling(script, measure, number, listing)
    script.names = {name: x.name for name, x in instance.tensors.items()}
    return instance


def _write_marginals(script: Script, marginals: parsing.Weights) -> None:
    script.place = "the marginals"
    script.heading("The marginals")
    rows = listed(listed(map(integer, row)) for row in marginals.rows)
    script.define("denominator", "positive", integer(marginals.total))
    script.define("weights", "list (list Z)", f"({rows})%Z")
    script.define("share (w : Z)", "R", "IZR w / IZR (Zpos denominator)")
    script.define("ps", "marginals", "map (map share) weights")
    script.define(
        "tensor_with (listed : list (list N * Z))",
        "tensor",
        "tensor_of (map (fun '(c, w) => (map N.to_nat c, share w)) listed)",
    )
    check = script.compute("marginals", "Instances.check_marginals denominator weights")
    script.prove("ps_valid", "distributions ps", f"Instances.marginals_sound {check}")


def _write_coupling(
    script: Script, measure: Measure, number: int, listing: parsing.Listing
) -> Tensor:
    x = f"x{number}"
    script.heading(f"Coupling {number} of the certificate: its cells and their weights")
    entries = listed(
        f"({naturals(cell)}, {integer(weight)})"
        for cell, weight in zip(zip(*listing.axes, strict=True), listing.weights, strict=False)
    )
    cells = script.define(f"{x}_cells", "list (list N * Z)", f"({entries})%Z")
    script.define(x, "tensor", f"tensor_with {cells}")
    check = script.compute(x, f"Instances.check_coupling denominator weights {cells}")
    script.prove(f"{x}_couples", f"coupling ps {x}", f"Instances.coupling_sound {check}")

    bits = script.name_real(x, measure.of_coupling(x, cells, check))
    script.enclose(f"{x}_entropy", bits, measure.guess(listing.weights, listing.total))
    return Tensor(x, cells, check, bits, listing)
