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


def caveat_on(table: Table) -> str | None:
    return _NO_EXACT_TIES if may_be_sampled(table) else None


def fewest_states(bits: Entropy) -> int:
    """Of a noise that has at least so many bits at order 0."""
    states = floor(2 ** float(bits))
    return states if Entropy.log2(states) >= bits else states + 1
