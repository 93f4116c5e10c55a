"""The start of a Coq file: the marginals and the couplings, for the steps to speak of."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from verification.logsum import entropy
from verification.reading import choice
from verification.steps import within

from .numbers import Listing, Numbers
from .quantities import Quantity
from .script import Script
from .syntax import integer, listed, naturals

_HEADER = """\
(** Theorems about one instance of minimum entropy coupling, written by mec from a certificate.
    To audit them, read Definitions.v, and here each Theorem and the definitions that it names.
    The checker is not imported, so it cannot change what a name means. *)

From Coq Require Import List NArith ZArith Reals.
From Mec Require Import Definitions.
From Mec.Proofs Require Bounds Profiles.
From Mec.Checker Require Forms Instances Outputs Witnesses LowerBounds Floors.
Import ListNotations.
Open Scope R_scope."""


class Unchecked(Exception):
    """Coq does not check this step. The message says why."""


class Tensor(NamedTuple):
    """The Coq names that belong to one coupling."""

    name: str
    cells: str
    check: str
    entropy: Quantity
    size: int


class Bound(NamedTuple):
    value: Quantity
    proof: str
    """That the value is at most the optimum."""


@dataclass
class Instance:
    numbers: Numbers
    script: Script
    tensors: dict[str, Tensor] = field(default_factory=dict)
    bounds: dict[str, Bound | None] = field(default_factory=dict)
    """None for a bound that Coq does not check."""

    def tensor(self, name: Any) -> Tensor:
        return self.tensors[choice(name, self.tensors, "coupling")]

    def bound(self, name: Any) -> Bound:
        bound = self.bounds[choice(name, self.bounds, "bound")]
        if bound is None:
            raise Unchecked(f"it needs the {name} bound, which is not checked")
        return bound

    @property
    def entropies(self) -> dict[str, Quantity]:
        return {f'H("{name}")': x.entropy for name, x in self.tensors.items()}


def write_instance(numbers: Numbers) -> Instance:
    instance = Instance(numbers, Script(_HEADER.split("\n")))
    _write_marginals(instance.script, numbers)
    for number, (name, listing) in enumerate(numbers.couplings.items()):
        place = instance.script.place = f'coupling "{name}"'
        with within(place):
            instance.tensors[name] = _write_coupling(instance.script, number, listing)
    return instance


def _write_marginals(script: Script, numbers: Numbers) -> None:
    script.place = "the marginals"
    script.heading("The marginals")
    rows = listed(listed(map(integer, row)) for row in numbers.marginals)
    script.define("denominator", "positive", integer(numbers.total))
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


def _write_coupling(script: Script, number: int, listing: Listing) -> Tensor:
    x = f"x{number}"
    script.heading(f"Coupling {number} of the certificate: its cells and their weights")
    entries = listed(
        f"({naturals(cell)}, {integer(weight)})"
        for cell, weight in zip(listing.cells, listing.weights, strict=True)
    )
    cells = script.define(f"{x}_cells", "list (list N * Z)", f"({entries})%Z")
    script.define(x, "tensor", f"tensor_with {cells}")
    check = script.compute(x, f"Instances.check_coupling denominator weights {cells}")
    script.prove(f"{x}_couples", f"coupling ps {x}", f"Instances.coupling_sound {check}")

    form = f"Instances.entropy_form denominator {cells}"
    bits = Quantity(f"entropy ps {x}", form, f"(Instances.entropy_sound {check})")
    bits = script.name_quantity(x, bits)
    guess = entropy([weight for weight in listing.weights if weight > 0], listing.total)
    script.enclose(f"{x}_entropy", bits, guess)
    return Tensor(x, cells, check, bits, len(listing.weights))
