"""Pictures. Each function draws on the matplotlib axes given, or on new ones, and returns them."""

from .couplings import coupling
from .directions import accuracy, brackets
from .hunts import gaps_by_order, progress, worst_gaps
from .instances import ladder, profile, surface
from .simplices import simplex

__all__ = [
    "accuracy",
    "brackets",
    "coupling",
    "gaps_by_order",
    "ladder",
    "profile",
    "progress",
    "simplex",
    "surface",
    "worst_gaps",
]
