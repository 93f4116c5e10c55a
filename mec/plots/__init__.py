"""Pictures. Each function draws on the matplotlib axes given, or on new ones, and returns them."""

from .couplings import coupling
from .directions import accuracy, brackets
from .hunts import progress, worst_gaps
from .instances import ladder, profile, surface
from .simplices import simplex

__all__ = [
    "accuracy",
    "brackets",
    "coupling",
    "ladder",
    "profile",
    "progress",
    "simplex",
    "surface",
    "worst_gaps",
]
