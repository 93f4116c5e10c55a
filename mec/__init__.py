"""An exact, certificate-producing testbed for minimum entropy coupling."""

from importlib import import_module
from types import ModuleType

from .api.bounding import Bound, lower_bound
from .api.coupling import certify, couple
from .api.optimising import Interrupted, optimum
from .api.result import Result
from .api.vertex_list import vertices
from .core.brackets import Bracket
from .core.coupling import Coupling
from .core.entropy import Entropy
from .core.errors import InputError
from .core.marginals import Marginals
from .core.runs import Runs, power

__version__ = "0.3.0"
__all__ = [
    "Bound",
    "Bracket",
    "Coupling",
    "Entropy",
    "InputError",
    "Interrupted",
    "Marginals",
    "Result",
    "Runs",
    "certify",
    "couple",
    "lower_bound",
    "optimum",
    "power",
    "vertices",
]


def __getattr__(name: str) -> ModuleType:
    """The larger parts load when first used, so that `import mec` stays quick."""
    if name in ("causal", "coq", "hunt", "plots", "strategies", "theory"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
