"""The kinds `causal-model` and `causal-direction`. Each side is an instance, in a Coq module."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ..checker import FORMULAS, LogSum, Tables, choice, constant_bits, fewest_cells, parsing, steps
from . import rules
from .instance import Instance, ProvedFloor, Tensor, write_instance
from .joints import WrittenTable, prove_conditionals, write_table
from .measures import Measure
from .omissions import Omission
from .reals import Real, combination, constant
from .script import Script

_MODULES = {"X->Y": "Forward", "Y->X": "Backward"}
_LEGEND = "table for the joint table"
_ZERO = constant(Fraction(0))
_NO_BITS = constant_bits(0)


class _Amount(NamedTuple):
    """A number of bits, with the value from which its decimals are guessed."""

    number: Real
    guess: LogSum
    proof: str = ""
    """For an end of a bracket, that it is on its side of the optimum."""


class _NoiseBracket(NamedTuple):
    """The least entropy of the noise, in one direction."""

    name: str
    table: WrittenTable
    optimum: str
    low: _Amount | None
    """None if Coq does not check the highest floor."""
    high: _Amount


def write_model(certificate: parsing.CausalModel) -> Script:
    joint, model, order = certificate
    script = Script(legend=_LEGEND)
    _write_side(script, Measure.at(order), "X->Y", write_table(joint, script), model)
    return script


def write_direction(certificate: parsing.CausalDirection) -> Script:
    joint, forward, backward, criterion, verdict, order = certificate
    is_total = choice(criterion, ("total", "exogenous"), "criterion") == "total"
    script, measure = Script(legend=_LEGEND), Measure.at(order)
    table = write_table(joint, script)
    sides = {
        "X->Y": _write_side(script, measure, "X->Y", table, forward),
        "Y->X": _write_side(script, measure, "Y->X", table.transposed, backward),
    }
    if verdict is not None:
        winner = sides.pop(choice(verdict, sides, "verdict"))
        _write_verdict(script, measure, is_total, winner, *sides.values())
    return script


def _write_side(
    script: Script, measure: Measure, direction: str, table: WrittenTable, proof: parsing.ModelProof
) -> _NoiseBracket:
    module = _MODULES[direction]
    given = f"(conditionals {table.term})"
    optimum = measure.optimum(given)
    model, noise = f"causal_model {given} noise g", f"{measure.named('H')} noise"
    with script.module(module, direction) as outside:
        about = parsing.AboutInstance(table.conditionals, *proof, measure.order)
        instance = write_instance(about, script)
        x = instance.tensor("noise")
        premises = f"{measure.n} {prove_conditionals(table, script)} ps_valid"
        rules.write_steps(instance, proof.steps, rules.WRITERS)

        script.heading("Causal models")
        script.prove(
            "model",
            f"coupling {given} {x.name} /\\ exists noise g, {model} /\\ {noise} = {x.entropy.real}",
            f"Directions.model_at {premises} {x.name}_couples",
        )
        is_above = f"(Directions.ceiling_at {premises} {x.name}_couples)"
        high = _Amount(x.entropy, _entropy_of(instance, x), is_above)
        if low := _highest_floor(instance, proof.steps):
            floor = low.number.real
            script.prove(
                "noise_floor",
                f"{floor} <= {optimum} /\\ forall noise g, {model} -> {floor} <= {noise}",
                f"Directions.floor_at {premises} {low.proof}",
            )
            low = low._replace(proof="(proj1 noise_floor)")
    ends = low and _seen(low, outside), _seen(high, outside)
    return _NoiseBracket(module.lower(), table, optimum, *ends)


def _seen(amount: _Amount, outside: Callable[[str], str]) -> _Amount:
    return _Amount(Real(*map(outside, amount.number)), amount.guess, outside(amount.proof))


def _entropy_of(instance: Instance, x: Tensor) -> LogSum:
    return instance.measure.guess(x.listing.weights, x.listing.total)


def _highest_floor(instance: Instance, listed: list[steps.Step]) -> _Amount | None:
    """Of equal floors, one that Coq checks."""
    zero = ProvedFloor(_ZERO, f"(Directions.zero_is_a_floor {instance.measure.n} ps_valid)")
    floors = [(_NO_BITS, zero), *_floors(instance, listed)]
    floors.sort(key=lambda floor: floor[1] is None)
    guess, highest = max(floors, key=lambda floor: floor[0])
    return highest and _Amount(highest.value, guess, highest.proof)


def _floors(
    instance: Instance, listed: list[steps.Step]
) -> Iterator[tuple[LogSum, ProvedFloor | None]]:
    """The value of each floor that a step claims, and what Coq has proved of it."""
    rows, total = instance.marginals
    proved = {theorem.partition(" ")[0] for theorem in instance.script.theorems}
    for number, step in enumerate(listed):
        match step:
            case steps.LowerBound(method):
                yield FORMULAS[method](rows, total, instance.order), instance.bounds.get(method)
            case steps.Subadditive((functions, scale)) if instance.order == 1:
                value = Tables(functions, scale, max(map(max, rows))).bound(rows)
                yield constant_bits(value), instance.bounds.get("subadditive")
            case steps.PairTree(_, floor) | steps.MassTree(_, floor):
                yield _floor_of_tree(instance, floor), instance.bounds.get("tree")
            case steps.BalancedParts(_, cells) | steps.FewRelations(_, cells):
                yield LogSum({max(cells, 1): 1}), instance.bounds.get(steps.rule_of(step))
            case steps.LeastVertex(name) | steps.BranchTree(name):
                x, theorem = instance.tensor(name), f"step_{number}"
                is_optimal = ProvedFloor(x.entropy, f"(Req_le _ _ (proj2 {theorem}))")
                yield _entropy_of(instance, x), is_optimal if theorem in proved else None


def _floor_of_tree(instance: Instance, floor: Fraction | str) -> LogSum:
    if isinstance(floor, str):
        tensors = {f'H("{name}")': x for name, x in instance.tensors.items()}
        return _entropy_of(instance, tensors[choice(floor, tensors, "entropy")])
    bits = constant_bits(floor)
    return LogSum({fewest_cells(bits): 1}) if instance.order == 0 else bits


def _write_verdict(
    script: Script, measure: Measure, is_total: bool, winner: _NoiseBracket, loser: _NoiseBracket
) -> None:
    script.heading("The verdict")
    if loser.low is None:
        script.add("(* NOT CHECKED. This file proves nothing about the verdict. *)")
        words = "the verdict: it needs a floor that is not checked"
        script.omissions.append(Omission("causal-direction", words))
        return
    winning_cause, losing_cause = (_write_cause(script, measure, side) for side in (winner, loser))
    gains, losses = [loser.low], [winner.high]
    less, more = winner.optimum, loser.optimum
    lemma = "Directions.exogenous_margin"
    if is_total:
        gains, losses = [losing_cause, *gains], [winning_cause, *losses]
        less, more = f"{winning_cause.number.real} + {less}", f"{losing_cause.number.real} + {more}"
        lemma = "Directions.total_margin _ _"
    margin, guess = _difference(gains, losses)

    script.place = "the verdict"
    margin = script.name_real("margin", margin)
    is_positive = _is_positive(script, "margin", margin)
    script.enclose("margin_value", margin, guess)
    script.prove(
        "verdict_margin",
        f"{margin.real} <= {more} - ({less})",
        f"{lemma} {winner.high.proof} {loser.low.proof}",
    )
    proof = f"Directions.verdict_sound {is_positive} verdict_margin"
    script.prove("verdict", f"{less} < {more}", proof)


def _difference(gains: list[_Amount], losses: list[_Amount]) -> tuple[Real, LogSum]:
    terms = [(Fraction(1), gain.number) for gain in gains]
    terms += [(Fraction(-1), loss.number) for loss in losses]
    gained, lost = (sum((each.guess for each in part), _NO_BITS) for part in (gains, losses))
    return combination(terms), gained - lost


def _write_cause(script: Script, measure: Measure, side: _NoiseBracket) -> _Amount:
    """A constant variable gives no verdict."""
    script.place = "the claim that no variable is constant"
    name, table = f"{side.name}_cause", side.table
    bits = Real(
        f"{measure.named('H')} (cause {table.term})",
        f"Measures.form_at {measure.n} table_denominator (Joints.row_sums {table.weights})",
        f"(Joints.cause_sound {measure.n} {table.proof})",
    )
    bits = script.name_real(name, bits)
    script.prove(f"{name}_varies", f"0 < {bits.real}", _is_positive(script, name, bits))
    sums = list(map(sum, table.rows))
    return _Amount(bits, measure.guess(sums, sum(sums)))


def _is_positive(script: Script, name: str, number: Real) -> str:
    check = script.compute(name, f"Forms.less {_ZERO.form} {number.form}")
    return f"(Forms.less_sound {_ZERO.proof} {number.proof} {check})"
