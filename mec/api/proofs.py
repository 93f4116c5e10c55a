"""Proofs of global optimality, as steps that the checker replays."""

from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.marginals import positive_states
from .certificates import Step, step, write_numbers

if TYPE_CHECKING:
    from ..exact.pivots import VertexWalk
    from .result import Result

MAX_PROOF_NODES = 10**6
OPTIMALITY_RULES = ("meets-bound", "branch-tree", "least-vertex")


def optimality_steps(result: "Result", time_limit: float | None) -> list[Step]:
    """A branch tree for two marginals and a vertex list for more. Empty if time runs out."""
    from ..exact import pair_proof
    from ..exact.plan import deadline_after, run_until

    marginals, name, deadline = result.marginals, result.method, deadline_after(time_limit)
    if len(marginals) == 2 and sum(map(len, positive_states(marginals))) <= pair_proof.MAX_STATES:
        branches: list[pair_proof.Branch] = []
        growing = pair_proof.grow_tree(marginals, result.entropy, branches)
        if not run_until(growing, deadline, lambda: _require_small(len(branches))):
            return []
        written = [[parent, *write_numbers(move, marginals.total)] for parent, *move in branches]
        return [step("branch-tree", coupling=name, branches=written)]

    from ..exact.pivots import VertexWalk

    walk = result._walk or VertexWalk(marginals, result.coupling)
    walking = (_require_small(len(walk.bases)) for _ in walk.batches())
    if not (result._walk or run_until(walking, deadline)):
        return []
    return [vertex_list_step(walk), step("least-vertex", coupling=name)]


def vertex_list_step(walk: "VertexWalk") -> Step:
    _require_small(len(walk.bases))
    perturbed = list(map(str, walk.perturbed_sides()))
    return step("vertex-list", perturbed=perturbed, bases=walk.bases, count=walk.vertex_count)


def _require_small(nodes: int) -> None:
    if nodes > MAX_PROOF_NODES:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_NODES} branches or bases")
