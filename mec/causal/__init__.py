"""Entropic causal inference: explicit models, and a direction with proved brackets."""

from ..reading.samples import Table, tabulate
from .directions import Direction, direction
from .models import Model, model

__all__ = ["Direction", "Model", "Table", "direction", "model", "tabulate"]
