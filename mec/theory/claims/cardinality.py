"""The theorem behind the cardinality test, on exact random models Y = f(X, E)."""

from functools import cache
from random import Random

from ...core.entropy import Entropy
from ...core.marginals import Marginals
from .case import Case
from .claim import Claim
from .instances import Source

_SIZES = ((2, 3), (3, 3), (3, 5), (4, 4), (4, 6), (4, 8))
"""The states of each variable, and of the noise."""
_MODELS = 35 * len(_SIZES)
_DIGITS = 30
"""The theorem is about real weights. Short whole ones have ties that it gives probability 0."""


def generic_table(dice: Random, n: int, states: int, digits: int) -> list[list[int]]:
    """The joint weights of a generic f, with X and E uniform on a grid in their simplices."""
    cause = _on_simplex(dice, n, 10**digits)
    noise = _on_simplex(dice, states, 10**digits)
    return [
        [weight * sum(noise[e] for e in preimage) for preimage in row]
        for weight, row in zip(cause, _generic_preimages(dice, n, states), strict=True)
    ]


def _on_simplex(dice: Random, n: int, total: int) -> list[int]:
    cuts: set[int] = set()
    while len(cuts) < n - 1:
        cuts.add(dice.randrange(1, total))
    return [b - a for a, b in zip([0, *sorted(cuts)], [*sorted(cuts), total], strict=True)]


def _generic_preimages(dice: Random, n: int, states: int) -> list[list[set[int]]]:
    """By x and y, the e with f(x, e) = y. None is empty, and no two x have the same for a y."""
    rows: list[list[set[int]]] = []
    while len(rows) < n:
        images = dice.choices(range(n), k=states)
        row = [{e for e in range(states) if images[e] == y} for y in range(n)]
        if all(row) and all(row[y] != other[y] for other in rows for y in range(n)):
            rows.append(row)
    return rows


@cache
def _wrong_directions() -> list[Marginals]:
    """The conditionals of X given Y."""
    sizes = (_SIZES[seed % len(_SIZES)] for seed in range(_MODELS))
    tables = (generic_table(Random(seed), *size, _DIGITS) for seed, size in enumerate(sizes))
    return [Marginals.of(list(zip(*table, strict=True))) for table in tables]


def _models(effort: int) -> Source:
    return Source(f"{_MODELS} exact random models", _MODELS, _wrong_directions().__getitem__)


def _is_drawn(case: Case) -> bool:
    """What holds with probability 1 says nothing of an instance that someone chose."""
    return case.marginals in _wrong_directions()


def _spare_states(case: Case) -> Entropy:
    return Case(case.marginals, order=0).optimal.entropy - Entropy.log2(case.m * (case.m - 1))


WRONG_DIRECTION = Claim(
    "cardinality",
    "With probability 1, a model in the wrong direction needs a noise of at least n(n-1) states",
    _spare_states,
    hypothesis=_is_drawn,
    hypotheses="the conditionals of X given Y in one of its own random models, with a generic f",
    source="Kocaoglu, Dimakis, Vishwanath, Hassibi, arXiv 1611.04035",
    _instances=_models,
    _orders=(0,),
    _speaks_of=lambda order: order == 0,
)
