"""Entropic causal inference: explicit models, and a direction with proved brackets."""

from .directions import Direction, direction
from .models import Model, model
from .samples import Table
from .tabulating import tabulate

__all__ = ["Direction", "Model", "Table", "direction", "model", "tabulate"]
