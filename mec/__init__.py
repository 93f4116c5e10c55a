"""An exact, certificate-producing testbed for minimum entropy coupling."""

from .api.bounding import Bound, lower_bound
from .api.coupling import certify, couple
from .api.optimising import Interrupted, optimum
from .api.result import Result
from .api.vertex_list import vertices
from .core.coupling import Coupling
from .core.entropy import Entropy
from .core.errors import InputError
from .core.marginals import Marginals

__version__ = "0.1.0"
__all__ = [
    "Bound",
    "Coupling",
    "Entropy",
    "InputError",
    "Interrupted",
    "Marginals",
    "Result",
    "certify",
    "couple",
    "lower_bound",
    "optimum",
    "vertices",
]
