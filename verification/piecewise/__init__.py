"""Certificates that bound a combination over a shape, for algorithms that are given as a tree.

The tree's questions part the sorted marginals into leaves, ties included. On each leaf, every
algorithm is a coupling of linear forms. What is bounded is continuous there, so the bound is proved
on the leaf's closure.
"""

import re
from collections.abc import Container
from fractions import Fraction
from functools import cache, partial
from math import prod
from typing import Any

from ..forms import Form, general_marginals, minus
from ..limits import MAX_SHAPE_ORDER
from ..orders import SHANNON, Order
from ..parsing import Outputs, PiecewiseBound
from ..reading import brief, index, require, require_equal, within
from ..statements import AlwaysAtMost, Derivation, order_of
from ..trees.hints import Hints
from ..work import spend, words
from ..worst import BOUND, CUT, HINT_WORTH, LARGEST_HINT, nats_below
from ..worst.regions import GRID
from .majorants import Tangent, divergences, nats_above
from .norms import Norms, entropies
from .patches import QUANTITIES, Choice, Patch, Problem, patches_of
from .polytopes import Polytope


def replay(certificate: PiecewiseBound) -> Derivation:
    shape, terms, at_most, algorithms, tree, order = certificate
    require_provable(terms, order)
    for name in algorithms:
        is_name = re.fullmatch("[a-z][a-z0-9-]{0,39}", name) and name not in QUANTITIES
        require(is_name, f"{brief(name)} cannot name an algorithm of the tree")
    traced = [name for name in terms if name not in QUANTITIES]
    require(sorted(traced) == sorted(algorithms), "the terms and the algorithms differ")
    weights, ceiling = certificate.whole
    if tree is None:
        require(cell_bound(shape, weights) <= ceiling, "this bound needs its tree")
    else:
        _replay_tree(certificate, Problem(shape, weights, order), nats_below(ceiling))
    statement = AlwaysAtMost(shape, terms, at_most, tree is None, algorithms)
    return [*order_of(order), ("piecewise-bound", statement)]


def require_provable(terms: Container[str], order: Order) -> None:
    is_small = 0 < order <= MAX_SHAPE_ORDER and Fraction(order).denominator <= MAX_SHAPE_ORDER
    require(
        is_small,
        f"a shape cannot be bounded at order {order}: the order must be positive, "
        f"and within the limit of {MAX_SHAPE_ORDER}, as must its denominator",
    )
    require(
        order == SHANNON or "profile" not in terms,
        "the profile can be bounded on a shape for Shannon's entropy alone",
    )


def cell_bound(shape: list[int], weights: dict[str, int]) -> Fraction:
    """Each quantity lies between 0 and the logarithm of the number of cells."""
    most_bits = (prod(shape) - 1).bit_length()
    return Fraction(most_bits * sum(weight for weight in weights.values() if weight > 0))


def _replay_tree(certificate: PiecewiseBound, problem: Problem, most_nats: int) -> None:
    regions = [problem.whole]
    for number, node in enumerate(certificate.tree or ()):
        with within(f"node {number}"):
            require(regions, "the tree has ended")
            region = regions.pop()
            if isinstance(node, Outputs):
                _replay_leaf(problem, region, certificate.algorithms, node, most_nats)
            else:
                regions += reversed(_halves(region, _form(node, region)))
    require(not regions, "the tree leaves out a branch")


def _form(numbers: list[int], region: Polytope) -> Form:
    require_equal(len(numbers), len(region.vertices[0]), "the length of a form")
    require(max(map(abs, numbers)) < LARGEST_HINT, "a coefficient is too large")
    return tuple(numbers)


def _halves(region: Polytope, form: Form) -> list[Polytope]:
    halves = [half for half in region.split(form) if half]
    require(len(halves) == 2, "a form has one sign on the whole region")
    return halves


def _replay_leaf(
    problem: Problem, region: Polytope, names: list[str], leaf: Outputs, most_nats: int
) -> None:
    require(0 < leaf.scale < LARGEST_HINT, "the scale is not positive, or too large")
    require_equal(len(leaf.couplings), len(names), "the number of couplings")
    outputs = {}
    for name, entries in zip(names, leaf.couplings, strict=True):
        with within(f"the coupling of {name}"):
            outputs[name] = masses_of(problem.shape, region, entries, leaf.scale)
    hints = Hints(leaf.hints, HINT_WORTH)
    with hints.used_up():
        require(max(map(abs, hints.all), default=0) < LARGEST_HINT, "a hint is too large")
        for patch in patches_of(problem, region, outputs, leaf.scale):
            _replay_patch(patch, hints, most_nats)


def masses_of(
    shape: list[int], region: Polytope, entries: list[list[int]], scale: int
) -> list[Form]:
    """Of a coupling. What is linear and holds at every vertex holds throughout."""
    left = general_marginals(shape, scale)
    masses = {}
    for entry in entries:
        cell, mass = tuple(entry[: len(shape)]), _form(entry[len(shape) :], region)
        require(cell not in masses, "a cell is listed twice")
        masses[cell] = mass
        for row, state in zip(left, cell, strict=True):
            row[state] = minus(row[index(state, len(row), "a state")], mass)
        require(min(region.values(mass)) >= 0, f"the cell {list(cell)} can be negative")
    rests = (rest for row in left for rest in row if any(rest))
    require(not any(any(region.values(rest)) for rest in rests), "it has other marginals")
    return list(masses.values())


def _replay_patch(patch: Patch, hints: Hints, most_nats: int) -> None:
    order = patch.problem.order
    terms_of = cache(partial(divergences if order == SHANNON else entropies, patch))
    regions = [patch.region]
    while regions:
        region = regions.pop()
        hint = hints.take()
        if hint == CUT:
            form = tuple(hints.take() for _ in region.vertices[0])
            regions += reversed(_halves(region, form))
            continue
        require(hint == BOUND, "unknown hint")
        count = index(hints.take(), len(hints.all), "the number of tangents")
        tangents = [_tangent(patch, region, hints) for _ in range(count)]
        require(sum(tangent.share for tangent in tangents) == GRID, "the shares do not add up")
        mixture: Any = [(tangent, terms_of(tangent.choice)) for tangent in tangents]
        if order == SHANNON:
            totals = nats_above(region, mixture)
        else:
            totals = Norms(Fraction(order), patch.scale, region).nats_above(mixture)
        spend(len(totals) * (1 + words(most_nats) * region.length / 50))
        allowed = (most_nats * patch.scale * vertex[0] for vertex in region.vertices)
        require(all(map(int.__le__, totals, allowed)), "the bound on a region is too high")


def _tangent(patch: Patch, region: Polytope, hints: Hints) -> Tangent:
    problem = patch.problem
    share = index(hints.take(), GRID + 1, "a share")
    basis = marginal = 0
    if problem.chooses_basis:
        basis = index(hints.take(), len(problem.bases), "a basis")
        spend(len(region.vertices) * len(problem.bases[basis].masses) / 30)
        is_feasible = all(min(region.values(x)) >= 0 for x in problem.bases[basis].masses)
        require(is_feasible, "a basis is not feasible on its whole region")
    if problem.chooses_marginal:
        marginal = index(hints.take(), len(problem.shape), "a marginal")
    point = (GRID, *(hints.take() for _ in region.vertices[0][1:]))
    return Tangent(share, Choice(basis, marginal), point)
