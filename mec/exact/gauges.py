"""What a cell costs in the kernels. Costs add up, and their sum rises with the entropy."""

from math import ceil, inf, log
from typing import NamedTuple

from ..core.kernels import Array, h, kernel
from ..core.orders import SHANNON, Order

ORDER, FACTOR, SLACK = range(3)
"""The fields of a tariff."""
MOST_PIECES = 2**62
"""A count past this would overflow a float. Leaving pieces out only lowers Shannon's bound."""
_RELATIVE_ERROR = 1e-11


class Gauge(NamedTuple):
    """A sum of powers is scaled so that it changes as the entropy does, near `bits`."""

    order: Order = SHANNON
    bits: float = 0.0

    @property
    def tariff(self) -> list[float]:
        if self.order in (0, SHANNON):
            return [float(self.order), 1.0, 0.0]
        factor = self._unit * 2.0 ** (float(self.order - 1) * self.bits)
        return [float(self.order), factor, abs(self._unit) * _RELATIVE_ERROR]

    def ceiling(self, bits: float) -> float:
        """Every coupling whose entropy is below this costs less. At order 0, no other does."""
        if self.order == SHANNON or bits == inf:
            return bits
        if self.order == 0:
            return ceil(2**bits - 1e-6) - 0.5
        cost: float = self._unit * 2.0 ** (float(1 - self.order) * (bits - self.bits))
        return cost + max(abs(cost), abs(self._unit)) * _RELATIVE_ERROR

    @property
    def _unit(self) -> float:
        return 1 / (float(1 - self.order) * log(2))


@kernel
def cost(tariff: Array, mass: float) -> float:
    if tariff[ORDER] == 1:
        return h(mass)
    return float(tariff[FACTOR] * mass ** tariff[ORDER]) if mass > 0 else 0.0


@kernel
def cost_of_many(tariff: Array, count: int, size: int, total: int) -> float:
    """Or less. Overrating a size that would underflow lowers the cost of its mass."""
    if tariff[ORDER] == 1:
        return min(count, MOST_PIECES) * h(size / total)
    share = max(size / total, 1e-300)
    return float(tariff[FACTOR] * (count * size / total) * share ** (tariff[ORDER] - 1))
