"""Entropic causal inference: explicit models, and a direction with proved brackets."""

from ..reading.pairs import tabulate
from ..reading.samples import Table
from .directions import Direction, direction
from .models import Model, model

__all__ = ["Direction", "Model", "Table", "direction", "model", "tabulate"]
