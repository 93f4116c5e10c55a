"""The rules that place masses on runs: `run-output`, `run-start` and `packing`."""

from collections.abc import Sequence
from typing import NamedTuple

from ..algorithms.on_runs import Pile, Placement, first_phase
from ..checker import choice, steps
from ..core.runs import Counts
from .reals import Real
from .run_instance import NUMBERS, InRuns, ProvedCeiling
from .run_literals import RUNS

_ALGORITHMS = {"greedy": ("greedy", 1), "two-phase": ("two_phase", 2)}


class _Opening(NamedTuple):
    """What an algorithm does before it turns greedy."""

    number: int
    function: str
    proof: str
    placed: Counts
    left: Sequence[Counts]


def _open(instance: InRuns, algorithm: str) -> _Opening:
    name, number = _ALGORITHMS[choice(algorithm, _ALGORITHMS, "algorithm")]
    rows = instance.rows
    placed, left = first_phase(rows, is_limited=False) if algorithm == "two-phase" else ({}, rows)
    return _Opening(number, f"RunOutputs.{name}_opening", f"RunOutputs.{name}_opens", placed, left)


def run_output(instance: InRuns, name: str, step: steps.RunOutput) -> None:
    script, opening = instance.script, _open(instance, step.algorithm)
    first = instance.literals.define(f"{name}_first", opening.placed.items())
    later = instance.literals.define(f"{name}_later", step.masses)
    runs = instance.literals.join(instance.new_name(step.coupling), first, later)
    test = f"RunOutputs.check_output {opening.function} {NUMBERS} {first} {later}"
    facts = f"{opening.proof} ps_described {script.compute(name, test)}"

    bits = f"entropy ps (output_{opening.number} ps)"
    statement = f"Permutation (map snd (algorithm_{opening.number} ps)) (masses {runs})"
    script.add("From Coq Require Import Permutation.")
    script.prove(name, statement, f"RunOutputs.output_sound {facts}")
    script.prove(
        f"{name}_entropy", f"{bits} = H (masses {runs})", f"RunOutputs.output_entropy_is {facts}"
    )
    form = f"RunInstances.entropy_form denominator {runs}"
    value = script.name_real(runs, Real(bits, form, f"(RunOutputs.output_denoted {facts})"))
    script.enclose(f"{name}_value", value, instance.guess(opening.placed.items(), step.masses))
    _write_vertex(instance, name, opening)
    is_above = f"(RunOutputs.output_above_OPT {opening.proof} ps_described)"
    instance.masses[step.coupling] = ProvedCeiling(value, is_above, is_packing=False)


def run_start(instance: InRuns, name: str, step: steps.RunStart) -> None:
    script, opening = instance.script, _open(instance, step.algorithm)
    coarsest, finest = _remainders(opening.left, step.masses)
    parts = {
        "first": opening.placed.items(),
        "later": step.masses,
        "coarsest": coarsest.items(),
        "finest": finest.items(),
    }
    lists = {key: instance.literals.define(f"{name}_{key}", runs) for key, runs in parts.items()}
    test = f"RunStarts.check_start {opening.function} weights {' '.join(lists.values())}"
    check = script.compute(name, test)

    for end, rest in (("low", "coarsest"), ("high", "finest")):
        runs = instance.literals.join(f"{name}_{end}", lists["first"], lists["later"], lists[rest])
        guess = instance.guess(parts["first"], parts["later"], parts[rest])
        script.enclose(f"{runs}_value", instance.entropy_of(runs), guess)
    bits = f"entropy ps (output_{opening.number} ps)"
    script.prove(
        name,
        f"H (masses {name}_low) <= {bits} <= H (masses {name}_high)",
        f"RunStarts.start_sound {opening.proof} ps_described {check}",
    )
    _write_vertex(instance, name, opening)


def _remainders(rows: Sequence[Counts], masses: list[steps.Run]) -> tuple[Counts, Counts]:
    """The coarsest and the finest that the cells to come can be. If there are none, or the masses
    do not fit, it is for Coq to say so."""
    piles = list(map(Pile, rows))
    for mass, times in masses:
        for pile in piles:
            if pile.room(mass, times) < times:
                return {}, {}
            pile.take(mass, times)
    rest = Placement("", {}, {}, [pile.counts for pile in piles])
    return ({}, {}) if rest.is_finished else (rest.coarsest, rest.finest)


def _write_vertex(instance: InRuns, name: str, opening: _Opening) -> None:
    facts = ("coupling", "independent_rows", "quasi_independent", "strict_local_minimum")
    statement = " /\\ ".join(f"{fact} ps (output_{opening.number} ps)" for fact in facts)
    proof = f"RunOutputs.output_is_vertex {opening.proof} ps_described"
    instance.script.prove(f"{name}_vertex", statement, proof)


def packing(instance: InRuns, name: str, step: steps.Packing) -> None:
    script, literals = instance.script, instance.literals
    atoms = literals.define(instance.new_name(step.coupling), step.atoms)
    witnesses = literals.define_each(name, list(map(_witness, step.packings)), " (_ : unit)")
    witnesses = script.define(f"{name}_witnesses", f"list (unit -> {RUNS})", witnesses)
    check = script.compute(name, f"RunPackings.check_packing {NUMBERS} {atoms} {witnesses}")
    value = instance.entropy_of(atoms)
    script.prove(name, f"OPT ps <= {value.real}", f"RunPackings.packing_sound ps_described {check}")
    script.enclose(f"{name}_value", value, instance.guess(step.atoms))
    instance.masses[step.coupling] = ProvedCeiling(value, name, is_packing=True)


def _witness(states: list[steps.Packed]) -> list[steps.Run]:
    """As Checker/RunPackings.v reads it."""
    pairs = []
    for members, count in states:
        pairs += [(0, count), *((position + 1, each) for position, each in members)]
    return pairs
