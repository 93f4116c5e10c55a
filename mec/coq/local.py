"""The rules about one coupling. Each writes a theorem under the name that it is given.

At any order, those on local minima speak of Shannon's entropy.
"""

from fractions import Fraction
from math import lcm

from ..checker import LogSum, choice, steps
from .instance import Instance, Tensor
from .measures import Measure
from .reals import Real, combination
from .script import Script
from .syntax import integer, listed, natural, naturals

_ALGORITHMS = {"greedy": ("greedy", "output_1"), "two-phase": ("two_phase", "output_2")}
_SHANNON = Measure(1)


def algorithm_output(instance: Instance, name: str, step: steps.AlgorithmOutput) -> None:
    x = instance.tensor(step.coupling)
    rule, output = _ALGORITHMS[choice(step.algorithm, _ALGORITHMS, "algorithm")]
    check = instance.script.compute(name, f"Outputs.check_{rule} weights {x.cells}")
    statement = f"forall c, {x.name} c = {output} ps c"
    instance.script.prove(name, statement, f"Outputs.{rule}_sound {x.check} {check}")


def elimination_order(instance: Instance, name: str, step: steps.EliminationOrder) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    witness = script.define(f"{name}_order", "list N", naturals(step.order))
    check = script.compute(name, f"Witnesses.check_order weights {x.cells} {witness}")
    script.prove(name, _is_vertex(x), f"Witnesses.order_sound {x.check} {check}")


def right_inverse(instance: Instance, name: str, step: steps.RightInverse) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    inverse = _write_inverse(script, name, step.inverse)
    check = script.compute(name, f"Witnesses.check_inverse weights {x.cells} {inverse}")
    script.prove(name, _is_vertex(x), f"Witnesses.inverse_sound {x.check} {check}")


def radius(instance: Instance, name: str, step: steps.Radius) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    inverse = _write_inverse(script, name, step.inverse)
    above, below = integer(step.radius.numerator), integer(step.radius.denominator)
    test = f"Radii.check_radius denominator weights {x.cells} {inverse} {above} {below}"
    check = script.compute(name, test)
    nearby = f"coupling ps y -> 0 < distance ps {x.name} y <= {above} / {below}"
    statement = f"forall y, {nearby} -> entropy ps {x.name} < entropy ps y"
    script.prove(name, statement, f"Radii.radius_sound {x.check} {check}")


def u_vectors(instance: Instance, name: str, step: steps.UVectors) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    forms = listed(listed(map(_write_form, block)) for block in step.u)
    witness = script.define(f"{name}_u", "list (list Forms.form)", forms)
    check = script.compute(name, f"Witnesses.check_u denominator weights {x.cells} {witness}")
    statement = f"has_u_vectors ps {x.name} /\\ quasi_independent ps {x.name}"
    script.prove(name, statement, f"Witnesses.u_sound {x.check} {check}")


def unbalanced_cycle(instance: Instance, name: str, step: steps.UnbalancedCycle) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    _, y = _write_cycle(script, name, step.y)
    check = script.compute(name, f"Cycles.check_unbalanced denominator weights {x.cells} {y}")
    statement = f"~ quasi_independent ps {x.name}"
    script.prove(name, statement, f"Cycles.unbalanced_sound {x.check} {check}")


def descent(instance: Instance, name: str, step: steps.Descent) -> None:
    x, better = instance.tensor(step.coupling), instance.tensor(step.better)
    script = instance.script
    scale, y = _write_cycle(script, name, step.y)
    test = f"Cycles.check_descent denominator weights {x.cells} {better.cells} {scale} {y}"
    check = script.compute(name, test)
    statement = f"~ local_minimum ps {x.name} /\\ entropy ps {better.name} < entropy ps {x.name}"
    script.prove(name, statement, f"Cycles.descent_sound {x.check} {better.check} {check}")
    if instance.measure != _SHANNON:  # Otherwise both entropies have their decimals already.
        (before, high), (after, low) = _shannons(x), _shannons(better)
        gain = combination([(Fraction(1), before), (Fraction(-1), after)])
        script.enclose(f"{name}_gain", gain, high - low)


def _shannons(x: Tensor) -> tuple[Real, LogSum]:
    """Its entropy at order 1, and a guess of that."""
    bits = _SHANNON.of_coupling(x.name, x.cells, x.check)
    return bits, _SHANNON.guess(x.listing.weights, x.listing.total)


def _write_inverse(script: Script, name: str, blocks: list[list[dict[int, Fraction]]]) -> str:
    """Returns the two arguments of a test: the common denominator, and the numerators' name."""
    scale = lcm(*(w.denominator for block in blocks for row in block for w in row.values()))
    rows = listed(listed(_write_sparse(row, scale) for row in block) for block in blocks)
    witness = script.define(f"{name}_inverse", "list (list Witnesses.sparse)", f"({rows})%Z")
    return f"{integer(scale)} {witness}"


def _write_cycle(script: Script, name: str, y: dict[int, Fraction]) -> tuple[str, str]:
    """Returns the common denominator, and the numerators' name."""
    scale = lcm(*(w.denominator for w in y.values()))
    witness = script.define(f"{name}_y", "Witnesses.sparse", f"({_write_sparse(y, scale)})%Z")
    return integer(scale), witness


def _write_sparse(row: dict[int, Fraction], scale: int) -> str:
    return listed(f"({natural(at)}%N, {integer(int(w * scale))})" for at, w in row.items())


def _is_vertex(x: Tensor) -> str:
    facts = ("independent_rows", "quasi_independent", "strict_local_minimum")
    return " /\\ ".join(f"{fact} ps {x.name}" for fact in facts)


def _write_form(value: LogSum) -> str:
    terms = listed(f"({integer(c)}, {integer(n)}%positive)" for n, c in value.terms.items())
    return f"Forms.Form ({terms})%Z {integer(value.scale)}"
