"""Entropic causal inference: explicit models, a direction with proved brackets, counterfactuals."""

from .answers import Counterfactual, CounterfactualRanges
from .counterfactuals import counterfactual
from .directions import Direction, direction
from .models import Model, model
from .samples import Table
from .tabulating import tabulate

__all__ = [
    "Counterfactual",
    "CounterfactualRanges",
    "Direction",
    "Model",
    "Table",
    "counterfactual",
    "direction",
    "model",
    "tabulate",
]
