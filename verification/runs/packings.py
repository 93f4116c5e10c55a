"""The rule for a witness in runs."""

from itertools import zip_longest

from ..reading import brief, index, require, require_equal, within
from ..statements import PacksInto
from ..steps import Packed, Packing, Run
from ..work import spend
from .instance import RunInstance, merged, weight_of


def packing(instance: RunInstance, step: Packing) -> PacksInto:
    """Each atom lies in one state of each marginal, and so in one cell of a coupling.

    Atoms that share a cell merge, which lowers the entropy at every order.
    """
    require_equal(weight_of(step.atoms), instance.total, "the sum of the atoms")
    require_equal(len(step.packings), len(instance.marginals), "the number of packings")
    instance.spend_on_marginals()
    for k, (packed, marginal) in enumerate(zip(step.packings, instance.marginals, strict=True)):
        with within(f"marginal {k}"):
            spend(instance.cost * (len(step.atoms) + sum(len(members) for members, _ in packed)))
            for made, wanted in zip_longest(_states(step.atoms, packed), marginal, fillvalue=()):
                require(made == wanted, "the packed states are not the marginal's")
    return PacksInto(instance.admit(step.coupling, step.atoms))


def _states(atoms: list[Run], packed: list[Packed]) -> list[Run]:
    """An atom that no listed state uses is a state of its own."""
    unused = [count for _, count in atoms]
    states = []
    for members, count in packed:
        weight = 0
        for position, each in members:
            index(position, len(atoms), "an atom's position")
            # Tested first, so that no product is of numbers past the total.
            is_short = max(each, count) > unused[position] or each * count > unused[position]
            require(not is_short, f"atom {brief(position)} is used more often than it occurs")
            unused[position] -= each * count
            weight += each * atoms[position][0]
        states.append((weight, count))
    return merged(states + [(atom[0], count) for atom, count in zip(atoms, unused, strict=True)])
