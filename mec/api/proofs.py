"""Proofs of global optimality, as steps that the checker replays."""

from verification.limits import MAX_TREE_STATES, MAX_VERTEX_WORK

from ..core.deadlines import deadline_after, run_until
from ..core.errors import InputError
from ..core.limits import MAX_PROOF_NODES, MAX_WALK_BYTES
from ..core.marginals import positive_states
from ..exact.incumbent import Bases, Incumbent
from ..exact.pairs.proof import Branch, grow_tree
from .certificates import Step, step, write_number, write_numbers


def optimality_steps(optimum: Incumbent, name: str, time_limit: float | None) -> list[Step]:
    """A branch tree for two marginals and a vertex list for more. Empty if time runs out."""
    marginals = optimum.marginals
    deadline = deadline_after(time_limit)
    if len(marginals) == 2 and sum(map(len, positive_states(marginals))) <= MAX_TREE_STATES:
        branches: list[Branch] = []
        growing = grow_tree(marginals, optimum.coupling.entropy, branches)
        if not run_until(growing, deadline, lambda: _require_small(len(branches))):
            return []
        written = [[parent, *write_numbers(move, marginals.total)] for parent, *move in branches]
        return [step("branch-tree", coupling=name, branches=written)]
    walk = optimum.walk or _walk(optimum, deadline)
    return [vertex_list_step(walk), step("least-vertex", coupling=name)] if walk else []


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
    _require_small(bases)
    if bases * tableau_size > MAX_VERTEX_WORK:
        raise InputError(
            f"the proof is past the limit of {MAX_VERTEX_WORK} for bases times their size"
        )


def _require_small(nodes: int) -> None:
    if nodes > MAX_PROOF_NODES:
        raise InputError(f"the proof is past the limit of {MAX_PROOF_NODES} branches or bases")
