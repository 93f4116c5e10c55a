"""Proofs of a floor or of an optimum, as steps that the checker replays."""

import time
from fractions import Fraction
from itertools import takewhile
from math import inf

from ..checker import limits
from ..core.deadlines import run_until
from ..core.errors import InputError
from ..core.limits import MAX_PROOF_BASES, MAX_PROOF_HINTS, MAX_WALK_BYTES
from ..core.marginals import Marginals, positive_states
from ..exact.ceilings import Pass
from ..exact.incumbent import Bases, Incumbent
from ..exact.plan import tree_search
from .bounding import tables_steps
from .certificates import Step, step, write_number

# Roughly what the checker takes, on a tree and on a list of vertices.
_SECONDS_A_STATE_AND_HINT, _SECONDS_AN_ENTRY = 1.5e-6, 2e-7
_SHARE_FOR_A_PAIR = 1 / 3
_SECONDS_A_STEP = 1.3e-4
"""Of the search on masses."""
_FREE_SECONDS = 0.15
_TIMES_THE_SEARCH = 3


def cheap_seconds(search_seconds: float) -> float:
    """How long a replay that nobody asked for may take."""
    return max(_FREE_SECONDS, _TIMES_THE_SEARCH * search_seconds)


def optimality_steps(
    optimum: Incumbent, name: str, deadline: float, seconds_to_check: float = inf
) -> list[Step]:
    """A tree, or else a list of all vertices.

    Empty unless it can be built, and then checked, by the deadline and in `seconds_to_check`.
    """
    if optimum.is_solved or (optimum.walk is None and _has_tree(optimum)):
        floor = f'H("{name}")'
        build = _mass_steps if optimum.is_solved else _tree_steps
        steps = build(optimum, floor, float(optimum.entropy), deadline, seconds_to_check)
        return [*steps, step("meets-bound", coupling=name, bound="tree")] if steps else []
    walk = optimum.walk or (_walk(optimum, deadline) if seconds_to_check == inf else None)
    seconds = min(seconds_to_check, deadline - time.monotonic())
    if walk is None or len(walk.bases) * walk.tableau_size * _SECONDS_AN_ENTRY > seconds:
        return []
    return [vertex_list_step(walk), step("least-vertex", coupling=name)]


def floor_steps(
    incumbent: Incumbent, floor: Fraction, deadline: float, seconds_to_check: float
) -> list[Step]:
    """Likewise, a tree for a floor that a search has reached."""
    if any(each.floor is None or each.floor >= floor for each in incumbent.mass_passes):
        return _mass_steps(incumbent, write_number(floor), float(floor), deadline, seconds_to_check)
    if not _has_tree(incumbent):
        raise InputError(f"a tree is past the limit of {limits.MAX_TREE_STATES} states")
    return _tree_steps(incumbent, write_number(floor), float(floor), deadline, seconds_to_check)


def affordable_floors(incumbent: Incumbent, seconds: float) -> list[Fraction]:
    """Those of the search on masses that should be replayed in this time, highest first."""
    passes = (each for each in incumbent.mass_passes if each.steps * _SECONDS_A_STEP <= seconds)
    return sorted((each.floor for each in passes if each.floor), reverse=True)


def _mass_steps(
    incumbent: Incumbent, floor: str, ceiling: float, deadline: float, seconds_to_check: float
) -> list[Step]:
    from ..exact.masses.search import Stuck, one_pass

    enough = (each for each in incumbent.mass_passes if (each.floor or inf) >= ceiling - 1e-12)
    seconds = min(each.steps for each in enough) * _SECONDS_A_STEP
    if seconds > min(seconds_to_check, deadline - time.monotonic()):
        return []
    hints: list[int] = []
    rounds = one_pass(incumbent, Pass(ceiling, hints=hints))
    try:
        if not run_until(takewhile(lambda _: len(hints) <= MAX_PROOF_HINTS, rounds), deadline):
            return []
    except Stuck:
        return []
    if len(hints) > MAX_PROOF_HINTS:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_HINTS} hints")
    return [step("mass-tree", of=list(range(len(incumbent.marginals))), floor=floor, hints=hints)]


def _has_tree(incumbent: Incumbent) -> bool:
    is_short = _state_count(incumbent.marginals) <= limits.MAX_TREE_STATES
    return is_short and tree_search(incumbent.marginals, incumbent.order) is not None


def _state_count(marginals: Marginals) -> int:
    return sum(map(len, positive_states(marginals)))


def _tree_steps(
    incumbent: Incumbent, floor: str, ceiling: float, deadline: float, seconds_to_check: float
) -> list[Step]:
    marginals = incumbent.marginals
    search = tree_search(marginals, incumbent.order)
    assert search
    share = _SHARE_FOR_A_PAIR if len(marginals) == 2 and incumbent.order == 1 else 1
    seconds_a_hint = share * _SECONDS_A_STATE_AND_HINT * _state_count(marginals)
    hints: list[int] = []

    def is_affordable() -> bool:
        return len(hints) * seconds_a_hint <= min(seconds_to_check, deadline - time.monotonic())

    subtrees: list[list[int]] = []
    rounds = search(incumbent, Pass(ceiling, hints=hints, subtrees=subtrees))
    bounded = takewhile(lambda _: len(hints) <= MAX_PROOF_HINTS and is_affordable(), rounds)
    if not run_until(bounded, deadline) or not is_affordable():
        return []
    if len(hints) > MAX_PROOF_HINTS:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_HINTS} hints")
    rule = "pair-tree" if len(marginals) == 2 else "box-tree"
    tree = step(rule, of=list(range(len(marginals))), floor=floor, hints=hints)
    return [*tables_steps(incumbent.tables), tree | {"subtrees": subtrees} if subtrees else tree]


def vertex_list_step(walk: Bases) -> Step:
    _require_checkable(len(walk.bases), walk.tableau_size)
    perturbed = list(map(write_number, walk.perturbed_sides))
    bases = walk.bases.tolist()
    return step("vertex-list", perturbed=perturbed, bases=bases, count=walk.vertex_count)


def _walk(optimum: Incumbent, deadline: float) -> Bases | None:
    from ..exact.polytope.pivots import VertexWalk

    walk = VertexWalk(optimum.marginals, optimum.coupling)

    def watch_size() -> None:
        _require_checkable(walk.basis_count, walk.root.rows.size)

    if not run_until((None for _ in walk.batches()), deadline, watch_size):
        return None
    if not walk.finished:
        raise InputError(f"the proof is past the limit of {MAX_WALK_BYTES} bytes for a walk")
    return walk.summary()


def _require_checkable(bases: int, tableau_size: int) -> None:
    if bases > MAX_PROOF_BASES:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_BASES} bases")
    if bases * tableau_size > limits.MAX_VERTEX_WORK:
        raise InputError(
            f"the proof is past the limit of {limits.MAX_VERTEX_WORK} for bases times their size"
        )
