"""From the JSON of a certificate to typed values, for this checker and for the writer of Coq."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from math import lcm
from typing import Annotated, Any, NamedTuple

from .forms import read_shape
from .limits import MAX_PARTS
from .orders import SHANNON, Order, read_order
from .reading import (
    array,
    brief,
    choice,
    counted,
    coupling_name,
    fields,
    lists_of,
    optional,
    rational,
    rationals,
    record,
    require,
    require_equal,
    require_room,
    text,
    weighted,
    whole,
    wholes,
    within,
)
from .steps import RULES, RUN_RULES, Name, Rational, Run, Sparse, Step, Terms, VertexList
from .work import spend, words

FORMAT = "mec-certificate"
VERSION = 1


class Weights(NamedTuple):
    """Rows of whole weights over one total."""

    rows: list[list[int]]
    total: int


class Listing(NamedTuple):
    """The cells of a coupling, and their whole weights over one total."""

    axes: list[Sequence[int]]
    """For each marginal, the state of each cell."""
    weights: list[int]
    total: int

    def over_multiple_of(self, total: int) -> "Listing":
        common = lcm(self.total, total)
        require_room(len(self.weights), common)
        factor = common // self.total
        spend(len(self.weights) * (words(factor) - 1))
        weights = self.weights if factor == 1 else [weight * factor for weight in self.weights]
        return Listing(self.axes, weights, common)


def _weights(data: Any, what: str) -> Weights:
    is_packed = isinstance(data, dict)
    with within(what):
        listed, over = fields(data, "weights", "total") if is_packed else (data, None)
        rows = lists_of(array)(listed, what)
        flat = list(chain.from_iterable(rows))
        weights, total = weighted(flat, over) if is_packed else rationals(flat)
    if is_packed:
        return Weights(rows, total)
    stream = iter(weights)
    return Weights([list(islice(stream, len(row))) for row in rows], total)


def _listing(data: Any) -> Listing:
    if isinstance(data, dict):
        states, weights, total = fields(data, "states", "weights", "total")
        axes: list[Sequence[int]] = list(lists_of(wholes)(states, "the states"))
        listing = Listing(axes, *weighted(array(weights, "the weights"), total))
        for axis in axes:
            require_equal(len(axis), len(weights), "the length of a list of states")
        return listing
    entries = [fields(entry, "cell", "mass") for entry in array(data, "a coupling")]
    cells = [wholes(cell, "a cell") for cell, _ in entries]
    require(len(set(map(len, cells))) <= 1, "the cells differ in length")
    return Listing(list(zip(*cells, strict=True)), *rationals([mass for _, mass in entries]))


def _couplings(data: Any, what: str) -> dict[str, Listing]:
    require(isinstance(data, dict), f"{what} must be an object")
    require(len(data) <= MAX_PARTS, f"past the limit of {MAX_PARTS} couplings")
    listings = {}
    for name, entries in data.items():
        coupling_name(name, what)
        with within(f"coupling {brief(name)}"):
            listings[name] = _listing(entries)
    return listings


def _steps(data: Any, what: str, rules: dict[str, type[Step]] = RULES) -> list[Step]:
    require(len(array(data, what)) <= MAX_PARTS, f"past the limit of {MAX_PARTS} steps")
    steps = []
    for number, step in enumerate(data):
        with within(f"step {number}"):
            require(isinstance(step, dict), "a step must be an object")
            rule = choice(step.get("rule"), rules, "rule")
        with within(f"step {number} ({rule})"):
            steps.append(record(rules[rule], step, "rule"))
    return steps


Rows = Annotated[Weights, _weights]
Couplings = Annotated[dict[str, Listing], _couplings]
Steps = Annotated[list[Step], _steps]
AnyOrder = Annotated[Order, read_order]
Shape = Annotated[list[int], read_shape]


class AboutInstance(NamedTuple):
    marginals: Rows
    couplings: Couplings
    steps: Steps
    order: AnyOrder = SHANNON


class AboutRuns(NamedTuple):
    marginals: Annotated[list[list[Run]], lists_of(counted)]
    steps: Annotated[list[Step], partial(_steps, rules=RUN_RULES)]
    order: AnyOrder = SHANNON


def _placed(data: Any, what: str) -> tuple[tuple[int, ...], tuple[int, ...]]:
    cell, form = array(data, what, 2)
    return tuple(wholes(cell, "a cell")), tuple(wholes(form, "a form"))


def _point(data: Any, what: str) -> tuple[int, ...]:
    numerators, denominator = rationals(array(data, what))
    return denominator, *numerators


class RegionLeaf(NamedTuple):
    path: Name
    point: Annotated[tuple[int, ...], _point]
    """A denominator, and then the numerators."""
    masses: Annotated[list[tuple[tuple[int, ...], tuple[int, ...]]], lists_of(_placed)]


class EmptyLeaf(NamedTuple):
    path: Name
    empty: Sparse


def _leaf(data: Any, what: str) -> RegionLeaf | EmptyLeaf:
    is_empty = isinstance(data, dict) and "empty" in data
    with within(what):
        return record(EmptyLeaf, data) if is_empty else record(RegionLeaf, data)


class ShapeTree(NamedTuple):
    shape: Shape
    algorithm: Name
    leaves: Annotated[list[RegionLeaf | EmptyLeaf], lists_of(_leaf)]


def _whole(certificate: "ShapeBound | PiecewiseBound") -> tuple[dict[str, int], Fraction]:
    """The weights and the bound, times the weights' common denominator."""
    terms = certificate.terms
    require(all(terms.values()), "a weight is zero")
    scale = lcm(*(weight.denominator for weight in terms.values()))
    weights = {name: int(weight * scale) for name, weight in terms.items()}
    return weights, certificate.at_most * scale


class ShapeBound(NamedTuple):
    shape: Shape
    terms: Terms
    at_most: Rational
    cases: Annotated[list[list[int]] | None, optional(lists_of(wholes))]

    @property
    def whole(self) -> tuple[dict[str, int], Fraction]:
        return _whole(self)


class Outputs(NamedTuple):
    """A leaf. Each entry of a coupling is a cell, and then `scale` times its mass, as a form."""

    scale: Annotated[int, whole]
    couplings: Annotated[list[list[list[int]]], lists_of(lists_of(wholes))]
    hints: Annotated[list[int], wholes]


def _node(data: Any, what: str) -> Outputs | list[int]:
    with within(what):
        return record(Outputs, data) if isinstance(data, dict) else wholes(data, "a question")


class PiecewiseBound(NamedTuple):
    shape: Shape
    terms: Terms
    at_most: Rational
    algorithms: Annotated[list[str], lists_of(text)]
    tree: Annotated[list[Outputs | list[int]] | None, optional(lists_of(_node))]
    order: AnyOrder = SHANNON

    @property
    def whole(self) -> tuple[dict[str, int], Fraction]:
        return _whole(self)


class ModelProof(NamedTuple):
    """As for an instance, whose marginals are the conditionals of a table."""

    couplings: Couplings
    steps: Steps


def _model_proof(data: Any, what: str) -> ModelProof:
    with within(what):
        return record(ModelProof, data)


class CausalModel(NamedTuple):
    table: Rows
    model: Annotated[ModelProof, _model_proof]
    order: AnyOrder = SHANNON


class CausalDirection(NamedTuple):
    table: Rows
    forward: Annotated[ModelProof, _model_proof]
    backward: Annotated[ModelProof, _model_proof]
    criterion: Name
    verdict: Annotated[str | None, optional(text)]
    """None claims the two brackets alone."""
    order: AnyOrder = SHANNON


def _model(data: Any, what: str) -> Listing:
    with within(what):
        return _listing(data)


def _range(data: Any, what: str) -> tuple[Fraction, Fraction]:
    low, high = array(data, what, 2)
    return rational(low, what), rational(high, what)


def _vertex_list(data: Any, what: str) -> VertexList:
    with within(what):
        return record(VertexList, data)


class NearOptimum(NamedTuple):
    """A range for each outcome, over the models within so many bits of the optimum."""

    within: Rational
    vertices: Annotated[VertexList, _vertex_list]
    ranges: Annotated[list[tuple[Fraction, Fraction]], lists_of(_range)]
    witnesses: Annotated[list[Listing], lists_of(_model)]


def _near_optimum(data: Any, what: str) -> NearOptimum:
    with within(what):
        return record(NearOptimum, data)


class Counterfactual(NamedTuple):
    table: Rows
    x: Annotated[int, whole]
    y: Annotated[int, whole]
    had: Annotated[int, whole]
    model: Annotated[Listing, _model]
    near: Annotated[NearOptimum | None, optional(_near_optimum)]


AboutTable = CausalModel | CausalDirection | Counterfactual
Parsed = AboutInstance | AboutRuns | ShapeTree | ShapeBound | PiecewiseBound | AboutTable

KINDS: dict[str, type[Parsed]] = {
    "instance": AboutInstance,
    "runs": AboutRuns,
    "shape": ShapeTree,
    "shape-bound": ShapeBound,
    "piecewise-bound": PiecewiseBound,
    "causal-model": CausalModel,
    "causal-direction": CausalDirection,
    "counterfactual": Counterfactual,
}


def parse(certificate: Any) -> Parsed:
    """Raises `Rejected` for a certificate that is malformed. It may still be false."""
    require(isinstance(certificate, dict), "a certificate must be a JSON object")
    require_equal(certificate.get("format"), FORMAT, "the format")
    version = certificate.get("version")
    require(
        type(version) is int and version == VERSION,
        f"this checker reads format version {VERSION}, not {brief(version)}",
    )
    kind = KINDS[choice(certificate.get("kind"), KINDS, "kind")]
    parsed = record(kind, certificate, "format", "version", "kind")
    if isinstance(parsed, AboutInstance):
        require(parsed.steps or parsed.couplings, "the certificate claims nothing")
    if isinstance(parsed, AboutRuns):
        require(parsed.steps, "the certificate claims nothing")
    return parsed
