"""Ladders: a marginal for each size of cell, which keep Algorithm 1 far from the optimum."""

from .building import Design, Ladder, build_ladder

__all__ = ["Design", "Ladder", "build_ladder"]
