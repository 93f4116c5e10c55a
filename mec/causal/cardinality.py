"""Order 0, the cardinality test: the cause is the variable whose model needs fewer states."""

from math import floor

from ..core.entropy import Entropy
from .dependence import may_be_sampled
from .samples import Table

_NO_EXACT_TIES = (
    "The cardinality test cannot tell from counts. A noise of few states shows only in exact ties "
    "between sums of conditional probabilities. Sampling error breaks those ties, and any that "
    "remain, empty cells included, may be chance. If the table is exact, give it as fractions."
)
_LEAST_COUNT, _FEW_TIES = 20, 4


def caveat_on(table: Table, cells: int) -> str | None:
    """`cells` are those of the simpler model. Counts pass for exact if it saves very many.

    Each cell saved is one exact tie. Chance gives a few on small counts, but not a third of all.
    """
    rows, columns = len(table.weights), len(table.weights[0])
    generic = min(rows * (columns - 1), columns * (rows - 1)) + 1
    is_full = min(map(min, table.weights)) >= _LEAST_COUNT
    is_structured = is_full and generic - cells >= max(_FEW_TIES, 3 * generic / 8)
    return _NO_EXACT_TIES if may_be_sampled(table) and not is_structured else None


def fewest_states(bits: Entropy) -> int:
    """Of a noise that has at least so many bits at order 0."""
    states = floor(2 ** float(bits))
    return states if Entropy.log2(states) >= bits else states + 1
