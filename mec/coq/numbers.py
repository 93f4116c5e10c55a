"""The marginals and couplings of a certificate, as whole weights over one denominator.

Only their form is checked here. Whether they add up is for Coq to say.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice
from math import lcm
from typing import Any

from verification.reading import array, brief, fields, rationals, require, require_room, weighted
from verification.steps import within


@dataclass(frozen=True)
class Listing:
    cells: Sequence[Sequence[object]]
    weights: list[int]
    total: int


@dataclass(frozen=True)
class Numbers:
    total: int
    marginals: list[list[int]]
    couplings: dict[str, Listing]


def read_numbers(marginals: Any, couplings: Any) -> Numbers:
    with within("marginals"):
        rows, own_total = _read_marginals(marginals)
    require(isinstance(couplings, dict), "the couplings must be an object")
    listings = {}
    for name, data in couplings.items():
        is_name = isinstance(name, str) and re.fullmatch("[a-z0-9-]{1,40}", name)
        require(is_name, f"{brief(name)} is not a name of small letters, digits and hyphens")
        with within(f"coupling {brief(name)}"):
            listings[name] = _read_listing(data)

    total = lcm(own_total, *(x.total for x in listings.values()))
    require_room(sum(map(len, rows)) + sum(len(x.weights) for x in listings.values()), total)

    def rescaled(weights: list[int], old_total: int) -> list[int]:
        factor = total // old_total
        return [weight * factor for weight in weights]

    return Numbers(
        total,
        [rescaled(row, own_total) for row in rows],
        {
            name: Listing(x.cells, rescaled(x.weights, x.total), total)
            for name, x in listings.items()
        },
    )


def _read_marginals(data: Any) -> tuple[list[list[int]], int]:
    is_packed = isinstance(data, dict)
    listed, over = fields(data, "weights", "total") if is_packed else (data, None)
    rows = [array(row, "a marginal") for row in array(listed, "the marginals")]
    flat = list(chain.from_iterable(rows))
    weights, total = weighted(flat, over) if is_packed else rationals(flat)
    stream = iter(weights)
    return [list(islice(stream, len(row))) for row in rows], total


def _read_listing(data: Any) -> Listing:
    if isinstance(data, dict):
        states, weights, total = fields(data, "states", "weights", "total")
        weights = array(weights, "the weights")
        axes = [array(axis, "a list of states", len(weights)) for axis in array(states, "states")]
        require(axes, "a coupling needs a list of states")
        return Listing(list(zip(*axes, strict=True)), *weighted(weights, total))
    entries = [fields(entry, "cell", "mass") for entry in array(data, "a coupling")]
    cells = [array(cell, "a cell") for cell, _ in entries]
    return Listing(cells, *rationals([mass for _, mass in entries]))
