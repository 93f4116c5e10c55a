"""One direction: a proved interval for its least noise entropy, and the searches that narrow it."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import inf
from typing import Any

from ..algorithms.paper import greedy
from ..api.bounding import counted_steps, tables_steps
from ..api.certificates import Step, about, step
from ..api.evidence import Evidence
from ..api.proofs import floor_steps
from ..bounds.formulas import major_profile
from ..core.coupling import Coupling, pieces, total_of
from ..core.deadlines import run_until
from ..core.entropy import Entropy
from ..core.errors import InputError
from ..core.marginals import cell_count
from ..core.orders import SHANNON, Order, entropy_at, entropy_of
from ..exact.incumbent import Incumbent, Work
from ..exact.masses import floors
from ..exact.masses import search as masses
from ..exact.plan import by_search, search_locally, tree_search
from ..exact.subsets import Subset, chase, just_above
from .essentials import Essentials, essentials_of
from .models import conditionals, write_side
from .samples import Table
from .sketches import Sketch

_MOST_MARGINALS = 64
_FEW_CELLS = 64
_VISIBLE = Fraction(1, 10**5)
"""Brackets this far apart are still apart when they are printed."""


class Side:
    def __init__(self, table: Table, order: Order = SHANNON) -> None:
        self.table = table
        self.order = order
        self.marginals = conditionals(table)
        self.is_sketched = False
        """Whether `high` comes from a sketch, which `noise` takes long to complete."""
        self._steps: list[Step] = [step("lower-bound", method="major-profile")]
        self._incumbent: Incumbent | None = None
        """Of the essential conditionals, once a search has begun."""
        self.is_timed = False
        """Whether the caller will stop a search that may never end."""
        self._is_solved = False
        self._subsets: list[Subset] = []
        self.may_improve = True
        """Whether the search for a better model has more to try."""
        self._model_search: Work | None = None
        self._floor_search: Work | None = None
        self._goal = inf
        self._hopeless_goal = inf

    @cached_property
    def replayed_low(self) -> Entropy:
        """The floor that the steps prove to the checker."""
        return major_profile(self.marginals, self.order)

    @cached_property
    def _sketch(self) -> Sketch:
        return Sketch(self.table, self.order)

    @cached_property
    def _greedy(self) -> Coupling:
        if self.is_sketched:
            return self._sketch.completed(self.marginals)
        return greedy(self.marginals)

    @cached_property
    def signature(self) -> tuple[tuple[int, ...], ...]:
        """Two directions with the same signature tie by either criterion."""
        return tuple(
            sorted(tuple(sorted(filter(None, row))) for row in self.table.weights if any(row))
        )

    @cached_property
    def cause_entropy(self) -> Entropy:
        sums = [sum(row) for row in self.table.weights]
        return entropy_at(self.order, sums, sum(sums))

    @cached_property
    def _essentials(self) -> Essentials:
        return essentials_of(self.marginals)

    @property
    def low(self) -> Entropy:
        if self._is_solved:
            return self.high
        searches = [self._incumbent, *(subset.incumbent for subset in self._subsets)]
        if self.order == 0:
            return max([self.replayed_low, *(search.low for search in searches if search)])
        floor = max((search.floor for search in searches if search and search.floor), default=0)
        return Entropy({}) + floor if floor and floor > self.replayed_low else self.replayed_low

    @property
    def high(self) -> Entropy:
        if self.is_sketched:
            return self._sketch.ceiling
        return self._entropy(self._incumbent.coupling if self._incumbent else self._greedy)

    def _entropy(self, coupling: Coupling) -> Entropy:
        return entropy_of(coupling, self.order)

    @property
    def noise(self) -> Coupling:
        if self._incumbent and self.high < self._entropy(self._greedy):
            return self._essentials.lifted(self._incumbent.coupling)
        return self._greedy

    def count_states(self) -> Work:
        """The floors and models of order 0 that need no tree.

        They take all the conditionals, since the checker's relations are between all of them.
        """
        from ..exact.counting import count_floors

        whole = Incumbent(self.marginals, self._greedy, self.replayed_low, order=0)
        essential = self._begun()
        formulas = self._steps
        for _ in chain(count_floors(whole), [None]):
            self._steps = formulas + counted_steps(whole.counted)
            self.replayed_low = essential.bound = whole.bound
            essential.offer(self._projected(whole.coupling))
            if whole.meets_bound():
                return
            yield None

    def improve_model(self, seconds: float) -> None:
        """On a small instance, that closes the bracket."""
        self._model_search = self._model_search or self._search_models()
        self.may_improve = run_until(self._model_search, time.monotonic() + seconds) is None

    def _search_models(self) -> Work:
        incumbent = self._begun()
        essential = incumbent.marginals
        if self._goes_by_masses:
            yield from floors.patiently(incumbent, floors.scout(incumbent))
            return
        if len(essential) > 2 and cell_count(essential) > _FEW_CELLS:
            yield from search_locally(incumbent)
        self._is_solved = yield from by_search(incumbent)

    @cached_property
    def _goes_by_masses(self) -> bool:
        """That search has far better floors than subsets of the marginals, or tables."""
        essential = self._essentials.marginals
        return masses.fits(essential, self.order) and not tree_search(essential, self.order)

    def _begun(self) -> Incumbent:
        if self._incumbent is None:
            essential = self._essentials.marginals
            start = min(greedy(essential), self._projected(self._greedy), key=self._entropy)
            bound = major_profile(essential, self.order)
            self._incumbent = Incumbent(essential, start, bound, order=self.order)
        self._incumbent.is_timed = self.is_timed
        return self._incumbent

    def _projected(self, coupling: Coupling) -> Coupling:
        kept = self._essentials.kept
        cells = ((tuple(cell[k] for k in kept), weight) for cell, weight in pieces(coupling))
        return Coupling.of(cells, total_of(coupling))

    @property
    def is_rising(self) -> bool:
        return self._floor_search is not None

    def aim_floor_at(self, goal: Callable[[], Entropy]) -> None:
        """Start to search for floors, unless that has already failed to pass so low a goal."""
        self._goal = float(goal())
        if self._goal < self._hopeless_goal and not self.is_rising:
            self._floor_search = self._search_floors(lambda: goal() + 2 * _VISIBLE)

    def _search_floors(self, goal: Callable[[], Entropy]) -> Work:
        incumbent = self._begun()
        if not self._goes_by_masses:
            return chase(incumbent, goal, self._subsets)
        return floors.patiently(incumbent, floors.raise_floor(incumbent, lambda: float(goal())))

    def raise_floor(self, seconds: float) -> None:
        assert self._floor_search
        if run_until(self._floor_search, time.monotonic() + seconds) is not None:
            self._floor_search = None
            self._hopeless_goal = self._goal
        self._is_solved |= self._begun().is_solved

    def buy_tables(self, deadline: float) -> None:
        """Raise the floor by the subadditive bound, which is for Shannon's entropy alone."""
        if (
            self.order == SHANNON
            and self.low < self.high
            and not (self._goes_by_masses and self.low > self.replayed_low)
            and len(self.marginals) <= _MOST_MARGINALS
        ):
            from ..bounds.subadditive import best_tables

            self._steps += tables_steps(best_tables(self.marginals, deadline))
            proved = Evidence(about(self.marginals, {}, *self._steps)).floors(self.marginals)
            self.replayed_low = max(proved.values())

    def prove_above(self, goal: Entropy, deadline: float) -> None:
        """Let the checker see that the floor passes the goal, if that is quick enough."""
        floor = just_above(goal)
        if self.low >= floor + _VISIBLE:
            floor += _VISIBLE
        able = [(members, part) for members, part in self._parts() if part.floor >= floor]
        if self._is_solved and self._incumbent and self.high >= floor:
            able.append((self._essentials.kept, self._incumbent))
        for members, part in able:
            plain_part = replace(part, tables=None, walk=None)
            with suppress(InputError):
                for tree in floor_steps(plain_part, floor, deadline, inf):
                    self._steps.append(tree | {"of": list(members)})
                    self.replayed_low = Entropy({}) + floor
                    return

    def _parts(self) -> list[tuple[Sequence[int], Incumbent]]:
        """Each search, with the numbers of its marginals."""
        kept = self._essentials.kept
        subsets = (([kept[k] for k in s.members], s.incumbent) for s in self._subsets)
        return [*subsets, (kept, self._begun())]

    def written(self) -> dict[str, Any]:
        return write_side(self.marginals, self.noise, *self._steps)
