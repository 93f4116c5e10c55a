"""The kind `counterfactual`. The chances are worked out here, and Coq tests each."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..checker import parsing, require, steps, within
from . import vertices
from .instance import Instance, write_instance
from .joints import WrittenTable, prove_conditionals, write_table
from .omissions import Omission, Unchecked
from .reals import Real, combination, constant
from .script import Script
from .syntax import integer, listed, natural, naturals, real

_Range = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class _Query:
    """The question, in terms of the marginals: which chance of `asked`, given a state of `seen`."""

    marginals: parsing.Weights
    seen: int
    state: int
    asked: int

    @property
    def arguments(self) -> str:
        return f"{natural(self.seen)} {natural(self.state)} {natural(self.asked)}"

    def chance(self, x: str, outcome: int) -> str:
        return f"counterfactual ps {x} {self.arguments} {natural(outcome)}"

    def chances_in(self, model: parsing.Listing) -> list[Fraction]:
        rows, total = self.marginals
        require(len(model.axes) == len(rows), "a cell has the wrong length")
        together: Counter[int] = Counter()
        for state, outcome, weight in zip(
            model.axes[self.seen], model.axes[self.asked], model.weights, strict=True
        ):
            together[outcome] += weight if state == self.state else 0
        seen = rows[self.seen][self.state] * model.total
        return [Fraction(together[j] * total, seen) for j in range(len(rows[self.asked]))]

    def bounds(self, outcome: int) -> _Range:
        """Two events of chances p and q share from p + q - 1 to min(p, q)."""
        if self.seen == self.asked:
            return (Fraction(outcome == self.state),) * 2
        rows, total = self.marginals
        p, q = rows[self.seen][self.state], rows[self.asked][outcome]
        return Fraction(max(0, p + q - total), p), Fraction(min(p, q), p)


class _Ends(NamedTuple):
    """What a theorem can say of the range of one outcome."""

    query: _Query
    outcome: int
    ends: _Range

    @property
    def arguments(self) -> str:
        return " ".join([natural(self.outcome), *map(_fraction, self.ends)])

    def hold(self, *conditions: str) -> str:
        low, high = map(real, self.ends)
        between = f"{low} <= {self.query.chance('x', self.outcome)} <= {high}"
        return " -> ".join(["forall x, coupling ps x", *conditions, between])

    def are_reached(self, *conditions: str) -> str:
        model = " /\\ ".join(["exists x, coupling ps x", *conditions])
        chance = self.query.chance("x", self.outcome)
        return " /\\\n".join(f"({model} /\\ {chance} = {real(end)})" for end in self.ends)


def _fraction(value: Fraction) -> str:
    return f"(Chances.fraction {integer(value.numerator)} {integer(value.denominator)})"


def write_counterfactual(certificate: parsing.Counterfactual) -> Script:
    script = Script(legend="table for the joint table, ps for its conditionals")
    table = write_table(certificate.table, script)
    about = parsing.AboutInstance(table.conditionals, {"noise": certificate.model}, [])
    instance = write_instance(about, script)
    premises = f"{prove_conditionals(table, script)} ps_valid"
    query = _write_query(instance, table, certificate)
    _write_model(instance, query, premises)
    _write_bounds(script, query)
    if near := certificate.near:
        with within("near"):
            try:
                level = _write_optimum(instance, near, premises)
            except Unchecked as reason:
                script.add("(* NOT CHECKED. This file proves nothing near the optimum. *)")
                script.omissions.append(Omission("vertex-list", f"near: {reason}"))
            else:
                _write_ranges(instance, query, level, near.ranges)
                _write_reach(script, query, level, [certificate.model, *near.witnesses])
    return script


def _write_query(instance: Instance, table: WrittenTable, asks: parsing.Counterfactual) -> _Query:
    script, rows = instance.script, table.rows
    is_inside = 0 <= asks.x < len(rows) and 0 <= asks.had < len(rows) and 0 <= asks.y < len(rows[0])
    require(is_inside, "the question names a row or a column that the table lacks")
    require(rows[asks.x][asks.y], "the observation has chance 0")
    require(any(rows[asks.had]), "the other cause never occurs")
    script.place = "the question"
    script.heading("The question: the marginals of the cause that was seen, and of the other")
    seen = _write_axis(script, "seen_cause", table, asks.x)
    asked = _write_axis(script, "other_cause", table, asks.had)
    query = _Query(instance.marginals, seen, asks.y, asked)
    check = script.compute("question", f"Chances.check_question weights {query.arguments}")
    script.define(
        "can_ask",
        f"Chances.can_ask ps {query.arguments}",
        f"Chances.question_sound denominator {check}",
    )
    return query


def _write_axis(script: Script, name: str, table: WrittenTable, row: int) -> int:
    """The number of a row's conditional, among those of the rows that occur."""
    axis = sum(map(any, table.rows[:row]))
    at, number = natural(row), natural(axis)
    check = script.compute(name, f"Chances.check_axis {table.weights} {at} {number}")
    occurs = f"0 < total (nth {at} {table.term} [])"
    statement = f"{occurs} /\\ length (conditionals (firstn {at} {table.term})) = {number}%nat"
    script.prove(name, statement, f"Chances.axis_sound {table.proof} {check}")
    return axis


def _write_model(instance: Instance, query: _Query, premises: str) -> None:
    script, x = instance.script, instance.tensor("noise")
    script.place = "the chances in the model"
    script.heading("The chances in the model")
    model = f"causal_model (conditionals table) noise g /\\ H noise = {x.entropy.real}"
    proof = f"proj2 (Directions.model_sound {premises} {x.name}_couples)"
    script.prove("model", f"exists noise g, {model}", proof)
    for outcome, chance in enumerate(query.chances_in(x.listing)):
        name, asked = f"chance_{outcome}", f"{query.arguments} {natural(outcome)}"
        check = script.compute(name, f"Chances.check_chance {x.cells} {asked} {_fraction(chance)}")
        statement = f"{query.chance(x.name, outcome)} = {real(chance)}"
        script.prove(name, statement, f"Chances.chance_sound {x.check} can_ask {check}")


def _write_bounds(script: Script, query: _Query) -> None:
    script.place = "the ranges over all models"
    script.heading("The ranges over all models")
    for outcome in range(len(query.marginals.rows[0])):
        name, ends = f"bounds_{outcome}", _Ends(query, outcome, query.bounds(outcome))
        test = f"Chances.check_bounds denominator weights {query.arguments} {ends.arguments}"
        proof = f"Chances.bounds_sound ps_valid can_ask {script.compute(name, test)}"
        script.prove(name, f"({ends.hold()}) /\\\n{ends.are_reached()}", proof)


def _write_optimum(instance: Instance, near: parsing.NearOptimum, premises: str) -> Real:
    """Returns the level."""
    script, bits = instance.script, instance.tensor("noise").entropy
    script.place = "the list of vertices"
    script.heading("The model is optimal")
    vertices.vertex_list(instance, "polytope", near.vertices)
    script.place = "the claim that the model is optimal"
    vertices.least_vertex(instance, "model_is_optimal", steps.LeastVertex("noise"))
    is_least = "(proj2 model_is_optimal)"
    script.prove(
        "noise_floor",
        f"forall noise g, causal_model (conditionals table) noise g -> {bits.real} <= H noise",
        f"proj2 (Directions.floor_sound {premises} (Req_le _ _ {is_least}))",
    )
    optimum = Real("OPT ps", bits.form, f"(NearOptima.denotes_optimum {bits.proof} {is_least})")
    level = combination([(Fraction(1), optimum), (Fraction(1), constant(near.within))])
    return script.name_real("level", level)


def _write_ranges(instance: Instance, query: _Query, level: Real, ranges: list[_Range]) -> None:
    script, (listings, span) = instance.script, instance.listed_vertices()
    require(len(ranges) == len(query.marginals.rows[0]), "the number of ranges is wrong")
    script.place = "the claim about the ranges near the optimum"
    script.heading("The ranges near the optimum")
    written = listed(f"({_fraction(low)}, {_fraction(high)})" for low, high in ranges)
    script.define("ranges", "NearOptima.ranges", written)
    test = f"NearOptima.check_ranges {level.form} {listings} {query.arguments} ranges"
    check = script.compute("ranges", test)
    for outcome, ends in enumerate(ranges):
        claim = _Ends(query, outcome, ends)
        script.prove(
            f"near_{outcome}",
            claim.hold(f"entropy ps x <= {level.real}"),
            f"NearOptima.range_sound ps_valid {span} {level.proof} can_ask {check} "
            f"{claim.arguments} eq_refl",
        )


def _write_reach(script: Script, query: _Query, level: Real, models: list[parsing.Listing]) -> None:
    script.place = "the claim that the witnesses are models within the level"
    script.heading("The chances that are reached near the optimum")
    total = query.marginals.total
    models = [model.over_multiple_of(total) for model in models]
    chances = list(map(query.chances_in, models))
    written = listed(
        f"({integer(model.total // total)}%positive, {_cells_of(model)})" for model in models
    )
    script.define("witnesses", "NearOptima.witnesses", f"({written})%Z")
    test = f"NearOptima.check_witnesses {level.form} denominator weights witnesses"
    are_near = script.compute("witnesses", test)
    for outcome, column in enumerate(zip(*chances, strict=True)):
        name, ends = f"reach_{outcome}", _Ends(query, outcome, (min(column), max(column)))
        test = f"NearOptima.check_reach witnesses {query.arguments} {ends.arguments}"
        check = script.compute(name, test)
        proof = f"NearOptima.reach_sound {level.proof} can_ask {are_near} {check}"
        script.prove(name, ends.are_reached(f"entropy ps x <= {level.real}"), proof)


def _cells_of(model: parsing.Listing) -> str:
    cells = zip(zip(*model.axes, strict=True), model.weights, strict=True)
    return listed(f"({naturals(cell)}, {integer(weight)})" for cell, weight in cells)
