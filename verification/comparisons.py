"""Rules behind a counterexample or a record: who made a coupling, and how entropies compare."""

from collections.abc import Mapping
from fractions import Fraction

from .algorithms import on_numbers
from .instance import Instance
from .logsum import combine, constant
from .reading import Rejected, brief, choice, require_equal
from .statements import ALGORITHMS, Coupling, Exceeds, HasFloor, IsOutput, Masses, write_sum
from .steps import AlgorithmOutput, Inequality
from .work import spend


def algorithm_output(instance: Instance, step: AlgorithmOutput) -> IsOutput:
    """Run the paper's algorithm again."""
    x = instance.coupling(step.coupling)
    name = choice(step.algorithm, ALGORITHMS, "algorithm")
    spend(3 * len(x.weights) * len(x.axes) + sum(map(len, instance.marginals)))
    output = on_numbers(instance.marginals, name == "two-phase", len(x.weights))
    factor = x.total // instance.total
    # Both sum to 1, so agreement on the cells of x leaves the output no other cell.
    for s, cell in enumerate(x.cells):
        if output.get(cell, 0) * factor != x.weights[s]:
            what = f"the mass that {ALGORITHMS[name]} gives cell {brief(cell)}"
            require_equal(Fraction(output.get(cell, 0), instance.total), x.mass(s), what)
    return IsOutput(x, name)


def inequality(instance: Instance, step: Inequality) -> Exceeds:
    return exceeds(step, instance.bounds, instance.couplings)


def exceeds(
    step: Inequality, bounds: Mapping[str, HasFloor], couplings: Mapping[str, Coupling | Masses]
) -> Exceeds:
    """A rational combination of entropies and proved bounds is strictly above a rational."""
    known = {name: bound.value for name, bound in bounds.items()}
    known |= {f'H("{name}")': x.entropy for name, x in couplings.items()}
    value = combine((w, known[choice(name, known, "quantity")]) for name, w in step.terms.items())
    if (value - constant(step.exceeds)).sign() <= 0:
        written = write_sum(step.terms)
        raise Rejected(f"{written} is {value}, which does not exceed {brief(step.exceeds)}")
    return Exceeds(step.terms, step.exceeds, value)
