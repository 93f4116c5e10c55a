"""The rules about one coupling. Each writes a theorem under the name that it is given."""

from math import lcm
from typing import Any

from verification.reading import array, choice, rationals, require, sparse

from .instance import Instance, Tensor
from .syntax import integer, listed, naturals

_ALGORITHMS = {"greedy": ("greedy", "output_1"), "two-phase": ("two_phase", "output_2")}


def algorithm_output(instance: Instance, name: str, coupling: Any, algorithm: Any) -> None:
    x = instance.tensor(coupling)
    rule, output = _ALGORITHMS[choice(algorithm, _ALGORITHMS, "algorithm")]
    check = instance.script.compute(name, f"Outputs.check_{rule} weights {x.cells}")
    statement = f"forall c, {x.name} c = {output} ps c"
    instance.script.prove(name, statement, f"Outputs.{rule}_sound {x.check} {check}")


def elimination_order(instance: Instance, name: str, coupling: Any, order: Any) -> None:
    x = instance.tensor(coupling)
    script = instance.script
    witness = script.define(f"{name}_order", "list N", naturals(array(order, "the order")))
    check = script.compute(name, f"Witnesses.check_order weights {x.cells} {witness}")
    script.prove(name, _is_vertex(x), f"Witnesses.order_sound {x.check} {check}")


def right_inverse(instance: Instance, name: str, coupling: Any, inverse: Any) -> None:
    x = instance.tensor(coupling)
    script = instance.script
    blocks = [
        [sparse(row, x.size, "a row of W") for row in block]
        for block in _by_state(instance, inverse, "W")
    ]
    scale = lcm(*(w.denominator for block in blocks for row in block for w in row.values()))

    def write_row(row: dict[int, Any]) -> str:
        return listed(f"({integer(at)}%N, {integer(int(w * scale))})" for at, w in row.items())

    rows = listed(listed(map(write_row, block)) for block in blocks)
    witness = script.define(f"{name}_inverse", "list (list Witnesses.sparse)", f"({rows})%Z")
    test = f"Witnesses.check_inverse weights {x.cells} {integer(scale)} {witness}"
    check = script.compute(name, test)
    script.prove(name, _is_vertex(x), f"Witnesses.inverse_sound {x.check} {check}")


def u_vectors(instance: Instance, name: str, coupling: Any, u: Any) -> None:
    x = instance.tensor(coupling)
    script = instance.script
    forms = listed(listed(map(_write_form, block)) for block in _by_state(instance, u, "u"))
    witness = script.define(f"{name}_u", "list (list Forms.form)", forms)
    check = script.compute(name, f"Witnesses.check_u denominator weights {x.cells} {witness}")
    statement = f"has_u_vectors ps {x.name} /\\ quasi_independent ps {x.name}"
    script.prove(name, statement, f"Witnesses.u_sound {x.check} {check}")


def _is_vertex(x: Tensor) -> str:
    facts = ("independent_rows", "quasi_independent", "strict_local_minimum")
    return " /\\ ".join(f"{fact} ps {x.name}" for fact in facts)


def _by_state(instance: Instance, data: Any, what: str) -> list[list[Any]]:
    marginals = instance.numbers.marginals
    return [
        array(block, f"a block of {what}", len(marginal))
        for block, marginal in zip(array(data, what, len(marginals)), marginals, strict=True)
    ]


def _write_form(data: Any) -> str:
    pairs = [array(pair, "a term of u", 2) for pair in array(data, "an entry of u")]
    coefficients, scale = rationals([c for c, _ in pairs])
    numbers, denominator = rationals([n for _, n in pairs])
    require(denominator == 1 and all(n > 0 for n in numbers), "u needs logs of positive integers")
    terms = listed(
        f"({integer(c)}, {integer(n)}%positive)" for c, n in zip(coefficients, numbers, strict=True)
    )
    return f"Forms.Form ({terms})%Z {integer(scale)}"
