"""The closed-form bounds on runs, and the rules that compare values."""

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from ..bounds.formulas import major_profile_pieces, meet_runs, profile_steps
from ..checker import LogSum, choice, require, steps
from .instance import ProvedFloor
from .reals import Real, combination, constant
from .run_instance import NUMBERS, InRuns
from .syntax import integer


class _ClosedForm(NamedTuple):
    value: Real
    guess: LogSum
    proof: str
    """That the value is at most the optimum."""


def lower_bound(instance: InRuns, name: str, step: steps.LowerBound) -> None:
    method = choice(step.method, _FORMULAS, "lower bound")
    require(method not in instance.bounds, f"the {method} bound is given twice")
    script = instance.script
    value, guess, proof = _FORMULAS[method](instance, name)
    instance.bounds[method] = ProvedFloor(
        value, script.prove(name, f"{value.real} <= OPT ps", proof)
    )
    script.enclose(f"{name}_value", value, guess)


def _max_marginal(instance: InRuns, name: str) -> _ClosedForm:
    row = max(instance.rows, key=lambda row: instance.guess(row.items()))
    best = f"marginal_{instance.rows.index(row)}"
    check = instance.script.compute(name, f"RunBounds.check_max_marginal {NUMBERS} {best}")
    form = f"RunInstances.entropy_form denominator {best}"
    value = _named(instance, name, "max_marginal", form, check)
    return _ClosedForm(value, instance.guess(row.items()), "Bounds.max_marginal_le_OPT ps ps_valid")


def _meet(instance: InRuns, name: str) -> _ClosedForm:
    value = _named(instance, name, "meet", f"RunBounds.meet_form {NUMBERS}")
    guess = instance.guess(meet_runs(instance.rows, instance.total).items())
    return _ClosedForm(value, guess, "Bounds.meet_le_OPT ps ps_valid")


def _profile(instance: InRuns, name: str) -> _ClosedForm:
    check = instance.script.compute(name, f"Envelopes.check_profile {NUMBERS}")
    value = _named(instance, name, "profile", f"Envelopes.profile_form {NUMBERS}", check)
    terms = Counter({instance.total: instance.total})
    for (_, start), (size, end) in pairwise(profile_steps(instance.rows)):
        terms[size] -= end - start
    return _ClosedForm(value, LogSum(terms, instance.total), "Profiles.profile_le_OPT ps ps_valid")


def _major_profile(instance: InRuns, name: str) -> _ClosedForm:
    script, runs = instance.script, major_profile_pieces(instance.rows, instance.total).items()
    pieces = instance.literals.define("pieces", runs)
    check = script.compute(name, f"Envelopes.check_pieces {NUMBERS} {pieces}")
    are_pieces = script.prove(
        f"{name}_pieces",
        f"major_profile_pieces ps 1 (masses {pieces})",
        f"RunBounds.major_profile_sound ps_described {check}",
    )
    proof = f"Profiles.major_profile_le_OPT ps ps_valid _ {are_pieces}"
    return _ClosedForm(instance.entropy_of(pieces), instance.guess(runs), proof)


_FORMULAS = {
    "max-marginal": _max_marginal,
    "meet": _meet,
    "profile": _profile,
    "major-profile": _major_profile,
}


def _named(instance: InRuns, name: str, formula: str, form: str, *checks: str) -> Real:
    proof = " ".join([f"RunBounds.{formula}_sound", "ps_described", *checks])
    return instance.script.name_real(name, Real(f"{formula} ps", form, f"({proof})"))


def meets_bound(instance: InRuns, name: str, step: steps.MeetsBound) -> None:
    high, is_above, _ = instance.masses[choice(step.coupling, instance.masses, "coupling")]
    low, is_below = instance.bounds[choice(step.bound, instance.bounds, "bound")]
    check = instance.script.compute(name, f"Forms.at_most {high.form} {low.form}")
    proof = f"RunInstances.meets_bound_sound {high.proof} {low.proof} {is_above} {is_below} {check}"
    instance.script.prove(name, f"{high.real} = OPT ps", proof)


def inequality(instance: InRuns, name: str, step: steps.Inequality) -> None:
    """If the last term subtracts a packing, it is stated of the optimum too."""
    ceilings = {f'H("{coupling}")': x for coupling, x in instance.masses.items()}
    known = {key: proved.value for key, proved in (instance.bounds | ceilings).items()}
    packings = {key for key, x in ceilings.items() if x.is_packing and step.terms.get(key, 0) < 0}
    keys = sorted(step.terms, key=lambda key: key in packings)
    terms = [(step.terms[key], known[choice(key, known, "quantity")]) for key in keys]
    script, low, value = instance.script, constant(step.exceeds), combination(terms)
    check = script.compute(name, f"Forms.less {low.form} {value.form}")
    proof = f"Forms.less_sound {low.proof} {value.proof} {check}"
    script.prove(name, f"{low.real} < {value.real}", proof)

    *others, (weight, last) = terms
    if packings and others:
        gap = combination([*others, (weight, last._replace(real="OPT ps"))])
        ratio = f"{integer(-weight.numerator)} {integer(weight.denominator)}"
        theorem = "less_the_optimum" if weight == -1 else f"less_a_multiple {ratio}"
        proof = f"RunInstances.{theorem} {ceilings[keys[-1]].proof} {name}"
        script.prove(f"{name}_optimum", f"{low.real} < {gap.real}", proof)
