"""The nodes around the incumbent, which no bound can close. Its equations do."""

from ...core.kernels import kernel
from .state import END, START, TARGET_DEPTH, TOP, MassSearch


@kernel
def holds_target(s: MassSearch) -> bool:
    """Whether the node names as many masses as the incumbent has, all positive and near those."""
    top = s.count[TOP]
    low, high = s.low[top], s.high[top]
    depth = s.depth[top]
    if depth != s.count[TARGET_DEPTH] or not low[depth - 1]:
        return False
    reach = 1
    for j in range(depth):
        reach += high[j] - low[j]
    for j in range(depth):  # noqa: SIM110 (numba takes no generator)
        if not low[j] - reach <= s.target[j] <= high[j] + reach:
            return False
    return True


@kernel
def is_solved(s: MassSearch) -> bool:
    """Whether the incumbent's masses fill every state of every packing exactly.

    The cells of an optimum are independent, so an optimum in this node then has those masses.
    """
    top = s.count[TOP]
    for k in range(len(s.order)):
        pool = s.pools[top][k]
        size = s.starts[k + 1] - s.starts[k]
        for at in range(pool[START], pool[END]):
            if not _fills(s, s.starts[k] + (at - pool[START]) % size, s.arena[at]):
                return False
    return True


@kernel
def _fills(s: MassSearch, state: int, mask: int) -> bool:
    for p in range(len(s.moduli)):
        excess = -s.state_residues[p][state]
        for j in range(s.count[TARGET_DEPTH]):
            excess += s.target_residues[p][j] * (mask >> j & 1)
        if excess % s.moduli[p]:
            return False
    return True
