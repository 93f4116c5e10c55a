"""Proofs of global optimality, as steps that the checker replays."""

from typing import TYPE_CHECKING

from verification.vertices import MAX_WORK

from ..core.errors import InputError
from ..core.marginals import positive_states
from ..exact import pair_proof
from ..exact.incumbent import Incumbent
from ..exact.plan import deadline_after, run_until
from .certificates import Step, step, write_numbers

if TYPE_CHECKING:
    from ..exact.pivots import VertexWalk

MAX_PROOF_NODES = 10**6


def optimality_steps(optimum: Incumbent, name: str, time_limit: float | None) -> list[Step]:
    """A branch tree for two marginals and a vertex list for more. Empty if time runs out."""
    marginals, deadline = optimum.marginals, deadline_after(time_limit)
    if len(marginals) == 2 and sum(map(len, positive_states(marginals))) <= pair_proof.MAX_STATES:
        branches: list[pair_proof.Branch] = []
        growing = pair_proof.grow_tree(marginals, optimum.coupling.entropy, branches)
        if not run_until(growing, deadline, lambda: _require_small(len(branches))):
            return []
        written = [[parent, *write_numbers(move, marginals.total)] for parent, *move in branches]
        return [step("branch-tree", coupling=name, branches=written)]

    from ..exact.pivots import VertexWalk

    walk = optimum.walk or VertexWalk(marginals, optimum.coupling)
    walking = (None for _ in walk.batches())
    if not (optimum.walk or run_until(walking, deadline, lambda: _require_checkable(walk))):
        return []
    return [vertex_list_step(walk), step("least-vertex", coupling=name)]


def vertex_list_step(walk: "VertexWalk") -> Step:
    _require_checkable(walk)
    perturbed = list(map(str, walk.perturbed_sides()))
    return step("vertex-list", perturbed=perturbed, bases=walk.bases, count=walk.vertex_count)


def _require_checkable(walk: "VertexWalk") -> None:
    _require_small(len(walk.bases))
    if len(walk.bases) * walk.root.rows.size > MAX_WORK:
        raise InputError(f"the proof is past the limit of {MAX_WORK} for bases times their size")


def _require_small(nodes: int) -> None:
    if nodes > MAX_PROOF_NODES:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_NODES} branches or bases")
