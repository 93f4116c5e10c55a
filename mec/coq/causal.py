"""The kinds `causal-model` and `causal-direction`. Each side is an instance, in a Coq module."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ..checker import (
    FORMULAS,
    LogSum,
    Order,
    Tables,
    choice,
    constant_bits,
    entropy,
    parsing,
    require,
    steps,
)
from . import rules
from .instance import Instance, ProvedFloor, write_instance
from .joints import WrittenTable, prove_conditionals, write_table
from .reals import Real, combination, constant
from .script import Omission, Script

_MODULES = {"X->Y": "Forward", "Y->X": "Backward"}
_ZERO = constant(Fraction(0))
_NO_BITS = constant_bits(0)


class _Amount(NamedTuple):
    """A number of bits, with the value from which its decimals are guessed."""

    number: Real
    guess: LogSum
    proof: str = ""
    """For an end of a bracket, that it is on its side of the optimum."""


class _Bracket(NamedTuple):
    """The least entropy of the noise, in one direction."""

    name: str
    table: WrittenTable
    low: _Amount | None
    """None if Coq does not check the highest floor."""
    high: _Amount

    @property
    def optimum(self) -> str:
        return f"OPT (conditionals {self.table.term})"


def write_model(certificate: parsing.CausalModel) -> Script:
    script = Script(legend="table for the joint table")
    table = write_table(certificate.table, script)
    _write_side(script, "X->Y", table, certificate.model, certificate.order)
    return script


def write_direction(certificate: parsing.CausalDirection) -> Script:
    joint, forward, backward, criterion, verdict, order = certificate
    choice(criterion, ("total", "exogenous"), "criterion")
    script = Script(legend="table for the joint table")
    table = write_table(joint, script)
    sides = {
        "X->Y": _write_side(script, "X->Y", table, forward, order),
        "Y->X": _write_side(script, "Y->X", table.transposed, backward, order),
    }
    if verdict is not None:
        winner = sides.pop(choice(verdict, sides, "verdict"))
        _write_verdict(script, criterion == "total", winner, *sides.values())
    return script


def _write_side(
    script: Script, direction: str, table: WrittenTable, proof: parsing.ModelProof, order: Order
) -> _Bracket:
    module = _MODULES[direction]
    given = f"(conditionals {table.term})"
    with script.module(module, direction) as outside:
        listing = proof.couplings[choice("noise", proof.couplings, "coupling")]
        instance = write_instance(parsing.AboutInstance(table.conditionals, *proof, order), script)
        premises = f"{prove_conditionals(table, script)} ps_valid"
        rules.write_steps(instance, proof.steps, rules.WRITERS)

        script.heading("Causal models")
        x = instance.tensor("noise")
        model = f"causal_model {given} noise g"
        script.prove(
            "model",
            f"coupling {given} {x.name} /\\ exists noise g, {model} /\\ H noise = {x.entropy.real}",
            f"Directions.model_sound {premises} {x.name}_couples",
        )
        is_above = f"(Directions.ceiling_sound {premises} {x.name}_couples)"
        high = _Amount(x.entropy, _entropy_of(listing), is_above)
        if low := _highest_floor(instance, proof):
            floor = low.number.real
            script.prove(
                "noise_floor",
                f"{floor} <= OPT {given} /\\ forall noise g, {model} -> {floor} <= H noise",
                f"Directions.floor_sound {premises} {low.proof}",
            )
            low = low._replace(proof="(proj1 noise_floor)")
    return _Bracket(module.lower(), table, low and _seen(low, outside), _seen(high, outside))


def _seen(amount: _Amount, outside: Callable[[str], str]) -> _Amount:
    return _Amount(Real(*map(outside, amount.number)), amount.guess, outside(amount.proof))


def _entropy_of(listing: parsing.Listing) -> LogSum:
    return entropy([weight for weight in listing.weights if weight > 0], listing.total)


def _highest_floor(instance: Instance, proof: parsing.ModelProof) -> _Amount | None:
    """Of equal floors, one that Coq checks."""
    zero = ProvedFloor(_ZERO, "(Directions.zero_is_a_floor ps_valid)")
    floors = [(_NO_BITS, zero), *_floors(instance, proof)]
    floors.sort(key=lambda floor: floor[1] is None)
    guess, highest = max(floors, key=lambda floor: floor[0])
    return highest and _Amount(highest.value, guess, highest.proof)


def _floors(
    instance: Instance, proof: parsing.ModelProof
) -> Iterator[tuple[LogSum, ProvedFloor | None]]:
    """The value of each floor that a step claims, and what Coq has proved of it."""
    rows, total = instance.marginals
    omitted = {omission.words.partition(" (")[0] for omission in instance.script.omissions}
    for number, step in enumerate(proof.steps):
        match step:
            case steps.LowerBound(method):
                yield FORMULAS[method](rows, total, instance.order), instance.bounds[method]
            case steps.Subadditive((functions, scale)):
                require(len(functions) == len(rows) and all(functions), "a table is missing")
                value = Tables(functions, scale, max(map(max, rows))).bound(rows)
                yield constant_bits(value), instance.bounds["subadditive"]
            case steps.PairTree(_, floor) | steps.MassTree(_, floor):
                yield _value_of(floor, proof), instance.bounds["tree"]
            case steps.LeastVertex(name) | steps.BranchTree(name):
                bits = instance.tensor(name).entropy
                is_optimal = ProvedFloor(bits, f"(Req_le _ _ (proj2 step_{number}))")
                guess = _entropy_of(proof.couplings[name])
                yield guess, None if f"step {number}" in omitted else is_optimal


def _value_of(floor: Fraction | str, proof: parsing.ModelProof) -> LogSum:
    if not isinstance(floor, str):
        return constant_bits(floor)
    listings = {f'H("{name}")': listing for name, listing in proof.couplings.items()}
    return _entropy_of(listings[choice(floor, listings, "entropy")])


def _write_verdict(script: Script, is_total: bool, winner: _Bracket, loser: _Bracket) -> None:
    script.heading("The verdict")
    if loser.low is None:
        script.add("(* NOT CHECKED. This file proves nothing about the verdict. *)")
        words = "the verdict: it needs a floor that is not checked"
        script.omissions.append(Omission("causal-direction", words))
        return
    winning_cause, losing_cause = _write_cause(script, winner), _write_cause(script, loser)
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


def _write_cause(script: Script, side: _Bracket) -> _Amount:
    """A constant variable gives no verdict."""
    script.place = "the claim that no variable is constant"
    name, table = f"{side.name}_cause", side.table
    bits = Real(
        f"H (cause {table.term})",
        f"Forms.entropy_of table_denominator (Joints.row_sums {table.weights})",
        f"(Joints.cause_sound {table.proof})",
    )
    bits = script.name_real(name, bits)
    script.prove(f"{name}_varies", f"0 < {bits.real}", _is_positive(script, name, bits))
    sums = list(filter(None, map(sum, table.rows)))
    return _Amount(bits, entropy(sums, sum(sums) or 1))


def _is_positive(script: Script, name: str, number: Real) -> str:
    check = script.compute(name, f"Forms.less {_ZERO.form} {number.form}")
    return f"(Forms.less_sound {_ZERO.proof} {number.proof} {check})"
