"""The rules about one coupling. Each writes a theorem under the name that it is given."""

from fractions import Fraction
from math import lcm

from ..checker import LogSum, choice, steps
from .instance import Instance, Tensor
from .syntax import integer, listed, natural, naturals

_ALGORITHMS = {"greedy": ("greedy", "output_1"), "two-phase": ("two_phase", "output_2")}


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
    blocks = step.inverse
    scale = lcm(*(w.denominator for block in blocks for row in block for w in row.values()))

    def write_row(row: dict[int, Fraction]) -> str:
        return listed(f"({natural(at)}%N, {integer(int(w * scale))})" for at, w in row.items())

    rows = listed(listed(map(write_row, block)) for block in blocks)
    witness = script.define(f"{name}_inverse", "list (list Witnesses.sparse)", f"({rows})%Z")
    test = f"Witnesses.check_inverse weights {x.cells} {integer(scale)} {witness}"
    check = script.compute(name, test)
    script.prove(name, _is_vertex(x), f"Witnesses.inverse_sound {x.check} {check}")


def u_vectors(instance: Instance, name: str, step: steps.UVectors) -> None:
    x = instance.tensor(step.coupling)
    script = instance.script
    forms = listed(listed(map(_write_form, block)) for block in step.u)
    witness = script.define(f"{name}_u", "list (list Forms.form)", forms)
    check = script.compute(name, f"Witnesses.check_u denominator weights {x.cells} {witness}")
    statement = f"has_u_vectors ps {x.name} /\\ quasi_independent ps {x.name}"
    script.prove(name, statement, f"Witnesses.u_sound {x.check} {check}")


def _is_vertex(x: Tensor) -> str:
    facts = ("independent_rows", "quasi_independent", "strict_local_minimum")
    return " /\\ ".join(f"{fact} ps {x.name}" for fact in facts)


def _write_form(value: LogSum) -> str:
    terms = listed(f"({integer(c)}, {integer(n)}%positive)" for n, c in value.terms.items())
    return f"Forms.Form ({terms})%Z {integer(value.scale)}"
