"""What work that cannot be cut short will take, so that a time limit can leave room for it.

These are estimates from sizes, and not readings of the clock, so that choices made by them repeat.
"""

from ..algorithms.paper import step_bound
from ..core.limits import MAX_PACKED_STATES
from ..core.marginals import Marginals

_SECONDS_A_CELL, _SECONDS_A_COORDINATE = 6e-6, 1.5e-6
_SECONDS_TO_FIND_AN_ENTRY, _SECONDS_TO_CHECK_AN_ENTRY = 12e-6, 8e-6
_MARGINALS_THAT_FILL_IT = 10
_BITS_THAT_DOUBLE_IT = 2000


def seconds_to_couple(marginals: Marginals) -> float:
    """To run Algorithm 1, and to check its coupling."""
    # Rows with the same masses move in step, and each cell takes a whole weight.
    distinct = {tuple(sorted(filter(None, row))) for row in marginals.weights}
    cells = min(step_bound(list(map(len, distinct))), marginals.total)
    length = 1 + marginals.total.bit_length() / _BITS_THAT_DOUBLE_IT
    return cells * (_SECONDS_A_CELL + len(marginals) * length * _SECONDS_A_COORDINATE)


def seconds_to_certify(marginals: Marginals, checks: int) -> float:
    """To end a search's last step, and to check its best coupling so many times."""
    seconds = (1 + checks) * seconds_to_couple(marginals)
    if len(marginals) > 2 and sum(marginals.shape) <= MAX_PACKED_STATES:
        # A packed coupling needs a right inverse.
        density = min(1, len(marginals) / _MARGINALS_THAT_FILL_IT)
        entries = density * step_bound(marginals.shape) ** 2
        seconds += entries * (_SECONDS_TO_FIND_AN_ENTRY + checks * _SECONDS_TO_CHECK_AN_ENTRY)
    return seconds
