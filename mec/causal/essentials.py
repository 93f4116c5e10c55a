"""The conditionals that matter. One that merges the states of another costs no entropy."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.coupling import Coupling, pieces, total_of
from ..core.marginals import Marginals

_MOST_TO_COMPARE = 32
_TRIES = 200


@dataclass(frozen=True)
class Essentials:
    marginals: Marginals
    kept: list[int]
    """Their numbers among all the marginals."""
    sources: list[tuple[int, dict[int, int]]]
    """For each of all the marginals: an essential one, and how its states merge into this one's."""

    def lifted(self, coupling: Coupling) -> Coupling:
        """A coupling of all the marginals, with the same masses."""
        cells = (
            (tuple(merge[cell[k]] for k, merge in self.sources), weight)
            for cell, weight in pieces(coupling)
        )
        return Coupling.of(cells, total_of(coupling))


def essentials_of(marginals: Marginals) -> Essentials:
    rows = marginals.weights
    masses = [sorted(filter(None, row)) for row in rows]
    # From fine to coarse, in an order that no relabelling changes.
    order = sorted(range(len(rows)), key=lambda k: (-len(masses[k]), masses[k]))
    kept: list[int] = []
    sources = {}
    for k in order:
        for at in range(len(kept))[-_MOST_TO_COMPARE:]:
            if merge := _merging(rows[kept[at]], rows[k]):
                sources[k] = at, merge
                break
        else:
            sources[k] = len(kept), {state: state for state in range(len(rows[k]))}
            kept.append(k)
    essential = Marginals.of([rows[k] for k in kept])
    return Essentials(essential, kept, [sources[k] for k in range(len(rows))])


def _merging(fine: Sequence[int], coarse: Sequence[int]) -> dict[int, int] | None:
    """A map of states that turns one into the other, if a short search finds it."""
    states = sorted((s for s in range(len(fine)) if fine[s]), key=fine.__getitem__, reverse=True)
    if max(fine) > max(coarse) or fine[states[-1]] > min(filter(None, coarse)):
        return None
    stack: list[tuple[tuple[int, ...], list[int]]] = [((), list(coarse))]
    for _ in range(_TRIES + len(states)):
        if not stack:
            break
        images, room = stack.pop()
        if len(images) == len(states):
            return dict(zip(states, images, strict=True))
        weight = fine[states[len(images)]]
        fitting = {left: image for image, left in enumerate(room) if left >= weight}
        for left, image in sorted(fitting.items(), reverse=True)[-4:]:
            stack.append(((*images, image), [*room[:image], left - weight, *room[image + 1 :]]))
    return None
