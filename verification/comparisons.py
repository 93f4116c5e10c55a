"""Rules behind a counterexample or a record: who made a coupling, and how entropies compare."""

from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import Any

from .instance import Cell, Fact, Instance
from .logsum import combine, constant
from .reading import Rejected, brief, choice, rationals, require, require_equal

ALGORITHMS = {"greedy": "Algorithm 1", "two-phase": "Algorithm 2"}


def algorithm_output(instance: Instance, coupling: Any, algorithm: Any) -> Fact:
    """Run the paper's algorithm again, with ties to the lowest index."""
    x = instance.coupling(coupling)
    name = choice(algorithm, ALGORITHMS, "algorithm")
    left = [list(marginal) for marginal in instance.marginals]
    output: dict[Cell, int] = {}

    def place(cell: Cell) -> None:
        mass = min(marginal[i] for marginal, i in zip(left, cell, strict=True))
        if mass:
            output[cell] = mass
            for marginal, i in zip(left, cell, strict=True):
                marginal[i] -= mass

    if name == "two-phase":
        ranked = [sorted(range(len(p)), key=p.__getitem__, reverse=True) for p in left]
        for cell in zip(*ranked, strict=False):
            place(cell)
    heaps = [[(-weight, i) for i, weight in enumerate(marginal)] for marginal in left]
    for heap in heaps:
        heapify(heap)
    while heaps[0][0][0]:
        cell = tuple(heappop(heap)[1] for heap in heaps)
        place(cell)
        for heap, marginal, i in zip(heaps, left, cell, strict=True):
            heappush(heap, (-marginal[i], i))

    # Both sum to 1, so agreement on the cells of x leaves the output no other cell.
    for s, cell in enumerate(x.cells):
        mass = Fraction(output.get(cell, 0), instance.total)
        require_equal(mass, x.mass(s), f"the mass that {ALGORITHMS[name]} gives cell {brief(cell)}")
    return Fact(
        "algorithm-output",
        f"{x} is the output of {ALGORITHMS[name]}, with ties to the lowest index",
    )


def inequality(instance: Instance, terms: Any, exceeds: Any) -> Fact:
    """A rational combination of entropies and proved bounds is strictly above a rational."""
    known = {name: bound() for name, bound in instance.bounds.items()}
    known |= {f'H("{name}")': x.entropy for name, x in instance.couplings.items()}
    require(isinstance(terms, dict) and terms, "the terms must be an object with a key")
    names = [choice(name, known, "quantity") for name in terms]
    numerators, denominator = rationals([*terms.values(), exceeds])
    *weights, threshold = (Fraction(numerator, denominator) for numerator in numerators)
    value = combine(zip(weights, map(known.__getitem__, names), strict=True))
    written = write_combination(dict(zip(names, weights, strict=True)))
    if (value - constant(threshold)).sign() <= 0:
        raise Rejected(f"{written} is {value}, which does not exceed {brief(threshold)}")
    return Fact("inequality", f"{written} exceeds {threshold}: it is", lambda: value)


def write_combination(weights: dict[str, Fraction]) -> str:
    return " ".join(
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight)} '}{name}"
        for name, weight in weights.items()
    ).removeprefix("+ ")
